"""What each page gives and which files it needs, for a project that lacks them."""

from collections.abc import Callable
from typing import NamedTuple

from pages.components.widgets import text
from tbmodel.common.translation import _
from tbmodel.io.examples import example_names
from tbmodel.project import Project
from tbmodel.results.burden.choice import has_estimates
from tbmodel.results.projection.outlook import fitted_forms
from tbmodel.store.starts import Start, example_start

# The part of a project without which a page has nothing to show. Every example has what the other pages need.
_MAIN_PARTS = {"projections": "demography", "facilities": "facilities", "joint": "joint", "simulator": "series"}


class Need(NamedTuple):
    """One file, or one step."""

    title: str
    content: str
    is_met: bool


class Needs(NamedTuple):
    """What a page gives, and what it needs for that."""

    gives: str
    needs: list[Need]


def has_data_for(page: str, project: Project) -> bool:
    """Whether the project has at least the main part of what the page needs."""
    return page not in _MAIN_PARTS or bool(getattr(project, _MAIN_PARTS[page]))


def example_for(page: str) -> Start:
    """The first built-in example that has the page's data."""
    return next(start for start in map(example_start, example_names()) if has_data_for(page, start.project))


def show_needs(page: str, project: Project) -> None:
    """What the page would give, then each file that it needs and whether the project has it."""
    found = _NEEDS.get(page, _districts)(project)
    rows = []
    for need in found.needs:
        label = ("measured", _("You have it")) if need.is_met else ("warning", _("Needed"))
        rows.append((need.title, *label, need.content))
    text.heading(_("What this page gives"))
    text.paragraph(found.gives)
    text.heading(_("What to bring"))
    text.labelled_rows(rows)


def _columns(*names: str) -> str:
    return _("A table with the columns {columns}.", columns=", ".join(names))


def _fit(is_done: bool) -> Need:
    return Need(_("Fit a model"), _("When the files are in, do this on the Data page."), is_done)


def _districts(project: Project) -> Needs:
    gives = _("How many people fall ill and are missed in each district, and a plan with targets and costs.")
    is_met = has_estimates(project)
    needs = [
        Need(_("Figures by district"), _columns("area_name", "population", "notified_facility"), is_met),
        Need(_("People who fall ill each year"), _("Type the national figure, or add WHO's TB burden CSV."), is_met),
    ]
    return Needs(gives, needs)


def _projections(project: Project) -> Needs:
    gives = _("How many adults will have TB in each province in later years, as the population grows and ages.")
    demography = project.demography
    is_fitted = bool(fitted_forms(project))
    needs = [
        Need(_("Census"), _columns("province", "age", "sex", "population"), bool(demography)),
        Need(_("Fertility"), _columns("age", "fertility"), bool(demography and demography.fertility)),
        Need(_("Mortality"), _columns("age", "mortality"), bool(demography and demography.mortality)),
        Need(
            _("Prevalence survey"),
            _columns("cluster", "age", "sex", "stratum", "tested", "cases"),
            bool(project.survey) or is_fitted,
        ),
        _fit(is_fitted),
    ]
    return Needs(gives, needs)


def _facilities(project: Project) -> Needs:
    gives = _("How many people each facility serves, who lives too far away, and where a new one would help most.")
    people = _("A population GeoTIFF, or a table of villages with the columns lon, lat, population.")
    needs = [
        Need(_("Facilities"), _columns("name", "lon", "lat"), bool(project.facilities)),
        Need(_("Where people live"), people, bool(project.surface)),
    ]
    return Needs(gives, needs)


def _joint(project: Project) -> Needs:
    gives = _("How many people fall ill in each district, from a prevalence survey and notifications together.")
    has_survey = bool(project.joint)
    columns = _columns("area_name", "year", "population", "notified")
    again = _("Add it together with the survey, even if you have added it before.")
    needs = [
        Need(_("Figures by district"), columns if has_survey else f"{columns} {again}", has_survey),
        Need(_("Prevalence survey"), _columns("area_name", "survey_tested", "survey_cases"), has_survey),
        Need(
            _("Boundaries"),
            _("Boundaries: GeoJSON, TopoJSON, KML, GeoPackage, or a shapefile with its other files."),
            bool(project.boundaries),
        ),
        _fit("joint" in project.posteriors),
    ]
    return Needs(gives, needs)


def _simulator(project: Project) -> Needs:
    gives = _("How cases and deaths would change if the programme found, cured or prevented more.")
    columns = _columns("year", "population", "cases", "recovered", "deaths")
    content = f"""{columns} {_("Or WHO's TB burden CSV.")}"""
    return Needs(gives, [Need(_("Yearly series"), content, bool(project.series))])


_NEEDS: dict[str, Callable[[Project], Needs]] = {
    "projections": _projections,
    "facilities": _facilities,
    "joint": _joint,
    "simulator": _simulator,
}
