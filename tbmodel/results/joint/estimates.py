"""The joint model's stored fit, as every page, command and export gets it."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.problems import need
from tbmodel.common.provenance import Provenance, titled_sources
from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.models.joint.estimates import JOINT, JointEstimates
from tbmodel.models.joint.inputs import JointData
from tbmodel.models.shared.areas import Areas
from tbmodel.project import Project
from tbmodel.results.fits import convergence, fit_doubts
from tbmodel.results.joint.assumptions import assumed_values, assumptions_of, results_count
from tbmodel.results.joint.caveats import fit_caveats
from tbmodel.results.measures import Use, for_scripts, joint_measures, used_in

_estimates = lru_cache(maxsize=4)(JointEstimates)


def has_joint(project: Project) -> bool:
    return project.joint is not None and JOINT in project.posteriors


def constant_incidence_assumption() -> str:
    return _(
        "The model takes incidence to be the same every year, so any rise in notifications is read as a higher share "
        "found and notified."
    )


def effects_note() -> str:
    return _(
        "The ratio for one standard deviation more of the covariate. These are associations between districts, "
        "not causes."
    )


@dataclass(frozen=True, eq=False)
class JointFit:
    project: Project

    @cached_property
    def model(self) -> JointEstimates:
        """Raises LackingInputError if the project has no draws."""
        needed = _("survey estimates. Fit the joint model on the Data page, or with “tbplan fit joint”")
        data = need(self.project.joint, needed, "joint")
        return _estimates(data, need(self.project.posteriors.get(JOINT), needed, "joint"))

    @property
    def data(self) -> JointData:
        return self.model.data

    @property
    def areas(self) -> Areas:
        return self.data.areas

    @property
    def years(self) -> list[int]:
        return [int(year) for year in self.data.years]

    @cached_property
    def provenance(self) -> Provenance:
        parts = [(_("District counts and covariates"), self.data), (_("Boundaries"), self.project.boundaries)]
        doubts = fit_doubts(self.model.posterior, self.data.digest)
        of_the_fit = Provenance(titled_sources(parts), tuple(fit_caveats(self.model)), tuple(doubts))
        return of_the_fit + assumptions_of(self.data)

    def convergence(self) -> str:
        return convergence(self.model.posterior)

    def districts(self, year: int) -> pd.DataFrame:
        return self.model.table(year)

    def over_time(self, rows: list[int]) -> pd.DataFrame:
        """For some districts together: what was notified each year, against what the model expects."""
        return self.model.over_time(rows)

    @cached_property
    def every_year(self) -> pd.DataFrame:
        return pd.concat(map(self.districts, self.years), ignore_index=True)

    def table(self) -> pd.DataFrame:
        """The table that scripts get, in Python or as CSV."""
        measures = used_in(Use.CSV, joint_measures(), self.every_year)
        table = for_scripts(self.every_year, ["area_id", "area_name", "province", "year"], measures, self.provenance)
        counts = self.data.counted.notified if self.data.counted else "unknown"
        return table.assign(counts=counts, borrowed=" ".join(self.data.duration.borrowed) or "none")

    def effects(self) -> pd.DataFrame:
        """Each covariate's ratio, with what it acts `on` in words."""
        table = self.model.effects()
        acts_on = {"incidence": _("Incidence"), "completeness": _("Odds of being notified")}
        return table.assign(covariate=table["covariate"].map(usual_title), on=table["on"].map(acts_on))

    def reading_note(self) -> str:
        """What to know when reading any of its figures."""
        return f"{results_count(self.data)} {constant_incidence_assumption()}"

    def method(self, shown: JointData | None = None) -> list[tuple[str, str]]:
        """`shown` are the data behind the figures that it goes with, if they have been converted."""
        method = _(
            "Henry and colleagues. Notifications show incidence × the share found and notified. The prevalence survey, "
            "with an assumed duration of illness, separates the two. Neighbouring districts inform each other."
        )
        duration = _(
            "{a} − {b} × the share found and notified, in years.",
            a=formats.number(round(self.model.duration.longest, 3)),
            b=formats.number(round(self.model.duration.shortening, 3)),
        )
        uneven_years = _("Every year is taken to lie on the trend, as in the published model.")
        if self.data.year_effects:
            uneven_years = _(
                "National notifications may depart from their trend in any year. The published model does not allow "
                "that."
            )
        return [
            (_("Method"), method),
            (_("Main assumption"), constant_incidence_assumption()),
            (_("Duration of illness"), duration),
            *assumed_values(shown or self.data),
            (_("Uneven years"), uneven_years),
            (_("The fit"), self.convergence()),
        ]
