"""The view on which a map opens: all of its place, and none of it under the buttons."""

import math
from functools import lru_cache
from typing import NamedTuple

import shapely

from pages.components.maps.geometry import Bounds, MapGeometry

_TILE_PIXELS = 512
_MARGIN = 0.94
_BUTTONS_WIDTH = 160  # in pixels from the top right corner, as map.css lays them out
_BUTTONS_HEIGHT = 36
_SPECK = 1 / 25  # of the whole map's side
_SURROUNDINGS = 1 / 20  # on each side of a speck


class View(NamedTuple):
    longitude: float
    latitude: float
    zoom: float


@lru_cache(maxsize=16)
def opening_view(bounds: Bounds, width: int, height: int, geometry: MapGeometry | None) -> View:
    """It gives up the map's top strip only if the buttons would otherwise hide land."""
    whole = _fitted(bounds, width, height, 0)
    if geometry is None:
        return whole
    hidden = shapely.box(*bounds).intersection(_under_buttons(whole, width, height))
    if shapely.intersects(list(geometry.shapes.values()), hidden).any():
        return _fitted(bounds, width, height, _BUTTONS_HEIGHT)
    return whole


def close_to(place: Bounds, whole: Bounds) -> Bounds:
    """The surroundings of a place that would be a speck on the whole map, and otherwise the whole map."""
    side = _side(whole)
    if _side(place) > _SPECK * side:
        return whole
    west, south, east, north = place
    margin = _SURROUNDINGS * side
    return west - margin, south - margin, east + margin, north + margin


def _side(bounds: Bounds) -> float:
    west, south, east, north = bounds
    return max(east - west, north - south)


def _fitted(bounds: Bounds, width: int, height: int, headroom: int) -> View:
    west, south, east, north = bounds
    low = _mercator(south)
    high = _mercator(north)
    across = width / max(east - west, 0.01)
    down = (height - headroom) / max(high - low, 0.01)
    pixels_per_degree = _MARGIN * min(across, down)
    middle = (low + high) / 2 + headroom / 2 / pixels_per_degree
    return View((west + east) / 2, _latitude(middle), math.log2(pixels_per_degree * 360 / _TILE_PIXELS))


def _under_buttons(view: View, width: int, height: int) -> shapely.Polygon:
    degrees_per_pixel = 360 / _TILE_PIXELS / 2**view.zoom
    east = view.longitude + width / 2 * degrees_per_pixel
    top = _mercator(view.latitude) + height / 2 * degrees_per_pixel
    bottom = top - _BUTTONS_HEIGHT * degrees_per_pixel
    return shapely.box(east - _BUTTONS_WIDTH * degrees_per_pixel, _latitude(bottom), east, _latitude(top))


def _mercator(latitude: float) -> float:
    return math.degrees(math.asinh(math.tan(math.radians(max(-85, min(85, latitude))))))


def _latitude(mercator: float) -> float:
    return math.degrees(math.atan(math.sinh(math.radians(mercator))))
