"""A part of a page that is drawn again alone when a slider moves, which is far quicker than the whole page."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from pages.components.frame import state
from tbmodel.common.translation import language
from tbmodel.project import Project
from tbmodel.store.merging import Change

_PART = "live-part"
_PAGE = "live-page"
_LONGEST_WAIT_SECONDS = 3  # so that two slow tables cannot stop the room
_turns = threading.Semaphore(2)


@dataclass
class _Page:
    """What the page round the live part shows."""

    project: Project
    language: str
    surroundings: object
    is_finished: bool = False


def begin_page() -> None:
    """The frame calls this before it draws a page."""
    st.session_state.pop(_PAGE, None)


def finish_page() -> None:
    """The frame calls this once the whole page is drawn. A page that was cut short must be drawn whole again."""
    if _PAGE in st.session_state:
        st.session_state[_PAGE].is_finished = True


def part(draw: Callable[[], None], surroundings: Callable[[], object]) -> None:
    """Draw the page's live part. `surroundings` gives what the rest of the page rests on, besides the project.

    If that changes, or anything but `edit` changes the project, the whole page is drawn.
    """
    page = _Page(state.project(), language(), surroundings())
    st.session_state[_PAGE] = page
    failures = []

    @st.fragment(key=_PART)
    def fragment() -> None:
        is_alone = page.is_finished or st.session_state.get(_PAGE) is not page
        try:
            if is_alone and not (_is_up_to_date() and surroundings() == page.surroundings):
                st.rerun()
            with _in_turn():
                draw()
        except Exception as error:
            if is_alone:
                st.rerun()
            failures.append(error)

    fragment()
    if failures:
        raise failures[0]  # out here the frame can explain it


def edit(change: Change, text: str) -> None:
    """`state.edit` for a widget that already shows its new value, so that only the live part needs drawing."""
    was_up_to_date = _is_up_to_date()
    state.edit(change, text)
    if was_up_to_date:
        st.session_state[_PAGE].project = state.project()
        st.rerun(_PART)


@contextmanager
def _in_turn() -> Iterator[None]:
    """In a full room, a queue gets through the work sooner than many threads that keep interrupting each other."""
    has_turn = _turns.acquire(timeout=_LONGEST_WAIT_SECONDS)
    try:
        yield
    finally:
        if has_turn:
            _turns.release()


def _is_up_to_date() -> bool:
    page: _Page | None = st.session_state.get(_PAGE)
    if page is None or not page.is_finished or _frame_has_news():
        return False
    return page.project is state.project() and page.language == language()


def _frame_has_news() -> bool:
    visitor = state.visitor()
    has_trouble_saving = visitor.work.save_errors() or visitor.workspace.folder.set_aside
    return bool(has_trouble_saving) or state.REFUSAL in st.session_state
