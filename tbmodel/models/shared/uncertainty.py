"""A published value with its 95% range, and random draws from it."""

import hashlib
import math
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tbmodel.common.faults import shared as faults
from tbmodel.common.problems import InputError

Floats = NDArray[np.floating]

_GROUP = 8  # draws whose least stands for them all, in the search for a tail
_TAIL = 0.025
Z_95 = NormalDist().inv_cdf(1 - _TAIL)
FEWEST_DRAWS = 100
MOST_DRAWS = 100_000
LARGEST_SEED = 2**32 - 1


@dataclass(frozen=True)
class Estimate:
    """A positive value and, if it is known, its 95% range."""

    value: float
    lo: float | None = None
    hi: float | None = None

    def __post_init__(self) -> None:
        if not 0 < self.value < math.inf:
            raise InputError(faults.not_above_zero(self.value))
        if self.lo is None and self.hi is None:
            return
        if self.lo is None or self.hi is None:
            raise InputError(faults.half_a_range())
        if not 0 < self.lo <= self.value <= self.hi < math.inf:
            raise InputError(faults.value_outside_range(self.value, self.lo, self.hi))

    @property
    def ends(self) -> tuple[float, float]:
        return self.lo or self.value, self.hi or self.value

    def moved_to(self, value: float) -> "Estimate":
        """The same relative range around another value."""
        if value == self.value:
            return self
        if self.lo is None or self.hi is None:
            return Estimate(value)
        return Estimate(value, value * (self.lo / self.value), value * (self.hi / self.value))

    def draw(self, normals: Floats) -> Floats:
        """Log-normal draws with a spread for each side, so that a lopsided range keeps both its ends."""
        low, high = self.ends
        spread = np.where(normals < 0, math.log(self.value / low), math.log(high / self.value)) / Z_95
        drawn: Floats = self.value * np.exp(spread * normals)
        return drawn


class Figure(NamedTuple):
    """One result, with the ends of its 95% range."""

    value: float
    low: float
    high: float

    @classmethod
    def exact(cls, value: float) -> "Figure":
        return cls(value, value, value)

    @classmethod
    def of_draws(cls, value: float | np.floating, draws: Floats) -> "Figure":
        low, high = interval(draws)
        return cls(float(value), float(low), float(high))


@dataclass(frozen=True, eq=False)
class Ranged:
    """Point estimates, with the ends of their 95% ranges."""

    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def around(cls, value: Floats, low: Floats, high: Floats) -> "Ranged":
        """Rounding in float32 must not leave a value outside its own range when the inputs have no spread."""
        return cls(value, np.minimum(low, value), np.maximum(high, value))

    @classmethod
    def mean_of(cls, draws: Floats) -> "Ranged":
        """The draws are along the last axis."""
        return cls(draws.mean(axis=-1, dtype=float), *interval(draws))

    def columns(self, name: str) -> dict[str, Floats]:
        return {name: self.value, f"{name}_lo": self.low, f"{name}_hi": self.high}


@dataclass(frozen=True)
class Sampling:
    """How many draws stand behind each range, and the seed that fixes them."""

    draws: int = 10_000
    seed: int = 1

    def __post_init__(self) -> None:
        if not FEWEST_DRAWS <= self.draws <= MOST_DRAWS:
            raise InputError(faults.draws_out_of_range(FEWEST_DRAWS, MOST_DRAWS))
        if not 0 <= self.seed <= LARGEST_SEED:
            raise InputError(faults.seed_out_of_range(LARGEST_SEED))


def random_stream(sampling: Sampling, *quantity: str) -> np.random.Generator:
    """Each named quantity has its own stream, so editing, adding or removing one leaves the others' draws alone."""
    name = int.from_bytes(hashlib.sha256("\0".join(quantity).encode()).digest()[:8])
    return np.random.default_rng([sampling.seed, name])


@lru_cache(maxsize=256)
def standard_normals(sampling: Sampling, *quantity: str) -> Floats:
    normals = random_stream(sampling, *quantity).standard_normal(sampling.draws)
    normals.flags.writeable = False
    return normals


def interval(draws: Floats) -> tuple[Floats, Floats]:
    """The 2.5% and 97.5% quantiles along the last axis: what np.quantile gives, several times faster."""
    inside, weight = divmod(_TAIL * (draws.shape[-1] - 1), 1)
    tail = int(inside) + 1
    rows = draws.reshape(-1, draws.shape[-1])
    low = _between_ranks(rows, tail, weight)
    high = 0 - _between_ranks(-rows, tail, weight)  # a plain minus would write 0 as −0
    return low.reshape(draws.shape[:-1])[()], high.reshape(draws.shape[:-1])[()]


def _between_ranks(rows: Floats, rank: int, weight: float) -> Floats:
    """For each row, `weight` of the way from its `rank`th smallest value to the next. NaN if the row has any."""
    count, length = rows.shape
    group = min(_GROUP, length // (rank + 1))
    groups = length // group
    # At least rank + 1 values are at or under this bound, so only the few that are under it need sorting.
    group_minima = rows[:, : group * groups].reshape(count, group, groups).min(axis=1)
    bound = np.partition(group_minima, rank, axis=1)[:, rank, None]
    under = np.flatnonzero(rows < bound)
    under_in_row = np.bincount(under // length, minlength=count)
    smallest = np.repeat(bound, under_in_row.max(initial=rank + 1), axis=1)
    smallest[np.arange(smallest.shape[1]) < under_in_row[:, None]] = rows.flat[under]
    smallest.sort(axis=1)
    between = (1 - weight) * smallest[:, rank - 1].astype(float) + weight * smallest[:, rank]
    return np.where(np.isnan(rows.min(axis=1)), np.nan, between)
