"""What surrounds every page: the style, the headline with the project menu, and messages about the project."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from pages.components import state, text
from pages.components.project_menu import project_menu
from tbmodel.i18n import _, ngettext
from tbmodel.io.examples import example_names, load_example
from tbmodel.launcher import example_start
from tbmodel.problems import InputError, LackingInputError

HERE = Path(__file__).resolve().parent
_STYLE = f"<style>{(HERE / 'style.css').read_text(encoding='utf-8')}</style>"
_LOGO = (HERE / "logo.svg").read_text(encoding="utf-8")


def page_file(name: str) -> Path:
    return HERE.parent / f"{name}.py"


def open_frame() -> None:
    st.set_page_config(page_title="TB Planner", page_icon=_LOGO, layout="wide")
    st.html(_STYLE)
    st.logo(_LOGO)


def run_page(page: Any) -> None:
    try:
        page.run()
    except LackingInputError as error:
        _offer_inputs(error)
    except InputError as error:
        text.notice("error", error.problems)


def headline(sentence: str, illustrative: str = "", caveats: Sequence[str] = ()) -> None:
    """The page's answer in one sentence, then whatever must be known before believing it."""
    with st.container(horizontal=True, vertical_alignment="center", key="headline"):
        text.html('<h1 class="tb-headline">{}</h1>', sentence)
        if caveats:
            with st.popover(ngettext("{n} warning", "{n} warnings", len(caveats)), icon=":material/warning:"):
                text.notice("warning", caveats)
        project_menu()
    # One container whatever it holds, so that a message never moves the map to a new place in the page and resets it.
    with st.container(gap="xsmall", key="messages"):
        text.notice("illustrative", [illustrative])
        text.notice("error", st.session_state.pop(state.REFUSAL, ()))
        text.notice("warning", _storage_troubles())


def _storage_troubles() -> list[str]:
    visitor = state.visitor()
    troubles = [visitor.trouble]
    if visitor.workspace.save_error:
        troubles.append(
            _(
                "Your work is not being saved. Download it from the project menu. {why}",
                why=visitor.workspace.save_error,
            )
        )
    if not state.has_cookie():
        troubles.append(_("This browser refuses cookies, so a reload will lose your work."))
    return troubles


def _offer_inputs(error: LackingInputError) -> None:
    headline(_("This page needs more data."))
    text.paragraph(str(error))
    with st.container(horizontal=True):
        st.page_link(page_file("data"), label=_("Add your own files"), icon=":material/upload:")
        for name in example_names():
            if getattr(load_example(name), error.field):
                start = example_start(name)
                label = _("Open the {name} example", name=start.project.name)
                st.button(label, type="primary", on_click=state.visitor().open, args=(start.project, start.slot))
