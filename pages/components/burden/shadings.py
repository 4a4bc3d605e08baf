"""Choosing what the burden map shows."""

import streamlit as st

from pages.components.frame.focus import Focus
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.burden.chances import MOST_WORST
from tbmodel.models.burden.scenario import Scenario
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.shading import Shading, above_shading, map_measures, shading_of, worst_shading
from tbmodel.results.measures import Measure


def choose_shading(estimates: Estimates, focus: Focus) -> tuple[Measure, Shading]:
    """The box of measures, followed by the number that a chance needs."""
    measures = map_measures(estimates)
    titles = {name: measure.title for name, measure in measures.items()}
    name = text.remembered_choice(st.selectbox, _("Show"), titles, "measure", width=385)
    if name == "chance_above":
        return measures[name], choose_threshold(estimates)
    if name == "chance_worst":
        return measures[name], _choose_worst(estimates, focus)
    return measures[name], shading_of(estimates, name)


def choose_threshold(estimates: Estimates) -> Shading:
    """The chance of being above a rate, which starts at the nation's."""
    national_rate = estimates.under(Scenario()).burden.nation["rate"]
    start = max(int(formats.round_estimate(national_rate)), 1)
    rate = st.number_input(_("Rate per 100,000"), 0, 100_000, start, 10, key=f"threshold-{start}", width=150)
    return above_shading(estimates, rate)


def _choose_worst(estimates: Estimates, focus: Focus) -> Shading:
    a_fifth = len(focus.zoom.rows(estimates.areas)) // 5
    start = max(min(a_fifth, 50), 1)
    places = st.number_input(_("How many worst"), 1, MOST_WORST, start, width=150, key=f"worst-{start}")
    return worst_shading(estimates, places, focus.province)
