"""Streamlit's own words are always English, so the style sheet puts these in their place."""

from tbmodel.common.translation import _
from tbmodel.io.files import limits


def words_style() -> str:
    """The variables that style.css reads."""
    words = {
        "choose": _("Choose files"),
        "drop": _("or drop them here, up to {n} MB each", n=limits.FILE_BYTES // limits.MEGABYTE),
        "lost": _("The connection is lost"),
        "lost-why": _(
            "TB Planner was stopped, the room was switched off, or the network is down. Your saved work is kept. "
            "Reload this page when it is back."
        ),
        "menu": _("Menu"),
        "no-results": _("No results"),
        "press-enter": _("Press Enter to apply"),
    }
    variables = " ".join(f"--tb-{name}: {css_text(text)};" for name, text in words.items())
    return f"<style>:root {{ {variables} }}</style>"


def css_text(text: str) -> str:
    """In quotation marks, with nothing in it that could end the text or the style sheet."""
    escaped = "".join(f"\\{ord(letter):06x} " if letter in '"\\<\n' else letter for letter in text)
    return f'"{escaped}"'
