"""The tabs under the simulator's charts."""

import numpy as np
import streamlit as st

from pages.components.widgets import charts, tables, text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.results.measures import Use, compartment_measures, flow_measures, named, used_in
from tbmodel.results.simulator.method import simulation_method
from tbmodel.results.simulator.simulation import Forecast
from tbmodel.results.simulator.titles import model_titles

_COMPARTMENT_CHARTS = (("S", "latent", "R"), ("I", "D"))  # the large ones would flatten the small
_COMPARTMENT_COLOURS = dict(zip(("S", "latent", "I", "R", "D"), charts.COLOURS, strict=False))


def simulator_tabs(forecast: Forecast) -> None:
    tabs = {
        _("End TB milestones"): lambda: _milestones(forecast),
        _("Compartments"): lambda: _compartments(forecast),
        _("Why latency matters"): lambda: _speed_comparison(forecast),
        _("Table"): lambda: _yearly_table(forecast),
        _("Sources and method"): lambda: text.sources_and_method(forecast.provenance, simulation_method(forecast)),
    }
    text.lazy_tabs("simulator-tabs", tabs)


def _milestones(forecast: Forecast) -> None:
    goals = forecast.milestones()
    if goals.empty:
        text.paragraph(_("The milestones need data for 2015, and a model that can be planned with."))
        return
    text.figures(
        (
            _("{fall} below 2015, due by {year}", fall=formats.percent(goal.fall), year=goal.due),
            _("Reached: {year}", year=goal.reached) if goal.reached.isdecimal() else _("Not reached by 2100"),
            _("chance of being on time: {chance}", chance=formats.chance(goal.chance)),
        )
        for goal in goals.itertuples()
    )


def _compartments(forecast: Forecast) -> None:
    table = forecast.result.table
    illustrative = forecast.provenance.is_illustrative
    for column, names in zip(st.columns(2), _COMPARTMENT_CHARTS, strict=True):
        traces = []
        for name in names:
            if name in table and table[name].any():
                title = named(name, compartment_measures()).title
                traces += charts.banded(table, "year", name, title, _COMPARTMENT_COLOURS[name])
        with column:
            key = f"compartments-{names[0]}"
            charts.show_chart(key, traces, _("People"), illustrative, 320, yaxis={"rangemode": "tozero"})


def _speed_comparison(forecast: Forecast) -> None:
    falls = forecast.falls_in_both_models()
    traces = []
    in_fifth_year = {}
    for (model, table), colour in zip(falls.items(), charts.COLOURS, strict=False):
        traces += charts.banded(table, "year", "fall", model_titles()[model], colour)
        percent = float(np.interp(forecast.start_year + 4, table["year"], table["fall"]))
        in_fifth_year[model] = formats.percent(percent / 100)
    text.paragraph(
        _(
            "In the fifth year, these levers cut new cases by {plain} in the calibrated model and by {latent} in the "
            "latent model. People who are already infected go on falling ill, so use the latent model for "
            "questions about interventions.",
            plain=in_fifth_year["calibrated"],
            latent=in_fifth_year["latent"],
        )
    )
    if not forecast.has_levers:
        text.small(_("No lever is set, so this shows treatment starting 25% faster."))
    title = _("Fall in new cases, against no levers (%)")
    charts.show_chart("speed", traces, title, forecast.provenance.is_illustrative, 300)


def _yearly_table(forecast: Forecast) -> None:
    table = forecast.result.table
    measures = used_in(Use.TABLE, [*flow_measures(), *compartment_measures()], table)
    tables.show_table(
        "simulation", [tables.names(_("Year"), map(str, table["year"])), *tables.measured(table, measures)]
    )
