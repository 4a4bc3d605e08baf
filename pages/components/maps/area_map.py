"""The district map. After the first load, a repaint sends one digit for each district."""

from collections.abc import Sequence

import numpy as np
import pydeck
import streamlit as st

from pages.components.frame import focus as focusing
from pages.components.frame.focus import Focus
from pages.components.frame.layout import page_file
from pages.components.maps.arrows import arrow_figures, arrow_sizes
from pages.components.maps.deck import draw_layers, highlight, map_size, map_title, shapes_url
from pages.components.maps.framing import close_to
from pages.components.maps.geometry import Bounds, MapGeometry, Places, geometry_of
from pages.components.maps.legend import Circles, Legend, Marks, annotate
from pages.components.maps.options import MapOptions, scale_in_use
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.shared.areas import Areas
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.results.burden.shading import Shading
from tbmodel.results.scales import NO_DATA_CLASS

_ELSEWHERE = "#f4f1ea"
_CLEAR = [0, 0, 0, 0]
_MOST_OUTLINED = 3_000  # with more districts, their borders would hide their colours
_CIRCLES_COVER = 0.05  # of the map's pixels
_LARGEST_CIRCLE = 28  # radii, in pixels
_LARGEST_KEY_CIRCLE = 11


def area_map(
    name: str, boundaries: Boundaries | None, areas: Areas, shading: Shading, focus: Focus, size: tuple[int, int]
) -> None:
    if boundaries is None:
        with st.container(border=True):
            text.paragraph(_("There is no map, because this project has no boundaries. Everything else works."))
            st.page_link(page_file("data"), label=_("Add a boundary file"), icon=":material/upload:")
        return
    geometry = geometry_of(boundaries, Places.of(areas))
    rows = focus.zoom.rows(areas)

    def values_within(bounds: Bounds) -> Floats:
        return shading.values[sorted(set(geometry.rows_within(bounds)).intersection(rows))]

    scale = scale_in_use(name, shading.scale, values_within)
    classes = scale.classes(shading.values)
    digit = _digit_expression(classes.tolist(), areas, focus)
    colour = f"({scale.palette})[{digit}]"  # no brackets, black map
    circles = _circles(areas.population.array[rows], *map_size(name, size)) if MapOptions.of(name).circles else None
    layers = [_fill_layer(geometry, None if circles else colour)]
    if len(areas) < _MOST_OUTLINED or focus.province:
        layers.append(_border_layer(geometry, "districts", (90, 90, 90, 50 if circles else 120), 0.6))
    layers.append(_border_layer(geometry, "provinces", (60, 70, 80, 220), 1))
    layers += highlight(geometry, focus.row(areas))
    if circles:
        layers.append(_circle_layer(geometry, colour, digit, circles))

    box = draw_layers(
        name,
        layers,
        geometry,
        _opening_bounds(geometry, areas, focus),
        map_title(shading.title, shading.illustrative),
        size,
        lambda picked: focusing.clicked(areas, picked["i"] if picked else None),
        focus.searches,
    )

    ranged = shading.with_ranges() if shading.with_ranges else shading
    tips = [f"{district}\n{figure}" for district, figure in zip(areas.names, ranged.texts, strict=True)]
    keys = [(_ELSEWHERE, _("Other provinces"))] if len(rows) < len(areas) else []
    has_no_data = bool((classes[rows] == NO_DATA_CLASS).any()) or len(areas) in geometry.shapes
    marks = Marks(
        province=focus.province,
        rows=rows if focus.province else None,
        chosen=focus.row(areas),
        uncertain=sorted(set(ranged.uncertain).intersection(rows)),
        arrows=arrow_sizes(shading.moved, rows),
        arrow_figures=arrow_figures(shading.moved, rows),
        circles=circles,
        offers_circles=True,
    )
    annotate(box, Legend(scale, tips, shading.illustrative, keys, has_no_data, about=shading.about), marks)


def _opening_bounds(geometry: MapGeometry, areas: Areas, focus: Focus) -> Bounds:
    """A search zooms to the district's province. Where there is none to zoom to, it closes in on a small district."""
    searched = areas.position.get(focus.searched or "")
    if len(areas.province_names) <= 1 and searched is not None:
        return close_to(geometry.bounds([searched]), geometry.everything)
    return geometry.bounds(focus.zoom.rows(areas)) if focus.province else geometry.everything


def _circles(people: Floats, width: int, height: int) -> Circles:
    covering = np.sqrt(_CIRCLES_COVER * width * height / np.pi / people.sum())
    scale = float(min(covering, _LARGEST_CIRCLE / np.sqrt(people.max())))
    most_in_key = (_LARGEST_KEY_CIRCLE / scale) ** 2
    power = 10 ** np.floor(np.log10(most_in_key))
    in_key = float(max(step * power for step in (1, 2, 5) if step * power <= most_in_key))
    return Circles(scale, scale * in_key**0.5, _("{n} people", n=formats.large(in_key)))


def _border_layer(geometry: MapGeometry, name: str, colour: Sequence[int], pixels: float) -> pydeck.Layer:
    ends = {"get_source_position": "a", "get_target_position": "b"}
    url = shapes_url(geometry, name)
    return pydeck.Layer("LineLayer", url, id=name, pickable=False, get_color=list(colour), get_width=pixels, **ends)


def _digit_expression(classes: Sequence[int], areas: Areas, focus: Focus) -> str:
    """One character for each district picks its colour, in the palette or, with "x", outside the chosen province."""
    digits = [
        str(number) if focus.province in (None, province) else "x"
        for number, province in zip(classes, areas.provinces, strict=True)
    ]
    return f'("{"".join(digits)}{NO_DATA_CLASS}")[properties.i]'


def _painted(**colours: str) -> dict[str, object]:
    """For a sublayer, because Streamlit fades a layer's own fill whenever something is selected."""
    expressions = {part: f"@@={colour}" for part, colour in colours.items()}
    return {**expressions, "updateTriggers": colours}


def _fill_layer(geometry: MapGeometry, colour: str | None) -> pydeck.Layer:
    pale = list(bytes.fromhex(_ELSEWHERE[1:]))
    return pydeck.Layer(
        "GeoJsonLayer",
        shapes_url(geometry, "areas"),
        id="areas",
        pickable=True,
        stroked=False,
        _sub_layer_props={"polygons-fill": _painted(getFillColor=f"{colour} || {pale}" if colour else str(pale))},
    )


def _circle_layer(geometry: MapGeometry, colour: str, digit: str, circles: Circles) -> pydeck.Layer:
    rim = f'{digit} == "x" ? {_CLEAR} : [50, 55, 60, 170]'
    return pydeck.Layer(
        "GeoJsonLayer",
        shapes_url(geometry, "circles"),
        id="circles",
        pickable=True,
        get_point_radius="properties.r",
        point_radius_units="'pixels'",
        point_radius_scale=circles.scale,
        point_radius_min_pixels=1.5,
        get_line_width=0.7,
        line_width_units="'pixels'",
        _sub_layer_props={"points-circle": _painted(getFillColor=f"{colour} || {_CLEAR}", getLineColor=rim)},
    )
