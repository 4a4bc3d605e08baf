"""The page that asks for the code. It stands alone, and says nothing of the project."""

from collections.abc import Iterable

from markupsafe import Markup

from tbmodel.common.translation import _, speaking, translation_notice
from tbmodel.launcher.room.codes import Verdict

CODE_PARAMETER = "code"

_STYLE = Markup("""
body { font: 1.1rem/1.6 system-ui, sans-serif; color: #1b2730; max-width: 22rem; margin: 12vh auto; padding: 0 1rem; }
h1 { color: #14505c; font-size: 1.6rem; }
input, button { font: inherit; box-sizing: border-box; width: 100%; margin-top: 0.7rem; padding: 0.6rem; }
input { font-size: 1.8rem; letter-spacing: 0.1em; text-align: center; border: 1px solid #52606a; border-radius: 6px; }
button { background: #14707f; color: white; border: 0; border-radius: 6px; cursor: pointer; }
[role=alert] { background: #fdecea; color: #8a1c12; border-left: 4px solid; padding: 0.3rem 0.7rem; }
small { color: #52606a; }
""")
_PAGE = Markup("""<!doctype html>
<html lang="{language}"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>TB Planner</title><link rel="icon" href="data:,"><style>{style}</style></head>
<body><main><h1>TB Planner</h1>{refusal}
<form>{kept}<label for="code">{question}</label>
<input id="code" name="{parameter}" inputmode="numeric" autocomplete="off" required autofocus>
<button>{join}</button></form>
<p><small>{notice}</small></p></main></body></html>""")
_KEPT = Markup('<input type="hidden" name="{}" value="{}">')
_REFUSAL = Markup('<p role="alert">{}</p>')


def code_page(language: str, verdict: Verdict | None, kept: Iterable[tuple[str, str]]) -> str:
    """`verdict` is that on the code just tried. `kept` is the rest of the address, such as a shared link's token."""
    with speaking(language):
        return _PAGE.format(
            language=language,
            style=_STYLE,
            refusal=_REFUSAL.format(_refusal(verdict)) if verdict else "",
            kept=Markup("").join(_KEPT.format(name, value) for name, value in kept),
            question=_("Type the code that the facilitator shows."),
            parameter=CODE_PARAMETER,
            join=_("Join"),
            notice=translation_notice(),
        )


def _refusal(verdict: Verdict) -> str:
    if verdict is Verdict.TOO_SOON:
        return _("Too many wrong codes were tried. Wait a minute, and try again.")
    return _("That code is wrong, or it is an old one.")
