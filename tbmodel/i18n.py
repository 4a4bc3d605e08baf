"""The translation function, through which every string that a user sees passes."""

import gettext
from contextvars import ContextVar

# A context variable, because each visitor's page is drawn on its own thread.
catalogue: ContextVar[gettext.NullTranslations] = ContextVar("catalogue")
_ENGLISH = gettext.NullTranslations()


def _(text: str, /, **values: object) -> str:
    """Translate `text`, then fill its {fields} from `values`."""
    return catalogue.get(_ENGLISH).gettext(text).format(**values)


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """Like `_`, choosing the form that suits `count`, which fills the field {n}."""
    return catalogue.get(_ENGLISH).ngettext(singular, plural, count).format(n=f"{count:,}", **values)
