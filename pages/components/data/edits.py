"""The Data page's tabs for a project's own data: cells, source labels, and splitting or merging districts."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.widgets import text
from pages.components.widgets.settings import undo_buttons
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Label, Source
from tbmodel.common.translation import _
from tbmodel.common.usual_names import source_notes
from tbmodel.models.burden.inputs import SHARE, BlankShares
from tbmodel.models.shared.areas import BASES
from tbmodel.project import Project
from tbmodel.results.burden.titles import factor_title, input_sources, notified_title
from tbmodel.store import edits as editing
from tbmodel.store.redistricting import merge_districts, split_district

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
    if grid is None or grid["shows"] is not inputs or grid["key"] not in st.session_state:
        table = pd.DataFrame(editing.rows_of(inputs))
        table = table.astype(dict.fromkeys(editing.columns_of(inputs), float))
        table[[key for key in table if key.startswith(SHARE)]] *= 100
        number = grid["number"] + 1 if grid else 0
        grid = st.session_state[_GRID] = {
            "shows": inputs,
            "table": table,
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
        columns[key] = config.NumberColumn(title, help=text.plain(note), format="localized")
    return columns


def _apply_cells() -> None:
    grid = st.session_state[_GRID]
    project = state.project()
    typed = {
        (int(row), key): value
        for row, cells in st.session_state[grid["key"]]["edited_rows"].items()
        for key, value in cells.items()
    }
    restored = {(row, key): grid["table"].at[row, key] for row, key in grid["applied"] if (row, key) not in typed}
    new = {
        cell: value
        for cell, value in (restored | typed).items()
        if cell not in grid["applied"] or grid["applied"][cell] != value
    }
    if grid["shows"] is not project.baseline:
        st.session_state[state.REFUSAL] = [_("The data changed in another tab. Please make this edit again.")]
        return
    edits: dict[int, editing.Row] = {}
    for (row, key), value in new.items():
        edits.setdefault(row, {})[key] = None if pd.isna(value) else value / 100 if key.startswith(SHARE) else value
    names = project.baseline.areas.names
    titles = _titles(project)
    described = formats.listing(
        (f"{names[row]}, {titles[key]} → {'' if value is None else value}" for (row, key), value in new.items()), 3
    )
    state.edit(lambda now: editing.edit_cells(now, edits), described)
    refused = state.REFUSAL in st.session_state
    grid.update(shows=None if refused else state.project().baseline, applied=typed)


def sources_panel(project: Project) -> None:
    sources = input_sources(project.baseline)
    text.sources_table(
        [*sources.values(), *([(_("Boundaries"), project.boundaries.source)] if project.boundaries else [])]
    )
    with st.container(border=True):
        key = st.selectbox(
            _("Say where an input came from"),
            list(sources),
            None,
            lambda key: sources[key][0],
            placeholder=_("Choose an input"),
        )
        if key:
            title, source = sources[key]

            def relabel(new: Source) -> None:
                state.edit(lambda now: editing.with_source(now, key, new), f"{title}: {new.label.wording}, {new.note}")

            with st.container(horizontal=True):
                st.selectbox(
                    _("Label"),
                    list(Label),
                    format_func=lambda label: label.wording,
                    width=180,
                    **state.bound("source-label", source.label, lambda new: relabel(replace(source, label=new))),
                )
                st.text_input(
                    _("Publisher and year, or the rule"),
                    **state.bound("source-note", source.note, lambda new: relabel(replace(source, note=new))),
                )


def redistrict_panel(project: Project) -> None:
    areas = project.baseline.areas
    text.paragraph(_("National, regional and provincial totals stay the same. Either change can be undone."))
    with st.container(horizontal=True):
        undo_buttons()

    def name(code: str) -> str:
        return f"{areas.names[areas.position[code]]} ({code})"

    merging, splitting = st.columns(2, border=True)
    with merging:
        text.heading(_("Merge"))
        codes = st.multiselect(
            _("Districts to merge"),
            areas.ids,
            format_func=name,
            placeholder=_("Type a name"),
            select_all=False,
            key=f"merge-{len(areas)}",
        )
        with st.container(horizontal=True):
            new_code = st.text_input(_("New code"))
            new_name = st.text_input(_("New name"))
        description = _("Merged {old} into {new}", old=formats.listing(map(name, codes)), new=new_name)
        if st.button(_("Merge them"), disabled=len(codes) < 2):
            _attempt(lambda now: merge_districts(now, codes, new_code, new_name), description)
    with splitting:
        text.heading(_("Split"))
        code = st.selectbox(
            _("District to split"), areas.ids, None, name, placeholder=_("Type a name"), key=f"split-{len(areas)}"
        )
        if code:
            _split_form(code, areas.names[areas.position[code]], float(areas.population.array[areas.position[code]]))


def _split_form(code: str, name: str, population: float) -> None:
    count = st.number_input(_("Number of parts"), 2, 20, 2)
    parts = []
    for part in range(1, count + 1):
        with st.container(horizontal=True, wrap=False):
            new_code = st.text_input(_("Code"), f"{code}-{part}", key=f"part-code-{code}-{part}")
            new_name = st.text_input(_("Name"), f"{name} {part}", key=f"part-name-{code}-{part}")
            parts.append(
                (
                    new_code,
                    new_name,
                    st.number_input(
                        _("Population"),
                        1.0,
                        value=max(population // count, 1.0),
                        format="%.0f",
                        key=f"part-size-{code}-{part}-{count}",
                    ),
                )
            )
    text.small(
        _(
            "The populations are scaled to add up to {n}. The parts need new boundaries before they show on the map.",
            n=formats.count(population),
        )
    )
    if st.button(_("Split it")):
        _attempt(
            lambda now: split_district(now, code, parts),
            _("Split {old} into {new}", old=name, new=formats.listing(part[1] for part in parts)),
        )


def _attempt(change: Callable[[Project], Project], description: str) -> None:
    try:
        state.apply(change, description)
    except InputError as error:
        text.notice("error", error.problems)
    else:
        st.toast(text.plain(description), duration="long")
        st.rerun()
