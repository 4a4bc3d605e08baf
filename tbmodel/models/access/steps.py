"""The steps that can be taken from a cell or from a place, and the minutes that each takes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from tbmodel.models.access.ground import Ground
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.uncertainty import Floats

FARTHEST_MOVE_KM = 5  # a place that is deeper than this in a barrier has no route
PADDING = 2  # cells of barrier round the lattice, so that no step leaves it
LINKS = 9  # from a place to the 3 × 3 cells round it
_LANDINGS_TRIED = 6
_CHUNK = 8_192  # rows worked on at once, to keep memory small

# As (across, down). Corner k lies between sides k and k + 1; a knight's move passes over one side and one corner.
_SIDES = [(1, 0), (0, 1), (-1, 0), (0, -1)]
_CORNERS = [(1, 1), (-1, 1), (-1, -1), (1, -1)]
_KNIGHTS = [(2, 1), (-1, 2), (-2, -1), (1, -2), (1, 2), (-2, 1), (-1, -2), (2, -1)]
_MOVES = np.array(_SIDES + _CORNERS + _KNIGHTS)
_NEXT_SIDE = [1, 2, 3, 0]
_SIDE_PASSED = [0, 1, 2, 3, 1, 2, 3, 0]
_CORNER_PASSED = [4, 5, 6, 7, 4, 5, 6, 7]
_LINK_MOVES = np.array([*_SIDES, *_CORNERS, (0, 0)])


@dataclass(frozen=True)
class Rules:
    """The product uses the defaults. The others reproduce AccessMod and GRASS."""

    knights_move: bool = True
    guards_corners: bool = True  # no step between two barrier cells that touch at a corner
    snaps: bool = False  # places stand at their cells' centres


@dataclass(frozen=True, eq=False)
class Anchors:
    """Places, each tied to the 3 × 3 cells round its home cell."""

    positions: Floats
    home: Integers
    links: Floats  # places × LINKS, in minutes; infinite where there is no way
    moved_km: Floats  # 0 unless the place is on a barrier; infinite if no ground is near enough

    def __len__(self) -> int:
        return len(self.home)

    def __getitem__(self, chosen: Integers | slice) -> "Anchors":
        return Anchors(self.positions[chosen], self.home[chosen], self.links[chosen], self.moved_km[chosen])


class Steps:
    """Cells are numbered along the rows of the padded lattice. Positions are on the lattice itself."""

    def __init__(self, ground: Ground, rules: Rules) -> None:
        self.lattice = ground.lattice
        self._banks = ground.banks
        self._rules = rules
        padded = np.pad(ground.minutes.astype(float), PADDING, constant_values=np.inf)
        self.height, self.width = padded.shape
        self.friction: Floats = padded.ravel()
        self.offsets = (_MOVES @ (1, self.width)).astype(np.int32)
        self.link_offsets = (_LINK_MOVES @ (1, self.width)).astype(int)
        starts = np.column_stack([np.zeros(self.height), np.arange(self.height) + 0.5 - PADDING])[:, None]
        self._metres = self.lattice.metres_between(starts, starts + _MOVES)  # rows × moves

    @cached_property
    def passable(self) -> Integers:
        return np.flatnonzero(np.isfinite(self.friction))

    @cached_property
    def quickest_cell(self) -> float:
        """The fewest minutes in which any cell can be crossed."""
        return float(self.friction.min() * self._metres[:, :4].min())

    def least_minutes(self, home: Integers, cells: Integers) -> Floats:
        """No route from a place in the home cell to these cells is quicker."""
        cells_away = np.hypot(*(self.centres(cells) - self.centres(home)).T)
        least: Floats = (cells_away - 3) * self.quickest_cell  # its links skip the first cell or two
        return least

    def cells_at(self, positions: Floats) -> Integers:
        """A position outside the lattice gets a cell of the padding."""
        inside = np.clip(np.floor(positions), -1, (self.lattice.columns, self.lattice.rows)).astype(int)
        cells: Integers = (inside[:, 1] + PADDING) * self.width + inside[:, 0] + PADDING
        return cells

    def centres(self, cells: Integers) -> Floats:
        rows, columns = np.divmod(cells, self.width)
        return np.stack([columns, rows], axis=-1) + 0.5 - PADDING

    def minutes_from(self, cells: Integers) -> Floats:
        """Cells × moves. A step takes its length × the mean friction of the cells that it passes over."""
        there = self.friction[cells[:, None] + self.offsets]
        mean = (there + self.friction[cells, None]) / 2
        passed = (there[:, _SIDE_PASSED] + there[:, _CORNER_PASSED]) / 2
        mean[:, 8:] = (mean[:, 8:] + passed) / 2 if self._rules.knights_move else np.inf
        self._guard_corners(mean, there)
        minutes: Floats = mean * self._metres[cells // self.width]
        return minutes

    def _guard_corners(self, mean: Floats, there: Floats) -> None:
        if self._rules.guards_corners:
            is_barrier = np.isinf(there[:, :4])
            mean[:, 4:8][is_barrier & is_barrier[:, _NEXT_SIDE]] = np.inf

    def anchors(self, places: Floats) -> Anchors:
        """`places` are (longitude, latitude). One on a barrier makes for the nearest ground, and that takes time."""
        positions = self.lattice.positions(places)
        home = self.cells_at(positions)
        moved_km = np.zeros(len(home))
        barred = np.flatnonzero(np.isinf(self.friction[home]))
        if len(barred):
            landing = self._landings(positions[barred])
            km = self.lattice.metres_between(positions[barred], self.centres(landing)) / 1000
            is_near = km <= max(FARTHEST_MOVE_KM, 2 * self.lattice.metres_down / 1000)
            home[barred[is_near]] = landing[is_near]
            moved_km[barred] = np.where(is_near, np.maximum(km, 1e-6), np.inf)
        if self._rules.snaps:
            positions = self.centres(home)
        links = np.empty((len(home), LINKS))
        for chunk in chunks(len(home)):
            links[chunk] = self._links(positions[chunk], home[chunk])
        return Anchors(positions, home, links, moved_km)

    def _links(self, positions: Floats, home: Integers) -> Floats:
        there = self.friction[home[:, None] + self.link_offsets]
        mean = (there + self.friction[home, None]) / 2
        self._guard_corners(mean, there)
        metres = self.lattice.metres_between(positions[:, None], self.centres(home)[:, None] + _LINK_MOVES)
        links: Floats = mean * np.maximum(metres, 1e-12)  # 0 × infinity would be no number
        return links

    @cached_property
    def _shore(self) -> tuple[Integers, Floats, "scipy.spatial.KDTree"]:
        """The cells beside a barrier, the metres in a cell across and down, and a tree for finding the nearest."""
        is_barrier = np.isinf(self.friction).reshape(self.height, self.width)
        cells = np.flatnonzero(scipy.ndimage.maximum_filter(is_barrier, 3) & ~is_barrier)
        scale = np.array([self.lattice.metres_across(np.array(self.lattice.rows / 2)), self.lattice.metres_down])
        return cells, scale, scipy.spatial.KDTree(self.centres(cells) * scale)

    def _landings(self, positions: Floats) -> Integers:
        """The nearest ground to each position; on its own side of the river, if that is known."""
        shore, scale, tree = self._shore
        tried = min(_LANDINGS_TRIED, len(shore))
        _metres, nearest = tree.query(positions * scale, list(range(1, tried + 1)))
        options: Integers = shore[nearest]
        if self._banks is None:
            return options[:, 0]
        is_across = self._banks.lie_between(np.repeat(positions, tried, axis=0), self.centres(options.ravel()))
        landings: Integers = options[np.arange(len(options)), is_across.reshape(-1, tried).argmin(axis=1)]
        return landings


def chunks(count: int, size: int = _CHUNK) -> list[slice]:
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
