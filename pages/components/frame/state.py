"""The tab's project, edits to it, and widgets that always show what it holds."""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.frame.gate import AT_THE_MACHINE, COOKIE, start_for, valid_secret
from tbmodel.common.problems import InputError
from tbmodel.common.translation import language
from tbmodel.launcher.starting import PROJECT_PARAMETER
from tbmodel.project import Project
from tbmodel.store.merging import Change
from tbmodel.store.saved_work import SavedWork, saved_work_of
from tbmodel.store.visitors import Visitor

REFUSAL = "refusal"
_SECRET = "frame-secret"
_VISITOR = "frame-visitor"
_TOLD = "frame-told"
_IN_USE = "frame-in-use"
_PAGE = "frame-page"
_PAGE_TITLES = "frame-page-titles"


def has_cookie() -> bool:
    """Without the cookie, a reload cannot find the visitor's work."""
    return valid_secret(st.context.cookies.get(COOKIE)) is not None


def at_the_machine() -> bool:
    """Whether this is the person at the computer that runs the server: not one in the room, or behind a proxy."""
    return st.context.headers.get(AT_THE_MACHINE) == "yes"


def saved_work() -> SavedWork:
    """What all of this browser's tabs share."""
    if _SECRET not in st.session_state:
        st.session_state[_SECRET] = valid_secret(st.context.cookies.get(COOKIE)) or secrets.token_hex(16)
    return saved_work_of(st.session_state[_SECRET])


def visitor() -> Visitor:
    """The visitor in this tab. After a reload, the tab's address says which project it showed."""
    if _VISITOR not in st.session_state:
        start = start_for(st.context.headers)
        st.session_state[_VISITOR] = Visitor(saved_work(), start, st.query_params.get(PROJECT_PARAMETER, ""))
    found: Visitor = st.session_state[_VISITOR]
    return found


def project() -> Project:
    """This tab's project."""
    return visitor().workspace.project


def enter_page(name: str, titles: dict[str, str]) -> None:
    """Note which page is being drawn. `titles` has every page's title by its name."""
    st.session_state[_PAGE] = name
    st.session_state[_PAGE_TITLES] = titles


def page() -> str | None:
    """The name of the page that the tab shows."""
    return st.session_state.get(_PAGE)


def page_title(name: str) -> str:
    """A page's title in the visitor's language."""
    return str(st.session_state[_PAGE_TITLES][name])


def apply(change: Change, text: str) -> None:
    """Make an edit, or raise InputError. Only what `change` does to the project that the tab showed is kept.

    So `change` may use values that were read when the page was drawn. It may be called more than once.
    """
    visitor().edit(change, text, page())


def edit(change: Change, text: str) -> None:
    """`apply` for callbacks: a refused edit changes nothing, and the frame says why."""
    attempt(apply, change, text)


def attempt(action: Callable[..., object], *arguments: Any) -> None:
    """For callbacks: do something that may be refused, and let the frame say why."""
    try:
        action(*arguments)
    except InputError as error:
        st.session_state[REFUSAL] = error.problems


def bound(key: str, value: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
    """Keyword arguments that make a widget show `value`, after undo or a change of page too, and report changes."""
    # The browser must be told again when it has a new widget under the same key, as on another page, and when the
    # labels by which it holds a choice may have changed.
    setting = (language(), page(), visitor().slot)
    told = st.session_state.setdefault(_TOLD, {})  # in one entry, since each slider's cost grows with their number
    # A widget whose code loads slowly sees only the last run, so every run tells it until the visitor has used one.
    is_told = told.get(_IN_USE) == told.get(key) == setting and key in st.session_state
    if not is_told or st.session_state[key] != value:
        st.session_state[key] = value
        told[key] = setting

    def changed() -> None:
        told[_IN_USE] = setting
        on_change(st.session_state[key])

    return {"key": key, "on_change": changed}
