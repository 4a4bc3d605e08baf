"""What the plan's map and its chart show."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from tbmodel.common.translation import _
from tbmodel.results.burden.shading import Shading
from tbmodel.results.measures import Measure, Use, named, priority_measures
from tbmodel.results.plan.planning import Plan

_BEYOND_THE_PLAN = 1.6  # how far the curve is drawn, against the dearest point on it


def _priorities(plan: Plan, name: str) -> pd.DataFrame:
    """A table of every district in the country that has the measure `name`."""
    planning = plan.planning
    if name == "extra":
        return planning.districts[["extra", "extra_lo", "extra_hi"]] * planning.trend.factors[plan.years[-1]]
    if name in planning.districts:
        return planning.districts
    outcomes = planning.mixes.by_district(planning.mixes.chosen)
    return outcomes.assign(cost_per_person=outcomes["cost"] / outcomes["found"].where(outcomes["found"] > 0))


def priority_choices(plan: Plan) -> list[Measure]:
    """What the map can show."""
    currency = plan.planning.project.decisions.costs.currency
    return [measure for measure in priority_measures(currency) if Use.MAP in measure.uses]


def priority_shading(plan: Plan, name: str) -> Shading:
    """The scale comes from the plan's own districts. With no notifications at all, the targets are shown."""
    table = _priorities(plan, name)
    measure = named(name, priority_choices(plan))
    if plan.planning.districts["extra"].isna().all():
        last = plan.years[-1]
        table = plan.planning.districts
        measure = replace(measure, name=f"target_{last}", title=_("To notify in {year}", year=last))
    is_illustrative = plan.planning.provenance.is_illustrative
    shading = Shading.of(measure, table, is_illustrative, scaled_by=table.iloc[plan.rows])
    return replace(shading, about=_("TB plan to {year}", year=plan.years[-1]))


def curve_title() -> str:
    return _("The most people that a year's money can find")


def money_title(currency: str) -> str:
    return _("Money spent on extra work in a year ({currency})", currency=currency)


class MoneyChart(NamedTuple):
    """People found against money spent. Every table has the columns `cost` and `found`."""

    curves: dict[str, pd.DataFrame]  # by title
    points: pd.DataFrame  # the targets and the budget, each with a `name`


def money_chart(plan: Plan) -> MoneyChart:
    mixes = plan.planning.mixes
    named_mixes = {_("The targets"): mixes.needed}
    if mixes.funded:
        named_mixes[_("The budget")] = mixes.funded.mix
    totals = [mixes.by_district(mix).iloc[plan.rows].sum() for mix in named_mixes.values()]
    points = pd.DataFrame(totals)[["cost", "found"]].assign(name=list(named_mixes))
    curves = {_("Wherever they cost least"): _up_to(plan.curve, points["cost"].max() * _BEYOND_THE_PLAN)}
    if not plan.scope.district:
        curves[_("Within each district's target")] = mixes.curve(plan.rows, within_targets=True)
    return MoneyChart(curves, points)


def _up_to(curve: pd.DataFrame, cost: float) -> pd.DataFrame:
    if not 0 < cost < curve["cost"].max():
        return curve
    end = pd.DataFrame({"cost": [cost], "found": [np.interp(cost, curve["cost"], curve["found"])]})
    return pd.concat([curve[curve["cost"] < cost], end], ignore_index=True)
