"""What surrounds every page: style, language, the tab's address, and the headline with its menus and messages."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitAPIException
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.components.frame import live, needs, state, undo
from pages.components.frame.menus import language_menu, share_menu
from pages.components.frame.messages import storage_messages
from pages.components.frame.project_menu import project_menu
from pages.components.frame.streamlit_words import words_style
from pages.components.widgets import text
from tbmodel.common import translation
from tbmodel.common.problems import InputError, LackingInputError
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _, ngettext
from tbmodel.launcher.starting import PROJECT_PARAMETER
from tbmodel.store.folders import EXAMPLE

HERE = Path(__file__).resolve().parent
_STYLE = f"<style>{(HERE / 'style.css').read_text(encoding='utf-8')}</style>"
_LOGO = (HERE / "logo.svg").read_text(encoding="utf-8")
# Streamlit's tables write numbers in the browser's first language, so the visitor's choice is put in its place.
_SET_LANGUAGE = """<script>document.documentElement.lang = "{0}"; document.documentElement.dataset.decimalMark = "{1}";
Object.defineProperty(navigator, "languages", {{get: () => ["{0}"], configurable: true}});</script>"""
_READ_COMMAS = f"<script>{(HERE / 'decimal_comma.js').read_text(encoding='utf-8')}</script>"
_HAS_HEADLINE = "has-headline"


def page_file(name: str) -> Path:
    """The script of a page, for links to it."""
    return HERE.parents[1] / f"{name}.py"


def _visitors_language() -> str | None:
    """Their own choice, else their browser's."""
    if get_script_run_ctx(suppress_warning=True) is None:
        return None
    with translation.speaking("en"):  # reading the saved work may need a message, which asks for the language in turn
        chosen = state.saved_work().language
    if chosen in translation.LANGUAGES:
        return chosen
    return translation.preferred_language(st.context.headers.get("Accept-Language") or st.context.locale or "")


translation.find_language_with(_visitors_language)


def choose_language() -> None:
    """It comes before any text is made."""
    translation.set_language(_visitors_language() or "en")


def _open_frame(page: str, questions: Mapping[str, str]) -> None:
    """It must follow the navigation: a rerun before that would lose the page that a link names."""
    visitor = state.visitor()
    token = st.query_params.pop("shared", None)
    if token:
        state.attempt(visitor.open_shared, token)
    was_deleted = visitor.workspace.is_closed
    _choose_project_for(page)
    visitor.catch_up()
    if was_deleted:
        st.rerun()  # this forgets any button that was pressed, which would now act on another project
    st.set_page_config(page_title=f"{state.project().title} · TB Planner", page_icon=_LOGO, layout="wide")
    st.html(_STYLE + _navigation_style(questions))
    st.logo(_LOGO)
    with st.container(key="script"):
        st.html(words_style())
        set_language = _SET_LANGUAGE.format(translation.language(), translation.localised("."))
        st.html(set_language + _READ_COMMAS, unsafe_allow_javascript=True)
        _keep_in_address(visitor.own.slot)


def _choose_project_for(page: str) -> None:
    """An example that lacks a page's data lets the example that has it stand in. A user's project never does."""
    visitor = state.visitor()
    own = visitor.own
    if own.slot.startswith(EXAMPLE) and not needs.has_data_for(page, own.project):
        state.attempt(visitor.stand_in, needs.example_for(page).slot)
    else:
        visitor.stand_in(None)


def _navigation_style(questions: Mapping[str, str]) -> str:
    """Streamlit's own groups are closed menus, which would hide the page that is open and cost a second click."""
    rules = []
    for page, question in questions.items():
        words = json.dumps(question, ensure_ascii=False)
        rules.append(f'[data-testid$="NavLinkContainer"]:has(a[href$="/{page}"]) {{ --tb-question: {words}; }}')
    return f"<style>{''.join(rules)}</style>"


def _keep_in_address(slot: str) -> None:
    """Streamlit clears the address at each change of page, but for the value of a widget like this hidden one."""
    is_in_address = st.query_params.get(PROJECT_PARAMETER) == slot
    if not is_in_address:
        # A widget writes to the address only from its second run, and from then on nothing else may.
        with suppress(StreamlitAPIException):
            st.query_params[PROJECT_PARAMETER] = slot
    if not is_in_address or st.session_state.get(PROJECT_PARAMETER) != slot:
        st.session_state[PROJECT_PARAMETER] = slot
    if st.text_input(PROJECT_PARAMETER, key=PROJECT_PARAMETER, bind="query-params") != slot:
        st.rerun()  # on a load, or after Back, the address overrules the value above


def run_page(pages: Sequence[Any], questions: Mapping[str, str]) -> None:
    """Draw the navigation and the chosen page. A page that refuses its inputs says why, and offers ways out."""
    live.begin_page()
    page = st.navigation(pages, position="top")
    state.enter_page(page.url_path, {each.url_path: each.title for each in pages})
    _open_frame(page.url_path, questions)
    st.session_state[_HAS_HEADLINE] = False
    try:
        page.run()
        live.finish_page()
    except InputError as error:
        is_lacking = isinstance(error, LackingInputError)
        if not st.session_state[_HAS_HEADLINE]:
            headline(_("This page needs more data.") if is_lacking else _("This cannot be worked out as it stands."))
        text.notice("note" if is_lacking else "error", error.problems)
        if is_lacking:
            needs.show_needs(page.url_path, state.project())
        _offer_ways_out(page.url_path, is_lacking)
    undo.show_what_was_undone()


def headline(sentence: str, provenance: Provenance = Provenance()) -> None:  # noqa: B008 - it is frozen
    """The page's answer in one sentence, then whatever must be known before believing it."""
    write_sentence(headline_frame(provenance), sentence)


def write_sentence(place: DeltaGenerator, sentence: str) -> None:
    """Fill the place that `headline_frame` has left."""
    with place:
        text.html('<h1 class="tb-headline">{}</h1>', sentence)


def headline_frame(provenance: Provenance) -> DeltaGenerator:
    """The headline's menus and messages. Gives the place for its sentence."""
    st.session_state[_HAS_HEADLINE] = True
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="headline"):
        place = st.container()
        if provenance.caveats:
            count = ngettext("{n} warning", "{n} warnings", len(provenance.caveats))
            with st.popover(count, icon=":material/warning:"):
                text.notice("warning", provenance.caveats)
        share_menu()
        project_menu()
        language_menu()
    # One container whatever it holds, so that a message never moves the map to a new place in the page and resets it.
    with st.container(gap="xsmall", key="messages"):
        _stand_in_message()
        text.banner("illustrative", provenance.notice)
        text.notice("error", [*provenance.doubts, *st.session_state.pop(state.REFUSAL, ())])
        storage_messages()
        notice = translation.translation_notice()
        if notice:
            text.html('<p class="tb-small tb-translated">{}</p>', notice)
    return place


def _stand_in_message() -> None:
    visitor = state.visitor()
    if visitor.own is visitor.workspace:
        return
    message = _(
        "This is the {shown} example: the {own} example has no data for this page. Changes here go to {shown}.",
        shown=visitor.workspace.project.title,
        own=visitor.own.project.title,
    )
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="stand-in"):
        text.banner("note", message)
        _example_button(visitor.slot, visitor.workspace.project.title, type="tertiary")


def _offer_ways_out(page: str, is_lacking: bool) -> None:
    visitor = state.visitor()
    with st.container(horizontal=True):
        if not is_lacking:
            undo.way_back()
        if st.button(_("Add your own files"), icon=":material/upload:", type="primary" if is_lacking else "secondary"):
            visitor.keep_draft(visitor.draft, joins_project=not visitor.slot.startswith(EXAMPLE))
            st.switch_page(page_file("data"))
        if is_lacking:
            example = needs.example_for(page)
            _example_button(example.slot, example.project.title)


def _example_button(slot: str, name: str, **options: Any) -> None:
    label = text.plain(_("Open the {name} example", name=name))
    st.button(label, on_click=state.attempt, args=(state.visitor().switch, slot), **options)
