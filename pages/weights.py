"""Weight editor: move a relative risk and watch the map answer."""

import streamlit as st

from pages.components.frame import focus as focusing
from pages.components.frame import layout, live, state
from pages.components.weights import answer, scenarios, sliders, spreads
from pages.components.weights.add_factor import add_factor_button
from pages.components.widgets import settings, text
from tbmodel.common.translation import _
from tbmodel.results.burden.change import Change, editable_estimates, views_of

project = state.project()
estimates = editable_estimates(project)
with st.container(gap="xsmall"):
    sentence_place = layout.headline_frame(estimates.provenance)
left, right = st.columns([1, 2.5])
controls = left.container(gap="xsmall", key="weight-controls")
last_change_place = controls.container()


def draw_what_a_move_changes() -> None:
    now = estimates if state.project() is project else editable_estimates(state.project())
    if now.provenance != estimates.provenance:
        st.rerun()  # the headline's warnings have changed
    change = Change(now, reference, reference_name)
    with map_place:
        answer.change_map(change, view, focus)
    row = focus.row(estimates.areas)
    layout.write_sentence(sentence_place, change.sentence() if row is None else change.district_sentence(row))
    with last_change_place.container(gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall"):
            settings.undo_buttons()
            scenarios.reset_button(state.project())
        settings.reason_box()
    with st.container(gap="xsmall"):
        answer.details(change, focus)


def surroundings() -> object:
    return focusing.current(estimates.areas), text.open_tab("controls")


def risks() -> None:
    with st.container(height=450, border=False, gap="xsmall", key="sliders"):
        if project.baseline.factors:
            text.small(_("How many times likelier is TB with each factor? The yellow band is the published 95% range."))
        else:
            text.small(_("This project has no risk factors, so SUBsET shares each region's cases by population."))
        sliders.factor_controls(project)
        add_factor_button(project)


with right.container(gap="xsmall", key="weight-answer"):
    with st.container(horizontal=True, vertical_alignment="bottom"):
        view_box = st.container(width="content")
        reference_name, reference = scenarios.reference_chooser(project)
        focus = focusing.choosers(estimates.areas)
    view = text.remembered_choice(view_box.segmented_control, _("Show"), views_of(estimates), "view", required=True)
    map_place = st.container()
    live.part(draw_what_a_move_changes, surroundings)

with controls:
    panels = {
        _("Relative risks"): risks,
        _("Totals"): lambda: sliders.totals_controls(project),
        _("Spreads"): lambda: spreads.spread_controls(estimates),
        _("Scenarios"): lambda: scenarios.scenarios_panel(project),
    }
    text.lazy_tabs("controls", panels)
