"""A facilitator serves the room. A second loopback address stands for the computer's address on the Wi-Fi."""

import io
import socket
import sys
from dataclasses import replace
from urllib.parse import urlsplit

import psutil
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tbmodel import load_project
from tbmodel.io.project_file import project_bytes
from tbmodel.store.starts import hand_over, start_of
from tests.builders import small_project
from tests.driver import Server

WIFI = "127.0.0.2"
# As the Windows starter does, but with the list of networks read from a file.
START = """import pathlib, sys
from tbmodel.cli import main
from tbmodel.launcher.room import addresses
listed = pathlib.Path(sys.argv[1])
addresses.networks = lambda: [addresses.Network("Wi-Fi", address) for address in listed.read_text().split()]
main(["serve", sys.argv[2], "--allow-host", "localhost", "--no-browser", "--port", sys.argv[3]])"""


@pytest.fixture
def networks(tmp_path):
    try:
        socket.create_server((WIFI, 0)).close()
    except OSError:
        pytest.skip(f"This system has no {WIFI}.")
    listed = tmp_path / "networks.txt"
    listed.write_text("")
    return listed


def listening(server):
    first = psutil.Process(server.process.pid)
    addresses = set()
    for process in [first, *first.children()]:
        addresses |= {each.laddr.ip for each in process.net_connections() if each.status == psutil.CONN_LISTEN}
    return addresses


def switch_on(host):
    """Gives the link, as an independent decoder reads it from the screen."""
    host.press("Switch on")
    expect(host.page.get_by_role("img", name="QR code")).to_be_in_viewport(ratio=1)
    host.settle()
    return zxingcpp.read_barcode(Image.open(io.BytesIO(host.page.screenshot()))).text


def named(name):
    """It has no map, which would only slow the browser."""
    return replace(small_project(), name=name, boundaries=None)


def handed(name):
    """What a second start puts in the address, to open its project in the facilitator's browser alone."""
    return f"project={hand_over(start_of(named(name), ''))}"


def headline(visit):
    return visit.page.locator(".tb-headline")


def test_a_room_is_switched_on_joined_and_switched_off(new_visit, networks, tmp_path):
    private = tmp_path / "private.tbplan"
    private.write_bytes(project_bytes(named("Privateland")))
    host = new_visit()
    guest = new_visit()
    with Server(tmp_path / "home", command=[sys.executable, "-c", START, str(networks), str(private)]) as server:
        host.open(f"{server.url}/weights?{handed('Firstland')}")
        unedited = headline(host).inner_text()
        host.slide("rr-0-0", "End")
        expect(headline(host)).not_to_have_text(unedited)
        agreed = headline(host).inner_text()

        host.press("Share")
        host.press("Serve the room")
        dialog = host.page.get_by_test_id("stDialog")
        expect(dialog).to_contain_text("This computer is not on a network")
        networks.write_text(WIFI)
        host.press("Look again")
        expect(dialog).to_contain_text("can see and download “Firstland”")
        expect(dialog).to_contain_text("not encrypted")
        assert listening(server) == {"127.0.0.1"}
        link = switch_on(host)
        address = host.page.locator(".tb-address").inner_text()
        code = host.page.locator(".tb-code").inner_text()
        assert link == f"http://{WIFI}:{server.port}/?code={code.replace(' ', '')}"
        assert listening(server) == {"127.0.0.1", WIFI}

        # Without the code there is nothing. With it there is the facilitator's edited project, and no other.
        assert guest.page.goto(address).status == 403
        assert guest.context.request.get(f"{address}/_stcore/health").status == 403
        guest.open(link)
        expect(dialog).to_contain_text("1 visitor is connected.")
        expect(guest.page.get_by_role("button", name="Show the code")).to_have_count(0)
        guest.press("Firstland")
        expect(guest.page.get_by_role("button", name="Uganda")).to_be_visible()
        expect(guest.page.get_by_role("button", name="Privateland")).to_have_count(0)
        assert load_project(guest.download("Download the project file", tmp_path)).decisions.log
        guest.page.keyboard.press("Escape")
        guest.go_to("Weight editor")
        expect(headline(guest)).to_have_text(agreed)
        guest.slide("rr-0-0", "Home")
        expect(headline(guest)).not_to_have_text(agreed)
        guests_own = headline(guest).inner_text()

        host.page.keyboard.press("Escape")
        host.press("Room is on")
        host.press("Make a link")
        shared = host.page.get_by_test_id("stCode").inner_text()
        assert shared.startswith(f"{address}/weights?shared=")
        assert shared.endswith(urlsplit(link).query)
        host.press("Switch off")
        expect(host.page.get_by_role("button", name="Room is on")).to_have_count(0)
        assert listening(server) == {"127.0.0.1"}
        expect(headline(host)).to_have_text(agreed)
        told = guest.page.get_by_test_id("stDialog").locator("h2")
        assert told.evaluate("title => getComputedStyle(title, '::after').content") == '"The connection is lost"'

        # The next time needs the new code, and the guest carries on.
        host.page.keyboard.press("Escape")
        host.go_to("Home")
        host.press("Serve the room")
        new_link = switch_on(host)
        assert guest.page.goto(f"{address}/weights?{urlsplit(link).query}").status == 403
        guest.page.get_by_label("Type the code").fill(host.page.locator(".tb-code").inner_text())
        guest.page.get_by_role("button", name="Join").click()
        expect(headline(guest)).to_have_text(guests_own)

        # Another project reaches the room only when the facilitator gives it.
        host.open(f"{server.url}/?{handed('Secondland')}")
        host.press("Show the code")
        host.press("Give the room “Secondland” as it is now")
        expect(dialog).to_contain_text("You get your own copy of “Secondland”")
        guest.open(new_link)
        expect(guest.page).to_have_title("Secondland · TB Planner")
        guest.page.close()  # so that it asks for nothing more
        networks.write_text("")
        expect(dialog).to_contain_text("no longer has this address")
    guest.outside[:] = [url for url in guest.outside if urlsplit(url).hostname != WIFI]
    assert "Traceback" not in (server.home / "server.log").read_text()
