"""How likely a district is to be above a threshold, or among the worst."""

import numpy as np
from numpy.typing import NDArray

from tbmodel.i18n import _
from tbmodel.models.inputs import BurdenInputs
from tbmodel.models.subset_draws import rate_draws
from tbmodel.models.uncertainty import Floats, Sampling
from tbmodel.problems import InputError

MOST_WORST = 500
_TIE = 2e-6  # rates this close differ only by float32 rounding


def chance_above(inputs: BurdenInputs, sampling: Sampling, rate: float) -> Floats:
    """The share of draws in which each district has more than `rate` cases per 100,000."""
    if not 0 <= rate < np.inf:
        raise InputError(_("The threshold must be a rate of 0 or more per 100,000."))
    chance = np.empty(len(inputs.areas))
    for rows, rates in rate_draws(inputs, sampling):
        chance[rows] = (rates > rate).mean(axis=1)
    return chance


def chance_among_worst(inputs: BurdenInputs, sampling: Sampling, places: int, province: str | None = None) -> Floats:
    """The share of draws in which each district has one of the `places` highest rates, in the country or a province.

    Tied districts share the last places equally, so the chances add up to `places`. Outside `province` they are NaN.
    """
    if not 1 <= places <= MOST_WORST:
        raise InputError(_("The number of worst districts must be from 1 to {most}.", most=MOST_WORST))
    competing = np.array([province in (None, name) for name in inputs.areas.provinces])
    chance = np.where(competing, 1.0, np.nan)
    if places >= competing.sum():
        return chance

    cutoff = _nth_highest(inputs, sampling, places, competing)
    above, below = cutoff * (1 + _TIE), cutoff * (1 - _TIE)
    clearly_in, not_out = np.zeros((2, sampling.draws))
    for rows, rates in rate_draws(inputs, sampling):
        clearly_in += (rates[competing[rows]] > above).sum(axis=0)
        not_out += (rates[competing[rows]] >= below).sum(axis=0)
    share_of_a_tie = (places - clearly_in) / (not_out - clearly_in)
    for rows, rates in rate_draws(inputs, sampling):
        chance[rows] *= np.where(rates > above, 1, (rates >= below) * share_of_a_tie).mean(axis=1)
    return chance


def _nth_highest(inputs: BurdenInputs, sampling: Sampling, places: int, competing: NDArray[np.bool_]) -> Floats:
    highest = np.zeros((sampling.draws, places), dtype=np.float32)
    for rows, rates in rate_draws(inputs, sampling):
        highest = np.sort(np.hstack([highest, rates[competing[rows]].T]), axis=1)[:, -places:]
    return np.ascontiguousarray(highest[:, 0])
