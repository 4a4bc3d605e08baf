"""Choosing the scenario, and where it starts from."""

import streamlit as st

from pages.components.frame import state
from pages.components.widgets import settings, text
from tbmodel.common.translation import _
from tbmodel.models.projection.trend import Outlook
from tbmodel.project import Project
from tbmodel.results.projection.later_survey import later_survey, nearest_outlook
from tbmodel.results.projection.titles import outlook_title, survey_period

_CHOSEN = "choice-outlook"


def choose_scenario(project: Project) -> Outlook:
    """Until the user chooses, it is the scenario nearest to a later survey."""
    outlooks = project.trend.outlooks
    outlook = st.session_state.get(_CHOSEN)
    if outlook not in outlooks:
        outlook = nearest_outlook(project)
    chosen = state.bound("outlook", outlook, lambda new: st.session_state.__setitem__(_CHOSEN, new))
    st.radio(_("Scenario"), outlooks, format_func=outlook_title, **chosen)
    if outlook is Outlook.GDP:
        settings.percent_slider("projection.gdp_growth", _("GDP growth a year, from now on"), -0.02, 0.1, 0.005)
    if outlook is Outlook.OWN:
        st.session_state[_CHOSEN] = outlook  # or moving its slider away from the survey would change the scenario
        settings.percent_slider("projection.own_decline", _("Fall in risk each year since the survey"), 0.0, 0.2, 0.005)
    return Outlook(outlook)


def restart_switch(project: Project) -> None:
    """Shown only where the project has a later survey."""
    survey = later_survey(project)
    if survey:
        title = _("Start again from the survey of {year}", year=survey_period(survey.year))
        switched = settings.bound("projection.from_later_survey", title, lambda is_on: _("yes") if is_on else _("no"))
        st.toggle(text.plain(title), **switched)
