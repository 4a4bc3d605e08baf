"""The facilities map: how far people are from a facility, or where their specimens go."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import pydeck
import streamlit as st

from pages.components.facilities import controls, layers
from pages.components.facilities.changes import CHOSEN
from pages.components.frame.focus import Focus
from pages.components.maps.deck import draw_layers, map_title, outline_layer, shapes_url
from pages.components.maps.geometry import Places, geometry_of
from pages.components.maps.legend import Legend, Marks, annotate
from pages.components.maps.surface_map import image_layer, screen_grid
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.results import scales
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.measures import ranged_texts
from tbmodel.results.scales import Scale

_OPEN = "#b34700"
_NEW = "#007a4d"
_IDLE = "#6b7280"
_LABORATORY = "#08306b"
NO_ROUTE = "#e7298a"
ON_SITE = "#5a9fd0"
BY_REFERRAL = "#b9d3ee"
NO_TESTING = "#f4a259"
_PARTS_OF_KM = (0.2, 0.4, 1, 2, 4)  # the scale's limits, as parts of what counts as within reach
_PARTS_OF_MINUTES = (0.25, 0.5, 1, 2, 4)
_FAR = 1e6
_LAST_CLICK = "last-facility-click"


@dataclass(frozen=True, eq=False)
class _Picture:
    """What differs between the map of reach and the map of testing."""

    title: str
    image: pydeck.Layer
    legend: Legend
    radii: Floats  # of each facility's dot
    kinds: Integers  # its colour, as a position among `colours`
    colours: Sequence[str]


def _reach_picture(access: FacilityAccess) -> _Picture:
    table = access.table
    is_timed = access.yardstick.is_timed
    parts = _PARTS_OF_MINUTES if is_timed else _PARTS_OF_KM
    scale = Scale.of([round(part * access.yardstick.limit, 2) for part in parts], scales.BLUES)
    kinds = np.where(table["is_open"], table["is_new"].astype(int), 2)
    named = [(_OPEN, _("Facility, sized by load")), (_NEW, _("New")), (_IDLE, _("Not counted"))]
    keys = [key for kind, key in enumerate(named) if kind in kinds]
    if is_timed and access.summary.no_route > 0:
        keys.append((NO_ROUTE, _("No route")))
    title = _("Km in a straight line to the nearest facility")
    if is_timed:
        title = _("Minutes to the nearest facility")
    legend = Legend(scale, _load_tips(access), keys=keys)
    radii = np.where(kinds == 1, np.maximum(_load_radii(access), 5), _load_radii(access))
    return _Picture(title, _reach_image(access, scale), legend, radii, kinds, (_OPEN, _NEW, _IDLE))


def _reach_image(access: FacilityAccess, scale: Scale) -> pydeck.Layer:
    """A pixel shows its people's mean, or "no route" if most of them have none."""
    grid = screen_grid(access.demand.surface)
    people = access.demand.spread.people
    has_no_route = np.isinf(access.now.away)
    values = grid.mean(np.where(has_no_route, np.nan, access.now.away), people)
    if has_no_route.any():
        values[grid.mean(has_no_route.astype(float), people) > 0.5] = 2 * _FAR if access.yardstick.is_timed else _FAR
    return image_layer(grid, values, Scale((*scale.limits, _FAR), (*scale.colours, NO_ROUTE), ()))


def _load_radii(access: FacilityAccess) -> Floats:
    """Against the mean load before any change and in the base year, so that dots grow and shrink with both."""
    key = "cases" if access.demand.cases_are else "population"
    base = access.base_spread.cases if access.demand.cases_are else access.base_spread.people
    usual = float(base.sum()) / max(len(access.before.facilities), 1)
    radii: Floats = np.clip(2.4 * np.sqrt(access.table[key].to_numpy() / max(usual, 1e-9)), 1.5, 14)
    return radii


def _load_tips(access: FacilityAccess) -> list[str]:
    table = access.table
    served = _("People served")
    rows = zip(table["name"].tolist(), table["population"].tolist(), strict=True)
    tips = [f"{name}\n{served}: {formats.estimate(people)}" for name, people in rows]
    if not access.demand.cases_are:
        return tips
    figures = ranged_texts(table, "cases")
    return [f"{tip}\n{access.demand.cases_are}: {figure}" for tip, figure in zip(tips, figures, strict=True)]


def _testing_picture(access: FacilityAccess) -> _Picture:
    table = access.testing.table
    grid = screen_grid(access.demand.surface)
    people = access.demand.spread.people
    shares = [grid.mean(share, people) for share in access.testing_by_cell()]
    commonest = np.where(np.isnan(shares[0]), np.nan, np.argmax(shares, axis=0))
    image = image_layer(grid, commonest, Scale((0.5, 1.5), (ON_SITE, BY_REFERRAL, NO_TESTING), ()))
    is_laboratory = table["capacity"].to_numpy() > 0
    kinds = np.where(table["machines_added"] > 0, 2, is_laboratory.astype(int))
    load = table["tests_done"].to_numpy() / access.network.laboratories.machine_tests
    radii = np.where(is_laboratory, np.clip(3.2 * np.sqrt(load), 3, 12), 1.6)
    keys = [(ON_SITE, _("On site")), (BY_REFERRAL, _("By referral")), (NO_TESTING, _("No testing"))]
    keys.append((_LABORATORY, _("Laboratory")))
    if 2 in kinds:
        keys.append((_NEW, _("New machine")))
    title = _("Where specimens are tested")
    legend = Legend(Scale((), (), ()), _testing_tips(table), keys=keys)
    return _Picture(title, image, legend, radii, kinds, (_IDLE, _LABORATORY, _NEW))


def _testing_tips(table: pd.DataFrame) -> list[str]:
    needed = _("Tests needed a year")
    not_done = _("Not tested")
    used = _("Capacity used")
    tips = []
    for row in table.itertuples():
        lines = [row.name, f"{needed}: {formats.estimate(row.tests_needed)}"]
        lines.append(f"{not_done}: {formats.estimate(row.tests_not_done)}")
        if row.capacity:
            lines.append(f"{used}: {formats.percent(row.capacity_used)}")
        tips.append("\n".join(lines))
    return tips


def facility_map(
    access: FacilityAccess,
    focus: Focus,
    suggested: pd.DataFrame | None,
    *,
    is_testing: bool,
    is_adding: bool,
    shows_lines: bool,
) -> None:
    """`suggested` are numbered sites or machines. The lines are catchments' outlines, or specimens' routes."""
    table = access.table
    cells = access.demand.placement
    geometry = geometry_of(cells.boundaries, Places.of(cells.areas)) if cells else None
    row = focus.row(cells.areas) if cells else None
    bounds = screen_grid(access.demand.surface).bounds
    if geometry:
        bounds = geometry.bounds([] if row is None else [row])
    picture = _testing_picture(access) if is_testing else _reach_picture(access)
    radii = picture.radii if row is None else 1.7 * picture.radii
    legend = replace(picture.legend, illustrative=access.provenance.is_illustrative, has_no_data=False)

    drawn = [picture.image]
    if shows_lines:
        lines = layers.flow_lines(access.testing.flows()) if is_testing else layers.catchment_outlines(access, geometry)
        drawn.append(lines)
    if geometry:
        drawn.append(outline_layer("outlines", shapes_url(geometry, "areas"), (20, 30, 40, 220), 1.1))
    drawn.append(layers.facility_dots(table, radii, picture.kinds, picture.colours, pickable=not is_adding))
    is_chosen = (table["facility_id"] == st.session_state.get(CHOSEN)).to_numpy()
    drawn.append(layers.chosen_ring(table[is_chosen], radii[is_chosen]))
    marks = Marks(chosen=row, has_outline=True)
    if suggested is not None and len(suggested):
        marks = replace(marks, keep_clear=suggested[["lon", "lat"]].to_numpy(float).tolist())
        drawn += layers.numbered_marks(suggested)
        legend = replace(legend, keys=[*legend.keys, (layers.SUGGESTED, _("Suggested"))])
    if is_adding:
        drawn.append(layers.clickable_ground(access.demand.surface, bounds, len(table)))
        legend = replace(legend, tips=[*legend.tips, _("Click to add a facility here")])

    def clicked(picked: dict[str, Any] | None) -> None:
        # The map reports its selection again whenever the selected thing is redrawn, and that is no click.
        place = (focus.searches, picked["p"]) if picked else None
        if place == st.session_state.get(_LAST_CLICK):
            return
        st.session_state[_LAST_CLICK] = place
        if picked and "k" in picked:
            st.session_state[CHOSEN] = table["facility_id"].iloc[picked["i"]]
        elif picked and is_adding:
            lon, lat = picked.get("at", picked["p"])
            controls.add_facility(access, (lon + 180) % 360 - 180, lat)

    title = map_title(picture.title, legend.illustrative)
    box = draw_layers("facilities", drawn, geometry, bounds, title, (620, 380), clicked, focus.searches)
    annotate(box, legend, marks)
