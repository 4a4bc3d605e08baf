"""District shapes, and their simplified form for the screen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from tbmodel.i18n import _
from tbmodel.problems import InputError
from tbmodel.provenance import Source

Shapes = NDArray[Any]

_DISPLAY_VERTICES = 60_000
_DISPLAY_VERTICES_PER_SHAPE = 20
_MOST_EDGES_WITH_COAST = 20_000


@dataclass(frozen=True)
class Boundaries:
    """Valid polygons in longitude and latitude, at full detail, by district code."""

    ids: tuple[str, ...]
    wkb: tuple[bytes, ...] = field(repr=False)
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        if not self.ids or not len(self.ids) == len(set(self.ids)) == len(self.wkb):
            raise InputError(_("Boundaries need one shape for each district code."))

    @classmethod
    def of(cls, ids: Sequence[str], shapes: Sequence[Any] | Shapes, source: Source) -> "Boundaries":
        return cls(tuple(ids), tuple(shapely.to_wkb(shapes)), source)

    @cached_property
    def shapes(self) -> Shapes:
        shapes: Shapes = shapely.from_wkb(self.wkb)
        return shapes

    @cached_property
    def by_id(self) -> dict[str, Any]:
        return dict(zip(self.ids, self.shapes, strict=True))


def polygons_only(shapes: Shapes) -> Shapes:
    """Mend invalid shapes, dropping the stray lines and points that mending leaves."""
    mended = shapely.force_2d(shapes)
    broken = ~shapely.is_valid(mended)
    mended[broken] = shapely.make_valid(mended[broken], method="structure", keep_collapsed=False)
    for index in np.flatnonzero(shapely.get_type_id(mended) == shapely.GeometryType.GEOMETRYCOLLECTION):
        mended[index] = shapely.union_all([part for part in mended[index].geoms if part.area > 0])
    result: Shapes = mended
    return result


@lru_cache(maxsize=8)
def display_shapes(boundaries: Boundaries) -> Shapes:
    return simplified(boundaries.shapes)


def simplified(shapes: Shapes) -> Shapes:
    """Fewer vertices for the screen. Each shared border is simplified once, so no gap opens between neighbours."""
    shapes = _in_one_piece(shapes)
    if not shapely.coverage_is_valid(shapes):
        cleaned = shapely.coverage_clean(shapes)
        # Cleaning gives an overlap to one side, which would swallow a city that is drawn on top of its district.
        swallowed = shapely.area(cleaned) < 0.5 * shapely.area(shapes)
        shapes = np.where(swallowed, shapes, cleaned)
    budget = max(_DISPLAY_VERTICES, _DISPLAY_VERTICES_PER_SHAPE * len(shapes))
    typical_width = float(np.sqrt(np.median(shapely.area(shapes))))
    for tolerance in typical_width / np.array([100, 50, 25, 12]):
        if shapely.get_num_coordinates(shapes).sum() <= budget:
            break
        shapes = shapely.coverage_simplify(shapes, tolerance)
    decimals = int(np.ceil(-np.log10(typical_width))) + 4
    rounded: Shapes = shapely.transform(shapes, lambda points: points.round(decimals))
    return rounded


def border_lines(shapes: Shapes, province: NDArray[np.integer]) -> dict[str, NDArray[np.floating]]:
    """Edges × ends × (lon, lat): those between `districts`, and those round `provinces`. Each edge comes once.

    Lines are by far the slowest thing to draw without a graphics card, so a long coast is left to the fill to show.
    """
    parts, shape_of = shapely.get_parts(shapes, return_index=True)
    rings, part_of = shapely.get_rings(parts, return_index=True)
    points, ring_of = shapely.get_coordinates(rings, return_index=True)
    starts = np.flatnonzero(ring_of[:-1] == ring_of[1:])
    ends = np.sort((points[:, 0] + 1j * points[:, 1])[np.column_stack([starts, starts + 1])], axis=1)
    edges, first, edge_of, sides = np.unique(
        ends.view(float), axis=0, return_index=True, return_inverse=True, return_counts=True
    )
    owner = province[shape_of[part_of[ring_of[starts]]]]
    parts_provinces = np.bincount(edge_of, owner != owner[first][edge_of]) > 0
    outer = (sides == 1) & (len(edges) <= _MOST_EDGES_WITH_COAST)
    kinds = {"districts": (sides > 1) & ~parts_provinces, "provinces": parts_provinces | outer}
    return {name: edges[chosen].reshape(-1, 2, 2) for name, chosen in kinds.items()}


def _in_one_piece(shapes: Shapes) -> Shapes:
    """Move the western part of a country that straddles the 180th meridian next to its eastern part."""
    longitudes = shapely.get_coordinates(shapes)[:, 0]
    if np.ptp(longitudes) <= 180 or np.ptp(longitudes % 360) >= 180:
        return shapes
    return polygons_only(shapely.transform(shapes, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]])))
