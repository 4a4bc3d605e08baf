"""Results as pandas tables, for scripts. Each has the columns of the matching command's CSV."""

import pandas as pd

from tbmodel.models import caveats
from tbmodel.models.burden import Level, estimate_burden
from tbmodel.models.plan import Scope, make_plan
from tbmodel.project import Project


def burden(project: Project, by: Level = "area") -> pd.DataFrame:
    """Cases, rates, detection and people missed, with 95% ranges, under the project's current scenario."""
    table = estimate_burden(project.inputs, project.decisions.sampling).by(by)
    return table.assign(label=caveats.result_label(project.inputs).value)


def action_plan(project: Project) -> pd.DataFrame:
    """Each district's yearly notification targets, ranked by extra people to find."""
    inputs, decisions = project.inputs, project.decisions
    plan = make_plan(
        inputs, decisions.sampling, estimate_burden(inputs, decisions.sampling), decisions.targets, Scope()
    )
    return plan.districts.assign(label=caveats.result_label(inputs).value).reset_index(drop=True)
