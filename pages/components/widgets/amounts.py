"""Figures that are typed as text, and read with the marks of the visitor's language.

Streamlit's own number box cannot show thousands separators, and its number column reads a pasted 12,5 as 125.
"""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, localised
from tbmodel.io.words.numbers import as_number

_NO_MARKDOWN = re.compile(r"([^!-/:-@\[-`{-~]|[,'%]|\b-\b)*(\([A-Za-z]*\$?\))?")  # such as “Budget a year (US$)”


def written(figure: float | None) -> str:
    return "" if figure is None or pd.isna(figure) else formats.number(figure)


def figure_column(title: str, **more: Any) -> Any:
    """A column of an editable table, whose cells hold `written` figures."""
    return st.column_config.TextColumn(title, alignment="right", **more)


def typed_amount(title: str, typed: str | None) -> float | None:
    """A number that may have thousands. None if nothing was typed."""
    typed = typed or ""
    spaced = " ".join(typed.split())  # French groups its thousands with a narrow space
    if not spaced:
        return None
    amount = as_number(spaced, localised("."))
    if amount is None or amount < 0 or "%" in typed:
        raise InputError(
            _(
                "{title}: “{typed}” cannot be used. Type a number such as {example}.",
                title=title,
                typed=typed,
                example=formats.number(1_250_000),
            )
        )
    return amount


def typed_small_figure(title: str, typed: str | None, most: float = 100) -> float | None:
    """Such as a percentage. It has no thousands, so either mark can only be its decimal one."""
    bare = (typed or "").strip().removesuffix("%").strip()
    if not bare:
        return None
    figure = None if "%" in bare else as_number(bare.replace(",", "."), ".")
    if figure is None or not 0 <= figure <= most:
        raise InputError(
            _(
                "{title}: “{typed}” cannot be used. Type a number from 0 to {most}.",
                title=title,
                typed=typed,
                most=formats.number(most),
            )
        )
    return figure


def typed_share(title: str, typed: str | None) -> float | None:
    """From 0 to 1, for what was typed in percent."""
    percent = typed_small_figure(title, typed)
    return None if percent is None else percent / 100


def amount_box(
    key: str, title: str, amount: float | None, on_change: Callable[[float | None], None], **more: Any
) -> None:
    """It shows `amount` with separators, and takes a number with or without them."""

    def read(typed: str) -> None:
        on_change(typed_amount(title, typed))

    bound = state.bound(key, written(amount), lambda typed: state.attempt(read, typed))
    label = title if _NO_MARKDOWN.fullmatch(title) else text.plain(title)  # a screen reader reads out the escapes
    st.text_input(label, autocomplete="off", **bound, **more)
