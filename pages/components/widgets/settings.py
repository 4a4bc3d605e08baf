"""Widgets that edit one field of one of the project's settings, with a line in the log."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.frame import state, undo
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.project import Project
from tbmodel.results.burden.choice import model_titles


def _replaced(value: Any, path: list[str], new: Any) -> Any:
    if not path:
        return new
    name, *rest = path
    return replace(value, **{name: _replaced(getattr(value, name), rest, new)})


def _key(path: str) -> str:
    return path.replace(".", "-")


def current(path: str) -> Any:
    """`path` is a dotted route from the project's decisions, such as "network.within_km"."""
    value: Any = state.project().decisions
    for name in path.split("."):
        value = getattr(value, name)
    return value


def change(path: str, new: Any, description: str) -> None:
    """Set one field. What another tab has changed, inside it or beside it, is kept."""

    def apply(project: Project) -> Project:
        return replace(project, decisions=_replaced(project.decisions, path.split("."), new))

    state.edit(apply, description)


def bound(path: str, title: str, wording: Callable[[Any], str] = formats.number) -> dict[str, Any]:
    """Keyword arguments for a widget that shows and sets one field. `wording` writes its value in the log."""

    def changed(new: Any) -> None:
        change(path, new, f"{title}: {wording(new)}")

    return state.bound(_key(path), current(path), changed)


def percent_slider(path: str, title: str, low: float, high: float, step: float, **options: Any) -> None:
    """A slider for a field that holds a share, which it shows in percent."""

    def moved(share: float) -> None:
        change(path, round(share, 8), f"{title}: {formats.entered_percent(share)}")

    value = round(float(current(path)), 8)
    st.slider(
        title,
        min(low, value),
        max(high, value),
        step=step,
        format="percent",
        **state.bound(_key(path), value, moved),
        **options,
    )


def choice(path: str, title: str, options: Mapping[Any, str], **more: Any) -> None:
    """Options are shown by position, so that None can be one of them."""
    values = list(options)
    now = current(path)

    def chosen(index: int) -> None:
        change(path, values[index], f"{title}: {options[values[index]]}")

    st.selectbox(
        title,
        range(len(values)),
        format_func=lambda index: options[values[index]],
        **state.bound(_key(path), values.index(now) if now in values else 0, chosen),
        **more,
    )


def model_choice(**more: Any) -> None:
    """The district model behind the map, the cards and the plan, if the project has more than one."""
    titles = model_titles(state.project())
    if len(titles) > 1:
        choice("plan_model", _("Model"), titles, **more)


def undo_buttons() -> None:
    """Undo and Redo, in whichever row the caller has opened."""
    undo.undo_buttons()


def reason_box() -> None:
    """The reason is kept with the last change that the tab shows, in the log that goes into the workbook."""
    workspace = state.visitor().workspace
    log = workspace.project.decisions.log
    shown_reason = log[-1].reason if log else ""

    def explain(reason: str) -> None:
        state.attempt(workspace.explain, len(log) - 1, reason.strip(), shown_reason)

    is_changed = len(log) > 1 or (log and workspace.next_undo)  # a new project's one line says what it was made from
    st.text_input(
        _("Reason for the last change"),
        placeholder=_("Why? {change}", change=log[-1].text) if is_changed else _("Note a reason after each change"),
        disabled=not log,
        label_visibility="collapsed",
        icon=":material/edit_note:",
        **state.bound("reason", shown_reason, explain),
    )
