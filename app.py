"""The dashboard: its navigation, and the frame round every page. Start it with `streamlit run app.py` or `tbplan`."""

from pathlib import Path

import streamlit as st
from threadpoolctl import threadpool_limits

from pages.components.frame import errors, layout, server
from tbmodel.common.map_libraries import drop_foreign_settings
from tbmodel.common.translation import _

PAGES = Path(__file__).resolve().parent / "pages"


def show_page() -> None:
    """Draw the frame, and the page that the address names."""
    layout.choose_language()
    pages = [
        st.Page(PAGES / "home.py", title=_("Home"), default=True),
        st.Page(PAGES / "burden.py", title=_("Burden map")),
        st.Page(PAGES / "weights.py", title=_("Weight editor")),
        st.Page(PAGES / "joint.py", title=_("Survey estimates")),
        st.Page(PAGES / "plan.py", title=_("Action plan")),
        st.Page(PAGES / "facilities.py", title=_("Facilities")),
        st.Page(PAGES / "projections.py", title=_("Projections")),
        st.Page(PAGES / "simulator.py", title=_("Simulator")),
        st.Page(PAGES / "data.py", title=_("Data")),
    ]
    # Each question stands over the page that it names here, and over those that follow it.
    questions = {
        "burden": _("Where is TB?"),
        "plan": _("What should we do?"),
        "projections": _("What comes next?"),
        "data": _("My country"),
    }
    layout.run_page(pages, questions)
    errors.show_failure()


drop_foreign_settings()
errors.log_errors_of_threads()
# Visitors already run side by side, and idle matrix threads spin on the cores that they need.
threadpool_limits(1)
app = st.App(
    PAGES / "components" / "frame" / "entry.py",
    lifespan=server.lifespan,
    routes=server.routes(),
    middleware=server.middleware(),
    on_script_error=errors.on_script_error,
    exception_handlers={Exception: errors.on_request_error},
)
