"""Results as pandas tables, for scripts. Each has the columns of the matching command's CSV."""

import pandas as pd

from tbmodel.common.map_libraries import without_foreign_settings
from tbmodel.models.burden.totals import Level
from tbmodel.models.simulator.settings import SirdModel
from tbmodel.project import ModelName, Project
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.joint.estimates import JointFit
from tbmodel.results.plan.planning import By, Planning
from tbmodel.results.projection.projected import Projected, outlook_named
from tbmodel.results.scope import Scope
from tbmodel.results.simulator.plan_link import forecast_of


@without_foreign_settings()
def burden(project: Project, by: Level = "area", *, model: ModelName | None = "subset") -> pd.DataFrame:
    """Cases, rates, detection and people missed, with 95% ranges. With `model=None`, under the project's own model."""
    return estimates_of(project, model).table(by)


@without_foreign_settings()
def action_plan(project: Project, by: By = "area") -> pd.DataFrame:
    """Each district's yearly notification targets, ranked by extra people to find, with their costs.

    `by` may instead be "activity" or "year", for a row for each of a district's activities or years.
    """
    return Planning(project).table(Scope(), by)


@without_foreign_settings()
def projection(project: Project, scenario: str, to: int = 2030, *, by_province: bool = False) -> pd.DataFrame:
    """Adults with TB in each year. `scenario` is no-improvement, continual, gdp or own."""
    return Projected(project, outlook_named(scenario)).table(to, by_province=by_province)


@without_foreign_settings()
def catchments(project: Project) -> pd.DataFrame:
    """The people and expected cases that each facility serves."""
    return FacilityAccess(project).labelled_table()


@without_foreign_settings()
def joint(project: Project) -> pd.DataFrame:
    """The joint model's estimates for each district and year, from its stored draws."""
    return JointFit(project).table()


@without_foreign_settings()
def sird(project: Project, model: SirdModel | None = None) -> pd.DataFrame:
    """The simulator's yearly table, under the project's settings."""
    return forecast_of(project, model).table()
