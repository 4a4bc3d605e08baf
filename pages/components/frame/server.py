"""What the web server adds to Streamlit's: its start and end, the gate, the room, and each visitor's map shapes."""

import gc
import importlib
import os
import threading
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, suppress
from weakref import WeakKeyDictionary

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import BaseRoute, Route
from starlette.types import ASGIApp
from streamlit.web.server.starlette.starlette_server import _get_uvicorn_config_kwargs

from pages.components.frame import gate
from pages.components.frame.bundling import Bundling
from pages.components.maps import assets
from pages.components.maps.geometry import MapGeometry, map_geometry
from tbmodel.common.problems import InputError
from tbmodel.launcher.hosts import is_loopback
from tbmodel.launcher.room.switch import Switch, offering
from tbmodel.launcher.sockets import answer_without_delay
from tbmodel.launcher.starting import begin_serving, end_serving, served
from tbmodel.results.burden import story
from tbmodel.results.burden.choice import estimates_of
from tbmodel.store import housekeeping
from tbmodel.store.saved_work import SavedWork, saved_work_of

SHAPES_PATH = "tbplan/shapes"
PREVIEWS: WeakKeyDictionary[SavedWork, MapGeometry] = WeakKeyDictionary()  # of each browser's uploads
_SHAPES_HEADERS = {"Content-Encoding": "gzip", "Cache-Control": "private, max-age=86400", "Vary": "Cookie"}
_HOUSEKEEPING_SECONDS = 3600


@asynccontextmanager
async def lifespan(app: ASGIApp) -> AsyncIterator[None]:
    """Runs round the server's life, however it was started."""
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    if not begin_serving(gate.listens_on(), st.get_option("server.port"), scheme, gate.base_path().lstrip("/")):
        os._exit(0)  # raising here would print a traceback, and nothing has been opened yet
    answer_without_delay(st.get_option("server.port"))
    gc.freeze()  # or each full collection would go through all the libraries, while every visitor waits
    gc.enable()  # the launcher has paused it
    stopping = threading.Event()
    threading.Thread(target=_prepare_first_page, daemon=True).start()
    threading.Thread(target=_keep_house, args=(stopping,), daemon=True).start()
    try:
        async with offering(_room_switch(app, scheme)):
            yield
    finally:
        stopping.set()
        end_serving()


def routes() -> list[BaseRoute]:
    """The addresses that Streamlit does not answer itself."""
    base = gate.base_path()
    return [
        Route(f"{base}/{SHAPES_PATH}/{{digest}}/{{layer}}.json", _shapes),
        Route(f"{base}/{assets.PATH}/{{version}}/{{name}}", assets.serve),
    ]


def middleware() -> list[Middleware]:
    """What a request passes through, in this order."""
    return [Middleware(gate.HostCheck), Middleware(gate.VisitorCookie), Middleware(Bundling)]


def _room_switch(app: ASGIApp, scheme: str) -> Switch | None:
    """None with --host, which lets the network in with no code, or with a certificate, which a room would bypass."""
    if not is_loopback(gate.listens_on()) or scheme == "https":
        return None
    return Switch(app, st.get_option("server.port"), _get_uvicorn_config_kwargs())


def _shapes(request: Request) -> Response:
    """Shapes are looked up among the asker's own projects, so knowing a URL gives no one another's boundaries."""
    for geometry in _maps_of(request):
        body = geometry.layers.get(request.path_params["layer"])
        if body and geometry.digest == request.path_params["digest"]:
            return Response(body, media_type="application/json", headers=_SHAPES_HEADERS)
    return Response(status_code=404)


def _maps_of(request: Request) -> Iterator[MapGeometry]:
    if secret := gate.valid_secret(request.cookies.get(gate.COOKIE)):
        work = saved_work_of(secret)
        if preview := PREVIEWS.get(work):
            yield preview
        for workspace in reversed(work.workspaces()):
            yield from map_geometry(workspace.project)
    yield from map_geometry(gate.start_for(request.headers).project)


def _prepare_first_page() -> None:
    """The first page's slow parts are worked out while the browser is still loading."""
    importlib.import_module("pydeck")
    project = served().project
    list(map_geometry(project))
    with suppress(InputError):  # the page will say what is wrong
        story.burden_sentence(project.name, estimates_of(project).burden.nation)


def _keep_house(stopping: threading.Event) -> None:
    while not stopping.is_set():
        housekeeping.remove_expired()
        stopping.wait(_HOUSEKEEPING_SECONDS)
