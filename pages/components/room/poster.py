"""What is projected for the room: the QR code, and the address and code for those who type."""

from pathlib import Path

import streamlit as st

from pages.components.frame.gate import base_path
from pages.components.widgets import text
from tbmodel.common.translation import _
from tbmodel.launcher.room.codes import in_groups
from tbmodel.launcher.room.switch import Room

_STYLE = Path(__file__).with_name("poster.css")
_POSTER = """<div class="tb-poster"><img src="{}" alt="{}"><div>
<p>{}</p><p>{}</p><p class="tb-address">{}</p><p>{}</p><p class="tb-code">{}</p><p class="tb-small">{}</p>
</div></div>"""


def poster(room: Room) -> None:
    """Large enough to read, and to scan, from the back of the room."""
    st.html(_STYLE)
    text.html(
        _POSTER,
        _qr_image(room.link(f"{base_path()}/")),
        _("QR code"),
        _("Join the same Wi-Fi as this computer, and scan the QR code."),
        _("Or open this address:"),
        room.origin + base_path(),
        _("Then type this code:"),
        in_groups(room.code),
        _("You get your own copy of “{name}”.", name=room.start.project.title),
    )


def _qr_image(link: str) -> str:
    import segno  # most starts never serve a room

    return segno.make_qr(link, error="m").png_data_uri(scale=16)
