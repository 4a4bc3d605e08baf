"""The room's listener, door and code. It listens on loopback only, in front of a stand-in for the dashboard."""

import asyncio
import html
import http.client
import re
import socket
import threading
from contextlib import closing
from types import SimpleNamespace
from urllib.parse import urlsplit

import psutil
import pytest
import streamlit as st
from starlette.applications import Starlette
from starlette.responses import JSONResponse
from starlette.routing import Route, WebSocketRoute
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from pages.components.frame import gate, server
from tbmodel.common.problems import InputError
from tbmodel.common.translation import language, speaking
from tbmodel.launcher.room import switch as switching
from tbmodel.launcher.room.addresses import networks
from tbmodel.launcher.room.codes import Code, Verdict
from tbmodel.store.starts import Start
from tests.builders import small_project
from tests.driver import free_port

HERE = "127.0.0.1"
PAGE = {"accept": "text/html"}
START = Start("source-room", small_project())


def what_the_dashboard_sees(request):
    seen = {
        "at_the_machine": request.headers.getlist(gate.AT_THE_MACHINE),
        "slot": gate.start_for(request.headers).slot,
        "sender": request.client.host,
        "language": language(),
    }
    return JSONResponse(seen)


async def echo(stream):
    await stream.accept()
    async for message in stream.iter_text():
        await stream.send_text(message)


@pytest.fixture
def options(monkeypatch):
    options = {"server.address": HERE, "server.enableCORS": True, "server.corsAllowedOrigins": [], "server.port": 8501}
    monkeypatch.setattr(st, "get_option", options.__getitem__)
    return options


@pytest.fixture
def switch(monkeypatch, options):
    routes = [WebSocketRoute("/stream", echo), Route("/{path:path}", what_the_dashboard_sees, methods=["GET", "PUT"])]
    app = Starlette(routes=routes, middleware=server.middleware())
    options["server.port"] = free_port()
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()

    async def make():
        return server._room_switch(app, "http")

    made = asyncio.run_coroutine_threadsafe(make(), loop).result()
    monkeypatch.setattr(switching, "_switch", made)
    yield made
    made.turn_off()
    asyncio.run_coroutine_threadsafe(asyncio.sleep(0.02), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


@pytest.fixture
def room(switch):
    with speaking("km"):
        switch.turn_on(HERE, START)
    return switch.room


def ask(room, path, headers=None, method="GET"):
    with closing(http.client.HTTPConnection(room.address, room.port, timeout=20)) as connection:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return SimpleNamespace(status=response.status, headers=response.headers, text=response.read().decode())


def join(room):
    """The header that a browser sends once it has given the code."""
    cookie, *_attributes = ask(room, f"/?code={room.code}").headers["set-cookie"].split(";")
    return {"cookie": cookie}


def stream(room, headers):
    return connect(f"ws://{room.address}:{room.port}/stream", additional_headers=headers, proxy=None)


def is_listening(room):
    try:
        socket.create_connection((room.address, room.port), timeout=20).close()
    except ConnectionRefusedError:
        return False
    return True


def test_everything_needs_the_cookie_that_the_code_gives(room):
    joined = join(room)
    name, _value = joined["cookie"].split("=")
    strangers = [{}, {"cookie": f"{name}="}, {"cookie": f"{name}={room.code}"}, {"cookie": f"{name}=é"}]
    paths = ["/", "/plan", "/media/a.xlsx", "/_stcore/health", "/_stcore/upload_file/a/b", "/tbplan/shapes/a/b.json"]
    for path in paths:
        for method in ("GET", "PUT"):
            assert [ask(room, path, headers, method).status for headers in strangers] == [403] * 4
            assert ask(room, path, joined, method).status == 200
    for headers in strangers[:3]:
        with pytest.raises(InvalidStatus, match="403"), stream(room, headers):
            pass


@pytest.mark.parametrize(
    ("path", "goes_to"), [("/", "/?shared=ab"), ("/plan", "/plan?shared=ab"), ("//a.example", "/a.example?shared=ab")]
)
def test_a_link_goes_on_to_its_page_without_the_code(room, path, goes_to):
    link = room.link(path, {"shared": "ab"})
    answer = ask(room, link.removeprefix(room.origin))
    assert (answer.status, answer.headers["location"]) == (303, goes_to)
    assert "HttpOnly" in answer.headers["set-cookie"]
    assert urlsplit(link).netloc == f"{HERE}:{room.port}"


def test_an_old_link_still_opens_for_somebody_who_has_joined(room):
    assert ask(room, "/plan?code=0", join(room)).headers["location"] == "/plan"


def test_the_bare_address_asks_for_the_code_in_the_browsers_language_and_keeps_the_rest_as_text(room):
    french = ask(room, "/?shared=%22%3E%3Cb%3E", PAGE | {"accept-language": "fr-CD,en;q=0.5"})
    assert (french.status, french.headers["set-cookie"]) == (403, None)
    assert "Saisissez le code" in french.text
    assert 'role="alert"' not in french.text
    assert html.unescape(re.search('name="shared" value="([^"<]*)"', french.text)[1]) == '"><b>'
    assert "That code is wrong" in ask(room, "/?code=1", PAGE).text


def test_a_visitor_is_never_at_the_machine_and_inherits_nothing_from_it(room):
    """Sender, name and port are all this computer's own here, which elsewhere means the person at the machine."""
    expected = f'{{"at_the_machine":["no"],"slot":"source-room","sender":"{HERE}","language":"en"}}'
    claims = [{}, {gate.AT_THE_MACHINE: "yes", "x-tbplan-in-the-room": "no"}, {"x-forwarded-for": "192.0.2.7"}]
    for claim in claims:
        assert ask(room, "/", join(room) | claim).text == expected


def test_after_ten_wrong_codes_even_the_right_one_waits_but_those_inside_do_not(room):
    joined = join(room)
    room.door.code._clock = lambda: 0
    assert [ask(room, "/?code=1").status for _guess in range(11)] == [403] * 10 + [429]
    right = ask(room, f"/?code={room.code}", PAGE)
    assert (right.status, right.headers["set-cookie"]) == (429, None)
    assert "Wait a minute" in right.text
    assert ask(room, "/", joined).status == 200


def test_switching_off_cuts_everybody_and_ends_the_code_and_cookie(switch, room):
    joined = join(room)
    with stream(room, joined) as tab, closing(http.client.HTTPConnection(HERE, room.port, timeout=20)) as kept_alive:
        kept_alive.request("GET", "/", headers=joined)
        kept_alive.getresponse().read()
        tab.send("hello")
        assert (tab.recv(20), room.door.open_tabs, is_listening(room)) == ("hello", 1, True)
        switch.turn_off()
        assert (switch.room, is_listening(room)) == (None, False)
        with pytest.raises(ConnectionClosed):
            tab.recv(20)
        with pytest.raises(ConnectionError):  # noqa: PT012 - either step may notice
            kept_alive.request("GET", "/", headers=joined)
            kept_alive.getresponse()

    switch.turn_on(HERE, START)
    again = switch.room
    assert again.port == room.port
    assert (ask(again, "/", joined).status, ask(again, f"/?code={room.code}").status) == (403, 403)
    assert ask(again, "/", join(again)).status == 200


def test_a_second_tab_that_switches_on_changes_nothing(switch, room):
    switch.turn_on(HERE, Start("source-other", START.project))
    assert switch.room is room


def test_a_port_that_is_taken_gives_way_to_the_next(switch, options):
    with socket.create_server((HERE, options["server.port"])):
        switch.turn_on(HERE, START)
    assert switch.room.port > options["server.port"]
    assert ask(switch.room, "/").status == 403


def test_an_address_that_has_gone_is_refused_and_the_room_stays_where_it_was(switch, room, monkeypatch):
    def gone(_address):
        raise OSError("Cannot assign requested address")

    monkeypatch.setattr(socket, "create_server", gone)
    with pytest.raises(InputError, match=r"Cannot listen on 127\.0\.0\.3.*Cannot assign"):
        switch.move_to("127.0.0.3")
    assert switch.room is room
    assert ask(room, "/", join(room)).status == 200


def test_a_client_that_drops_out_while_it_is_accepted_does_not_end_the_room(switch, monkeypatch):
    accept = switch._loop.sock_accept
    failures = [OSError(64, "The specified network name is no longer available")]

    async def fails_once(listening):
        if failures:
            raise failures.pop()
        return await accept(listening)

    monkeypatch.setattr(switch._loop, "sock_accept", fails_once)
    switch.turn_on(HERE, START)
    assert (ask(switch.room, "/").status, failures) == (403, [])


@pytest.mark.parametrize(("host", "scheme"), [("0.0.0.0", "http"), ("192.0.2.1", "http"), (HERE, "https")])
def test_no_room_is_offered_beside_the_host_flag_or_a_certificate(options, host, scheme):
    options["server.address"] = host
    assert server._room_switch(None, scheme) is None


@pytest.mark.parametrize("typed", ["01234567", " 0123 4567 ", "0123-4567", "០១២៣ ៤៥៦៧"])
def test_the_code_may_be_typed_with_gaps_or_on_a_khmer_keyboard(typed):
    code = Code()
    code.digits = "01234567"
    assert code.judge(typed, "a") is Verdict.RIGHT
    assert {code.judge(wrong, "a") for wrong in ("", typed[2:], typed + "0", "²")} == {Verdict.WRONG}


@pytest.mark.parametrize(("senders", "looked_at"), [(1, 10 + 600 // 5), (50, 200 + 600)])
def test_ten_minutes_of_guessing_get_few_tries(senders, looked_at):
    clock = SimpleNamespace(now=0)
    code = Code(lambda: clock.now)
    verdicts = []
    for second in range(601):
        clock.now = second
        verdicts += [code.judge("1", str(guess % senders)) for guess in range(50)]
    assert verdicts.count(Verdict.WRONG) == looked_at
    if senders == 1:
        assert code.judge(code.digits, "somebody else") is Verdict.RIGHT


@pytest.fixture
def adapters(monkeypatch):
    def have(addresses, down=()):
        entries = {}
        for name, address in addresses.items():
            six = SimpleNamespace(family=socket.AF_INET6, address="fe80::1")
            entries[name] = [six, SimpleNamespace(family=socket.AF_INET, address=address)]
        states = {name: SimpleNamespace(isup=name not in down) for name in addresses}
        monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
        monkeypatch.setattr(psutil, "net_if_stats", lambda: states)

    return have


def test_a_windows_laptops_likely_network_comes_first(adapters):
    addresses = {
        "vEthernet (WSL)": "172.22.16.1",
        "Ethernet 2": "192.168.56.1",
        "Connexion au réseau local* 1": "169.254.10.3",
        "Cellular": "41.90.1.2",
        "Ethernet 3": "10.9.9.9",
        "Ethernet": "10.0.0.5",
        "WLAN": "192.168.43.17",
        "Connexion au réseau local* 2": "192.168.137.1",
        "Loopback Pseudo-Interface 1": HERE,
    }
    adapters(addresses, down=["Ethernet 3"])
    found = networks()
    assert [each.address for each in found[:4]] == ["192.168.137.1", "192.168.43.17", "10.0.0.5", "41.90.1.2"]
    assert [each.is_doubtful for each in found] == [False] * 4 + [True] * 3
    assert [each.name for each in found if each.is_public] == ["Cellular"]


def test_a_computer_with_its_wifi_off_has_no_network(adapters):
    adapters({"lo": HERE, "Wi-Fi": "192.168.43.17", "eth0": "0.0.0.0"}, down=["Wi-Fi"])
    assert networks() == []
