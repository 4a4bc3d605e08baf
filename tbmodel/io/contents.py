"""What a file holds: a whole project, boundaries, or tables of which kinds."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from tbmodel import formats
from tbmodel.i18n import _
from tbmodel.io import project_file, vocabulary, who
from tbmodel.io.choices import Choices
from tbmodel.io.files import InputFile
from tbmodel.io.geo_files import GEO_ENDINGS, SIDECAR_ENDINGS, Features, read_features
from tbmodel.io.numbers import is_number
from tbmodel.io.plan_workbook import is_plan_workbook, read_plan_workbook
from tbmodel.io.roles import chosen_roles, spellings
from tbmodel.io.sheets import Sheet, read_sheets, text_of
from tbmodel.io.subset_workbook import is_subset_workbook, read_subset_workbook
from tbmodel.io.table import Table, find_table
from tbmodel.io.vocabulary import Role, squashed
from tbmodel.problems import InputError, Problem, Question, Report
from tbmodel.project import Project


class Kind(StrEnum):
    AREAS = "areas"
    RISKS = "risks"
    REGIONS = "regions"
    NATIONAL = "national"
    WHO = "who"

    @property
    def wording(self) -> str:
        return {
            Kind.AREAS: _("Figures by district"),
            Kind.RISKS: _("Relative risks"),
            Kind.REGIONS: _("Prevalence by region"),
            Kind.NATIONAL: _("National incidence"),
            Kind.WHO: _("WHO download"),
        }[self]


@dataclass(frozen=True)
class Upload:
    file: InputFile
    choices: Choices = field(default_factory=Choices)


@dataclass
class Contents:
    """What was understood of one file. It is filled in as far as the reading gets, so that it can be shown."""

    upload: Upload
    project: Project | None = None
    features: Features | None = None
    sheet_names: list[str] = field(default_factory=list)
    tables: dict[Kind, Table] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)  # of the district table's variables, or the map's attributes
    years: list[int] = field(default_factory=list)
    year: int | None = None
    headings: set[str] = field(default_factory=set)  # everything that a column could be called in this file


def open_contents(upload: Upload, others: Sequence[Upload], report: Report) -> Contents:
    contents, file, choices = Contents(upload), upload.file, upload.choices
    family = [other.file for other in others if other.file.stem == file.stem]
    with report.collecting(file.name):
        if not file.content.strip():
            raise file.error(_("the file is empty"))
        if file.ending == project_file.ENDING:
            contents.project = project_file.read_project(file)
        elif file.ending in GEO_ENDINGS:
            sidecars = tuple(other for other in family if other.ending in SIDECAR_ENDINGS and file.ending == ".shp")
            contents.features = read_features(file, sidecars, choices.sheet, choices.crs)
            contents.headings = set(contents.features.attributes)
            report.warnings += contents.features.warnings
        elif file.ending not in SIDECAR_ENDINGS:
            _open_sheets(contents, read_sheets(file, choices.encoding), report)
        elif not any(other.ending == ".shp" for other in family):
            raise file.error(_("it is part of a shapefile. Add the .shp file of the same name"))
    return contents


def _open_sheets(contents: Contents, sheets: Sequence[Sheet], report: Report) -> None:
    choices, file = contents.upload.choices, contents.upload.file
    report.warnings += sheets[0].warnings if sheets else ()
    contents.headings = {text_of(cell) for sheet in sheets for row in sheet.rows[:50] for cell in row}
    if is_plan_workbook(sheets):
        contents.project = read_plan_workbook(sheets, choices, report)
        return
    if is_subset_workbook(sheets):
        contents.project = read_subset_workbook(sheets, choices, report)
        return
    contents.sheet_names = [sheet.name for sheet in sheets if sheet.name]
    chosen = [sheet for sheet in sheets if len(sheets) == 1 or squashed(sheet.name) == squashed(choices.sheet)]
    if chosen:
        table = find_table(chosen[0], choices.header_row, report)
        contents.tables[Kind(choices.kind) if choices.kind else _kind(table, choices) or Kind.AREAS] = table
    if len(sheets) == 1 or (chosen and choices.kind):
        return
    found = _tables_by_kind([sheet for sheet in sheets if sheet not in chosen], choices)
    for kind, candidates in found.items():
        if kind in contents.tables or choices.kind not in ("", kind):
            continue
        if len(candidates) > 1 or (choices.sheet and not chosen and kind is Kind.AREAS):
            raise InputError(_sheet_question(file, [sheet.name for sheet in candidates]))
        contents.tables[kind] = find_table(candidates[0], choices.header_row if kind is Kind.AREAS else None, report)
    if not contents.tables:
        raise InputError(_sheet_question(file, contents.sheet_names))
    used = {table.sheet for table in contents.tables.values()}
    if unused := [sheet.name for sheet in sheets if sheet.name not in used and any(sheet.rows)]:
        report.notes.append(Problem(_("sheets not used: {names}", names=formats.listing(unused)), file.name))


def _sheet_question(file: InputFile, names: Sequence[str]) -> Question:
    cause = _("which sheet holds the table: {names}?", names=formats.listing(names))
    return Question(cause, file.name, "", "sheet", options=tuple((name, name) for name in names))


def _tables_by_kind(sheets: Sequence[Sheet], choices: Choices) -> dict[Kind, list[Sheet]]:
    found: dict[Kind, list[Sheet]] = {}
    for sheet in sheets:
        with Report().collecting():  # a cover or notes sheet holds no table, and that is no fault
            if kind := _kind(find_table(sheet, None, Report()), choices):
                found.setdefault(kind, []).append(sheet)
    return found


def _kind(table: Table, choices: Choices) -> Kind | None:
    if who.is_who_table(table):
        return Kind.WHO
    ways = [way for parts in table.header_parts for way in spellings(parts)]
    roles = {role for role in Role if any(vocabulary.tier(role, way) is not None for way in ways)}
    roles |= {role for role in Role if role in chosen_roles(table.headers, choices).values()}
    about_districts = roles & {Role.AREA_ID, Role.AREA_NAME}
    if Role.RR in roles:
        return Kind.RISKS
    if {Role.REGION, Role.PREVALENCE} <= roles and not about_districts:
        return Kind.REGIONS
    if Role.INCIDENCE in roles and not about_districts:
        return Kind.NATIONAL
    has_numbers = any(is_number(cell) for row in table.rows[:50] for cell in row[1:])
    return Kind.AREAS if has_numbers and (about_districts or len(table.rows) > 4) else None
