"""What all maps share: the view, the layers and clicks. No map asks for anything outside the server."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import pydeck
import shapely
import streamlit as st
from pydeck.bindings.json_tools import default_serialize
from streamlit.delta_generator import DeltaGenerator

from pages.components.frame.server import SHAPES_PATH
from pages.components.maps.framing import opening_view
from pages.components.maps.geometry import Bounds, MapGeometry
from pages.components.maps.options import MapOptions
from tbmodel.common.translation import _

_NO_BASE_MAP = "__MAP_STYLE__"  # with None, Streamlit fetches street tiles from an outside server
# Names are drawn over the map for a view with north at the top.
_NO_TURNING = {"dragRotate": False, "touchRotate": False, "keyboard": {"rotateSpeedX": 0, "rotateSpeedY": 0}}
_TOOLTIP_STYLE = {
    "backgroundColor": "#1B2730",
    "color": "white",
    "borderRadius": "6px",
    "fontSize": "13px",
    "padding": "6px 9px",
    "zIndex": "20",
}


@dataclass(frozen=True)
class MapBox:
    """A map that has been drawn, with room under it for its legend."""

    name: str
    place: DeltaGenerator
    width: int
    height: int
    title: str
    geometry: MapGeometry | None  # the names and the coast come from it


def map_title(title: str, illustrative: bool) -> str:
    return _("{title} (illustrative)", title=title) if illustrative else title


def shapes_url(geometry: MapGeometry, layer: str) -> str:
    return f"./{SHAPES_PATH}/{geometry.digest}/{layer}.json"


def outline_layer(name: str, data: Any, colour: Sequence[int], pixels: float) -> pydeck.Layer:
    return pydeck.Layer(
        "GeoJsonLayer",
        data,
        id=name,
        filled=False,
        pickable=False,
        get_line_color=list(colour),
        get_line_width=pixels,
        line_width_units="'pixels'",
    )


def highlight(geometry: MapGeometry, row: int | None) -> list[pydeck.Layer]:
    if row is None or row not in geometry.shapes:
        return []
    return [outline_layer("chosen", json.loads(shapely.to_geojson(geometry.shapes[row])), (0, 0, 0), 3)]


class _Deck(pydeck.Deck):  # type: ignore[misc]
    """Only what Streamlit reads of a map. Pydeck's own constructor looks for Jupyter five times, which is slow."""

    def __init__(self, layers: Sequence[pydeck.Layer], view: pydeck.ViewState, tooltip: dict[str, object]) -> None:
        self.layers = list(layers)
        self.initial_view_state = view
        self._tooltip = tooltip

    def to_json(self) -> str:
        """Without pydeck's indentation, which triples the size and needs Python's slow encoder."""
        spec = {
            "layers": self.layers,
            "initialViewState": self.initial_view_state,
            "views": [{"@@type": "MapView", "controller": _NO_TURNING}],
            "mapStyle": _NO_BASE_MAP,
        }
        return json.dumps(spec, default=default_serialize, separators=(",", ":"))


def map_size(name: str, size: tuple[int, int]) -> tuple[int, int]:
    """The width that the browser has reported, or else the expected one, and a height to suit it."""
    width = MapOptions.of(name).width or size[0]
    return width, min(size[1], max(int(width * 0.85), 260))


def draw_layers(
    name: str,
    layers: Sequence[pydeck.Layer],
    geometry: MapGeometry | None,
    bounds: Bounds,
    title: str,
    size: tuple[int, int],
    on_click: Callable[[dict[str, Any] | None], None] | None = None,
    generation: int = 0,
) -> MapBox:
    """A map's colours and lines, which `legend.annotate` must then explain.

    `size` is the expected width and the height in pixels; the browser corrects the width. A new `generation` resets
    the map.
    """
    width, height = map_size(name, size)
    key = f"map-{name}-{generation}-{width}"  # a map that is already drawn may ignore a new view

    def clicked() -> None:
        picked = [item for items in st.session_state[key]["selection"]["objects"].values() for item in items]
        if on_click:
            on_click(picked[0].get("properties", picked[0]) if picked else None)

    tip = f'<tb-tip map="{name}" row="{{i}}"></tb-tip>'
    view = pydeck.ViewState(**opening_view(bounds, width, height, geometry)._asdict())
    deck = _Deck(layers, view, {"html": tip, "style": _TOOLTIP_STYLE})
    description = _("Map: {title}. The table has the same figures.", title=title)
    place = st.container(gap="xsmall", key=f"mapbox-{name}")
    place.pydeck_chart(deck, height=height, key=key, on_select=clicked, alt=description)
    return MapBox(name, place, width, height, title, geometry)
