"""Simulate cases and deaths over the years, with or without interventions."""

import argparse
from dataclasses import replace
from typing import Any

from tbmodel.cli import inputs
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.export.simulator import simulation_workbook
from tbmodel.io.project_file import project_bytes
from tbmodel.models.simulator.settings import LONGEST_HORIZON, RATES, SIRD_MODELS, SirdSettings
from tbmodel.project import Project
from tbmodel.results.simulator.accuracy import track_record
from tbmodel.results.simulator.plan_link import forecast_of
from tbmodel.results.simulator.simulation import Forecast
from tbmodel.results.simulator.titles import no_levers_in_published


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, "cambodia", ("series", "who"), ("series", "who"))
    add_out_argument(parser, (".csv", ".xlsx", ".tbplan"))
    add = parser.add_argument
    add("--model", choices=SIRD_MODELS, help="default: the project's own, which in a new one is latent")
    add("--to", type=int, metavar="YEAR", help="the last year to show")
    add("--years", type=int, metavar="N", help="or: years after the data end (default: 20; 70 for published)")
    add("--form", choices=["r", "sas"], help="which of the paper's two programs (default: r)")
    add("--fit-years", type=int, metavar="N", help="fit the last N years of data (default: 8)")
    add("--fit-until", type=int, metavar="YEAR", help="leave later years out of the fit, as after a break")
    for name in RATES:
        add(f"--{name}", type=float, metavar="RATE", help="replace the model's own rate")
    add("--treatment-success", type=float, metavar="PERCENT", help="default: the country's own, from WHO's outcomes")
    add("--find", type=float, metavar="PERCENT", help="how much faster people start treatment")
    add("--cure", type=float, metavar="PERCENT", help="the share of failed treatments that become cures")
    add("--prevent", type=float, metavar="PERCENT", help="the share of disease that is prevented")
    add("--start-year", type=int, metavar="YEAR", help="when the three levers start")
    add("--plan", action="store_true", help="run the action plan's extra work, in place of the three levers")


def run(options: argparse.Namespace) -> None:
    project = _with_settings(inputs.project_from(options), options)
    forecast = forecast_of(project)
    first = forecast.series.last_year + 1
    if _levers(options) and not first <= forecast.start_year <= forecast.last_year:
        raise InputError(_("--start-year must be from {first} to {last}.", first=first, last=forecast.last_year))
    writers = {
        ".csv": lambda: checked_csv(options, forecast.table()),
        ".xlsx": lambda: simulation_workbook(project),
        ".tbplan": lambda: project_bytes(project),
    }
    write_output(options, writers, forecast.provenance + Provenance(caveats=forecast.advice))
    _print_summary(forecast)


def _print_summary(forecast: Forecast) -> None:
    result = forecast.result
    rates = {name: result.fitted[name].value for name in RATES} | forecast.settings.overrides
    print(", ".join(f"{name} = {rates[name]:.7g}" for name in RATES))
    if forecast.plan:
        print(forecast.plan.summary)
    if forecast.has_levers:
        years = f"{forecast.start_year}–{forecast.last_year}"
        print(f"{_('Cases averted')}, {years}: {formats.with_range(*result.cases_averted)}")
        print(f"{_('Deaths averted')}, {years}: {formats.with_range(*result.deaths_averted)}")
    if not forecast.is_published:
        print(track_record(forecast.settings.model))


def _levers(options: argparse.Namespace) -> dict[str, Any]:
    return inputs.given(
        start_year=options.start_year,
        find=inputs.share(options.find),
        cure=inputs.share(options.cure),
        prevent=inputs.share(options.prevent),
    )


def _with_settings(project: Project, options: argparse.Namespace) -> Project:
    settings = project.decisions.sird.with_model(options.model)
    levers = _levers(options)
    if (levers or options.plan) and settings.model == "published":
        raise InputError(no_levers_in_published())
    if levers and options.plan:
        raise InputError(_("--plan stands in for --find, --cure, --prevent and --start-year. Give one or the other."))
    changes = inputs.given(
        horizon=_horizon(project, settings, options),
        form=options.form,
        fit_years=options.fit_years,
        fit_until=options.fit_until,
        treatment_success=inputs.share(options.treatment_success),
    )
    settings = replace(
        settings,
        levers=replace(settings.levers, **levers),
        overrides=settings.overrides | inputs.given(beta=options.beta, gamma=options.gamma, mu=options.mu),
        follows_plan=options.plan or (settings.follows_plan and not levers),
        **changes,
    )
    return project.deciding(sird=settings)


def _horizon(project: Project, settings: SirdSettings, options: argparse.Namespace) -> int | None:
    years: int | None = options.years
    if options.to is None:
        return years
    if years is not None:
        raise InputError(_("Give --to or --years, not both."))
    data_end = Forecast(project.deciding(sird=settings)).series.last_year
    if not data_end < options.to <= data_end + LONGEST_HORIZON:
        raise InputError(
            _("The year must be from {first} to {last}.", first=data_end + 1, last=data_end + LONGEST_HORIZON)
        )
    return int(options.to) - data_end
