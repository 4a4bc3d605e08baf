"""The joint model as a project's district model. It stands for the last year of notifications, and for all forms."""

from functools import cached_property, lru_cache

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.models.burden.totals import Level
from tbmodel.models.joint.estimates import JointEstimates
from tbmodel.project import Project
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.joint.estimates import JointFit, has_joint

_in_all_forms = lru_cache(maxsize=4)(JointEstimates.in_all_forms)


class JointDistrictEstimates(Estimates):
    name = "joint"

    @staticmethod
    def title() -> str:
        return _("Survey estimates")

    @staticmethod
    def is_possible(project: Project) -> bool:
        return has_joint(project)

    @cached_property
    def fit(self) -> JointFit:
        return JointFit(self.project)

    @property
    def model(self) -> JointEstimates:
        return _in_all_forms(self.fit.model)

    @property
    def provenance(self) -> Provenance:
        counted = self.fit.data.counted
        if counted is None or counted.notified == "all":
            return self.fit.provenance
        if counted.to_all_forms is None:
            too_few = _(
                "These figures count only adults with confirmed TB of the lungs, so a plan on them is too small. Give "
                "the share of all notified people who are confirmed adults on the Data page. Or add WHO's "
                "notifications file, and fit again."
            )
            return self.fit.provenance + Provenance(doubts=(too_few,))
        converted = _(
            "The survey estimates count confirmed adults. Here their cases and notifications are multiplied by "
            "{factor}, to count all forms and ages.",
            factor=formats.two_decimals(counted.to_all_forms),
        )
        return self.fit.provenance + Provenance(caveats=(converted,))

    @property
    def year(self) -> int:
        return self.fit.years[-1]

    def by(self, level: Level) -> pd.DataFrame:
        """The one region is named here, in the caller's language, since the cached tables serve every visitor."""
        table = super().by(level)
        name = _("Whole country")
        if level == "region":
            return table.assign(area_id=name, area_name=name)
        return table.assign(region=name) if "region" in table else table

    def method(self) -> list[tuple[str, str]]:
        return self.fit.method(self.model.data)
