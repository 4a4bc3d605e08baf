"""What every request passes first: the check of its names, and the cookie that tells visitors apart."""

import re
import secrets
from collections.abc import Mapping

import streamlit as st
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from tbmodel.common.translation import _
from tbmodel.io.examples import DEFAULT_EXAMPLE
from tbmodel.launcher import hosts
from tbmodel.launcher.room.door import FROM_THE_ROOM
from tbmodel.launcher.room.switch import current_room
from tbmodel.launcher.starting import allowed_hosts, served
from tbmodel.store.starts import Start, example_start

COOKIE = "tbplan_visitor"
AT_THE_MACHINE = "x-tbplan-at-the-machine"  # a header that only the gate can set
_IN_THE_ROOM = "x-tbplan-in-the-room"  # and another
_COOKIE_SECONDS = 400 * 24 * 3600  # the longest that browsers allow; it is renewed on every visit
_POLICY_VIOLATION = 1008


def valid_secret(cookie: object) -> str | None:
    """The cookie's value, if it is one that this server could have given."""
    return cookie if isinstance(cookie, str) and re.fullmatch("[0-9a-f]{32}", cookie) else None


def listens_on() -> str:
    """The address that the server was told to listen on."""
    return str(st.get_option("server.address") or "0.0.0.0")


def base_path() -> str:
    """What stands before every path of the dashboard. It is empty, or begins with a slash."""
    return f"/{str(st.get_option('server.baseUrlPath')).strip('/')}".rstrip("/")


def is_in_the_room(headers: Mapping[str, str]) -> bool:
    """Whether a request came in with the room's code."""
    return headers.get(_IN_THE_ROOM) == "yes"


def start_for(headers: Mapping[str, str]) -> Start:
    """What a visitor opens on. The room gets what the facilitator gave it, never the project of the command line."""
    if not is_in_the_room(headers):
        return served()
    room = current_room()
    return room.start if room else example_start(DEFAULT_EXAMPLE)


class HostCheck:
    """Refuses foreign names and other sites' handshakes before Streamlit sees them."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] not in ("http", "websocket"):
            await self._app(scope, receive, send)
            return
        asking = _asking(scope)
        is_known = hosts.is_known_host(asking, listens_on(), allowed_hosts())
        answer = self._app
        if scope["type"] == "websocket":
            if not is_known or not _may_connect(asking):
                answer = WebSocketClose(_POLICY_VIOLATION)
        elif not is_known:
            refusal = _("TB Planner does not answer to this name. To allow it, start it with --allow-host NAME.")
            answer = PlainTextResponse(refusal, status_code=400)
        from_the_room = FROM_THE_ROOM in scope
        headers = MutableHeaders(scope=scope)
        headers[_IN_THE_ROOM] = "yes" if from_the_room else "no"
        headers[AT_THE_MACHINE] = "yes" if not from_the_room and hosts.is_at_the_machine(asking) else "no"
        await answer(scope, receive, send)


def _may_connect(asking: hosts.Asking) -> bool:
    """Streamlit's own settings for other origins still hold, since it makes no look-up for those."""
    is_checked = st.get_option("server.enableCORS")
    return not is_checked or hosts.is_own_origin(asking, st.get_option("server.corsAllowedOrigins"))


def _asking(scope: Scope) -> hosts.Asking:
    sender, _senders_port = scope.get("client") or ("", None)
    address, port = scope.get("server") or ("", None)
    return hosts.Asking(Headers(scope=scope), sender, address, port)


class VisitorCookie:
    """Gives each browser a secret with its first page, and renews it with every later one."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or "text/html" not in Headers(scope=scope).get("accept", ""):
            await self._app(scope, receive, send)
            return
        secret = valid_secret(HTTPConnection(scope).cookies.get(COOKIE)) or secrets.token_hex(16)
        cookie = f"{COOKIE}={secret}; Path=/; Max-Age={_COOKIE_SECONDS}; HttpOnly; SameSite=Lax"

        async def with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).append("set-cookie", cookie)
            await send(message)

        await self._app(scope, receive, with_cookie)
