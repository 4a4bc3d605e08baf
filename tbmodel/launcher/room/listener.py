"""One more listening socket in the running server's event loop."""

import asyncio
import socket
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import uvicorn
from starlette.types import ASGIApp
from uvicorn.server import ServerState

_PAUSE_SECONDS = 0.1


class Listener:
    """It is made and closed in the loop. `settings` are Uvicorn's.

    It accepts connections itself. On Windows, asyncio's own server stops listening for good when one client drops
    out while it is being accepted, as a phone on a weak signal does.
    """

    def __init__(self, app: ASGIApp, listening: socket.socket, settings: Mapping[str, Any]) -> None:
        # Nothing stands between the room and this socket, so a header that names another sender is not believed.
        self._config = uvicorn.Config(app, interface="asgi3", proxy_headers=False, log_config=None, **settings)
        self._config.load()
        self._state = ServerState()
        self._socket = listening
        self._socket.setblocking(False)
        self._accepting = asyncio.create_task(self._accept())

    async def close(self) -> None:
        """Stop listening, and cut every connection, even one in the middle of a download."""
        self._accepting.cancel()
        with suppress(asyncio.CancelledError):
            await self._accepting
        self._socket.close()
        for connection in list(self._state.connections):
            connection.transport.abort()

    async def _accept(self) -> None:
        loop = asyncio.get_running_loop()
        while True:
            try:
                connection, _sender = await loop.sock_accept(self._socket)
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                await loop.connect_accepted_socket(self._protocol, connection)
            except OSError:
                await asyncio.sleep(_PAUSE_SECONDS)

    def _protocol(self) -> asyncio.Protocol:
        return self._config.http_protocol_class(config=self._config, server_state=self._state, app_state={})  # type: ignore[call-arg]
