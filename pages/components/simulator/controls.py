"""The simulator's model, levers and rates."""

import math
from dataclasses import replace
from functools import partial

import streamlit as st

from pages.components.frame import state
from pages.components.widgets import settings, text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.simulator.series import FEWEST_YEARS
from tbmodel.models.simulator.settings import HIGHEST_RATE, LONGEST_HORIZON, RATES, SirdModel, SirdSettings
from tbmodel.project import Project
from tbmodel.results.simulator.plan_link import has_plan
from tbmodel.results.simulator.simulation import Forecast
from tbmodel.results.simulator.titles import model_summary, model_titles, no_levers_in_published, parameter_titles

_LATEST_START = 25  # years after the data


def model_chooser(now: SirdSettings) -> None:
    titles = model_titles()

    def choose(model: SirdModel) -> None:
        settings.change("sird", now.with_model(model), f"{_('Model')}: {titles[model]}")

    chosen = state.bound("sird-model", now.model, choose)
    st.selectbox(_("Model"), list(titles), format_func=titles.__getitem__, help=model_summary(now.model), **chosen)


def setting_tabs(forecast: Forecast) -> None:
    tabs = {_("Levers"): lambda: _levers(forecast), _("Data and rates"): lambda: _data_and_rates(forecast)}
    text.lazy_tabs("simulator-controls", tabs)


def last_year_slider(forecast: Forecast) -> None:
    title = _("Last year to show")
    data_end = forecast.series.last_year

    def moved(year: int) -> None:
        settings.change("sird.horizon", year - data_end, f"{title}: {year}")

    st.slider(title, data_end + 1, data_end + LONGEST_HORIZON, **state.bound("sird-to", forecast.last_year, moved))


def break_button(forecast: Forecast) -> None:
    """Where the fit includes a break in the series, the quick way to leave it out."""
    before = forecast.before_the_break()
    if before:
        label = _("Fit only the years up to {year}", year=before.fit_until)
        st.button(
            label, key="sird-before-break", type="primary", on_click=settings.change, args=("sird", before, label)
        )


def own_levers_button() -> None:
    label = _("Back to my own levers")
    st.button(label, key="sird-own-levers", on_click=settings.change, args=("sird.follows_plan", False, label))


def _levers(forecast: Forecast) -> None:
    if forecast.is_published:
        settings.choice("sird.form", _("The paper's program"), {"r": "R", "sas": "SAS"})
        text.small(no_levers_in_published())
        return
    if forecast.plan:
        text.paragraph(forecast.plan.summary)
        own_levers_button()
        return
    titles = {
        "find": _("Find more: treatment starts this much faster"),
        "cure": _("Cure more: of the {share} not cured today", share=formats.percent(1 - forecast.success)),
        "prevent": _("Prevent more: the share that never falls ill"),
    }
    for lever, title in titles.items():
        settings.percent_slider(f"sird.levers.{lever}", title, 0.0, 1.0, 0.05)
    earliest = min(forecast.series.last_year + 1, forecast.start_year)
    latest = max(forecast.series.last_year + _LATEST_START, forecast.start_year)
    title = _("Starting in")
    st.slider(title, earliest, latest, **settings.bound("sird.levers.start_year", title, str))
    if has_plan(forecast.project):
        label = _("Run the action plan")
        st.button(label, key="sird-run-plan", on_click=settings.change, args=("sird.follows_plan", True, label))


def _data_and_rates(forecast: Forecast) -> None:
    overrides = forecast.settings.overrides
    with st.container(height=340, border=False, gap="xsmall"):
        if not forecast.is_published:
            _fitted_years_slider(forecast)
            _success_slider(forecast)
        for name, title in parameter_titles().items():
            own = forecast.result.fitted[name].value
            _parameter_slider(name, title, own, float(overrides.get(name, own)))
    back = _("Back to the model's own values")
    own_values = replace(forecast.settings, overrides={}, treatment_success=None)
    st.button(back, disabled=own_values == forecast.settings, on_click=settings.change, args=("sird", own_values, back))


def _fitted_years_slider(forecast: Forecast) -> None:
    series = forecast.series
    if len(series.years) == FEWEST_YEARS:
        return
    title = _("Years to fit")

    def moved(years: tuple[int, int]) -> None:
        first, last = years

        def choose(project: Project) -> Project:
            return project.deciding(sird=project.decisions.sird.fitting(first, last, series))

        state.edit(choose, f"{title}: {first}–{last}")

    shown = (forecast.fitted_years[0], forecast.fitted_years[-1])
    st.slider(title, series.first_year, series.last_year, **state.bound("sird-fitted-years", shown, moved))


def _success_slider(forecast: Forecast) -> None:
    title = _("Treatment success")

    def moved(share: float) -> None:
        settings.change("sird.treatment_success", round(share, 2), f"{title}: {formats.percent(share)}")

    shown = state.bound("sird-success", round(forecast.success, 2), moved)
    st.slider(title, 0.01, 1.0, step=0.01, format="percent", **shown)


def _parameter_slider(name: str, title: str, own: float, value: float) -> None:
    top = max(float(f"{2.5 * own:.1g}"), 1e-3)
    if name in RATES:
        top = min(top, float(HIGHEST_RATE))
    step = 10.0 ** math.floor(math.log10(top / 200))
    shown = round(value, 0 if step >= 1 else 7)
    moved = state.bound(f"sird-{name}", shown, partial(_override, name, title))
    st.slider(title, 0.0, max(top, value), step=step, format="localized", **moved)


def _override(name: str, title: str, value: float) -> None:
    overrides = settings.current("sird.overrides") | {name: value}
    settings.change("sird.overrides", overrides, f"{title}: {formats.number(value)}")
