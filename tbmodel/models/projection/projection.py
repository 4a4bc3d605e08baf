"""TB prevalence over time: the survey's risks, moved by a scenario, applied to the projected population."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from tbmodel.common.faults import projection as faults
from tbmodel.common.problems import InputError
from tbmodel.models.projection.demography import LAST_YEAR, Demography
from tbmodel.models.projection.population import Population, project_population
from tbmodel.models.projection.prevalence import adult_risk, odds_ratio_to_reach
from tbmodel.models.projection.trend import Outlook, OutsideCheck, ProjectionSettings, Shift, Trend, log_odds_shift
from tbmodel.models.shared.ages import ADULT, ADULT_AGES, RURAL, URBAN
from tbmodel.models.shared.areas import PER
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.uncertainty import Floats, Ranged, Sampling, standard_normals


@dataclass(frozen=True)
class ProjectionInputs:
    demography: Demography
    posterior: Posterior
    trend: Trend
    settings: ProjectionSettings
    seed: int

    @property
    def survey_year(self) -> int:
        return int(self.posterior.arrays["year"][0])

    @property
    def years(self) -> range:
        return range(max(self.survey_year, self.demography.census.year), LAST_YEAR + 1)

    @property
    def population(self) -> Population:
        return project_population(self.demography, self.settings.fertility)

    @property
    def survey_risk(self) -> Floats:
        """Draws × strata × sexes × adult ages, in the year of the survey."""
        return adult_risk(self.posterior, self.settings.age_form)

    @property
    def later_survey(self) -> OutsideCheck | None:
        """The latest outside check that falls within the projected years."""
        later = [check for check in self.trend.checks if self.years[0] < check.year <= self.years[-1]]
        return max(later, key=lambda check: check.year, default=None)

    @property
    def restart(self) -> OutsideCheck | None:
        """The later survey, if the scenarios start again from it."""
        return self.later_survey if self.settings.from_later_survey else None

    @property
    def start_year(self) -> float:
        """When the scenarios part."""
        return self.restart.year if self.restart else self.survey_year

    @property
    def sampling(self) -> Sampling:
        return Sampling(len(self.survey_risk), self.seed)

    def odds_ratio_at_start(self) -> Floats:
        """For each draw, what takes the fitted survey's risks to the later survey's prevalence; 1 without a restart."""
        if self.restart is None:
            return np.ones(self.sampling.draws)
        year = self.restart.year
        adults = (self.adults(math.floor(year)) + self.adults(math.ceil(year))) / 2
        measured = self.restart.prevalence.draw(standard_normals(self.sampling, "later survey"))
        return odds_ratio_to_reach(self.survey_risk, adults, measured)

    def require_year(self, year: int) -> None:
        if year not in self.years:
            raise InputError(faults.year_out_of_range(self.years))

    def adults(self, year: int, province: int | None = None) -> Floats:
        """Strata × sexes × adult ages, for a province or the nation."""
        return self.population.of_place(year, province)[..., ADULT:]


@dataclass(frozen=True, eq=False)
class Projection:
    inputs: ProjectionInputs
    outlook: Outlook
    _by_place: dict[int | None, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def _odds_against(self) -> Floats:
        risk = self.inputs.survey_risk
        return ((1 - risk) / risk).astype(np.float32)

    @cached_property
    def _shift(self) -> Shift:
        """With its steps counted from where the scenarios part."""
        inputs = self.inputs
        years = np.maximum([inputs.start_year, *inputs.years], inputs.start_year, dtype=float)
        shift = log_odds_shift(inputs.trend, self.outlook, inputs.settings, inputs.survey_year, years, inputs.sampling)
        return Shift(shift.per_step.astype(np.float32), shift.steps[1:] - shift.steps[0])

    @cached_property
    def _change_between_surveys(self) -> Floats:
        return np.log(self.inputs.odds_ratio_at_start(), dtype=np.float32)[:, None]

    def risk(self, year: int) -> Floats:
        """Draws × strata × sexes × adult ages. Between two surveys, the log odds move in even steps."""
        inputs = self.inputs
        steps = float(self._shift.steps[inputs.years.index(year)])
        way_to_start = float(np.interp(year, [inputs.survey_year, inputs.start_year], [0, 1]))
        log_odds_change = self._change_between_surveys * way_to_start + self._shift.per_step * steps
        risk: Floats = 1 / (1 + self._odds_against * np.exp(-log_odds_change)[:, None, None, :])
        return risk

    @cached_property
    def cases(self) -> Floats:
        """Years × provinces × strata × draws."""
        return np.array([self._count_cases(year) for year in self.inputs.years])

    def _count_cases(self, year: int) -> Floats:
        adults = self.inputs.population.at(year)[..., ADULT:].astype(np.float32)
        risk = self.risk(year)
        by_stratum = []
        for stratum in (URBAN, RURAL):
            group_sizes = adults[:, stratum].reshape(len(adults), -1)
            group_risks = risk[:, stratum].reshape(len(risk), -1)
            by_stratum.append(group_sizes @ group_risks.T)
        return np.stack(by_stratum, axis=1)

    def cases_in(self, year: int) -> Floats:
        """Provinces × strata × draws."""
        cases: Floats = self.cases[self.inputs.years.index(year)].astype(float)
        return cases

    def over_time(self, province: int | None = None) -> pd.DataFrame:
        """One row for each year, for the nation or one province."""
        if province not in self._by_place:
            self._by_place[province] = self._count_over_time(province)
        return self._by_place[province].copy()

    def _count_over_time(self, province: int | None) -> pd.DataFrame:
        years = self.inputs.years
        chosen = slice(None) if province is None else [province]
        people = np.array([self.inputs.population.of_place(year, province).sum(axis=(0, 1)) for year in years])
        cases = self.cases[:, chosen].sum(axis=(1, 2), dtype=float)
        return _table({"year": list(years)}, people, cases)

    def by_province(self, year: int) -> pd.DataFrame:
        census = self.inputs.demography.census
        names = {"area_id": census.ids, "area_name": census.names, "year": year}
        people = self.inputs.population.at(year).sum(axis=(1, 2))
        return _table(names, people, self.cases_in(year).sum(axis=1))

    def by_group(self, year: int) -> pd.DataFrame:
        """The prevalence of each stratum, sex and adult age."""
        risk = self.risk(year)
        prevalence = PER * risk.reshape(len(risk), -1).T
        levels = [("urban", "rural"), ("female", "male"), ADULT_AGES]
        groups = pd.MultiIndex.from_product(levels, names=["stratum", "sex", "age"])
        return pd.DataFrame(Ranged.mean_of(prevalence).columns("prevalence"), groups).reset_index()


def _table(names: dict[str, object], people_by_age: Floats, cases: Floats) -> pd.DataFrame:
    adults = people_by_age[:, ADULT:].sum(axis=1)
    columns = names | {"population": people_by_age.sum(axis=1), "adults": adults}
    columns |= Ranged.mean_of(cases).columns("cases")
    columns |= Ranged.mean_of(PER * cases / adults[:, None]).columns("prevalence")
    return pd.DataFrame(columns)


def projection(inputs: ProjectionInputs, outlook: Outlook) -> Projection:
    """Cached. Settings that the outlook ignores are reset, so that moving one slider redoes only its own scenario."""
    usual = ProjectionSettings()
    settings = inputs.settings
    if outlook is not Outlook.GDP:
        settings = replace(settings, gdp_growth=usual.gdp_growth)
    if outlook is not Outlook.OWN:
        settings = replace(settings, own_decline=usual.own_decline)
    return _projection(replace(inputs, settings=settings), outlook)


_projection = lru_cache(maxsize=12)(Projection)
