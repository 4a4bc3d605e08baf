"""One measure for every district, ready for a map."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.burden.scenario import Scenario
from tbmodel.models.shared.areas import PER
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.measures import Measure, Unit, Use, district_measures, named
from tbmodel.results.scales import Scale, people_scale

CHANCES = ("chance_above", "chance_worst")  # worked out only when asked for, since each needs a number from the user
_TENTHS = (0.1, 0.9)


@dataclass(frozen=True, eq=False)
class Shading:
    """The values, their scale, and how each reads."""

    title: str
    values: Floats
    scale: Scale
    texts: Sequence[str]
    illustrative: bool
    uncertain: Sequence[int] = ()  # the rows that are too uncertain to rank
    moved: Floats | None = None  # the cases that each district has gained or lost by an edit
    about: str = ""  # what the figures are, and their year
    with_ranges: Callable[[], "Shading"] | None = None  # if the texts and the uncertain rows are left for later

    @classmethod
    def of(
        cls, measure: Measure, table: pd.DataFrame, illustrative: bool, scaled_by: pd.DataFrame | None = None
    ) -> "Shading":
        """The scale comes from `scaled_by`, if it is given, so that it holds still while `table` changes."""
        reference = table if scaled_by is None else scaled_by
        scale_of = people_scale if measure.unit is Unit.PEOPLE else measure.scale
        scale = scale_of(reference[measure.name].to_numpy())
        values = table[measure.name].to_numpy()
        uncertain = too_uncertain(table, measure.name)
        return cls(measure.title, values, scale, measure.texts(table), illustrative, uncertain)


def too_uncertain(table: pd.DataFrame, name: str) -> list[int]:
    """The rows whose 95% range reaches both the lowest tenth of all the estimates and the highest."""
    values = table[name].to_numpy(float)
    known = values[np.isfinite(values)]
    if f"{name}_lo" not in table or len(known) < 2:
        return []
    lowest, highest = np.quantile(known, _TENTHS)
    low = table[f"{name}_lo"].to_numpy(float)
    high = table[f"{name}_hi"].to_numpy(float)
    return np.flatnonzero((low <= lowest) & (high >= highest) & (high > low)).tolist()


def map_measures(estimates: Estimates) -> dict[str, Measure]:
    """What the map can show, with the rate first."""
    chances = [named(name, district_measures()) for name in CHANCES]
    measures = [*estimates.measures(Use.MAP), *chances]
    measures.sort(key=lambda measure: measure.name != "rate")
    return {measure.name: measure for measure in measures}


def about(estimates: Estimates) -> str:
    """A map that is taken out of its page must still say that it is of TB, and of which year."""
    return _("TB in {year}", year=estimates.year) if estimates.year else _("Tuberculosis")


def shading_of(estimates: Estimates, name: str) -> Shading:
    """The scale comes from the baseline, so edits never move it."""
    measure = named(name, district_measures())
    baseline = estimates.under(Scenario())
    shading = Shading.of(measure, estimates.districts, estimates.provenance.is_illustrative, baseline.districts)
    return replace(shading, about=about(estimates))


def rate_shading(estimates: Estimates) -> Shading:
    """The same as `shading_of` for the rate, without working out the other measures."""
    measure = named("rate", district_measures())
    baseline = estimates.under(Scenario())
    return Shading.of(measure, estimates.incidence, estimates.provenance.is_illustrative, baseline.incidence)


def quick_rate_shading(estimates: Estimates) -> Shading:
    """The colours of `rate_shading`. They need no draws, so a map can show them before it has the ranges."""
    measure = named("rate", district_measures())
    rates = _rates(estimates)
    scale = measure.scale(_rates(estimates.under(Scenario())))
    is_illustrative = estimates.provenance.is_illustrative
    return Shading(measure.title, rates, scale, (), is_illustrative, with_ranges=lambda: rate_shading(estimates))


def _rates(estimates: Estimates) -> Floats:
    return estimates.model.cases() / estimates.areas.population.array * PER


def above_shading(estimates: Estimates, rate: float) -> Shading:
    title = _("Chance that the rate is above {rate} per 100,000", rate=formats.count(rate))
    return _chance_shading(estimates, "chance_above", estimates.chance_above(rate), title)


def worst_shading(estimates: Estimates, places: int, province: str | None) -> Shading:
    place = province or estimates.project.title
    title = _("Chance of being among the {n} highest rates in {place}", n=places, place=place)
    if places == 1:
        title = _("Chance of having the highest rate in {place}", place=place)
    return _chance_shading(estimates, "chance_worst", estimates.chance_among_worst(places, province), title)


def _chance_shading(estimates: Estimates, name: str, chances: Floats, title: str) -> Shading:
    measure = replace(named(name, district_measures()), title=title)
    shading = Shading.of(measure, pd.DataFrame({name: chances}), estimates.provenance.is_illustrative)
    return replace(shading, about=about(estimates))
