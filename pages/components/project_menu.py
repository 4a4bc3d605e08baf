"""The menu beside every headline: switch project, download it, delete it."""

import streamlit as st

from pages.components import state, text
from pages.components.downloads import download
from tbmodel.i18n import _
from tbmodel.io.examples import example_names
from tbmodel.io.project_file import ENDING, project_bytes
from tbmodel.launcher import example_start


def project_menu() -> None:
    project = state.project()
    menu = st.popover(
        text.plain(project.name[:28]), icon=":material/folder_open:", key="project-menu", on_change="rerun"
    )
    if not menu.open:
        return
    visitor = state.visitor()
    examples = {start.slot: start for start in map(example_start, example_names())}
    names = visitor.projects() | {
        slot: _("{name} (example)", name=start.project.name) for slot, start in examples.items()
    }

    def switch(slot: str) -> None:
        st.session_state["project-menu"] = False
        if slot in examples:
            visitor.open(examples[slot].project, slot)
        else:
            visitor.switch(slot)

    with menu:
        st.radio(
            _("Project"),
            list(names),
            format_func=lambda slot: text.plain(names[slot]),
            **state.bound("slot", visitor.slot, switch),
        )
        text.small(_("Every edit is saved on the computer that runs TB Planner, for this browser only."))
        download("project-file", _("Download the project file"), project.name, ENDING, lambda: project_bytes(project))
        with st.expander(_("Delete saved work")):
            text.small(_("This cannot be undone. An example goes back to how it came."))
            st.button(_("Delete this project"), on_click=visitor.delete_project)
            st.button(_("Delete all my projects and uploads"), on_click=visitor.delete_everything)
