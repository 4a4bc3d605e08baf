"""The menus for sharing and for the language, beside every headline."""

from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

import streamlit as st

from pages.components.frame import gate, state
from pages.components.room.dialog import off_button, own_switch, room_button, room_dialog
from pages.components.widgets import text
from tbmodel.common.problems import InputError
from tbmodel.common.translation import LANGUAGES, _, language
from tbmodel.launcher.hosts import is_loopback
from tbmodel.launcher.room.switch import Room, current_room
from tbmodel.launcher.starting import PROJECT_PARAMETER
from tbmodel.project import Project
from tbmodel.store import limits, links

_LINK = "frame-link"
_MENU = "share-menu"


@dataclass(frozen=True)
class _Link:
    project: Project
    token: str


def share_menu() -> None:
    """Make a link to a frozen copy of the tab's project, or serve the room. Its button shows when the room is on."""
    room_dialog()
    if own_switch() and current_room():
        menu = st.popover(_("Room is on"), icon=":material/wifi:", type="primary", key=_MENU, on_change="rerun")
    else:
        menu = st.popover(_("Share"), icon=":material/link:", key=_MENU, on_change="rerun")
    if not menu.open:
        return
    with menu:
        text.small(
            _(
                "A link opens a copy of this project as it is now, at this page and district. Anyone who has the "
                "link and can reach this computer sees all its data, but cannot change yours."
            )
        )
        link: _Link | None = st.session_state.get(_LINK)
        if link and link.project is state.project() and links.exists(link.token):
            _show_link(link.token)
        else:
            st.button(_("Make a link"), type="primary", on_click=_make_link, args=(state.project(),))
        made = len(links.tokens_of(state.saved_work().folder))
        if made:
            text.small(_("You have made {n} of the {most} links that are kept.", n=made, most=limits.LINKS_EACH))
        if own_switch():
            with st.container(horizontal=True):
                room_button(_close_menu, key="room-from-menu")
                off_button(key="room-off-from-menu")


def _close_menu() -> None:
    st.session_state[_MENU] = False


def _make_link(shown: Project) -> None:
    try:
        st.session_state[_LINK] = _Link(shown, state.visitor().share(shown))
    except InputError as error:
        st.session_state[state.REFUSAL] = error.problems
        _close_menu()


def _show_link(token: str) -> None:
    address = st.context.url or ""
    view = {name: value for name, value in st.query_params.items() if name != PROJECT_PARAMETER}
    parameters = {"shared": token, **view}
    room = _own_room()
    if room:
        st.code(room.link(urlsplit(address).path or "/", parameters), language=None, wrap_lines=True)
        text.small(_("This link holds the room's code, so it lets in anyone on this network."))
        return
    st.code(f"{address}?{urlencode(parameters)}", language=None, wrap_lines=True)
    if is_loopback(urlsplit(address).hostname or ""):
        text.notice("warning", [_only_here_warning()])


def _own_room() -> Room | None:
    """The room, for those who know its code. A visitor who came through a proxy does not."""
    knows_code = state.at_the_machine() or gate.is_in_the_room(st.context.headers)
    return current_room() if knows_code else None


def _only_here_warning() -> str:
    if own_switch():
        return _("This address works only on this computer. For a link that others can open, serve the room.")
    return _("This address works only on this computer. For others, open TB Planner at its network address.")


def language_menu() -> None:
    """Choose the language of pages and files."""
    with st.popover(language().upper(), icon=":material/language:", key=f"language-{language()}"):
        for code, name in LANGUAGES.items():
            st.button(
                name,
                key=f"language-to-{code}",
                type="primary" if code == language() else "secondary",
                width="stretch",
                on_click=state.visitor().choose_language,
                args=(code,),
            )
