"""A scenario: a set of edits to the baseline inputs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TypeVar

from tbmodel.models.burden.inputs import BurdenInputs, Factor, Risk
from tbmodel.models.shared.uncertainty import Estimate

_Value = TypeVar("_Value")


class Status(StrEnum):
    ON = "on"
    OFF = "off"  # counts for nothing, but stays in view
    REMOVED = "removed"


@dataclass(frozen=True)
class Scenario:
    risks: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # factor → region → relative risk
    statuses: Mapping[str, Status] = field(default_factory=dict)
    incidence: Estimate | None = None
    prevalence: Mapping[str, Estimate] = field(default_factory=dict)

    def status(self, factor: Factor) -> Status:
        return self.statuses.get(factor.name, _baseline_status(factor))

    def with_status(self, factor: Factor, status: Status) -> "Scenario":
        return replace(self, statuses=_set(self.statuses, factor.name, status, _baseline_status(factor)))

    def with_risk(self, factor: Factor, region: str, value: float) -> "Scenario":
        """Set the relative risk of one region or, with ALL_REGIONS, the one that the other regions share."""
        Estimate(value)  # refuses 0 and below
        unedited = next((risk.rr.value for risk in factor.risks if risk.region == region), None)
        edits = _set(self.risks.get(factor.name, {}), region, value, unedited)
        return replace(self, risks=_set(self.risks, factor.name, edits, {}))

    def with_incidence(self, baseline: BurdenInputs, incidence: Estimate) -> "Scenario":
        return replace(self, incidence=None if incidence == baseline.incidence else incidence)

    def with_prevalence(self, baseline: BurdenInputs, region: str, prevalence: Estimate) -> "Scenario":
        unedited = next(item.prevalence for item in baseline.regions if item.name == region)
        return replace(self, prevalence=_set(self.prevalence, region, prevalence, unedited))

    def edited(self, factor: Factor) -> Factor:
        """The factor with this scenario's relative risks. Each range moves with its value."""
        if not (edits := self.risks.get(factor.name)):
            return factor
        risks = {risk.region: risk.rr for risk in factor.risks}
        risks |= {region: factor.risk_in(region).rr.moved_to(value) for region, value in edits.items()}
        return replace(factor, risks=tuple(Risk(*item) for item in risks.items()))

    def apply(self, baseline: BurdenInputs) -> BurdenInputs:
        factors = tuple(self.edited(factor) for factor in baseline.factors if self.status(factor) is Status.ON)
        regions = tuple(
            replace(region, prevalence=self.prevalence.get(region.name, region.prevalence))
            for region in baseline.regions
        )
        incidence = self.incidence or baseline.incidence
        if (factors, regions, incidence) == (baseline.factors, baseline.regions, baseline.incidence):
            return baseline  # with all that it has already worked out
        return replace(baseline, factors=factors, regions=regions, incidence=incidence)

    def fitted_to(self, baseline: BurdenInputs) -> "Scenario":
        """Drop the edits to factors and regions that `baseline` does not have."""
        regions = {region.name for region in baseline.regions}
        risks = {
            factor.name: {
                region: value
                for region, value in self.risks.get(factor.name, {}).items()
                if region in regions or any(risk.region == region for risk in factor.risks)
            }
            for factor in baseline.factors
        }
        return replace(
            self,
            risks={name: edits for name, edits in risks.items() if edits},
            statuses={name: status for name, status in self.statuses.items() if name in risks},
            prevalence={name: value for name, value in self.prevalence.items() if name in regions},
        )


def _baseline_status(factor: Factor) -> Status:
    return Status.ON if factor.in_baseline else Status.REMOVED


def _set(edits: Mapping[str, _Value], key: str, value: _Value, unedited: object) -> dict[str, _Value]:
    """Going back to the baseline value is no edit, so an untouched scenario always equals Scenario()."""
    return {name: item for name, item in {**edits, key: value}.items() if name != key or value != unedited}
