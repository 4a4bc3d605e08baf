"""A quick run's messages go to the browser together, so that it draws the page once and not three or four times."""

import asyncio
from contextlib import suppress

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

LONGEST_HOLD_SECONDS = 0.15  # a slower run shows its progress as it goes
_EMPTY_RUN = ["new_session", "session_status_changed", "script_finished", "session_status_changed"]


class Bundling:
    """Holds what the server sends from the start of a run until its end, or until the run has proved slow."""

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
        self._timer: asyncio.Task[None] | None = None  # there is one for as long as messages are held
        self._sending = asyncio.Lock()

    async def send(self, message: Message) -> None:
        content = _content_of(message)
        starts_a_fragment = content.HasField("new_session") and content.metadata.run.fragment_ids
        if starts_a_fragment and self._holds_only_an_empty_run():
            self._held.clear()  # a callback chose a fragment instead, and the browser would redraw all for nothing
        self._held.append(message)
        if content.HasField("new_session") and self._timer is None:
            self._timer = asyncio.create_task(self._send_later())
        if message["type"] != "websocket.send" or _ends_the_run(content):
            self.stop_holding()
        if self._timer is None:
            await self._send_held()

    def stop_holding(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = None

    def _holds_only_an_empty_run(self) -> bool:
        kinds = [_content_of(message).WhichOneof("type") for message in self._held]
        return kinds == _EMPTY_RUN

    async def _send_later(self) -> None:
        await asyncio.sleep(LONGEST_HOLD_SECONDS)
        self._timer = None
        with suppress(OSError, RuntimeError):  # the browser has gone, which the server learns by itself
            await self._send_held()

    async def _send_held(self) -> None:
        async with self._sending:
            messages = self._held
            self._held = []
            for message in messages:
                await self._send(message)


def _content_of(message: Message) -> ForwardMsg:
    content: ForwardMsg = ForwardMsg.FromString(message.get("bytes") or b"")
    return content


def _ends_the_run(content: ForwardMsg) -> bool:
    return content.HasField("script_finished") and content.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
