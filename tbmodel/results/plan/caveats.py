"""What must be known before a plan is agreed: where it is out of reach, too steep, harmful or incomplete."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.plan.costs import Rule
from tbmodel.results.plan.planning import Plan, Planning
from tbmodel.results.plan.titles import money

_TRIPLE = 3
_CLEARLY_MORE = 1.05
_MOST_PEOPLE = 0.8
_FAR_FASTER = 0.1  # a year, above the past growth
_WITHIN = 0.01  # money left over below this share of the budget is not worth a warning


def plan_warnings(plan: Plan) -> list[str]:
    if plan.scope.district:
        of_districts = district_warnings(plan.planning, plan.rows[0])
    else:
        of_districts = [*feasibility_notices(plan), _above_cases_notice(plan)]
    warnings = [
        *of_districts,
        *budget_notices(plan),
        _scaled_notice(plan),
        _trend_notice(plan),
        unknown_start_notice(plan),
    ]
    return [warning for warning in warnings if warning]


def feasibility_notices(plan: Plan) -> list[str]:
    """For a province or the country."""
    notices = [_reach_notice(plan), _dear_end_notice(plan), *_growth_notices(plan), *_false_positive_notices(plan)]
    return [notice for notice in notices if notice]


def _is_steep(figures: Any) -> Any:
    """Whether a target asks for far faster growth than the district has had. `figures` is a row or a table."""
    needed = figures["growth_needed"]
    return (needed > _FAR_FASTER) & (needed > figures["growth_past"] + _FAR_FASTER)


def _must_triple(figures: Any) -> Any:
    starts_from_nobody = (figures["notified"] == 0) & (figures["extra"] >= _TRIPLE)
    return (figures["times_today"] > _TRIPLE) | starts_from_nobody


def district_warnings(planning: Planning, row: int) -> list[str]:
    figures = planning.districts.iloc[row]
    mixes = planning.mixes
    warnings = []
    if figures["beyond_reach"] > 0:
        found = figures["notified_residents"] + figures["extra"] - figures["beyond_reach"] / mixes.burden
        warnings.append(
            _(
                "The target is out of reach of these activities, by {people} a year. They reach {share}.",
                people=_people(figures["beyond_reach"]),
                share=_falling_short(found / figures["cases"]),
            )
        )
    if _must_triple(figures):
        warnings.append(_("It must more than triple its notifications."))
    if _is_steep(figures):
        needed = formats.change(figures["growth_needed"])
        past = formats.change(figures["growth_past"])
        warnings.append(
            _("Notifications must change by {needed} a year. Lately it was {past}.", needed=needed, past=past)
        )
    for index, (_activity, title) in enumerate(mixes.activities):
        if mixes.does_harm[index, row]:
            warnings.append(_("{activity}: more people would be treated falsely than truly.", activity=title))
        if mixes.held_back[index, row]:
            warnings.append(
                _("{activity}: not proposed, because more people would be treated falsely than truly.", activity=title)
            )
    if figures["above_cases"] == "treats-neighbours":
        warnings.append(_("Its target is above the people who fall ill, because it treats its neighbours' patients."))
    elif figures["above_cases"]:
        warnings.append(_("Its target is above the people who fall ill, because it notifies more than the estimate."))
    return warnings


def _people(count: float) -> str:
    written = formats.people(count)
    return _("1 person") if written == "1" else _("{n} people", n=written)


def _falling_short(share: float) -> str:
    """Rounded down, so that a share just under its target does not read as the target."""
    return formats.entered_percent(math.floor(share * 1000) / 1000)


def _reach_notice(plan: Plan) -> str:
    table = plan.districts
    short = table["beyond_reach"].sum()
    if not short > 0:
        return ""
    cases = table["cases"][table["extra"].notna()].sum()
    mixes = plan.planning.mixes
    unmet = mixes.unmet[plan.rows].sum()
    found = table["notified_residents"].sum() + table["extra"].sum() - unmet / mixes.burden
    return _(
        "In {n} of {m} districts the target is out of reach of these activities, by {people} a year in all. "
        "Over all {m} districts, they reach {share}.",
        n=formats.count((table["beyond_reach"] > 0).sum()),
        m=formats.count(len(plan.districts)),
        people=_people(short),
        share=_falling_short(found / cases),
    )


def _dear_end_notice(plan: Plan) -> str:
    """The last people before each district's target can cost more than all the others together."""
    mixes = plan.planning.mixes
    if mixes.funded:
        return _better_rule_notice(plan)
    optimiser = mixes.optimiser
    rows = np.array(plan.rows)
    found = optimiser.found(mixes.needed)[rows].sum()
    half = optimiser.cost(mixes.needed)[rows].sum() / 2
    currency = plan.planning.project.decisions.costs.currency
    for_all = np.interp(found, plan.curve["found"], plan.curve["cost"])
    if for_all < half:
        return _(
            "The last people in each district cost the most. The same total would cost {money} a year if some "
            "districts went past their targets and others fell short.",
            money=money(for_all, currency),
        )
    for_most = np.interp(found * _MOST_PEOPLE, plan.curve["found"], plan.curve["cost"])
    if for_most < half:
        share = formats.percent(_MOST_PEOPLE)
        return _(
            "The last people cost the most: {money} a year finds {share} as many.",
            money=money(for_most, currency),
            share=share,
        )
    return ""


def _better_rule_notice(plan: Plan) -> str:
    mixes = plan.planning.mixes
    if plan.planning.project.decisions.costs.rule is not Rule.TARGETS or plan.scope.province:
        return ""
    most = mixes.optimiser.found(mixes.under(Rule.MOST_FOUND).mix).sum()
    if not most > mixes.optimiser.found(mixes.chosen).sum() * _CLEARLY_MORE:
        return ""
    return _(
        "The budget goes towards each district's own target. Shared to find the most people, it would find {n}.",
        n=formats.people(most),
    )


def _growth_notices(plan: Plan) -> list[str]:
    districts = formats.count(len(plan.districts))
    notices = []
    if tripling := _must_triple(plan.districts).sum():
        notices.append(
            _("{n} of {m} districts must more than triple their notifications.", n=formats.count(tripling), m=districts)
        )
    if steep := _is_steep(plan.districts).sum():
        notices.append(
            _("{n} of {m} districts must grow far faster than they have lately.", n=formats.count(steep), m=districts)
        )
    return notices


def _false_positive_notices(plan: Plan) -> list[str]:
    mixes = plan.planning.mixes
    notices = []
    if where := _where(plan, mixes.does_harm):
        notices.append(
            _("{activities}: in {n} of {m} districts, more people would be treated falsely than truly.", **where)
        )
    if where := _where(plan, mixes.held_back):
        notices.append(
            _(
                "{activities}: not proposed in {n} of {m} districts, because more people would be treated falsely than "
                "truly.",
                **where,
            )
        )
    return notices


def _where(plan: Plan, holds: NDArray[np.bool_]) -> dict[str, str]:
    """The activities and the number of the plan's districts for which something holds; empty if there are none."""
    holds = holds[:, plan.rows]
    if not holds.any():
        return {}
    titles = [titled.title for titled, own in zip(plan.planning.mixes.activities, holds, strict=True) if own.any()]
    districts = formats.count(holds.any(axis=0).sum())
    return {"activities": "; ".join(titles), "n": districts, "m": formats.count(len(plan.rows))}


def budget_notices(plan: Plan) -> list[str]:
    mixes = plan.planning.mixes
    costs = plan.planning.project.decisions.costs
    if mixes.funded is None:
        return []
    if math.isnan(mixes.funded.allocation.sum()):
        return [_("This rule needs notifications. Share by population or by burden instead.")]
    over = mixes.funded.allocation.sum() - costs.budget
    if over > costs.budget * 1e-6:
        excess = money(over, costs.currency)
        return [_("The fixed coverages and the floors cost {money} more than the budget.", money=excess)]
    unspent = costs.budget - mixes.optimiser.cost(mixes.funded.mix).sum()
    if unspent > costs.budget * _WITHIN and not plan.scope.district:
        left = money(unspent, costs.currency)
        return [_("{money} of the national budget cannot be used by these activities.", money=left)]
    return []


def _above_cases_notice(plan: Plan) -> str:
    above = plan.districts["area_name"][plan.districts["above_cases"] != ""]
    if above.empty:
        return ""
    return _(
        "These districts must notify more people than fall ill there, because they treat their neighbours' patients "
        "or already notify more than the estimate: {names}.",
        names=formats.listing(above, 5),
    )


def _scaled_notice(plan: Plan) -> str:
    gaps = plan.planning.gaps
    if gaps.scale == 1:
        return ""
    return _(
        "The districts' own gaps add up to more than the {missed} people missed in all, so each is asked for {share} "
        "of its gap.",
        missed=formats.people(gaps.net_missed),
        share=formats.percent(gaps.scale),
    )


def _trend_notice(plan: Plan) -> str:
    last = plan.years[-1]
    burden = plan.planning.trend.factors[last]
    if not plan.districts[f"target_{last}"].sum() < plan.districts["notified"].sum() or burden >= 1:
        return ""
    return _(
        "The target for {year} is below today's notifications, because the number who fall ill is taken to change by "
        "{change}. The extra people are those above today's share found and notified.",
        year=last,
        change=formats.change(burden - 1),
    )


def unknown_start_notice(plan: Plan) -> str:
    unknown = int(plan.districts["notified"].isna().sum())
    if not unknown:
        return ""
    return _(
        "The cost is incomplete. Districts without notifications ({n}) are costed only from their target year, "
        "and the people missed in them are unknown.",
        n=formats.count(unknown),
    )
