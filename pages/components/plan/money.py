"""The tab of money: people found against money spent, the ways to share a budget, and each district's part."""

import streamlit as st

from pages.components.frame.focus import Focus
from pages.components.plan import controls
from pages.components.plan.targets import listed_districts
from pages.components.widgets import charts, settings, tables, text
from tbmodel.common.translation import _
from tbmodel.models.plan.costs import Rule
from tbmodel.results.measures import Use, priority_measures, rule_measures, used_in
from tbmodel.results.plan import charts as plan_charts
from tbmodel.results.plan.caveats import budget_notices
from tbmodel.results.plan.planning import Plan
from tbmodel.results.plan.titles import allocation_method, cost_method, rule_title


def money_tab(plan: Plan, focus: Focus) -> None:
    costs = plan.planning.project.decisions.costs
    text.notice("illustrative", [plan.price_notice()])
    text.notice("warning", budget_notices(plan))
    chart, side = st.columns([1.1, 1])
    with chart:
        _curve(plan)
    with side.container(gap="xsmall"):
        with st.container(horizontal=True):
            titles = {rule: rule_title(rule) for rule in Rule}
            settings.choice("costs.rule", _("How to share the budget"), titles, width=275)
            controls.amount(plan.planning.project, "floor", _("Floor for each district"), placeholder="0", width=190)
        if costs.budget:
            rules = plan.planning.mixes.rules_compared()
            measures = used_in(Use.TABLE, rule_measures(costs.currency), rules)
            fields = [tables.names(_("In the whole country"), rules["rule"]), *tables.measured(rules, measures)]
            tables.show_table("plan-rules", fields)
        else:
            text.paragraph(_("Enter a budget on the left, to see what each way of sharing it finds."))
    _districts(plan, focus)
    _purchases(plan)
    text.small(f"{cost_method()} {allocation_method()}")


def _curve(plan: Plan) -> None:
    curves, points = plan_charts.money_chart(plan)
    traces = []
    for (title, curve), colour in zip(curves.items(), (charts.COLOURS[0], charts.GREY), strict=False):
        traces += charts.banded(curve, "cost", "found", title, colour)
    names = [charts.label(name) for name in points["name"]]
    marker = {"color": charts.COLOURS[1], "size": 11}
    labels = {"mode": "markers+text", "text": names, "textposition": "bottom right", "marker": marker}
    traces.append(charts.dots(points["cost"], points["found"], "", cliponaxis=False, showlegend=False, **labels))
    currency = plan.planning.project.decisions.costs.currency
    charts.show_chart(
        "plan-curve",
        traces,
        plan_charts.curve_title(),
        plan.planning.provenance.is_illustrative,
        320,
        xaxis={"title": {"text": charts.label(plan_charts.money_title(currency))}, "rangemode": "tozero", "nticks": 4},
        yaxis={"title": {"text": charts.label(_("Extra people found"))}, "rangemode": "tozero"},
    )


def _districts(plan: Plan, focus: Focus) -> None:
    zoomed = plan.planning.plan(focus.zoom) if focus.district else plan
    table = listed_districts(zoomed, focus).join(zoomed.main_outcomes)
    measures = used_in(Use.TABLE, priority_measures(plan.planning.project.decisions.costs.currency), table)
    tables.show_table(
        "plan-money", [tables.names(_("District"), table["area_name"]), *tables.measured(table, measures)], 6
    )


def _purchases(plan: Plan) -> None:
    table = plan.purchases
    if table.empty:
        return
    text.heading(_("Sites and machines"))
    fields = [
        tables.names(_("What to do"), table["title"]),
        tables.names(_("Where"), table["name"]),
        tables.counts(_("How many"), table["count"]),
        tables.estimates(_("Cost in the first year"), table["cost"]),
        tables.estimates(_("Upkeep each year"), table["upkeep"]),
    ]
    tables.show_table("plan-purchases", fields, 5)
