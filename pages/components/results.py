"""Results shared between reruns and visitors. Keys are the frozen inputs themselves, and every cache is bounded."""

from functools import lru_cache

from tbmodel.models import burden as burden_model
from tbmodel.models import chances
from tbmodel.models.burden import Burden
from tbmodel.models.scenario import Scenario
from tbmodel.project import Project

estimate_burden = lru_cache(maxsize=48)(burden_model.estimate_burden)
chance_above = lru_cache(maxsize=16)(chances.chance_above)
chance_among_worst = lru_cache(maxsize=16)(chances.chance_among_worst)


def burden(project: Project) -> Burden:
    return estimate_burden(project.inputs, project.decisions.sampling)


def baseline_burden(project: Project) -> Burden:
    return estimate_burden(Scenario().apply(project.baseline), project.decisions.sampling)
