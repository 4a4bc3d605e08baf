"""The editable table of speeds."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.widgets import settings, text
from pages.components.widgets.amounts import figure_column, typed_small_figure, written
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.access.terrain import Mode
from tbmodel.models.access.travel import FASTEST_KMH, FRICTION
from tbmodel.project import Project
from tbmodel.results.access.speeds import TitledSpeed, speeds_source, titled_speeds
from tbmodel.results.access.yardstick import mode_titles

_EDITS = "speed-edits"


def speeds_editor(project: Project) -> None:
    rows = titled_speeds(project)
    on_ground = [row for row in rows if row.speed.ground != FRICTION]
    for row in rows:
        if row.speed.ground == FRICTION:
            _friction_share(row)
    if on_ground:
        _ground_table(project, on_ground)
        text.small(f"{_('At 0 km/h nobody can pass.')} {speeds_source()}")
    if project.decisions.network.travel.speeds:
        label = _("Go back to the usual speeds")
        st.button(label, key="usual-speeds", on_click=settings.change, args=("network.travel.speeds", (), label))


def _set(row: TitledSpeed, field: str, column: str, typed: float) -> None:
    """The wet season's share is typed in per cent."""

    def change(project: Project) -> Project:
        network = project.decisions.network
        now = next(speed for _title, speed in titled_speeds(project) if speed.ground == row.speed.ground)
        values: dict[str, Any] = {field: typed / 100 if field == "wet_share" else float(typed)}
        return project.deciding(network=replace(network, travel=network.travel.with_speed(replace(now, **values))))

    state.edit(change, f"{row.title}, {column}: {formats.number(typed)}")


def _friction_share(row: TitledSpeed) -> None:
    title = _("Wet season: % of the friction map's speeds")
    percent = round(100.0 * row.speed.wet_share, 6)
    share = state.bound("friction-share", percent, lambda typed: _set(row, "wet_share", title, typed))
    st.number_input(title, 1.0, 100.0, step=10.0, format="%g", width=340, **share)


def _ground_table(project: Project, rows: list[TitledSpeed]) -> None:
    modes = {mode: title for mode, title in mode_titles(project).items() if mode is not Mode.STRAIGHT}
    titles = {mode.value: _("{mode} (km/h)", mode=title) for mode, title in modes.items()}
    titles["wet_share"] = _("Wet season: % of the speed")
    table = pd.DataFrame([vars(row.speed) for row in rows])[list(titles)].astype(float)
    table["wet_share"] = (100 * table["wet_share"]).round(6)
    table = table.map(written)
    table.insert(0, "title", [row.title for row in rows])
    config: dict[str, Any] = {"title": st.column_config.TextColumn(_("Ground"), disabled=True)}
    for field, title in titles.items():
        config[field] = figure_column(title, required=True)
    # An editor remembers its edits by position, so each edit and each undo starts a new one.
    key = f"speeds-{st.session_state.get(_EDITS, 0)}-{hash(project.decisions.network.travel.speeds)}"

    def read(row: TitledSpeed, field: str, typed: str | None) -> None:
        most = 100 if field == "wet_share" else FASTEST_KMH
        figure = typed_small_figure(f"{row.title}, {titles[field]}", typed, most)
        if figure is not None:
            _set(row, field, titles[field], figure)

    def edited() -> None:
        for index, cells in st.session_state[key]["edited_rows"].items():
            for field, typed in cells.items():
                state.attempt(read, rows[index], field, typed)
        st.session_state[_EDITS] = st.session_state.get(_EDITS, 0) + 1

    st.data_editor(table, column_config=config, hide_index=True, key=key, on_change=edited, height="content")
