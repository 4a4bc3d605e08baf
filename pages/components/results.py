"""Results shared between reruns and visitors. Keys are the frozen inputs themselves, and every cache is bounded."""

from functools import lru_cache

from tbmodel.models import chances
from tbmodel.models.burden import Burden
from tbmodel.models.district_model import Subset
from tbmodel.models.scenario import Scenario
from tbmodel.planning import burden_of
from tbmodel.project import Project

chance_above = lru_cache(maxsize=16)(chances.chance_above)
chance_among_worst = lru_cache(maxsize=16)(chances.chance_among_worst)


def subset(project: Project) -> Subset:
    return Subset(project.inputs, project.decisions.sampling)


def burden(project: Project) -> Burden:
    return burden_of(subset(project))


def burden_under(project: Project, scenario: Scenario) -> Burden:
    return burden_of(Subset(scenario.apply(project.baseline), project.decisions.sampling))


def baseline_burden(project: Project) -> Burden:
    return burden_under(project, Scenario())
