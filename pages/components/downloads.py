"""Download buttons. A file is made only when it is asked for."""

import re
from collections.abc import Callable
from contextvars import copy_context

import streamlit as st

from pages.components import text


def download(
    key: str, label: str, title: str, ending: str, make: Callable[[], bytes], *, primary: bool = False
) -> None:
    name = re.sub(r'[\\/:*?"<>|\s.=]+', "-", title).strip("-")[:80] or "tb-planner"
    context = copy_context()  # the file is made on another thread, which must speak the visitor's language
    st.download_button(
        text.plain(label),
        lambda: context.copy().run(make),
        name + ending,
        key=key,
        on_click="ignore",
        type="primary" if primary else "secondary",
        icon=":material/download:",
    )
