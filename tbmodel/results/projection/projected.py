"""A project's projection under one scenario, as every page, command and export gets it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.models.projection.cells import cell_prevalence
from tbmodel.models.projection.change import causes_of_change, decline_needed
from tbmodel.models.projection.prevalence import odds_ratios
from tbmodel.models.projection.projection import Projection, ProjectionInputs, projection
from tbmodel.models.projection.trend import Outlook
from tbmodel.models.shared.ages import band_labels
from tbmodel.models.shared.areas import Areas
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.project import Project
from tbmodel.results.grid import Grid
from tbmodel.results.measures import Use, for_scripts, projection_measures, used_in
from tbmodel.results.projection.later_survey import scenario_provenance
from tbmodel.results.projection.outlook import projected_spread, projection_inputs
from tbmodel.results.projection.titles import cause_titles, contrast_titles, outlook_title, survey_period

PYRAMID_STARTS = list(range(0, 85, 5))


def outlook_named(name: str) -> Outlook:
    if name not in list(Outlook):
        known = ", ".join(Outlook)
        raise InputError(_("There is no scenario called “{name}”. The scenarios are: {known}", name=name, known=known))
    return Outlook(name)


@dataclass(frozen=True, eq=False)
class Projected:
    """`province` is a position among the census's provinces, or None for the nation."""

    project: Project
    outlook: Outlook
    province: int | None = None

    @cached_property
    def inputs(self) -> ProjectionInputs:
        return projection_inputs(self.project)

    @cached_property
    def provenance(self) -> Provenance:
        return scenario_provenance(self.project, self.outlook)

    @property
    def _model(self) -> Projection:
        return projection(self.inputs, self.outlook)

    @property
    def title(self) -> str:
        return outlook_title(self.outlook)

    @property
    def years(self) -> range:
        return self.inputs.years

    @property
    def areas(self) -> Areas:
        return self.inputs.demography.census.areas

    @property
    def place(self) -> str:
        return self.project.title if self.province is None else self.areas.names[self.province]

    def under(self, outlook: Outlook) -> "Projected":
        """The same place in another scenario."""
        return Projected(self.project, outlook, self.province)

    def over_time(self) -> pd.DataFrame:
        return self._model.over_time(self.province)

    def figures(self, year: int) -> pd.Series:
        """Every measure for the place in one year."""
        self.inputs.require_year(year)
        return self.over_time().set_index("year").loc[year]

    def by_province(self, year: int) -> pd.DataFrame:
        return self._model.by_province(year)

    def by_group(self, year: int) -> pd.DataFrame:
        """The prevalence of each stratum, sex and adult age."""
        return self._model.by_group(year)

    def table(self, to: int, *, by_province: bool = False) -> pd.DataFrame:
        """The table that scripts get, in Python or as CSV."""
        self.inputs.require_year(to)
        table = pd.concat(map(self.by_province, self.years), ignore_index=True) if by_province else self.over_time()
        keys = ["area_id", "area_name", "year"] if by_province else ["year"]
        measures = used_in(Use.CSV, projection_measures(), table)
        return for_scripts(table[table["year"] <= to], keys, measures, self.provenance)

    def headline(self, year: int) -> str:
        sentence = _(
            "In {year}, about {cases} adults in {place} would have TB.",
            year=year,
            cases=formats.estimate(self.figures(year)["cases"]),
            place=self.place,
        )
        return _("{scenario}: {sentence}", scenario=self.title, sentence=sentence)

    def on_grid(self, grid: Grid, measure: str, year: int) -> Floats:
        """The prevalence, cases or population in each pixel."""
        spread = projected_spread(self.project, self.outlook, year)
        if measure == "prevalence":
            return grid.mean(cell_prevalence(self._model, spread, year), spread.people)
        return grid.total(spread.cases if measure == "cases" else spread.people)

    def causes(self, year: int) -> pd.DataFrame:
        """The change in cases since the first year, split by cause."""
        table = causes_of_change(self._model, year, self.province)
        return table.assign(cause=table["cause"].map(cause_titles()))

    def causes_title(self, year: int) -> str:
        return _("Why cases change from {first} to {last}", first=self.years[0], last=year)

    def way_to_target(self, target: float, year: int) -> str:
        """How fast the risk must fall to give `target` per 100,000 adults, in a sentence."""
        decline = decline_needed(self.inputs, target, year, self.province)
        return _(
            "{place} needs a fall of {decline} each year, counted from the survey in {year}.",
            place=self.place,
            decline=formats.with_range(*decline, formats.percent),
            year=survey_period(self.inputs.start_year),
        )

    def pyramid(self, year: int) -> Floats:
        """People by stratum, sex and the age bands of `pyramid_bands`."""
        people = self.inputs.population.of_place(year, self.province)
        return np.add.reduceat(people, PYRAMID_STARTS, axis=2)

    def odds_ratios(self) -> pd.DataFrame:
        """The survey model's odds ratios, each with its `contrast` in words."""
        table = odds_ratios(self.inputs.posterior, self.inputs.settings.age_form)
        contrasts = [contrast_titles()[term] for term in table["term"] if term != "age"]
        if (table["term"] == "age").any():
            contrasts += self._age_contrasts()
        return table.assign(contrast=contrasts)

    def _age_contrasts(self) -> list[str]:
        starts = self.inputs.posterior.arrays["age_starts"].tolist()
        if self.inputs.settings.age_form == "linear":
            return [_("Each 10 years of age from {age}", age=f"{start:g}") for start in starts]
        first, *others = band_labels(starts)
        return [_("Age {band} against {first}", band=band, first=first) for band in others]


def pyramid_bands() -> list[str]:
    return band_labels(PYRAMID_STARTS)
