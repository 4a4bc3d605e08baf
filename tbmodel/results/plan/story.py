"""A plan in words: the sentence that a director repeats, and the headline figures."""

import math
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.plan.activities import Activity
from tbmodel.results.measures import Fact, Measure, Use, activity_measures, funder_measures, named, used_in
from tbmodel.results.plan.mixes import Summed
from tbmodel.results.plan.planning import Plan, Planning
from tbmodel.results.plan.titles import (
    activity_method,
    algorithm_title,
    allocation_method,
    cost_method,
    coverage_meaning,
    money,
    range_method,
)

_FEW = 2  # people
_WITHIN = 0.01  # a difference below this share is not worth saying


def plan_sentence(plan: Plan) -> str:
    decisions = plan.planning.project.decisions
    target = decisions.targets.for_district(plan.scope.district or "")
    goal = {"place": plan.place, "share": formats.percent(target.detection), "year": target.year}
    extra = plan.extra_in_last_year["extra"]
    if math.isnan(extra):
        to_notify = formats.people(plan.districts[f"target_{plan.years[-1]}"].sum())
        return _("To find {share} by {year}, {place} must notify about {n} people a year.", n=to_notify, **goal)
    if extra < 0.5:
        return _doubt(plan) or _already_met_sentence(plan, goal)
    total = plan.headline.total
    if decisions.costs.budget:
        spent = money(total["cost"], decisions.costs.currency)
        figures = {"money": spent, "found": formats.people(total["found"]), "n": formats.people(extra)}
        return _(
            "To find {share} by {year}, {place} must find about {n} more people a year; {money} a year finds {found}.",
            **goal,
            **figures,
        )
    return _cost_sentence(plan, extra, goal)


def _already_met_sentence(plan: Plan, goal: dict[str, object]) -> str:
    """A budget may pay for work even where the target asks for none."""
    costs = plan.planning.project.decisions.costs
    total = plan.headline.total
    if not (costs.budget and total["found"] >= 0.5):
        return _("{place} already finds {share} or more; the plan is to hold that level.", **goal)
    figures = {"money": money(total["cost"], costs.currency), "found": formats.people(total["found"])}
    return _("{place} already finds {share} or more; {money} a year finds another {found}.", **goal, **figures)


def _doubt(plan: Plan) -> str:
    """A district is not told that it does well on the strength of a figure that needs checking."""
    notifications = plan.planning.estimates.notifications
    if not (plan.scope.district and notifications):
        return ""
    queries, _count = notifications.queries(plan.scope.rows(plan.planning.estimates.areas), 1)
    return " ".join(f"{query.place}: {query.sentence}" for query in queries if query.is_in_use)


def _cost_sentence(plan: Plan, extra: float, goal: dict[str, object]) -> str:
    found = plan.headline.total["found"]
    cost = money(plan.headline.total["cost"], plan.planning.project.decisions.costs.currency)
    figures = {"n": formats.people(extra), "money": cost, **goal}
    is_short = extra - found > max(extra * _WITHIN, _FEW)
    if is_short and formats.people(found) != figures["n"]:
        return _(
            "To find {share} by {year}, {place} must find about {n} more people a year; these activities can find "
            "only {found}, for {money} a year.",
            found=formats.people(found),
            **figures,
        )
    if _meets_its_target_as_a_whole(plan):
        return _(
            "{place} already finds {share} as a whole; to bring every district there by {year}, it must find about "
            "{n} more people a year, for {money} a year.",
            **figures,
        )
    return _(
        "To find {share} by {year}, {place} must find about {n} more people a year, for {money} a year.", **figures
    )


def _meets_its_target_as_a_whole(plan: Plan) -> bool:
    wanted = plan.planning.project.decisions.targets.national.detection
    return not plan.scope.district and plan.planning.estimates.figures(plan.scope)["detection"] >= wanted


def headline_facts(plan: Plan) -> list[Fact]:
    planning = plan.planning
    currency = planning.project.decisions.costs.currency
    last = plan.years[-1]
    table = plan.districts
    total = plan.headline.total
    extra = plan.extra_in_last_year
    today = _("now {n}", n=formats.count(table["notified"].sum(min_count=1)))
    measures = {measure.name: measure for measure in funder_measures(currency)}
    to_notify = measures["to_notify"].term(_("To notify in {year}", year=last))
    facts = [Fact(to_notify, formats.people(table[f"target_{last}"].sum()), today)]
    if math.isnan(extra["extra"]):
        return facts
    extra_range = f"({formats.span(extra['extra_lo'], extra['extra_hi'], formats.people)})"
    averted = named("deaths_averted", activity_measures(currency))
    deaths = averted.fact(total)
    mark = _("illustrative") if plan.price_notice() else ""
    return [
        *facts,
        Fact(measures["extra"].term(), formats.people(extra["extra"]), extra_range),
        Fact(
            averted.term(_("Deaths averted a year")),
            deaths.figure,
            deaths.range if total["deaths_averted_hi"] >= 1 else "",
        ),
        Fact(measures["extra_cost"].term(_("Extra work, a year")), money(total["cost"], currency), mark),
        Fact(measures["care_cost"].term(_("Today's care, a year")), money(table["care_cost"].sum(), currency), mark),
    ]


def overrule_sentence(plan: Plan) -> str:
    """What the fixed coverages change, against the proposal. With a budget it is for the whole country."""
    mixes = plan.planning.mixes
    rows = slice(None) if mixes.funded else plan.rows
    if pd.isna(mixes.fixed[:, rows]).all():
        return ""
    proposed = mixes.as_proposed()
    change = (mixes.by_district(mixes.chosen) - proposed.by_district(proposed.chosen)).iloc[rows].sum()
    return _(
        "Against the proposal, the fixed coverages change the year's cost in {place} by {cost} {currency}, the people "
        "found by {found} and the deaths averted by {deaths}.",
        place=plan.planning.project.title if mixes.funded else plan.place,
        cost=formats.signed_count(formats.round_estimate(change["cost"])),
        currency=plan.planning.project.decisions.costs.currency,
        found=formats.signed_count(formats.round_estimate(change["found"])),
        deaths=formats.signed_count(formats.round_estimate(change["deaths_averted"])),
    )


def quarters(to_notify: float) -> list[float]:
    """A year's target in four whole parts that add up to it."""
    if math.isnan(to_notify):
        return [math.nan] * 4
    so_far = [math.floor(to_notify * quarter / 4 + 0.5) for quarter in range(5)]
    return [float(later - earlier) for earlier, later in pairwise(so_far)]


def work_title(plan: Plan) -> str:
    """Which year's work the activities' figures are."""
    if plan.planning.mixes.funded:
        return _("What the budget pays for each year")
    return _("What to do each year, at full scale by {year}", year=plan.districts["target_year"].max())


def plan_method(planning: Planning) -> list[tuple[str, str]]:
    return [
        (_("Targets"), planning.target_method()),
        (_("Activities"), activity_method()),
        (_("Costs"), cost_method()),
        *([(_("Budget"), allocation_method())] if planning.project.decisions.costs.budget else []),
        (_("Ranges of the activities"), range_method()),
    ]


class WorkLine(NamedTuple):
    """One activity that has work to do."""

    title: str
    detail: str
    figures: pd.Series


def activity_detail(activity: Activity) -> str:
    """Whom its coverage is a share of, and its tests."""
    whom = coverage_meaning(activity.kind)
    return f"{whom}. {algorithm_title(activity.tests)}" if activity.tests else whom


def work_lines(plan: Plan, summed: Summed) -> list[WorkLine]:
    lines = []
    for (activity, title), (_index, figures) in zip(
        plan.planning.mixes.activities, summed.activities.iterrows(), strict=True
    ):
        if figures["coverage"] > 0:
            lines.append(
                WorkLine(title, f"{formats.percent(figures['coverage'])} {activity_detail(activity)}", figures)
            )
    return lines


def work_measures(plan: Plan, summed: Summed) -> list[Measure]:
    """The columns of a table of activities, without those that are empty."""
    measures = used_in(Use.TABLE, activity_measures(plan.planning.project.decisions.costs.currency), summed.total)
    return [measure for measure in measures if summed.total[measure.name] > 0 or measure.name == "deaths_averted"]


def work_figure(measure: Measure, figures: pd.Series) -> tuple[str, str]:
    """One cell of that table: the figure, and its range if it has any width."""
    if not figures[measure.name] > 0:
        return formats.NO_VALUE, ""
    figure = measure.unit.write(figures[measure.name])
    low = figures[f"{measure.name}_lo"]
    high = figures[f"{measure.name}_hi"]
    low_text = measure.unit.write(low)
    high_text = measure.unit.write(high)
    if low_text == high_text or high < low * (1 + _WITHIN):
        return figure, ""
    number, _space, word = low_text.partition(" ")
    is_one_word = bool(word) and high_text.endswith(word)  # as in 7–9 million
    return figure, f"{number if is_one_word else low_text}–{high_text}"


def reporting_remark(summed: Summed) -> str:
    """For a mix that treats nobody more."""
    if summed.total["treated"] > 0 or not summed.total["found"] > 0:
        return ""
    return _(
        "Reporting alone averts no deaths, since these people are already treated. To reach people who are not "
        "diagnosed, add contacts or screening."
    )


def no_work_sentence(plan: Plan) -> str:
    """Why a place has no activities."""
    extra = plan.extra["extra"]
    if math.isnan(extra):
        return _("Without notifications the people missed are not known, so no activities can be proposed.")
    if extra < 0.5:
        return _("No extra work is needed: keep up today's care.")
    return _("No extra work is planned here.")


def year_headings(currency: str) -> list[str]:
    """Of a district's table of targets."""
    return [
        _("Year"),
        *(_("Quarter {n}", n=quarter) for quarter in range(1, 5)),
        _("Whole year"),
        _("Of them, extra"),
        _("Tests a month"),
        _("Today's care ({currency})", currency=currency),
        _("To reach the target ({currency})", currency=currency),
    ]
