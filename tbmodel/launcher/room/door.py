"""What every request from the room passes first. It needs the code, or the cookie that the code gave."""

import secrets
from urllib.parse import quote, urlencode

from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from tbmodel.common.translation import preferred_language
from tbmodel.launcher.room.code_page import CODE_PARAMETER, code_page
from tbmodel.launcher.room.codes import Code, Verdict

FROM_THE_ROOM = "tbplan.room"  # a key of the request's scope, which no header can set
_COOKIE_SECONDS = 14 * 24 * 3600  # a phone that closes its browser need not ask again
_NOT_KEPT = {"Cache-Control": "no-store"}


class Door:
    """Each door has a code and a cookie of its own. `open_tabs` counts the room's tabs that are connected now."""

    def __init__(self, app: ASGIApp) -> None:
        self.code = Code()
        self.open_tabs = 0
        self._app = app
        self._pass = secrets.token_hex(16)  # too long to guess, so tries at it need no limit

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        scope[FROM_THE_ROOM] = True
        request = HTTPConnection(scope)
        has_pass = self._has_pass(request)
        answer: ASGIApp
        if scope["type"] == "websocket":
            answer = self._counted if has_pass else WebSocketClose()
        elif CODE_PARAMETER in request.query_params:
            answer = self._admission(request) if has_pass else await self._answer_to_code(request)
        elif has_pass:
            answer = self._app
        else:
            answer = await _refusal(request, None)
        await answer(scope, receive, send)

    def _has_pass(self, request: HTTPConnection) -> bool:
        shown = request.cookies.get(_cookie_name(request), "")
        return secrets.compare_digest(shown.encode(), self._pass.encode())

    async def _counted(self, scope: Scope, receive: Receive, send: Send) -> None:
        self.open_tabs += 1
        try:
            await self._app(scope, receive, send)
        finally:
            self.open_tabs -= 1

    async def _answer_to_code(self, request: HTTPConnection) -> Response:
        sender = request.client.host if request.client else ""
        verdict = self.code.judge(request.query_params[CODE_PARAMETER], sender)
        if verdict is Verdict.RIGHT:
            return self._admission(request)
        return await _refusal(request, verdict)

    def _admission(self, request: HTTPConnection) -> Response:
        """Give the cookie, and go on to the same address without the code."""
        path = "/" + quote(request.scope["path"].lstrip("/"))  # two slashes would name another site
        query = urlencode(_other_parameters(request))
        response = RedirectResponse(f"{path}?{query}" if query else path, status_code=303, headers=_NOT_KEPT)
        response.set_cookie(_cookie_name(request), self._pass, max_age=_COOKIE_SECONDS, httponly=True, samesite="lax")
        return response


def _cookie_name(request: HTTPConnection) -> str:
    """A browser sends one cookie to every port, and two dashboards on one computer must not share it."""
    _address, port = request.scope["server"]
    return f"tbplan_room_{port}"


def _other_parameters(request: HTTPConnection) -> list[tuple[str, str]]:
    return [(name, value) for name, value in request.query_params.multi_items() if name != CODE_PARAMETER]


async def _refusal(request: HTTPConnection, verdict: Verdict | None) -> Response:
    status = 429 if verdict is Verdict.TOO_SOON else 403
    if "text/html" not in request.headers.get("accept", ""):
        return Response(status_code=status, headers=_NOT_KEPT)
    language = preferred_language(request.headers.get("accept-language", ""))
    # A language's first use reads its catalogue, which must not hold up everybody else.
    page = await run_in_threadpool(code_page, language, verdict, _other_parameters(request))
    return HTMLResponse(page, status_code=status, headers=_NOT_KEPT)
