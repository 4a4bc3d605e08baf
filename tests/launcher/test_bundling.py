import asyncio

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from pages.components.frame import bundling

START = ForwardMsg(new_session={})
ELEMENT = ForwardMsg(delta={"new_element": {"html": {"body": "text"}}})
RERUN = ForwardMsg(script_finished=ForwardMsg.FINISHED_EARLY_FOR_RERUN)
FRAGMENT = ForwardMsg(new_session={}, metadata={"run": {"fragment_ids": ["part"]}})
END = ForwardMsg(script_finished=ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)
CLOSE = {"type": "websocket.close"}


def framed(content):
    return {"type": "websocket.send", "bytes": content.SerializeToString()}


def arrived_after_each(steps, left_out=0):
    """Each step is a message, or seconds to wait. Gives how many messages the browser has after each."""
    arrived = []
    counts = []

    async def browser(message):
        arrived.append(message)

    async def server(_scope, _receive, send):
        for step in steps:
            await (send(step) if isinstance(step, dict) else asyncio.sleep(step))
            counts.append(len(arrived))

    asyncio.run(bundling.Bundling(server)({"type": "websocket"}, None, browser))
    assert arrived == [step for step in steps if isinstance(step, dict)][left_out:]
    return counts


@pytest.mark.parametrize(
    "end",
    [
        framed(ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)),
        framed(ForwardMsg(script_finished=ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)),
        CLOSE,
    ],
)
def test_a_quick_run_arrives_at_once_and_in_order(end):
    steps = [*map(framed, (ELEMENT, START, RERUN, START, ELEMENT)), end, framed(ELEMENT)]
    assert arrived_after_each(steps) == [1, 1, 1, 1, 1, 6, 7]


def test_a_slow_run_shows_its_progress(monkeypatch):
    monkeypatch.setattr(bundling, "LONGEST_HOLD_SECONDS", 0)
    assert arrived_after_each([framed(START), framed(ELEMENT), 0, 0, 0, framed(ELEMENT)])[1::4] == [0, 3]


@pytest.mark.parametrize(("drawn", "left_out"), [([], 4), ([ELEMENT], 0)])
def test_a_run_that_gives_way_to_a_fragment_is_left_out_if_it_drew_nothing(drawn, left_out):
    status = ForwardMsg(session_status_changed={})
    steps = [*map(framed, (START, status, *drawn, RERUN, status, FRAGMENT, ELEMENT)), CLOSE]
    assert arrived_after_each(steps, left_out)[-1] == len(steps) - left_out


def a_map(colours, path=(0, 3)):
    return ForwardMsg(delta={"new_element": {"deck_gl_json_chart": {"json": colours}}}, metadata={"delta_path": path})


def after_a_page_with_a_map(run):
    arrived = []

    async def browser(message):
        arrived.append(ForwardMsg.FromString(message["bytes"]))

    async def server(_scope, _receive, send):
        for content in (START, a_map("first"), END, *run):
            await send(framed(content))

    asyncio.run(bundling.Bundling(server)({"type": "websocket"}, None, browser))
    return arrived[3:]


@pytest.mark.parametrize("moved", [a_map("new"), ForwardMsg(ref_hash="seen before", metadata={"delta_path": (0, 3)})])
def test_a_fragments_map_goes_ahead_and_also_keeps_its_place(moved):
    run = [FRAGMENT, ELEMENT, moved, ELEMENT, END]
    assert after_a_page_with_a_map(run) == [moved, *run]


@pytest.mark.parametrize(
    "run",
    [
        pytest.param([START, a_map("new"), END], id="a whole page"),
        pytest.param([FRAGMENT, a_map("new", (0, 4)), END], id="a place that the browser may lack"),
        pytest.param([FRAGMENT, ForwardMsg(delta=ELEMENT.delta, metadata={"delta_path": (0, 3)}), END], id="no map"),
        pytest.param([START, a_map("old"), RERUN, FRAGMENT, a_map("new"), END], id="behind an older map"),
    ],
)
def test_all_else_waits_its_turn(run):
    assert after_a_page_with_a_map(run) == run
