"""A slider's move draws only the answer again, and the rest of the page never falls behind it."""

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tbmodel import save_project
from tests.builders import AREAS, small_project
from tests.driver import Server
from tests.released.pages import without_drawing


def element_kinds_sent(visit):
    """A list that grows by the kind of each element that the server sends."""
    kinds = []

    def received(frame):
        kinds.append(ForwardMsg.FromString(frame).delta.new_element.WhichOneof("type"))

    visit.page.on("websocket", lambda stream: stream.on("framereceived", received))
    return kinds


def slider(tab, key):
    return tab.page.locator(f".st-key-{key}").get_by_role("slider")


def position(tab, key):
    return float(slider(tab, key).input_value())


def test_moves_undo_and_another_tab(visit, server):
    first = without_drawing(visit)
    sent = element_kinds_sent(first)
    first.open(f"{server.url}/weights")
    assert "slider" in sent
    first.slide("rr-0-1", "End")
    sent.clear()
    first.slide("rr-0-1", "ArrowLeft")
    assert "deck_gl_json_chart" in sent
    assert "slider" not in sent
    expect(first.page.locator(".st-key-undo")).to_contain_text("Java-Bali: 3 → 2.99")

    first.press("Undo")
    assert position(first, "rr-0-1") == 3

    second = first.new_tab()
    second.open(first.page.url)
    second.slide("rr-0-0", "End")
    assert position(first, "rr-0-0") == pytest.approx(1.72)
    first.slide("rr-0-1", "ArrowLeft")
    assert position(first, "rr-0-0") == 4

    first.press("Reset")
    assert position(first, "rr-0-1") == pytest.approx(1.32)
    expect(first.page.locator(".tb-headline")).to_contain_text("Move a slider")


def test_a_move_that_raises_a_warning_shows_it(visit, tmp_path):
    """An urban islet notifies nobody, which becomes unlikely once its people's risk is high."""
    save_project(small_project(AREAS + "0103,Islet,Coast,North,14000,0,0,1,0\n"), tmp_path / "islet.tbplan")
    with Server(tmp_path / "home", tmp_path / "islet.tbplan") as running:
        visit.open(f"{running.url}/weights")
        warnings = visit.page.get_by_role("button", name="1 warning")
        expect(warnings).to_have_count(0)
        visit.slide("rr-0-0", "End")
        expect(warnings).to_have_count(1)
