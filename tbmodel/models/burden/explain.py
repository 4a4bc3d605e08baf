"""Why the estimates are what they are: a district's reasons, each factor's influence, and patient flows."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbmodel.models.burden.inputs import BurdenInputs, Factor
from tbmodel.models.burden.subset import distribute, district_cases, factor_weights
from tbmodel.models.shared.areas import Areas
from tbmodel.models.shared.uncertainty import Floats

NOTABLE_CHANGE = 0.10
NOTABLE_FLOW_SHARE = 0.20
NOTABLE_FLOW_PEOPLE = 20


@dataclass(frozen=True)
class Effect:
    """One factor's part in the gap between a district's rate and its region's."""

    factor: Factor
    share: float
    region_share: float
    multiplier: float
    was_blank: bool


@dataclass(frozen=True)
class Explanation:
    """The region's rate × every effect's multiplier × `overlap` is the district's rate under SUBsET."""

    effects: tuple[Effect, ...]
    overlap: float  # differs from 1 because factors tend to occur in the same districts


def explain_district(inputs: BurdenInputs, district: int) -> Explanation:
    """The strongest effect comes first."""
    weights = factor_weights(inputs)
    region = inputs.region_index[district]
    typical = np.array([inputs.region_mean(column)[region] for column in weights.T])
    effects = [
        Effect(
            factor=factor,
            share=float(inputs.shares[district, index]),
            region_share=float(inputs.region_mean(inputs.shares[:, index])[region]),
            multiplier=float(weights[district, index] / typical[index]),
            was_blank=factor.shares.values[district] is None,
        )
        for index, factor in enumerate(inputs.factors)
    ]
    effects.sort(key=lambda effect: -abs(np.log(effect.multiplier)))
    overlap = typical.prod() / inputs.region_mean(weights.prod(axis=1))[region]
    return Explanation(tuple(effects), float(overlap))


def cases_moved(before: Floats, after: Floats) -> float:
    """How many cases go from one district to another, beyond any change in the total."""
    change = after - before
    return float(min(change[change > 0].sum(), -change[change < 0].sum()))


def leave_one_out(inputs: BurdenInputs) -> pd.DataFrame:
    """For each factor, how far the districts' cases move when it is left out."""
    weights = factor_weights(inputs)
    full = district_cases(inputs)
    rows = []
    for index, factor in enumerate(inputs.factors):
        without = distribute(inputs, np.delete(weights, index, axis=1))
        change = without / full - 1
        most = int(np.abs(change).argmax())
        notable = int((np.abs(change) > NOTABLE_CHANGE).sum())
        rows.append((factor.name, cases_moved(full, without), notable, inputs.areas.names[most], change[most]))
    table = pd.DataFrame(rows, columns=["factor", "cases_moved", "districts_changed", "most_changed", "largest_change"])
    return table.sort_values("cases_moved", ascending=False, ignore_index=True, kind="stable")


def notable_inflow(areas: Areas) -> Floats:
    """People treated in a district minus patients who live there; 0 where the gap is too small to point out."""
    residents = areas.notified("domicile")
    inflow = areas.notified("facility") - residents
    return np.where(np.abs(inflow) >= np.maximum(NOTABLE_FLOW_SHARE * residents, NOTABLE_FLOW_PEOPLE), inflow, 0)


def notifications_misplaced(inputs: BurdenInputs) -> float:
    """The share of the notifications that would have to move, within regions, to follow SUBsET's split."""
    notified = inputs.areas.notified_used
    reports = np.isfinite(notified)
    notified = np.nan_to_num(notified)
    if not notified.sum() > 0:
        return np.nan
    cases = district_cases(inputs) * reports
    region_cases = inputs.region_sum(cases)
    detection = inputs.region_sum(notified) / np.where(region_cases > 0, region_cases, 1)
    return cases_moved(cases * detection[inputs.region_index], notified) / float(notified.sum())
