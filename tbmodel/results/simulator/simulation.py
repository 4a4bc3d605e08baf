"""The simulator's run of a project's yearly figures, as every page, command and export gets it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.countries import country_title
from tbmodel.common.problems import need
from tbmodel.common.provenance import Label, Provenance, Source, titled_sources
from tbmodel.common.translation import _
from tbmodel.models.shared.areas import PER
from tbmodel.models.shared.country import Indicator
from tbmodel.models.simulator.breaks import Break, find_break
from tbmodel.models.simulator.interventions import Effort
from tbmodel.models.simulator.series import FEWEST_YEARS, Series
from tbmodel.models.simulator.settings import ASSUMED_SUCCESS, SirdModel, SirdSettings
from tbmodel.models.simulator.simulation import Simulation, simulate
from tbmodel.project import Project
from tbmodel.results.measures import (
    Fact,
    Use,
    compartment_measures,
    flow_measures,
    for_scripts,
    reproduction_term,
    used_in,
)
from tbmodel.results.simulator import caveats


class PlanWork(NamedTuple):
    """An action plan's extra work, for the simulator to run in place of its levers."""

    effort: Effort
    summary: str
    provenance: Provenance


def series_of(project: Project) -> Series:
    needed = _("yearly cases, recoveries and deaths: your own table, or WHO's burden file")
    return need(project.series, needed, "series")


@dataclass(frozen=True, eq=False)
class Forecast:
    """Make one with `plan_link.forecast_of`, which gives it the plan's work where the settings ask for that."""

    project: Project
    plan: PlanWork | None = None

    @property
    def settings(self) -> SirdSettings:
        return self.project.decisions.sird

    @property
    def is_published(self) -> bool:
        return self.settings.model == "published"

    @property
    def series(self) -> Series:
        """The figures that the chosen model reads."""
        series = series_of(self.project)
        return (series.published_table or series) if self.is_published else series

    @property
    def place(self) -> str:
        return country_title(self.series.place or self.project.name)

    @property
    def last_year(self) -> int:
        return self.series.last_year + self.settings.horizon

    @property
    def fitted_years(self) -> range:
        return self.settings.fitted_years(self.series)

    @property
    def has_levers(self) -> bool:
        return not self.is_published and (self.plan is not None or self.settings.levers.are_set)

    @property
    def start_year(self) -> int:
        """The first year of the levers, or of the plan's work."""
        return self.plan.effort.years[0] if self.plan else self.settings.levers.start_year

    @property
    def success(self) -> float:
        """The share of treatments that succeed: the user's, or else the country's, or else an assumed one."""
        own = self.project.country.get(Indicator.TREATMENT_SUCCESS)
        return self.settings.treatment_success or (own and own.value) or ASSUMED_SUCCESS

    @property
    def success_source(self) -> Source | None:
        """None if it is assumed."""
        if self.settings.treatment_success:
            return Source(Label.USER, _("Set by hand"))
        own = self.project.country.get(Indicator.TREATMENT_SUCCESS)
        return own.source if own and own.value else None

    @cached_property
    def result(self) -> Simulation:
        effort = self.plan.effort if self.plan else None
        return simulate(self.series, self.settings, self.project.decisions.sampling.seed, self.success, effort)

    @cached_property
    def series_break(self) -> Break | None:
        """The first break within the fitted years, or after them."""
        return None if self.is_published else find_break(self.series, self.fitted_years[0])

    def before_the_break(self) -> SirdSettings | None:
        """The settings that fit only the years before a break. None if no break is fitted, or too few years are."""
        found = self.series_break
        if found is None or found.year > self.fitted_years[-1] or found.year - self.series.first_year < FEWEST_YEARS:
            return None
        return replace(self.settings, fit_until=found.year - 1)

    @cached_property
    def provenance(self) -> Provenance:
        own = Provenance(titled_sources([(_("Yearly cases, recoveries and deaths"), self.series)]))
        if self.is_published:
            return own + caveats.of_published_model()
        own += caveats.of_break(self.series_break, self.fitted_years)
        own += caveats.of_run(self.result, self.series)
        if self.success_source:
            own += Provenance(((_("Treatment success"), self.success_source),))
        elif self.plan or self.settings.levers.cure:
            own += Provenance(caveats=(caveats.assumed_success(self.success),))
        return own + self.plan.provenance if self.plan else own

    @property
    def advice(self) -> tuple[str, ...]:
        if self.settings.model == "calibrated" and self.result.cases_averted.value > 0:
            return (_("The calibrated model overstates how fast an intervention works. Use the latent model."),)
        return ()

    def table(self) -> pd.DataFrame:
        """The table that scripts get, in Python or as CSV."""
        measures = used_in(Use.CSV, [*compartment_measures(), *flow_measures()], self.result.table)
        return for_scripts(self.result.table, ["year"], measures, self.provenance)

    def given(self) -> pd.DataFrame:
        """The figures that the model was given, by year."""
        series = self.series
        return pd.DataFrame(
            {
                "year": series.years,
                "incidence": series.cases,
                "incidence_rate": PER * series.cases / series.population,
                "death_rate": PER * series.deaths / series.population,
            }
        )

    @property
    def given_title(self) -> str:
        """Nobody observes how many fall ill, so the figures are estimates whoever made them."""
        return _("WHO's estimates") if self.series.from_who else _("Given estimates")

    def headline(self) -> str:
        if self.is_published:
            return _("The paper's model, reproduced with its errors.")
        if self.plan:
            return _(
                "If its work is kept up, the action plan averts about {cases} cases and {deaths} deaths by {year}.",
                cases=formats.estimate(self.result.cases_averted.value),
                deaths=formats.estimate(self.result.deaths_averted.value),
                year=self.last_year,
            )
        end = self.result.table.iloc[-1]
        return _(
            "In this model, about {n} people fall ill in {place} in {year}.",
            n=formats.with_range(end["incidence"], end["incidence_lo"], end["incidence_hi"]),
            place=self.place,
            year=self.last_year,
        )

    def outcomes(self) -> list[Fact]:
        result = self.result
        facts = [Fact.of(reproduction_term(), result.reproduction, formats.two_decimals)]
        if not self.is_published:
            facts.append(Fact.of(_("Cases averted"), result.cases_averted))
            facts.append(Fact.of(_("Deaths averted"), result.deaths_averted))
        return facts

    def milestones(self) -> pd.DataFrame:
        """With the year in which each is `reached` in words. Empty where they cannot be worked out."""
        goals = self.result.milestones
        if goals.empty:
            return goals
        reached = [_("not by 2100") if math.isnan(year) else f"{year:.0f}" for year in goals["reached"]]
        return goals.assign(reached=reached)

    def falls_in_both_models(self) -> dict[SirdModel, pd.DataFrame]:
        """The `fall` in new cases, in percent, under the same levers. With none set, finding 25% faster stands in."""
        levers = self.settings.levers if self.has_levers else replace(self.settings.levers, find=0.25)
        horizon = max(self.settings.horizon, self.start_year + 10 - series_of(self.project).last_year)
        falls = {}
        models: tuple[SirdModel, ...] = ("latent", "calibrated")
        for model in models:
            settings = replace(self.settings, model=model, levers=levers, overrides={}, horizon=horizon)
            table = Forecast(self.project.deciding(sird=settings), self.plan).result.table
            table = table.assign(fall=100 * (1 - table["incidence"] / table["incidence_baseline"]))
            falls[model] = table[table["year"] >= self.start_year - 1]
        return falls
