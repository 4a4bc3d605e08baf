"""Choosing the sites that bring the most demand within reach: the maximal covering problem.

A greedy choice comes first. A Lagrangian bound then rules out the sites that no better choice can include, and
SciPy's MILP solver works on the rest until its time is up. The gap is against the best bound that either has proved.
"""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy

from tbmodel.common.faults import access as faults
from tbmodel.common.problems import InputError
from tbmodel.models.access.ruler import Ruler, no_progress
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.posterior import Progress
from tbmodel.models.shared.uncertainty import Floats

MOST_SITES = 500
SOLVER_SECONDS = 5.0
_MOST_SOLVER_PAIRS = 250_000
_BOUND_STEPS = 400
_BOUND_SECONDS = 3.0
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Siting:
    """`chosen` are positions among the candidates, best first; `gains` is what each adds to those before it."""

    chosen: Integers
    gains: Floats
    bound: float  # no choice among the candidates that were considered can gain more
    thinned_to: int | None = None  # how many were considered, if not all that could help

    @property
    def gap(self) -> float:
        return max(1 - float(self.gains.sum()) / self.bound, 0) if self.bound > 0 else 0


class _Choice(NamedTuple):
    sites: Integers
    bound: float


def choose_sites(
    ruler: Ruler[Any],
    demand: Floats,
    candidates: Floats,
    count: int,
    limit: float,
    progress: Progress = no_progress,
    seconds: float = SOLVER_SECONDS,
) -> Siting:
    """`demand` is what each cell of the surface holds that is not yet within reach. `candidates` are (lon, lat)."""
    if not 1 <= count <= MOST_SITES:
        raise InputError(faults.sites_out_of_range(MOST_SITES))
    nothing = Siting(np.empty(0, dtype=int), np.empty(0), 0)
    cells = np.flatnonzero(demand > 0)
    if not len(cells) or not len(candidates):
        return nothing
    demand = demand[cells].astype(float)
    kept, reach, is_thinned = ruler.reach(candidates, cells, limit, lambda done: progress(0.6 * done))
    if not reach.nnz:
        return nothing
    chosen, gains = _greedy(reach, demand, count)
    progress(0.65)
    bound = float(gains.sum())
    if len(chosen) == count:  # otherwise greedy ran out of demand to reach, and nothing can do better
        chosen, bound = _improve(reach, demand, chosen, float(gains[-1]), progress, seconds)
        order, gains = _greedy(reach[chosen], demand, count)
        chosen = chosen[order]
    progress(1)
    return Siting(kept[chosen], gains, max(bound, float(gains.sum())), len(kept) if is_thinned else None)


def _cells_of(reach: scipy.sparse.csr_array, site: int) -> Integers:
    cells: Integers = reach.indices[reach.indptr[site] : reach.indptr[site + 1]]
    return cells


def _greedy(reach: scipy.sparse.csr_array, demand: Floats, count: int) -> tuple[Integers, Floats]:
    """Gains only ever fall, so a stale one is worked out again only when it comes to the top."""
    left = demand.copy()
    hoped = reach @ demand
    chosen: list[int] = []
    gains: list[float] = []
    while len(chosen) < count:
        best = int(hoped.argmax())
        if hoped[best] <= 0:
            break
        gain = float(left[_cells_of(reach, best)].sum())
        if gain < hoped[best] * (1 - 1e-12):
            hoped[best] = gain
            continue
        chosen.append(best)
        gains.append(gain)
        left[_cells_of(reach, best)] = 0
        hoped[best] = 0
    return np.array(chosen, dtype=int), np.array(gains)


def _value(reach: scipy.sparse.csr_array, demand: Floats, chosen: Integers) -> float:
    return float(demand[np.unique(reach[chosen].indices)].sum())


def _lagrangian(
    reach: scipy.sparse.csr_array, demand: Floats, count: int, floor: float, known: float
) -> tuple[float, Floats]:
    """For any prices up to the demands, Σ (demand − price) + the best `count` sites' prices bounds the optimum.

    Subgradient steps seek low prices. Sites outside `reach` are worth at most `floor` each.
    """
    prices = demand.copy()
    best = np.inf
    best_prices = demand
    pace = 1.0
    deadline = time.monotonic() + _BOUND_SECONDS
    for step in range(_BOUND_STEPS):
        worth = reach @ prices
        top = np.argpartition(-worth, count - 1)[:count]
        bound = float((demand - prices).sum() + np.maximum(worth[top], floor).sum())
        if bound < best:
            best = bound
            best_prices = prices
        times_reached = np.bincount(reach[top[worth[top] > floor]].indices, minlength=len(demand))
        slope = times_reached - 1.0
        slope[(prices >= demand) & (slope < 0)] = 0
        slope[(prices <= 0) & (slope > 0)] = 0
        if not slope.any() or best <= known * (1 + _ROUNDING) or time.monotonic() > deadline:
            break
        if step % 25 == 24:
            pace *= 0.8
        stride = pace * (bound - known) / (slope**2 @ demand)
        prices = np.clip(prices - stride * demand * slope, 0, demand)
    return best, best_prices


def _improve(
    reach: scipy.sparse.csr_array,
    demand: Floats,
    chosen: Integers,
    last_gain: float,
    progress: Progress,
    seconds: float,
) -> _Choice:
    count = len(chosen)
    known = _value(reach, demand, chosen)
    alone = reach @ demand
    strong = np.flatnonzero(alone >= last_gain * (1 - _ROUNDING))
    floor = float(np.delete(alone, strong).max(initial=0))
    touched = np.unique(reach[strong].indices)
    bound, own_prices = _lagrangian(reach[strong][:, touched], demand[touched], count, floor, known)
    progress(0.8)
    if bound <= known * (1 + _ROUNDING):
        return _Choice(chosen, known)
    prices = demand.copy()
    prices[touched] = own_prices
    worth = reach @ prices
    ranked = np.argsort(-worth)
    bound = float((demand - prices).sum() + worth[ranked[:count]].sum())
    # Forcing a site in replaces the last of the best, which lowers the bound by the difference in their worth.
    with_each = bound - np.maximum(worth[ranked[count - 1]] - worth[ranked], 0)
    hopeful = int((with_each > known).sum())
    affordable = int(np.searchsorted(np.cumsum(np.diff(reach.indptr)[ranked]), _MOST_SOLVER_PAIRS))
    pooled = min(hopeful, affordable)
    pool = np.union1d(ranked[:pooled], chosen)
    solved = _solve(reach[pool], demand, count, seconds)
    if _value(reach, demand, pool[solved.sites]) > known:
        chosen = pool[solved.sites]
    outside_pool = float(with_each[pooled:].max(initial=0))
    return _Choice(chosen, min(bound, max(solved.bound, outside_pool)))


def _solve(reach: scipy.sparse.csr_array, demand: Floats, count: int, seconds: float) -> _Choice:
    """The solver's choice, which is empty if it found none in time."""
    sites = reach.shape[0]
    # Cells that the same sites reach become one, which shrinks the problem several times over.
    signature = np.random.default_rng(0).uniform(1, 2, sites) @ reach
    _signatures, first, group = np.unique(signature, return_index=True, return_inverse=True)
    weights = np.bincount(group, demand)
    scale = float(weights[signature[first] > 0].mean())
    is_site = np.concatenate([np.ones(sites), np.zeros(len(weights))])
    only_if_reached = scipy.sparse.hstack([-reach[:, first].T, scipy.sparse.eye_array(len(weights))])
    result = scipy.optimize.milp(
        np.concatenate([np.zeros(sites), -weights / scale]),
        integrality=is_site,
        bounds=scipy.optimize.Bounds(0, 1),
        constraints=[
            scipy.optimize.LinearConstraint(only_if_reached, ub=0),
            scipy.optimize.LinearConstraint(is_site[None], ub=count),
        ],
        options={"time_limit": seconds, "mip_rel_gap": 1e-7, "presolve": False},
    )
    if result.x is None:
        return _Choice(np.empty(0, dtype=int), np.inf)
    return _Choice(np.flatnonzero(result.x[:sites] > 0.5), -float(result.mip_dual_bound) * scale)
