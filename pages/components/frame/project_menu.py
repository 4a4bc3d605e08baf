"""The project menu: switch, download, delete and bring back."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.frame import state
from pages.components.widgets import text
from pages.components.widgets.downloads import download
from tbmodel.common import formats
from tbmodel.common.translation import _, ngettext
from tbmodel.io.examples import example_names
from tbmodel.io.project_file import ENDING, project_bytes
from tbmodel.store import deleted, housekeeping, limits, links
from tbmodel.store.folders import SHARED
from tbmodel.store.starts import example_start

_MENU = "project-menu"
_LONGEST_NAME = 22


def project_menu() -> None:
    """Its button shows the name of the tab's project."""
    project = state.project()
    is_long = len(project.title) > _LONGEST_NAME
    label = text.plain(f"{project.title[: _LONGEST_NAME - 4].rstrip()}…" if is_long else project.title)
    menu = st.popover(label, icon=":material/folder_open:", key=_MENU, on_change="rerun")
    if not menu.open:
        return
    with menu.container(gap="xsmall"):
        _projects()
        _deleted_projects()
        text.small(_("Every edit is saved on the computer that runs TB Planner, for this browser only."))
        download("project-file", _("Download the project file"), project.name, ENDING, lambda: project_bytes(project))
        with st.expander(_("Delete saved work")):
            _delete_project()
            _delete_for_good()


def _action(label: str, action: Callable[..., object], *arguments: Any, **options: Any) -> None:
    """A button that closes the menu, so that the result, or the reason for a refusal, is in view."""

    def pressed() -> None:
        st.session_state[_MENU] = False
        state.attempt(action, *arguments)

    st.button(text.plain(label), on_click=pressed, **options)


def _projects() -> None:
    visitor = state.visitor()
    names = {}
    for slot, name in visitor.projects().items():
        names[slot] = _("{name} (shared copy)", name=name) if slot.startswith(SHARED) else name
    for start in map(example_start, example_names()):
        names[start.slot] = _("{name} (example)", name=start.project.title)
    for slot, name in names.items():
        kind = "primary" if slot == visitor.slot else "secondary"
        _action(name, visitor.switch, slot, key=f"slot-{slot}", type=kind, width="stretch")


def _deleted_projects() -> None:
    visitor = state.visitor()
    for project in deleted.projects_of(visitor.work.folder):
        label = ngettext(
            "Bring back {name} ({n} day left)",
            "Bring back {name} ({n} days left)",
            project.days_left,
            name=project.name,
        )
        key = f"deleted-{project.folder.name}"
        _action(label, visitor.bring_back, project, key=key, type="tertiary", icon=":material/restore_from_trash:")


def _delete_project() -> None:
    visitor = state.visitor()
    _action(_("Delete this project"), visitor.delete_project, key=f"delete-{visitor.slot}")
    text.small(
        _(
            "You can bring it back from this menu for {days} days. An example goes back to how it came.",
            days=limits.DELETED_DAYS,
        )
    )


def _delete_for_good() -> None:
    visitor = state.visitor()
    folder = visitor.work.folder
    text.small(_("These cannot be undone:"))
    if deleted.projects_of(folder):
        _action(_("Erase my deleted projects"), deleted.erase_all, folder)
    if links.tokens_of(folder):
        _action(_("Delete my links"), links.delete_all, folder)
    _action(_("Delete all my projects, uploads and links"), visitor.delete_everything)
    idle = housekeeping.idle_visitors() if state.at_the_machine() else []
    if idle:
        label = _(
            "Erase the work of visitors who have been away for {days} days ({n})",
            days=limits.IDLE_DAYS,
            n=formats.count(len(idle)),
        )
        _action(label, housekeeping.erase_idle_visitors)
