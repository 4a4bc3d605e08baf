"""The one value that holds a country's inputs, settings, scenarios and draws."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any, Literal

import numpy as np

from tbmodel.common.countries import country_title
from tbmodel.common.problems import InputError, LackingInputError
from tbmodel.common.translation import _
from tbmodel.models.access.facilities import FacilityList, Network
from tbmodel.models.access.terrain import Terrain
from tbmodel.models.burden.history import History, SetAside, without_set_aside
from tbmodel.models.burden.inputs import BurdenInputs
from tbmodel.models.burden.scenario import Scenario
from tbmodel.models.burden.spreads import Spreads
from tbmodel.models.burden.travel import Borders
from tbmodel.models.joint.inputs import JointData
from tbmodel.models.plan.costs import Costs
from tbmodel.models.plan.progress import Agreed
from tbmodel.models.plan.targets import SavedTrend, Targets
from tbmodel.models.plan.work import Work
from tbmodel.models.projection.demography import Demography
from tbmodel.models.projection.survey import Survey
from tbmodel.models.projection.trend import Outlook, ProjectionSettings, Trend
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.country import CountryFigures
from tbmodel.models.shared.neighbours import shared_borders
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.surface import Surface
from tbmodel.models.shared.uncertainty import Sampling
from tbmodel.models.simulator.series import Series
from tbmodel.models.simulator.settings import SirdSettings

ModelName = Literal["informed", "subset", "joint"]


@dataclass(frozen=True)
class LogEntry:
    time: datetime
    text: str
    reason: str = ""


def default_targets() -> Targets:
    return Targets.five_years_from(datetime.now(UTC).year + 1)


@dataclass(frozen=True)
class Decisions:
    """What a workshop changes. It is small, so that it can be saved after every edit."""

    targets: Targets = field(default_factory=default_targets)
    sampling: Sampling = field(default_factory=Sampling)
    scenario: Scenario = field(default_factory=Scenario)
    saved_scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    plan_model: ModelName = "informed"  # behind the map, the cards and the plan; without notifications SUBsET stands in
    spreads: Spreads = field(default_factory=Spreads)
    set_aside: tuple[SetAside, ...] = ()
    plan_outlook: Outlook | None = None  # the projected trend that targets follow; None holds the burden constant
    plan_forecast: bool = False  # whether they follow the forecast of new cases instead
    saved_trend: SavedTrend | None = None  # from a reopened workbook; it comes before both
    costs: Costs = field(default_factory=Costs.with_activities)
    work: Work = field(default_factory=Work)
    agreed: Agreed | None = None  # the targets against which progress is measured
    projection: ProjectionSettings = field(default_factory=ProjectionSettings)
    network: Network = field(default_factory=Network)
    sird: SirdSettings = field(default_factory=SirdSettings)
    log: tuple[LogEntry, ...] = ()


@dataclass(frozen=True)
class Project:
    """Every model's inputs are optional. tbmodel/results says what each model needs."""

    name: str
    burden_inputs: BurdenInputs | None = None
    boundaries: Boundaries | None = None  # of districts
    decisions: Decisions = field(default_factory=Decisions)
    survey: Survey | None = None
    demography: Demography | None = None
    province_boundaries: Boundaries | None = None  # of the census's provinces
    trend: Trend = field(default_factory=Trend)
    surface: Surface | None = None
    facilities: FacilityList | None = None
    joint: JointData | None = None
    series: Series | None = None
    posteriors: Mapping[str, Posterior] = field(default_factory=dict)  # by model
    notes: tuple[str, ...] = ()  # how the input files were understood
    history: History = field(default_factory=History)
    terrain: Terrain | None = None  # for travel times
    borders: Borders = ()  # from a reopened workbook, which has no shapes to find the neighbours in
    country: CountryFigures = field(default_factory=dict)

    def __post_init__(self) -> None:
        scenarios = (self.decisions.scenario, *self.decisions.saved_scenarios.values())
        if self.burden_inputs and any(scenario.fitted_to(self.baseline) != scenario for scenario in scenarios):
            raise InputError(_("A scenario edits a factor or region that the project does not have."))
        if any(not np.issubdtype(a.dtype, np.number) for fit in self.posteriors.values() for a in fit.arrays.values()):
            raise InputError(_("Posterior draws must be numbers."))

    @property
    def title(self) -> str:
        """The name as it is shown: a country's is in the visitor's language."""
        return country_title(self.name)

    @property
    def baseline(self) -> BurdenInputs:
        if self.burden_inputs is None:
            raise LackingInputError(
                _("a table of districts with their populations, and the national incidence"), "burden_inputs"
            )
        return self.burden_inputs

    @cached_property
    def inputs(self) -> BurdenInputs:
        """The baseline with the scenario's edits, and without the figures set aside: what results are made from."""
        inputs = self.decisions.scenario.apply(self.baseline)
        if not self.decisions.set_aside:
            return inputs
        return replace(inputs, areas=without_set_aside(inputs.areas, self.decisions.set_aside))

    @property
    def neighbours(self) -> Borders:
        """The pairs of districts that share a border."""
        return shared_borders(self.boundaries) if self.boundaries else self.borders

    def deciding(self, **changes: Any) -> "Project":
        """A copy with some fields of `decisions` replaced."""
        return replace(self, decisions=replace(self.decisions, **changes))

    def logged(self, text: str) -> "Project":
        return self.deciding(log=(*self.decisions.log, LogEntry(datetime.now(UTC).replace(microsecond=0), text)))

    def with_baseline(self, baseline: BurdenInputs) -> "Project":
        """New inputs, keeping every scenario edit and district target that still applies to them."""
        old = self.decisions
        own_targets = {code: item for code, item in old.targets.districts.items() if code in baseline.areas.position}
        decisions = replace(
            old,
            scenario=old.scenario.fitted_to(baseline),
            saved_scenarios={name: scenario.fitted_to(baseline) for name, scenario in old.saved_scenarios.items()},
            targets=replace(old.targets, districts=own_targets),
        )
        return replace(self, burden_inputs=baseline, decisions=decisions)
