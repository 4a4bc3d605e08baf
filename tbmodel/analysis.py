"""From a project to each model's inputs, with the sources and warnings that go with its results.

Pages, commands and exports all come through here, so they cannot disagree.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

import numpy as np

from tbmodel.i18n import _
from tbmodel.models import caveats
from tbmodel.models.district_model import DistrictModel, Subset
from tbmodel.models.joint import JOINT, VALIDATION, JointEstimates
from tbmodel.models.projection import ProjectionInputs, projection
from tbmodel.models.series import Series
from tbmodel.models.sird import Simulation, simulate
from tbmodel.models.subset import PER
from tbmodel.models.surface import Placement, Spread, Surface, place, spread_projection
from tbmodel.models.survey import AGE_FORMS, AgeForm, posterior_name
from tbmodel.models.trend import Outlook
from tbmodel.problems import LackingInputError
from tbmodel.project import Project
from tbmodel.provenance import Label, Provenance, Source

_Part = TypeVar("_Part")
_CATCHMENT_DRAWS = 1_000


def need(part: _Part | None, what: str, field: str) -> _Part:
    if part is None:
        raise LackingInputError(what, field)
    return part


def _present(sources: Iterable[tuple[str, object]]) -> tuple[tuple[str, Source], ...]:
    return tuple(
        (title, source) for title, part in sources if isinstance(source := getattr(part, "source", None), Source)
    )


def subset_provenance(project: Project) -> Provenance:
    sources = (*caveats.sources(project.inputs).values(), *_present([(_("Boundaries"), project.boundaries)]))
    return Provenance(sources, tuple(caveats.caveats(project.inputs)))


def has_joint(project: Project) -> bool:
    return project.joint is not None and JOINT in project.posteriors


_joint_estimates = lru_cache(maxsize=4)(JointEstimates)


def joint_estimates(project: Project) -> JointEstimates:
    what = _("draws of the joint model. They are made offline, with “tbplan fit joint”")
    return _joint_estimates(need(project.joint, what, "joint"), need(project.posteriors.get(JOINT), what, "joint"))


def joint_provenance(project: Project) -> Provenance:
    estimates = joint_estimates(project)
    sources = _present([(_("District counts and covariates"), estimates.data), (_("Boundaries"), project.boundaries)])
    doubts = tuple(estimates.posterior.flags(estimates.data.digest))
    return Provenance(sources, tuple(estimates.caveats()), doubts)


def validation_doubts(project: Project) -> list[str]:
    return list(project.posteriors[VALIDATION].flags(joint_estimates(project).data.digest))


def series_of(project: Project) -> Series:
    return need(
        project.series, _("yearly cases, recoveries and deaths: your own table, or WHO's burden file"), "series"
    )


def simulation(project: Project) -> tuple[Simulation, Provenance]:
    series, settings = series_of(project), project.decisions.sird
    result = simulate(series, settings, project.decisions.sampling.seed)
    sources = _present([(_("Yearly cases, recoveries and deaths"), series)])
    if settings.model == "published":  # so that its figures carry a label wherever they go
        sources += ((_("The published rates"), Source(Label.ILLUSTRATIVE, _("Reproduced with the paper's errors"))),)
    return result, Provenance(sources, doubts=result.warnings)


def uses_joint(project: Project) -> bool:
    return has_joint(project) and (project.decisions.plan_model == "joint" or project.burden_inputs is None)


def district_model(project: Project) -> tuple[DistrictModel, Provenance]:
    """The estimates that the action plan and the catchments rest on."""
    if uses_joint(project):
        return joint_estimates(project), joint_provenance(project)
    return Subset(project.inputs, project.decisions.sampling), subset_provenance(project)


def can_project(project: Project) -> bool:
    demography = project.demography
    fitted = any(posterior_name(form) in project.posteriors for form in AGE_FORMS)
    return bool(fitted and demography and demography.fertility and demography.mortality)


def projection_inputs(project: Project) -> ProjectionInputs:
    demography = need(
        project.demography, _("a census by province, age and sex, with fertility and mortality rates"), "demography"
    )
    need(demography.fertility and demography.mortality, _("fertility and mortality rates by age"), "demography")
    settings = project.decisions.projection
    fitted: list[AgeForm] = [
        form for form in (settings.age_form, *AGE_FORMS) if posterior_name(form) in project.posteriors
    ]
    form: AgeForm = need(
        next(iter(fitted), None),
        _("draws of the survey model. They are made offline, with “tbplan fit survey”"),
        "demography",
    )
    return ProjectionInputs(
        demography,
        project.posteriors[posterior_name(form)],
        project.trend,
        replace(settings, age_form=form),
        project.decisions.sampling.seed,
    )


def projection_provenance(project: Project) -> Provenance:
    inputs = projection_inputs(project)
    demography = inputs.demography
    parts = [
        (_("Survey records"), project.survey),
        (_("Census"), demography.census),
        (_("Ages within the census's bands"), demography.age_pattern),
        (_("Fertility"), demography.fertility),
        (_("Mortality"), demography.mortality),
        (_("Urbanisation"), demography.urban_shares),
        (_("Province totals"), demography.totals),
        (_("Decline between surveys"), project.trend.decline),
        (_("GDP per head"), project.trend.gdp),
        (_("Population surface"), project.surface),
        (_("Boundaries"), project.province_boundaries),
    ]
    notes = []
    if demography.age_pattern is None and np.diff(demography.census.band_starts).max(initial=99) > 10:
        notes.append(
            _("The census has wide age bands and no age pattern was given, so the ages inside them are assumed.")
        )
    if cells := province_cells(project):
        notes += cells.caveats()
    doubts = tuple(inputs.posterior.flags(project.survey.digest if project.survey else None))
    return Provenance(_present(parts), tuple(notes), doubts)


def province_cells(project: Project) -> Placement | None:
    if not (project.surface and project.province_boundaries and project.demography):
        return None
    return place(project.surface, project.province_boundaries, project.demography.census.areas)


@dataclass(frozen=True, eq=False)
class Demand:
    """People and expected cases on the population surface. `placement` is None without boundaries."""

    surface: Surface
    spread: Spread
    placement: Placement | None
    provenance: Provenance
    cases_are: str  # what the cases count; blank if there are none
    is_projected: bool = False


@lru_cache(maxsize=6)
def _projected_spread(inputs: ProjectionInputs, outlook: Outlook, cells: Placement, year: int) -> Spread:
    inputs.require_year(year)
    cells.require_every_area()
    return spread_projection(projection(inputs, outlook), cells, year)


def projected_spread(project: Project, outlook: Outlook, year: int) -> Spread:
    cells = need(province_cells(project), _("a population surface and the provinces' boundaries"), "surface")
    return _projected_spread(projection_inputs(project), outlook, cells, year)


@lru_cache(maxsize=4)
def _district_spread(model: DistrictModel, cells: Placement) -> Spread:
    rates = np.empty((len(model.areas), min(model.draws, _CATCHMENT_DRAWS)), dtype=np.float32)
    for rows, drawn in model.rate_draws():
        rates[rows] = drawn[:, : rates.shape[1]]
    people = cells.surface.people
    point = model.cases() / model.areas.population.array
    return Spread(people, np.maximum(cells.area, 0)[:, None], (people * (cells.area >= 0))[:, None], point, rates / PER)


@lru_cache(maxsize=4)
def _own_spread(surface: Surface) -> Spread:
    cases = surface.people * np.nan if surface.cases is None else surface.cases
    return Spread(surface.people, np.zeros((len(cases), 1), dtype=int), cases[:, None], np.ones(1), None)


def demand(project: Project, outlook: Outlook = Outlook.NO_IMPROVEMENT, year: int | None = None) -> Demand:
    """Cases come from the surface itself, else the projection, else the district model, else there are none."""
    surface = need(project.surface, _("a population surface: a GeoTIFF, or villages with coordinates"), "facilities")
    listed = need(project.facilities, _("a list of facilities with coordinates"), "facilities")
    own = Provenance(_present([(_("Population surface"), surface), (_("Facilities"), listed)]))
    has_districts = bool(project.boundaries and (project.burden_inputs or has_joint(project)))
    model, behind = district_model(project) if has_districts else (None, Provenance())
    cells = province_cells(project) or (
        place(surface, project.boundaries, model.areas) if model and project.boundaries else None
    )
    if surface.cases is not None:
        return Demand(surface, _own_spread(surface), cells, own, _("Cases, as given with the population"))
    if can_project(project) and cells and cells is province_cells(project):
        spread = projected_spread(project, outlook, year or projection_inputs(project).years[0])
        return Demand(
            surface, spread, cells, own + projection_provenance(project), _("Adults with TB at any one time"), True
        )
    if model and project.boundaries:
        cells = place(surface, project.boundaries, model.areas)
        provenance = own + behind + Provenance(caveats=tuple(cells.caveats()))
        return Demand(surface, _district_spread(model, cells), cells, provenance, _("People who fall ill each year"))
    missing = _("The project has no TB estimates for these places, so only people are counted.")
    return Demand(surface, _own_spread(surface), cells, own + Provenance(caveats=(missing,)), "")
