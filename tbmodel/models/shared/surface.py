"""Where people live, as grid cells or villages, and the areas that they lie in."""

from dataclasses import dataclass, field
from functools import cached_property, lru_cache

import numpy as np
import shapely

from tbmodel.common.faults import shared as faults
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Source
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.areas import Areas
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.uncertainty import Floats

EARTH_KM = 6371.0088
NOWHERE = -1
_NEAR_DEGREES = 0.25  # coarse outlines leave coastal and border villages a little outside


def on_sphere(lon: Floats, lat: Floats) -> Floats:
    """Unit vectors. The nearest of them is the nearest on the globe, across the 180th meridian too."""
    east = np.radians(lon)
    north = np.radians(lat)
    return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])


@dataclass(frozen=True, eq=False)
class Surface:
    lon: Floats
    lat: Floats
    people: Floats
    cases: Floats | None = None
    cell_degrees: float | None = None  # None for points
    source: Source = field(default_factory=Source)

    def __post_init__(self) -> None:
        is_even = len(self.lon) == len(self.lat) == len(self.people)
        is_on_earth = (np.abs(self.lat) <= 90).all() and np.isfinite(self.lon).all()
        if not (is_even and is_on_earth):
            raise InputError(faults.place_without_position())
        are_counts = ((self.people >= 0) & np.isfinite(self.people)).all()
        if not (are_counts and self.people.sum() > 0):
            raise InputError(faults.surface_without_people())

    @cached_property
    def vectors(self) -> Floats:
        return on_sphere(self.lon, self.lat)


def locate(lon: Floats, lat: Floats, boundaries: Boundaries, areas: Areas) -> Integers:
    """The position of the area that each point is in or very near; NOWHERE otherwise."""
    found = np.full(len(lon), NOWHERE)
    rows = np.array([areas.position.get(code, NOWHERE) for code in boundaries.ids])
    by_longitude = np.argsort(lon)
    ordered = lon[by_longitude]
    for index in np.argsort(-shapely.area(boundaries.shapes)):  # a city drawn on top of its district wins
        west, south, east, north = boundaries.shapes[index].bounds
        strip = by_longitude[np.searchsorted(ordered, west) : np.searchsorted(ordered, east, "right")]
        strip = strip[(lat[strip] >= south) & (lat[strip] <= north)]
        # A copy, because testing points prepares a shape, and threads cannot share a prepared one.
        shape = shapely.from_wkb(boundaries.wkb[index])
        found[strip[shapely.intersects_xy(shape, lon[strip], lat[strip])]] = rows[index]
    if len(outside := np.flatnonzero(found == NOWHERE)):
        tree = shapely.STRtree(shapely.simplify(boundaries.shapes, 0.002))
        points, nearest = tree.query_nearest(
            shapely.points(lon[outside], lat[outside]), _NEAR_DEGREES, all_matches=False
        )
        found[outside[points]] = rows[nearest]
    return found


@dataclass(frozen=True, eq=False)
class Placement:
    """A surface's cells among some areas. `share` is each cell's part of its area's people; 0 outside every area."""

    surface: Surface
    boundaries: Boundaries
    areas: Areas
    area: Integers
    share: Floats
    denser: Floats  # the part of the area's people who live in more populous cells

    def urban_part(self, urban_shares: Floats) -> Floats:
        """The rank rule: the most populous cells are urban until the urban share is reached. One cell is split."""
        part: Floats = np.clip((urban_shares[self.area] - self.denser) / np.maximum(self.share, 1e-300), 0, 1)
        return part

    @property
    def empty_areas(self) -> list[str]:
        """The names of those in which the surface has nobody."""
        covered = np.bincount(self.area[self.share > 0], minlength=len(self.areas))
        return [name for name, cells in zip(self.areas.names, covered, strict=True) if not cells]

    def require_every_area(self) -> None:
        if self.empty_areas:
            raise InputError(faults.areas_without_people(self.empty_areas))

    @property
    def people_outside(self) -> float:
        return float(self.surface.people[self.area == NOWHERE].sum())


@lru_cache(maxsize=4)
def place(surface: Surface, boundaries: Boundaries, areas: Areas) -> Placement:
    area = locate(surface.lon, surface.lat, boundaries, areas)
    people = np.where(area == NOWHERE, 0, surface.people).astype(float)
    totals = np.bincount(np.maximum(area, 0), people, len(areas))
    share = people / np.where(totals > 0, totals, 1)[area]
    order = np.lexsort((-people, area))
    before = np.cumsum(share[order]) - share[order]
    denser = np.empty_like(share)
    denser[order] = before - before[np.searchsorted(area[order], area[order])]
    return Placement(surface, boundaries, areas, area, share, denser)


@dataclass(frozen=True, eq=False)
class Spread:
    """Cells as mixtures of groups whose cases are known as draws. Each cell draws on `group.shape[1]` groups."""

    people: Floats
    group: Integers  # cells × k
    part: Floats  # cells × k: the cell's part of that group's cases
    group_cases: Floats  # the point estimate for each group
    group_draws: Floats | None  # groups × draws

    @cached_property
    def cases(self) -> Floats:
        return self.share_out(self.group_cases)

    def share_out(self, by_group: Floats) -> Floats:
        shared: Floats = np.einsum("ij,ij->i", self.part, by_group[self.group])
        return shared
