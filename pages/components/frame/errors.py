"""What a visitor sees of an unexpected error. Every page, fragment, dialog and callback is covered from here."""

import secrets
import threading
import traceback
from contextlib import suppress

import streamlit as st
from starlette.requests import Request
from starlette.responses import Response

from pages.components.frame import failures, layout, state, undo
from pages.components.widgets import text
from pages.components.widgets.downloads import download
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, language, set_language
from tbmodel.io.project_file import ENDING, project_bytes
from tbmodel.store import error_log

_CALLS_THE_CALLBACKS = "on_script_will_rerun"  # Streamlit's function


def on_script_error(error: Exception) -> bool:
    """Streamlit calls this where it would draw a traceback. True tells it not to."""
    functions = {frame.f_code.co_name for frame, _line in traceback.walk_tb(error.__traceback__)}
    if _CALLS_THE_CALLBACKS in functions:  # nothing is drawn yet, and the page itself may be sound
        failures.of_this_tab().report(error, "a change on a page")
    elif isinstance(error, InputError):  # from a fragment or a dialog, which the frame does not surround
        text.notice("error", error.problems)
    else:
        error_log.record(error, "drawing a page")
        _show_in_place(is_whole_page=layout.run_page.__name__ in functions)
    return True


def on_request_error(_request: Request, error: Exception) -> Response:
    """For the server's own addresses, such as those of the map's shapes."""
    error_log.record(error, "a request")
    return Response(status_code=500)


def log_errors_of_threads() -> None:
    """Housekeeping and the retries of a save have no page on which to fail."""
    tell = threading.excepthook

    def log_and_tell(failure: threading.ExceptHookArgs) -> None:
        if isinstance(failure.exc_value, Exception):
            error_log.record(failure.exc_value, "background work")
        tell(failure)

    threading.excepthook = log_and_tell


def show_failure() -> None:
    """Say why a callback or a download failed, until the visitor closes the message."""
    failure = failures.of_this_tab()
    if not (failure.is_unexpected or failure.refusal):
        return
    with st.container(gap="xsmall", key="failure-unexpected" if failure.is_unexpected else "failure-refused"):
        text.notice("error", failure.refusal or _explanation())
        with st.container(horizontal=True):
            st.button(_("Close"), key="close-failure", type="primary", on_click=failure.clear)
            if failure.is_unexpected:
                log_button("log-of-failure")


def log_button(key: str) -> None:
    """The log tells of every visitor's errors, so it is for the person at the machine."""
    if state.at_the_machine():
        download(key, _("Download the error log"), "tb-planner-errors", ".txt", lambda: error_log.contents().encode())


def _explanation() -> list[str]:
    if state.at_the_machine():
        return [error_log.what_happened(), error_log.what_to_send()]
    return [error_log.what_happened(), _("Tell the person who runs TB Planner. The error log is on their computer.")]


def _show_in_place(*, is_whole_page: bool) -> None:
    try:
        language()
    except Exception:  # the visitor's choice is part of the saved work, where the fault may lie
        set_language("en")
    name = secrets.token_hex(4)  # several fragments can fail in one run
    with st.container(gap="xsmall", key=f"failure-unexpected-{name}"):
        text.notice("error", _explanation())
        with st.container(horizontal=True):
            st.button(_("Try again"), key=f"again-{name}", icon=":material/refresh:", on_click=st.rerun)
            log_button(f"log-{name}")
            with suppress(Exception):  # the fault may lie in opening the project
                project = state.project()
                label = _("Download the project file")
                download(f"project-{name}", label, project.name, ENDING, lambda: project_bytes(project))
                if is_whole_page:
                    undo.way_back()
