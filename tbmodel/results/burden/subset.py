"""District estimates by SUBsET, as published."""

from functools import cached_property
from typing import ClassVar

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.provenance import Provenance, titled_sources
from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.models.burden.district_model import DistrictModel
from tbmodel.models.burden.explain import explain_district
from tbmodel.models.burden.inputs import BurdenInputs
from tbmodel.models.burden.subset_draws import Subset
from tbmodel.project import ModelName, Project
from tbmodel.results.burden import caveats
from tbmodel.results.burden.assumptions import assumptions
from tbmodel.results.burden.estimates import Estimates, Reason, Reasons
from tbmodel.results.burden.notifications import Notifications
from tbmodel.results.burden.titles import describe_scenario, factor_title, input_sources

SMALLEST_SHOWN = 0.005


class SubsetEstimates(Estimates):
    name: ClassVar[ModelName] = "subset"

    @staticmethod
    def title() -> str:
        return "SUBsET"

    @staticmethod
    def is_possible(project: Project) -> bool:
        return project.burden_inputs is not None

    @property
    def inputs(self) -> BurdenInputs:
        return self.project.inputs

    @cached_property
    def model(self) -> DistrictModel:
        decisions = self.project.decisions
        return Subset(self.inputs, decisions.sampling, decisions.spreads.burden)

    @property
    def assumed(self) -> tuple[str, ...]:
        return ("burden",)

    @property
    def year(self) -> int | None:
        return self.inputs.year

    @cached_property
    def notifications(self) -> Notifications:
        return Notifications(self.project)

    @cached_property
    def districts(self) -> pd.DataFrame:
        return self.burden.areas.assign(notification_change=self.notifications.rate_change())

    @cached_property
    def provenance(self) -> Provenance:
        shapes = titled_sources([(_("Boundaries"), self.project.boundaries)])
        sources = (*input_sources(self.inputs).values(), *shapes)
        of_inputs = (*self.notifications.caveats(), *caveats.input_caveats(self.inputs))
        return Provenance(sources, of_inputs) + self._own_provenance()

    def _own_provenance(self) -> Provenance:
        return Provenance(caveats=tuple(caveats.subset_caveats(self.inputs)))

    def method(self) -> list[tuple[str, str]]:
        changes = describe_scenario(self.project.decisions.scenario, self.project.baseline)
        used = self._facility_method() if self.areas.is_by_facility.any() else _("By the patient's home address.")
        return [
            *self._model_method(),
            (_("Notifications used"), used),
            *((_("Changed from the baseline"), change) for change in changes),
        ]

    def _model_method(self) -> list[tuple[str, str]]:
        method = _(
            "SUBsET (Parwati and colleagues). The national total is shared among regions by survey prevalence and "
            "population, then among each region's districts by population and risk factors."
        )
        ranges = _(
            "95% ranges from the national total, the regional prevalences, the relative risks and the assumption "
            "below. They leave out errors in populations and shares."
        )
        missed = _("People who fall ill minus people notified, and never below 0.")
        rows = [(_("Method"), method), (_("Ranges"), ranges), (_("People missed"), missed)]
        return rows + [(_("Assumption"), assumption.sentence) for assumption in assumptions(self)]

    def _facility_method(self) -> str:
        return _("By treating facility, so a district that treats its neighbours' patients looks better.")

    def reasons(self, row: int) -> Reasons:
        figures = self.districts.iloc[row]
        summary = _(
            "Why it is {change} against the average of {rate} ({region})",
            change=formats.change(figures["against_population"]),
            region=usual_title(figures["region"]) if len(self.inputs.regions) > 1 else self.project.title,
            rate=formats.estimate(figures["rate_population_only"]),
        )
        explanation = explain_district(self.inputs, row)
        reasons = []
        for effect in explanation.effects:
            here = formats.percent(effect.share)
            detail = _("{here} here, {there} in the region", here=here, there=formats.percent(effect.region_share))
            if effect.was_blank:
                detail = _("not known; taken as {here}", here=here)
            reasons.append(Reason(factor_title(effect.factor), detail, effect.multiplier))
        if abs(explanation.overlap - 1) >= SMALLEST_SHOWN:
            reasons.append(Reason(_("Overlap between factors"), "", explanation.overlap))
        return Reasons(summary, reasons)
