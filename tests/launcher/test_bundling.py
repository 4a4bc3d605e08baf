import asyncio

import pytest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from pages.components.frame import bundling

START = ForwardMsg(new_session={})
ELEMENT = ForwardMsg(delta={"new_element": {"html": {"body": "text"}}})
RERUN = ForwardMsg(script_finished=ForwardMsg.FINISHED_EARLY_FOR_RERUN)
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
    fragment = ForwardMsg(new_session={}, metadata={"run": {"fragment_ids": ["part"]}})
    steps = [*map(framed, (START, status, *drawn, RERUN, status, fragment, ELEMENT)), CLOSE]
    assert arrived_after_each(steps, left_out)[-1] == len(steps) - left_out
