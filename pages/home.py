"""Home: the answer in brief, and a way in for an officer, a facilitator and someone with their own files."""

import streamlit as st

from pages.components.frame import focus as focusing
from pages.components.frame import layout, needs, state
from pages.components.maps.area_map import area_map
from pages.components.room.dialog import room_button
from pages.components.widgets import text
from tbmodel.common.translation import _
from tbmodel.results.burden import story
from tbmodel.results.burden.choice import estimates_of, has_estimates
from tbmodel.results.burden.shading import shading_of


def link(page: str, label: str) -> None:
    st.page_link(layout.page_file(page), label=label, icon=":material/arrow_forward:")


project = state.project()
estimates = estimates_of(project) if has_estimates(project) else None
if estimates:
    focus = focusing.current(estimates.areas)
    figures = estimates.figures(focus.scope)
    place = focus.place(estimates.areas) or project.title
    layout.headline(story.burden_sentence(place, figures), estimates.provenance)
else:
    layout.headline(_("Decide where to act against TB."))

guide, shown = st.columns([1, 2.6])
with guide.container(gap="xsmall"):
    with st.container(border=True, gap="xxsmall"):
        text.heading(_("Find my district"))
        text.paragraph(_("See how many fall ill, how many are missed, and why."))
        if estimates:
            focusing.district_search(estimates.areas, label_visibility="collapsed")
        link("burden", _("Open the map"))
    with st.container(border=True, gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xxsmall", key="workshop"):
            text.heading(_("Run a workshop"))
            room_button(type="tertiary")
        text.paragraph(_("Agree on the risks. Then set a target, and download the plan for Excel."))
        link("weights", _("Open the weight editor"))
        link("plan", _("Open the action plan"))
    with st.container(border=True, gap="xxsmall"):
        text.heading(_("Load my country"))
        text.paragraph(_("Start with a table of districts and their populations. Add notifications and a map."))
        link("data", _("Add your own files"))

with shown.container(gap="xsmall"):
    if estimates:
        text.figures(story.headline_facts(figures))
        area_map("home", project.boundaries, estimates.areas, shading_of(estimates, "rate"), focus, (940, 400))
    else:
        for page in ("projections", "facilities", "simulator"):
            if needs.has_data_for(page, project):
                link(page, state.page_title(page))
