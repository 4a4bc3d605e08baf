"""The room's switch. It is kept in memory only, so every start finds it off."""

import asyncio
import contextvars
import socket
import threading
from collections.abc import AsyncIterator, Coroutine, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from typing import Any
from urllib.parse import urlencode

from starlette.types import ASGIApp

from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.launcher.room.code_page import CODE_PARAMETER
from tbmodel.launcher.room.door import Door
from tbmodel.launcher.room.listener import Listener
from tbmodel.store.starts import Start

_PORTS_TRIED = 20


@dataclass(frozen=True)
class Room:
    """A room that is on: where it listens, the door that has its code, and the project that visitors open on."""

    address: str
    port: int
    door: Door
    start: Start

    @property
    def code(self) -> str:
        return self.door.code.digits

    @property
    def origin(self) -> str:
        return f"http://{self.address}:{self.port}"

    def link(self, path: str, parameters: Mapping[str, str] | None = None) -> str:
        """An address that lets its holder in."""
        query = {**(parameters or {}), CODE_PARAMETER: self.code}
        return f"{self.origin}{path}?{urlencode(query)}"


class Switch:
    """It is made in the server's event loop, and used from the pages' threads. `room` is None while it is off."""

    def __init__(self, app: ASGIApp, port: int, settings: Mapping[str, Any]) -> None:
        self.room: Room | None = None
        self._app = app
        self._port = port
        self._settings = settings
        self._loop = asyncio.get_running_loop()
        self._listener: Listener | None = None
        self._lock = threading.Lock()

    def turn_on(self, address: str, start: Start) -> None:
        """Listen at one of this computer's addresses, with a new code. If the room is on already, nothing changes."""
        with self._lock:
            if self.room is None:
                self._listen(address, Door(self._app), start)

    def move_to(self, address: str) -> None:
        """Listen at another address instead, with the same code."""
        with self._lock:
            if self.room and self.room.address != address:
                self._listen(address, self.room.door, self.room.start)

    def open_on(self, start: Start) -> None:
        """Change what visitors open on from now. Nobody's work changes."""
        with self._lock:
            if self.room:
                self.room = replace(self.room, start=start)

    def turn_off(self) -> None:
        """Stop listening, and cut the room's connections. Its code and cookies never work again."""
        with self._lock:
            self._wait_for(self.close())

    async def close(self) -> None:
        """`turn_off`, from within the loop."""
        listener = self._listener
        self._listener = None
        self.room = None
        if listener:
            await listener.close()

    def _listen(self, address: str, door: Door, start: Start) -> None:
        listening = _listening_socket(address, self._port)
        _address, port = listening.getsockname()
        self._wait_for(self._serve(Room(address, port, door, start), listening))

    async def _serve(self, room: Room, listening: socket.socket) -> None:
        await self.close()
        self._listener = Listener(room.door, listening, self._settings)
        self.room = room

    def _wait_for(self, work: Coroutine[None, None, None]) -> None:
        # In the caller's own context, every request from the room would inherit the facilitator's language.
        contextvars.Context().run(asyncio.run_coroutine_threadsafe, work, self._loop).result()


def _listening_socket(address: str, first_port: int) -> socket.socket:
    """On the dashboard's own port, if that is free at this address."""
    why = ""
    for port in range(first_port, first_port + _PORTS_TRIED):
        try:
            return socket.create_server((address, port))
        except (OSError, OverflowError) as error:
            why = why or str(error)
    raise InputError(_("Cannot listen on {host}, port {port}: {why}", host=address, port=first_port, why=why))


_switch: Switch | None = None


@asynccontextmanager
async def offering(switch: Switch | None) -> AsyncIterator[None]:
    """For the server's life. The room ends with it."""
    global _switch
    _switch = switch
    try:
        yield
    finally:
        _switch = None
        if switch:
            await switch.close()


def offered_switch() -> Switch | None:
    """None if this server offers no room."""
    return _switch


def current_room() -> Room | None:
    """The room, while it is on."""
    return _switch.room if _switch else None
