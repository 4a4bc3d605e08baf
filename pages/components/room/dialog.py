"""The room's switch, which only the person at the machine gets: first what it exposes, then the view to project."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.frame import state
from pages.components.room.poster import poster
from pages.components.widgets import text
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, ngettext
from tbmodel.launcher.room.addresses import Network, networks
from tbmodel.launcher.room.switch import Room, Switch, offered_switch
from tbmodel.store.folders import EXAMPLE
from tbmodel.store.starts import Start, start_of

_IS_OPEN = "room-dialog"
_REFUSAL = "room-refusal"


def own_switch() -> Switch | None:
    """The switch, if this visitor may use it."""
    return offered_switch() if state.at_the_machine() else None


def room_button(on_click: Callable[[], None] = lambda: None, **options: Any) -> None:
    """A button that opens the dialog. Others than the person at the machine get nothing."""
    switch = own_switch()
    if switch is None:
        return

    def pressed() -> None:
        st.session_state[_IS_OPEN] = True
        on_click()

    label = _("Show the code") if switch.room else _("Serve the room")
    st.button(label, icon=":material/qr_code_2:", on_click=pressed, **options)


def off_button(key: str) -> None:
    """For the person at the machine, while the room is on."""
    switch = own_switch()
    if switch is None or switch.room is None:
        return
    effect = _("Everybody is disconnected. Their work is kept, and this code ends.")
    if st.button(_("Switch off"), key=key, help=effect):
        _close()
        _act(switch.turn_off)


def room_dialog() -> None:
    """Draw the dialog, from when its button is pressed until it is closed."""
    switch = own_switch() if st.session_state.get(_IS_OPEN) else None
    if switch is None:
        return
    if switch.room:
        st.dialog(_("Join TB Planner"), width="large", on_dismiss=_close)(_while_on)(switch)
    else:
        st.dialog(_("Serve the room"), width="medium", on_dismiss=_close)(_while_off)(switch)


def _close() -> None:
    st.session_state[_IS_OPEN] = False


def _while_off(switch: Switch) -> None:
    found = networks()
    if not found:
        _no_network()
        st.button(_("Look again"), icon=":material/refresh:")
        return
    text.paragraph(_("People on your network can join from their own phones and laptops. No internet is needed."))
    text.notice("warning", _what_is_exposed())
    text.paragraph(_("If Windows asks about its firewall, allow access. That may need an administrator."))
    network = st.selectbox(_("Network"), found, format_func=_network_label)
    _network_warnings(network)
    _show_refusal()
    if st.button(_("Switch on"), type="primary"):
        _act(switch.turn_on, network.address, _own_start())


def _what_is_exposed() -> list[str]:
    return [
        _(
            "Whoever has the code can see and download “{name}” as it is now, with all its data and your changes. "
            "They can also open the examples and the links that you share, and save work on this computer.",
            name=state.visitor().own.project.title,
        ),
        _("Each person works on their own copy. They cannot change yours, or see your other projects."),
        _("The traffic is not encrypted, so others on this network could read it. Use a network that you trust."),
    ]


def _while_on(switch: Switch) -> None:
    room = switch.room
    if room is None:  # another tab has switched it off
        st.rerun()
    poster(room)
    _show_refusal()
    _status(switch)
    with st.container(horizontal=True, vertical_alignment="center"):
        _network_choice(switch, room)
        if not _shows_own_project(room):
            _offer_own_project(switch)
        off_button(key="room-off")


def _offer_own_project(switch: Switch) -> None:
    label = _("Give the room “{name}” as it is now", name=state.visitor().own.project.title)
    effect = _("Whoever scans the code from now on gets it. Their earlier work stays in their project menu.")
    if st.button(text.plain(label), help=effect):
        _act(switch.open_on, _own_start())


@st.fragment(run_every="3s")
def _status(switch: Switch) -> None:
    """It redraws itself, so that the facilitator sees whether people get through."""
    room = switch.room
    if room is None:
        st.rerun()
    if room.address not in [network.address for network in networks()]:
        lost = _("This computer no longer has this address. Connect it to the network again, or choose another below.")
        text.notice("error", [lost])
    elif room.door.open_tabs:
        text.small(ngettext("{n} visitor is connected.", "{n} visitors are connected.", room.door.open_tabs))
    else:
        text.small(
            _("Nobody is connected. If the address does not open, check the Wi-Fi and this computer's firewall.")
        )


def _network_choice(switch: Switch, room: Room) -> None:
    found = {network.address: network for network in networks()}
    others = [network for address, network in found.items() if address != room.address]
    if not others:
        return
    with st.popover(_("Use another network"), key=f"room-networks-{room.address}"):
        for network in others:
            if st.button(text.plain(_network_label(network)), width="stretch"):
                _act(switch.move_to, network.address)
            _network_warnings(network)


def _network_label(network: Network) -> str:
    return f"{network.name} ({network.address})"


def _network_warnings(network: Network) -> None:
    if network.is_public:
        text.notice("error", [_("This is a public address. People on the internet may be able to reach it.")])
    elif network.is_doubtful:
        text.notice("note", [_("This does not look like a Wi-Fi or a router, so the room may not reach it.")])


def _no_network() -> None:
    message = _(
        "This computer is not on a network. Connect it to the room's Wi-Fi, a phone's hotspot or a pocket router. "
        "No internet is needed."
    )
    text.notice("warning", [message])


def _own_start() -> Start:
    """A frozen copy of the tab's project. It is named by its content, so visitors find their work on it again."""
    own = state.visitor().own
    example = own.slot.removeprefix(EXAMPLE) if own.slot.startswith(EXAMPLE) else ""
    return start_of(own.project, example)


def _shows_own_project(room: Room) -> bool:
    project = state.visitor().own.project
    return room.start.project is project or room.start == _own_start()


def _act(action: Callable[..., None], *arguments: object) -> None:
    """The whole page is drawn again, since its Share button shows whether the room is on."""
    try:
        action(*arguments)
    except InputError as error:
        st.session_state[_REFUSAL] = error.problems
    st.rerun()


def _show_refusal() -> None:
    text.notice("error", st.session_state.pop(_REFUSAL, ()))
