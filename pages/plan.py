"""Action plan: targets for each district, and the workbook to take home."""

import math
from functools import partial

import streamlit as st

from pages.components import focus as focusing
from pages.components import frame, results, state, tables, target_controls, text
from pages.components.downloads import download
from tbmodel import formats
from tbmodel.export import story
from tbmodel.export.action_plan import action_plan_workbook
from tbmodel.i18n import _
from tbmodel.models import caveats
from tbmodel.models.plan import Scope, make_plan

project = state.project()
inputs, targets, burden = project.inputs, project.decisions.targets, results.burden(project)
areas = inputs.areas
focus = focusing.current(areas)
scope = Scope(district=focus.district) if focus.district else focus.zoom
plan = make_plan(inputs, project.decisions.sampling, burden, targets, scope)
place, figures = scope.title(areas, project.name), scope.figures(areas, burden)
target = targets.for_district(focus.district or "")

goal = {"place": place, "share": formats.percent(target.detection), "year": target.year}
if math.isnan(plan.extra):
    sentence = _(
        "To find {share} by {year}, {place} must notify about {n} people a year.",
        n=formats.estimate(plan.districts[f"target_{plan.years[-1]}"].sum()),
        **goal,
    )
elif plan.extra == 0:
    sentence = _("{place} already finds {share} or more; the plan is to hold that level.", **goal)
else:
    sentence = _(
        "To find {share} by {year}, {place} must find about {n} more people a year.",
        n=formats.estimate(plan.extra),
        **goal,
    )
frame.headline(sentence, caveats.illustrative_notice(inputs), caveats.caveats(inputs))

controls, answer = st.columns([1, 3.2])
with controls.container(gap="xsmall"):
    target_controls.national_target(targets)
    if focus.district:
        target_controls.district_target(targets, focus.district, place)
    else:
        text.small(_("To give a district its own target, find it in the search box."))
    text.heading(_("Download the Excel plan"))
    scopes = [Scope(), *([focus.zoom] if focus.province else []), *([scope] if focus.district else [])]
    for number, each in enumerate(scopes):
        title = each.title(areas, project.name)
        download(
            f"plan-{number}",
            title,
            _("TB action plan: {place}", place=title),
            ".xlsx",
            partial(action_plan_workbook, project, each),
            primary=each == scope,
        )

with answer.container(gap="xsmall"):
    last = plan.years[-1]
    text.figures(
        [
            (_("Notified now"), formats.count(figures[f"notified_{areas.basis}"]), ""),
            story.fact(_("Found and notified"), figures, f"cdr_{areas.basis}"),
            (_("To notify in {year}", year=last), formats.count(plan.districts[f"target_{last}"].sum()), ""),
            (
                _("Extra people to find a year"),
                formats.estimate(plan.extra),
                f"({formats.span(plan.extra_lo, plan.extra_hi)})",
            ),
        ]
    )
    with st.container(horizontal=True):
        focusing.choosers(areas)
    table = (
        make_plan(inputs, project.decisions.sampling, burden, targets, focus.zoom).districts
        if focus.district
        else plan.districts
    )
    table = table.sort_values("area_id", key=lambda codes: codes != focus.district, kind="stable")
    fields = [
        tables.names(_("District"), table["area_name"]),
        tables.counts(_("Rank"), table["rank"]),
        *tables.ranged(_("Extra to find"), table, "extra"),
        tables.counts(_("Notified now"), table["notified"]),
        tables.percents(_("Detection"), table["detection"]),
        tables.percents(_("Target"), table["target_detection"]),
        *(tables.counts(str(year), table[f"target_{year}"]) for year in plan.years),
    ]
    tables.show_table("plan-table", fields, 11)
    text.small(f"{_('The year columns are people to notify in that year.')} {caveats.target_method()}")
