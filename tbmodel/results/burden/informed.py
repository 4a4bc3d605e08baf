"""District estimates by SUBsET with notifications."""

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import ClassVar

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.problems import need
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.models.burden import priorities
from tbmodel.models.burden.informed import Informed
from tbmodel.models.burden.region_gaps import ASSUMED_DETECTION, ROOMY_ODDS
from tbmodel.models.burden.travel import Borders
from tbmodel.project import ModelName, Project
from tbmodel.results.burden.assumptions import assumptions
from tbmodel.results.burden.estimates import Reason, Reasons
from tbmodel.results.burden.subset import SMALLEST_SHOWN, SubsetEstimates
from tbmodel.results.scope import Scope

_FACTORS_NAMED = 3
_NOTABLE_TRAVEL = 0.1  # of a district's notifications
_FEWEST_TRAVELLERS = 10
_NOTABLE_RATIO = 1.5  # of notifications to those expected, or the other way round

_informed = lru_cache(maxsize=48)(Informed)  # one object for equal inputs, so that its steps are worked out once


class InformedEstimates(SubsetEstimates):
    name: ClassVar[ModelName] = "informed"

    @staticmethod
    def title() -> str:
        return _("SUBsET with notifications")

    @staticmethod
    def is_possible(project: Project) -> bool:
        return project.burden_inputs is not None and bool(np.isfinite(project.inputs.areas.notified_used).any())

    @cached_property
    def model(self) -> Informed:
        inputs = self.inputs
        need(self.is_possible(self.project) or None, _("notifications by district"), "burden_inputs")
        decisions = self.project.decisions
        return _informed(inputs, decisions.sampling, decisions.spreads, self._borders)

    @property
    def _borders(self) -> Borders:
        """They are slow to find, and matter only for notifications by facility."""
        return self.project.neighbours if self.inputs.areas.is_by_facility.any() else ()

    @property
    def assumed(self) -> tuple[str, ...]:
        return ("burden", "detection", "travel") if self.areas.is_by_facility.any() else ("burden", "detection")

    def _own_provenance(self) -> Provenance:
        regions = self.model.regions
        totals = {"notified": formats.count(regions.notified.sum()), "cases": formats.count(regions.expected.sum())}
        caveats = list(self._moved_shares())
        if regions.is_exceeded:
            doubt = _(
                "The {notified} people notified leave nobody missed among the {cases} who are said to fall ill. Either "
                "that total is too low, or people were counted twice. Until you correct it, these figures only assume "
                "that {share} are found.",
                share=formats.percent(ASSUMED_DETECTION),
                **totals,
            )
            return Provenance(caveats=tuple(caveats), doubts=(doubt,))
        if regions.national_missed < ROOMY_ODDS * regions.notified.sum():
            caveats.append(
                _(
                    "The {notified} people notified are nearly all of the {cases} who are said to fall ill. If that "
                    "total is even a little too low, many more are missed; the ranges allow for this.",
                    **totals,
                )
            )
        return Provenance(caveats=tuple(caveats))

    def _moved_shares(self) -> Iterator[str]:
        regions = self.model.regions
        moved = regions.cases / np.where(regions.share > 0, regions.share, np.nan)
        names = np.array([region.name for region in self.inputs.regions])
        is_moved = np.abs(moved - 1) >= SMALLEST_SHOWN
        if is_moved.any():
            changes = [
                f"{name} {formats.change(by - 1)}" for name, by in zip(names[is_moved], moved[is_moved], strict=True)
            ]
            yield _(
                "Some regions notify nearly all of their share of the cases, or more, so the shares were moved: "
                "{changes}.",
                changes=formats.listing(changes),
            )
        is_outside = is_moved & ((moved > regions.highest + 1e-9) | (moved < regions.lowest - 1e-9))
        if is_outside.any():
            yield _(
                "The notifications do not fit within the range of the survey's prevalence for: {regions}. Check both.",
                regions=formats.listing(names[is_outside]),
            )

    def _model_method(self) -> list[tuple[str, str]]:
        method = _(
            "SUBsET with notifications. Each district starts from its SUBsET estimate (Parwati and colleagues), and is "
            "then updated by what it notified. The update is TB Planner's own, and has not been published."
        )
        ranges = _(
            "95% ranges from the national total, the regional prevalences, the relative risks and the assumptions "
            "below. Notifications cannot tell more TB from a higher share found and notified, so try other assumptions "
            "in the weight editor."
        )
        missed = _("People who fall ill minus residents notified. They add up to the province, region and nation.")
        rows = [(_("Method"), method), (_("Ranges"), ranges), (_("People missed"), missed)]
        return rows + [(_("Assumption"), assumption.sentence) for assumption in assumptions(self)]

    def _facility_method(self) -> str:
        if self.model.borders:
            return _(
                "By treating facility. Some patients are given back to the neighbouring districts that they live in."
            )
        return _(
            "By treating facility. Without boundaries the neighbours are not known, so patients who travel are allowed "
            "for only roughly, within each province."
        )

    def reasons(self, row: int) -> Reasons:
        """The strongest factors, the others together, and then the notifications. They multiply up to the rate."""
        summary, factors = super().reasons(row)
        reasons = factors[:_FACTORS_NAMED]
        others = float(np.prod([reason.multiplier for reason in factors[_FACTORS_NAMED:]]))
        if abs(others - 1) >= SMALLEST_SHOWN:
            reasons.append(Reason(_("Other risk factors"), "", others))
        if not factors:
            reasons.append(Reason(_("Risk factors"), _("none are in use"), 1))
        model = self.model
        if model.reports[row]:
            update = float(model.cases()[row] / model.expected[row])
            reasons.append(Reason(_("Its notifications"), self._against_expected(row), update))
        return Reasons(summary, reasons)

    def _against_expected(self, row: int) -> str:
        """It is the residents' count that moves the estimate, wherever they were notified."""
        expected = formats.people(self._expected_notified(row))
        notified = self.areas.notified_used[row]
        residents = self.model.found()[row]
        if abs(notified - residents) < 1:
            return _("{n} notified, {expected} expected", n=formats.count(notified), expected=expected)
        return _("about {n} residents notified, {expected} expected", n=formats.people(residents), expected=expected)

    def _expected_notified(self, row: int) -> float:
        """What a district would notify with SUBsET's cases and its region's detection."""
        return float(self.model.expected[row] / (1 + self.model.gaps.region_odds[row]))

    def remarks(self, row: int) -> list[str]:
        if not self.model.reports[row]:
            return []
        notified = self.areas.notified_used[row]
        visitors = notified - self.model.found()[row]
        travel_shows = abs(visitors) >= max(_NOTABLE_TRAVEL * notified, _FEWEST_TRAVELLERS)
        expected = self._expected_notified(row)
        is_beyond_chance = abs(notified - expected) > 2 * np.sqrt(expected)
        if travel_shows and visitors > 0:
            return [
                _(
                    "About {n} of its patients probably live in other districts. Only notifications by home address "
                    "could tell this for sure from more TB here.",
                    n=formats.estimate(visitors),
                )
            ]
        if travel_shows:
            return [
                _(
                    "About {n} of its residents are probably notified in other districts, and so are not missed. Only "
                    "notifications by home address could tell for sure.",
                    n=formats.estimate(-visitors),
                )
            ]
        if is_beyond_chance and notified * _NOTABLE_RATIO < expected:
            return [_("It notifies few. The data cannot tell whether fewer fall ill here or more are missed.")]
        if is_beyond_chance and notified > expected * _NOTABLE_RATIO and self.areas.is_by_facility[row]:
            return [
                _("It notifies many. The data cannot tell whether more fall ill here or patients come from elsewhere.")
            ]
        return []

    def steady_priorities(self, scope: Scope) -> pd.DataFrame:
        """The districts in `scope` that are a priority under any setting of the spreads, the steadiest first."""
        times = priorities.times_a_priority(self.model, scope.rows(self.areas))
        table = self.districts.join(times.add_prefix("times_by_"), how="inner")
        table = table[table["times_by_number"] + table["times_by_rate"] > 0]
        steadiness = table["times_by_number"] + table["times_by_rate"]
        return table.assign(steadiness=steadiness).sort_values(["steadiness", "missed"], ascending=False)
