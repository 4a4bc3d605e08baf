"""Serves the bare page for the project that is named after it, with the dashboard's own route for shapes and socket."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import streamlit as st

from pages.components.frame import server
from tbmodel import load_project
from tbmodel.launcher import starting
from tbmodel.launcher.sockets import answer_without_delay
from tbmodel.store.starts import start_of


@asynccontextmanager
async def _lifespan(_app: object) -> AsyncIterator[None]:
    answer_without_delay(st.get_option("server.port"))
    yield


starting._launch = starting.Launch(start_of(load_project(sys.argv[1]), sys.argv[1]))  # as `tbplan serve` would
app = st.App(
    Path(__file__).with_name("bare_page.py"), lifespan=_lifespan, routes=server.routes(), middleware=server.middleware()
)
