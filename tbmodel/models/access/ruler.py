"""A way of measuring how far people are from places: in kilometres or in minutes."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
import scipy

from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.posterior import Progress
from tbmodel.models.shared.surface import Surface
from tbmodel.models.shared.uncertainty import Floats

NOBODY = -1
_FEW_CHANGES = 3
_SMALL_CHANGE = 0.05  # of the places; after any more, starting afresh is quicker
_REMEMBERED = 4
Place = tuple[float, float]  # longitude and latitude


def no_progress(_done: float) -> None:
    pass


class Pairs(NamedTuple):
    """Origins and targets that are within a limit of each other, by position, with how far apart they are."""

    origin: Integers
    target: Integers
    away: Floats

    @classmethod
    def joined(cls, parts: Sequence["Pairs"]) -> "Pairs":
        nothing = cls(np.empty(0, dtype=np.int32), np.empty(0, dtype=np.int32), np.empty(0))
        return cls(*map(np.concatenate, zip(nothing, *parts, strict=True)))

    def only(self, chosen: np.ndarray) -> "Pairs":
        return Pairs(self.origin[chosen], self.target[chosen], self.away[chosen])

    def shortest_by(self, key: Integers) -> "Pairs":
        """Of the pairs that have one key, only the shortest."""
        order = np.lexsort((self.away, key))
        return self.only(order[np.diff(key[order], prepend=-1) != 0])


class Reach(NamedTuple):
    """`matrix` is sites × cells, with 1 where a cell is within reach. Its sites are `kept` of those offered."""

    kept: Integers
    matrix: "scipy.sparse.csr_array"
    is_thinned: bool  # some sites that might have helped were left out


@dataclass(frozen=True, eq=False)
class Nearest:
    """For each cell of the surface, which of the places is nearest, and how far. NOBODY if none can be reached."""

    places: tuple[Place, ...]
    place: Integers
    away: Floats

    def renumbering(self, places: Sequence[Place]) -> Integers:
        """Looks up a position among `self.places`, or NOBODY, and gives its position among `places`, or NOBODY."""
        position = {place: index for index, place in enumerate(places)}
        return np.array([*(position.get(place, NOBODY) for place in self.places), NOBODY])

    def lacks(self, places: Sequence[Place]) -> list[int]:
        """The positions of those `places` that are new."""
        known = set(self.places)
        return [index for index, place in enumerate(places) if place not in known]


_Solution = TypeVar("_Solution", bound=Nearest)


class Ruler(ABC, Generic[_Solution]):
    """It keeps its last answers, and after a small change works out again only what the change can reach."""

    def __init__(self, surface: Surface) -> None:
        self.surface = surface
        self._recent: deque[_Solution] = deque(maxlen=_REMEMBERED)

    def nearest(self, places: tuple[Place, ...]) -> _Solution:
        wanted = set(places)
        closest = min(self._recent.copy(), key=lambda known: len(wanted ^ set(known.places)), default=None)
        if closest and closest.places == places:
            return closest
        if closest and len(wanted ^ set(closest.places)) <= max(_FEW_CHANGES, _SMALL_CHANGE * len(places)):
            solution = self._changed(closest, places)
        else:
            solution = self._afresh(places)
        self._recent.append(solution)
        return solution

    @abstractmethod
    def _afresh(self, places: tuple[Place, ...]) -> _Solution: ...

    @abstractmethod
    def _changed(self, before: _Solution, places: tuple[Place, ...]) -> _Solution: ...

    @abstractmethod
    def between(self, origins: Floats, targets: Floats, limit: float, progress: Progress = no_progress) -> Pairs:
        """Every origin and target, given as (longitude, latitude), that are within the limit of each other."""

    @abstractmethod
    def reach(self, sites: Floats, cells: Integers, limit: float, progress: Progress = no_progress) -> Reach:
        """Which of these cells of the surface each site would bring within the limit."""
