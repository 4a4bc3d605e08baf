"""Download buttons. A file is made only when it is asked for."""

from collections.abc import Callable

import streamlit as st

from pages.components.frame import failures
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import language, speaking


def download(
    key: str, label: str, title: str, ending: str, make: Callable[[], bytes], *, primary: bool = False
) -> None:
    """A button for the file that `make` gives. `make` must hold its own project: it runs outside the tab."""
    code = language()
    failure = failures.of_this_tab()

    def made() -> bytes:
        with speaking(code):  # the file is made on another thread
            try:
                return make()
            except Exception as error:
                failure.report(error, "a download")
                raise

    st.download_button(
        text.plain(label),
        made,
        formats.file_name(title, ending),
        key=key,
        on_click="ignore",
        type="primary" if primary else "secondary",
        icon=":material/download:",
    )
