"""The Data page's editable table of the districts' figures."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.widgets import text
from pages.components.widgets.amounts import figure_column, typed_amount, typed_share, written
from pages.components.widgets.settings import undo_buttons
from tbmodel.common import formats
from tbmodel.common.translation import _, language
from tbmodel.common.usual_names import source_notes
from tbmodel.models.burden.inputs import SHARE, BlankShares, BurdenInputs
from tbmodel.models.shared.areas import BASES
from tbmodel.project import Project
from tbmodel.results.burden.titles import factor_title, notified_title
from tbmodel.store import edits as editing

_GRID = "cell-grid"


def cells_panel(project: Project) -> None:
    inputs = project.baseline
    with st.container(horizontal=True, vertical_alignment="bottom"):
        undo_buttons()
        fills = {BlankShares.REGION_MEAN: _("The region's average"), BlankShares.ZERO: _("Zero")}

        def fill(how: BlankShares) -> None:
            state.edit(
                lambda now: now.with_baseline(replace(now.baseline, blank_shares=how)),
                _("Blank shares count as: {how}", how=fills[how]),
            )

        st.selectbox(
            _("A blank share counts as"),
            list(fills),
            format_func=fills.__getitem__,
            width=230,
            **state.bound("blanks", inputs.blank_shares, fill),
        )
        text.small(_("Double-click a cell to change it, or paste from a spreadsheet. Shares are in percent."))

    # The grid keeps the table that it was first given and reports edits to that. Handing it its own output would lose
    # edits.
    grid = st.session_state.get(_GRID)
    is_current = grid and grid["shows"] is inputs and grid["language"] == language()
    if not (grid and is_current and grid["key"] in st.session_state):
        number = grid["number"] + 1 if grid else 0
        rows = editing.rows_of(inputs)
        grid = st.session_state[_GRID] = {
            "shows": inputs,
            "language": language(),  # in whose marks its figures are written
            "table": _cells(inputs, rows),
            "rows": rows,
            "number": number,
            "key": f"cells-{number}",
            "applied": {},
        }
    st.data_editor(
        grid["table"],
        column_config=_column_config(project),
        hide_index=True,
        height=480,
        placeholder="",
        key=grid["key"],
        on_change=_apply_cells,
    )


def _cells(inputs: BurdenInputs, rows: list[editing.Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    for key in editing.columns_of(inputs):
        figures = table[key].astype(float)
        table[key] = (100 * figures if key.startswith(SHARE) else figures).map(written)
    return table


def _titles(project: Project) -> dict[str, str]:
    titles = {
        "area_id": _("Code"),
        "area_name": _("District"),
        "province": _("Province"),
        "region": _("Region"),
        "population": _("Population"),
    }
    titles |= {f"notified_{basis}": notified_title(basis) for basis in BASES}
    return titles | {SHARE + factor.name: f"{factor_title(factor)} (%)" for factor in project.baseline.factors}


def _column_config(project: Project) -> dict[str, Any]:
    titles = _titles(project)
    config = st.column_config
    columns: dict[str, Any] = {
        "area_id": config.TextColumn(titles["area_id"], disabled=True, pinned=True),
        "area_name": config.TextColumn(titles["area_name"], pinned=True),
        "province": config.TextColumn(titles["province"]),
        "region": config.SelectboxColumn(
            titles["region"], options=[region.name for region in project.baseline.regions], required=True
        ),
    }
    for key, column in editing.columns_of(project.baseline).items():
        title = f"{titles[key]} · {column.source.label.wording}"
        (note,) = source_notes([column.source.note])
        columns[key] = figure_column(title, help=text.plain(note))
    return columns


def _apply_cells() -> None:
    grid = st.session_state[_GRID]
    project = state.project()
    typed = {
        (int(row), key): value
        for row, cells in st.session_state[grid["key"]]["edited_rows"].items()
        for key, value in cells.items()
    }
    if grid["shows"] is not project.baseline:
        st.session_state[state.REFUSAL] = [_("The data changed in another tab. Please make this edit again.")]
        return
    state.attempt(_edit_cells, project, grid, typed)
    refused = state.REFUSAL in st.session_state
    grid.update(shows=None if refused else state.project().baseline, applied=typed)


def _edit_cells(project: Project, grid: dict[str, Any], typed: dict[tuple[int, str], str | None]) -> None:
    """Apply what is new among the `typed` cells. One that the grid no longer reports gets its first value back."""
    applied = grid["applied"]
    new = {cell: entry for cell, entry in typed.items() if cell not in applied or applied[cell] != entry}
    restored = {(row, key): grid["table"].at[row, key] for row, key in applied if (row, key) not in typed}
    titles = _titles(project)
    places = {(row, key): f"{project.baseline.areas.names[row]}, {titles[key]}" for row, key in restored | new}
    edits: dict[int, editing.Row] = {}
    for row, key in restored:
        edits.setdefault(row, {})[key] = grid["rows"][row][key]
    for (row, key), entry in new.items():
        edits.setdefault(row, {})[key] = _value_of(project.baseline, key, places[row, key], entry)
    described = formats.listing((f"{places[cell]} → {entry or ''}" for cell, entry in (restored | new).items()), 3)
    state.apply(lambda now: editing.edit_cells(now, edits), described)


def _value_of(inputs: BurdenInputs, key: str, place: str, entry: str | None) -> str | float | None:
    if key.startswith(SHARE):
        return typed_share(place, entry)
    return typed_amount(place, entry) if key in editing.columns_of(inputs) else entry
