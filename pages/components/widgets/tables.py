"""Tables on the page: figures stay numbers, so that they sort, and are rounded as the text rounds them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import streamlit as st

from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import _, localised
from tbmodel.results.measures import Measure, Unit, range_term

_ROW_PIXELS = 33
_ROWS_MEASURED = 9
_LETTER_PIXELS = 6.4
_CAPITAL_PIXELS = 7.8
_WIDEST_PIXELS = 260


@dataclass(frozen=True, eq=False)
class Field:
    title: str
    values: list[Any]
    format: str | None = None  # None for text


def names(title: str, values: Iterable[str]) -> Field:
    return Field(title, list(values))


def counts(title: str, values: Iterable[float]) -> Field:
    return Field(title, np.round(list(values)).tolist(), "localized")


def estimates(title: str, values: Iterable[float]) -> Field:
    return Field(title, [formats.round_estimate(value) for value in values], "localized")


def percents(title: str, values: Iterable[float]) -> Field:
    percent_sign = localised("%").replace("%", "%%")
    return Field(title, [100 * value for value in values], "%.0f" + percent_sign)


def changes(title: str, values: Iterable[float]) -> Field:
    return Field(title, [round(value, 3) + 0.0 for value in values], "percent")


def people(title: str, values: Iterable[float]) -> Field:
    """Whole people, but for a fraction of one, which would read as nobody."""
    rounded = [formats.round_estimate(value) for value in values]
    return Field(title, [value if value < 0.5 else float(np.round(value)) for value in rounded], "localized")


def _spans(table: pd.DataFrame, key: str, style: Callable[[float], str]) -> Field:
    ends = zip(table[f"{key}_lo"].tolist(), table[f"{key}_hi"].tolist(), strict=True)
    return Field(range_term(), [formats.span(low, high, style) for low, high in ends])


def ranged(title: str, table: pd.DataFrame, key: str, *, share: bool = False) -> list[Field]:
    """A column that is no declared measure, followed by its range."""
    if share:
        return [percents(title, table[key]), _spans(table, key, formats.percent)]
    return [estimates(title, table[key]), _spans(table, key, formats.estimate)]


def measured(table: pd.DataFrame, measures: Iterable[Measure]) -> list[Field]:
    """Each measure's column, followed by its range."""
    makers = {
        Unit.COUNTED: counts,
        Unit.ESTIMATED: estimates,
        Unit.PEOPLE: people,
        Unit.MONEY: estimates,
        Unit.DECIMAL: estimates,
        Unit.SHARE: percents,
        Unit.CHANCE: percents,
        Unit.CHANGE: changes,
    }
    fields = []
    for measure in measures:
        fields.append(makers[measure.unit](measure.term(), table[measure.name]))
        if measure.has_range(table):
            fields.append(_spans(table, measure.name, measure.unit.write))
    return fields


def _width_for(field: Field, rows_shown: int) -> int | None:
    """Streamlit measures only the first rows. This is the width for nearly all, if later names are longer."""
    names = list(map(str, field.values))
    by_length = sorted(names, key=len)
    long_name = max(field.title, *names[:rows_shown], by_length[len(names) * 9 // 10], key=len)
    if long_name in (field.title, *names[:_ROWS_MEASURED]):
        return None
    letter_pixels = _CAPITAL_PIXELS if long_name.isupper() else _LETTER_PIXELS
    return min(round(letter_pixels * len(long_name)) + 20, _WIDEST_PIXELS)


def _column(field: Field, width: int | None = None) -> Any:
    explanation = text.plain(text.explanation_of(field.title)) or None
    if field.format:
        return st.column_config.NumberColumn(field.title, help=explanation, format=field.format)
    return st.column_config.TextColumn(field.title, help=explanation, width=width)


def _cells(field: Field) -> pa.Array:
    """Arrow is what the browser is sent, so a DataFrame on the way would only cost time. NaN becomes a blank."""
    return pa.array(field.values, pa.float64() if field.format else pa.string(), from_pandas=True)


def show_table(key: str, fields: Iterable[Field], rows_shown: int = 10) -> None:
    # The browser keeps a column's width by its name, so another column in the same place needs another name.
    columns = {f"{index} {field.title}": field for index, field in enumerate(fields)}
    table = pa.table({name: _cells(field) for name, field in columns.items()})
    if not len(table):  # Streamlit would say so in English
        text.small(_("Nothing to list yet."))
        return
    config = {name: _column(field) for name, field in columns.items()}
    first_name, first = next(iter(columns.items()))
    if not first.format:
        config[first_name] = _column(first, _width_for(first, rows_shown))
    height = _ROW_PIXELS * (min(len(table), rows_shown) + 1) + 4
    st.dataframe(
        table,
        column_config=config,
        hide_index=True,
        height=height,
        row_height=_ROW_PIXELS,
        placeholder=formats.NO_VALUE,
        key=key,
    )
