"""The tab that the page opens on: a map of priorities, beside what to do in the place in view."""

from dataclasses import replace
from functools import partial

import streamlit as st

from pages.components.frame import state
from pages.components.frame.focus import Focus
from pages.components.maps.area_map import area_map
from pages.components.plan.editing import edit_work
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.results.burden.shading import too_uncertain
from tbmodel.results.plan import charts, story
from tbmodel.results.plan.caveats import district_warnings, feasibility_notices
from tbmodel.results.plan.planning import Plan

_LEADERS = 5


def priorities_tab(plan: Plan, focus: Focus) -> None:
    planning = plan.planning
    zoomed = planning.plan(focus.zoom) if focus.district else plan
    main, side = st.columns([1.6, 1])
    with main.container(gap="xsmall"):
        titles = {measure.name: measure.title for measure in charts.priority_choices(plan)}
        name = text.remembered_choice(st.selectbox, _("Show"), titles, "priority", label_visibility="collapsed")
        shading = charts.priority_shading(zoomed, name)
        area_map("plan", planning.project.boundaries, planning.estimates.areas, shading, focus, (610, 300))
    with side.container(gap="xsmall"):
        _work_card(plan)
        if focus.district:
            _assignment(plan, focus.district)


def _work_card(plan: Plan) -> None:
    lines = story.work_lines(plan, plan.headline)
    rows = [(line.title, _quantity(line), formats.people(line.figures["found"])) for line in lines]
    is_district = bool(plan.scope.district)
    remarks = district_warnings(plan.planning, plan.rows[0]) if is_district else feasibility_notices(plan)
    remarks = [*remarks, *filter(None, [story.reporting_remark(plan.headline)])]
    footer = "" if is_district else _first_in_priority(plan)
    text.html(
        '<section class="tb-card"><h3>{}</h3><table>{}{}</table>{}<p class="tb-small">{}</p></section>',
        story.work_title(plan),
        text.joined("<tr><th></th><td><small>{}</small></td></tr>", [(_("Extra people found"),)] if rows else []),
        text.joined("<tr><th>{}<small>{}</small></th><td><b>{}</b></td></tr>", rows),
        text.joined('<p class="tb-remark">{}</p>', [(remark,) for remark in remarks]),
        footer if rows else story.no_work_sentence(plan),
    )


def _first_in_priority(plan: Plan) -> str:
    first = plan.districts[plan.districts["extra"] > 0].head(_LEADERS)
    names = formats.listing(first["area_name"])
    if not names:
        return ""
    if set(first.index).isdisjoint(too_uncertain(plan.planning.districts, "extra")):
        return _("First in priority: {names}.", names=names)
    return _("First in priority, though the order is uncertain: {names}.", names=names)


def _quantity(line: story.WorkLine) -> str:
    figures = line.figures
    if not figures["screened"]:
        return line.detail
    screened = formats.people(figures["screened"])
    return _("Screened: {screened}. Tests: {tests}", screened=screened, tests=formats.people(figures["tests"]))


def _assignment(plan: Plan, code: str) -> None:
    assignment = plan.planning.project.decisions.work.assignment(code)
    titles = {"owner": _("Owner"), "date": _("Date"), "notes": _("Notes")}

    def typed(field: str, new: str) -> None:
        changed = replace(assignment, **{field: new.strip()})
        edit_work(lambda work: work.assigning(code, changed), f"{plan.place}, {titles[field]}: {new.strip()}")

    bound = {field: state.bound(f"plan-{field}", getattr(assignment, field), partial(typed, field)) for field in titles}
    with st.container(horizontal=True, wrap=False):
        st.text_input(titles["owner"], max_chars=200, **bound["owner"])
        st.text_input(titles["date"], max_chars=40, placeholder=f"{plan.years[0]}-03-31", **bound["date"])
    st.text_area(titles["notes"], height=68, max_chars=2000, **bound["notes"])
