"""A quick run's messages go to the browser together, so that it draws the page once and not three or four times."""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

LONGEST_HOLD_SECONDS = 0.15  # a slower run shows its progress as it goes
_EMPTY_RUN = ["new_session", "session_status_changed", "script_finished", "session_status_changed"]


class Bundling:
    """Holds what the server sends from the start of a run until its end, or until the run has proved slow.

    A copy of a fragment's map goes ahead, because it is what the mover of a slider is watching. Alone, it makes the
    browser draw only the map. The map stays in its run too, or the browser would clear it away as stale.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "websocket":
            await self._app(scope, receive, send)
            return
        bundle = _Bundle(send)
        try:
            await self._app(scope, receive, bundle.send)
        finally:
            bundle.stop_holding()


class _Bundle:
    def __init__(self, send: Send) -> None:
        self._send = send
        self._held: list[Message] = []
        self._held_kinds: list[str | None] = []
        self._is_fragment = False
        self._map_path: list[int] | None = None  # where the last map stands in the page
        self._timer: asyncio.Task[None] | None = None  # there is one for as long as messages are held
        self._sending = asyncio.Lock()

    async def send(self, message: Message) -> None:
        content: ForwardMsg = ForwardMsg.FromString(message.get("bytes") or b"")
        if content.HasField("new_session"):
            self._begin_run(is_fragment=bool(content.metadata.run.fragment_ids))
        self._held.append(message)
        self._held_kinds.append(content.WhichOneof("type"))
        if message["type"] != "websocket.send" or _ends_the_run(content):
            self.stop_holding()
        if self._timer is None:
            await self._send_held()
        elif self._may_go_ahead(content):
            async with self._sending:
                await self._send(message)
        if _is_a_map(content):
            self._map_path = list(content.metadata.delta_path)

    def stop_holding(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _begin_run(self, *, is_fragment: bool) -> None:
        self._is_fragment = is_fragment
        if is_fragment and self._held_kinds == _EMPTY_RUN:
            self._take_held()  # a callback chose a fragment instead, and the browser would redraw all for nothing
        if self._timer is None:
            self._timer = asyncio.create_task(self._send_later())

    def _may_go_ahead(self, content: ForwardMsg) -> bool:
        """Only into a place that the browser has, and never past an earlier run, whose older map would follow it."""
        may_be_a_map = _is_a_map(content) or content.HasField("ref_hash")  # the browser has cached one like it
        is_in_place = may_be_a_map and list(content.metadata.delta_path) == self._map_path
        return self._is_fragment and is_in_place and self._held_kinds.count("new_session") == 1

    def _take_held(self) -> list[Message]:
        messages = self._held
        self._held = []
        self._held_kinds = []
        return messages

    async def _send_later(self) -> None:
        await asyncio.sleep(LONGEST_HOLD_SECONDS)
        self._timer = None
        with suppress(OSError, RuntimeError):  # the browser has gone, which the server learns by itself
            await self._send_held()

    async def _send_held(self) -> None:
        async with self._sending:
            for message in self._take_held():
                await self._send(message)


def _is_a_map(content: ForwardMsg) -> bool:
    return content.delta.new_element.HasField("deck_gl_json_chart")


def _ends_the_run(content: ForwardMsg) -> bool:
    return content.HasField("script_finished") and content.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
