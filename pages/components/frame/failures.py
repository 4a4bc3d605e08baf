"""An error that arose while no page was being drawn, in a callback or a download. It waits for the tab's next run."""

from dataclasses import dataclass

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from tbmodel.common.problems import InputError, Problem
from tbmodel.store import error_log

_FAILURES = "frame-failures"


@dataclass
class Failures:
    """One tab's latest. Another thread may report to it."""

    session_id: str
    is_unexpected: bool = False
    refusal: tuple[Problem, ...] = ()

    def report(self, error: Exception, during: str) -> None:
        """Keep the error, and have the tab drawn again."""
        self.clear()
        if isinstance(error, InputError):
            self.refusal = error.problems
        else:
            error_log.record(error, during)
            self.is_unexpected = True
        session = Runtime.instance().get_app_session(self.session_id) if Runtime.exists() else None
        if session:  # Streamlit has no public way to do this from outside a run
            session._event_loop.call_soon_threadsafe(session.request_rerun, session._client_state)

    def clear(self) -> None:
        """The visitor has seen it."""
        self.is_unexpected = False
        self.refusal = ()


def of_this_tab() -> Failures:
    """Call it during a run, and hand the result to whatever runs outside it."""
    if _FAILURES not in st.session_state:
        context = get_script_run_ctx()
        st.session_state[_FAILURES] = Failures(context.session_id if context else "")
    found: Failures = st.session_state[_FAILURES]
    return found
