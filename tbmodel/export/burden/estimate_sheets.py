"""The workbook's estimates, by district and by province and region. Point estimates are formulas; ranges are fixed."""

from collections.abc import Iterator

import pandas as pd

from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.export.burden.model_sheets import ModelSheets
from tbmodel.export.excel.book import TEXT, Book, Col, Formula, Layout
from tbmodel.export.excel.district_rows import Rows, fixed_range
from tbmodel.export.excel.reports import UNIT_STYLES
from tbmodel.models.shared.areas import BASES, PER
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.measures import Use, district_measures, used_in
from tbmodel.results.scope import Scope


def write_district_estimates(book: Book, estimates: Estimates, scope: Scope, sheets: ModelSheets) -> None:
    table = estimates.districts.iloc[scope.rows(estimates.areas)]
    rows = Rows(_("Estimates"), table, sheets.working.column("number"), estimates.provenance.label.wording)
    rows.add_all([*rows.names(), *_measure_columns(rows, _formulas(sheets))])
    note = _(
        "Grey columns are 95% ranges, fixed at export. A share above 100% means patients come from elsewhere, or the "
        "estimate is too low."
    )
    book.sheet(rows.name, _("Estimates by district"), note, rows.columns, frozen=2, filters=True)


def _measure_columns(rows: Rows, formulas: dict[str, str]) -> Iterator[Col]:
    """A measure that has no formula is written as it stood at export."""
    for measure in used_in(Use.WORKBOOK, district_measures(), rows.table):
        style = UNIT_STYLES[measure.unit]
        if measure.name in formulas:
            yield rows.live(measure.name, measure.title, formulas[measure.name], style)
        else:
            yield Col(measure.name, measure.title, rows.table[measure.name], style, fixed=True)
        if measure.has_range(rows.table):
            yield from fixed_range(rows.table, measure.name, style)


def _formulas(sheets: ModelSheets) -> dict[str, str]:
    def own(layout: Layout, key: str) -> str:
        return f"INDEX({layout.column(key)},{{position}})"

    def if_known(cell: str, formula: str) -> str:
        return f'IF(ISNUMBER({cell}),{formula},"")'

    found = own(sheets.working, "found")
    formulas = {
        "population": own(sheets.working, "population"),
        "cases": own(sheets.working, "cases"),
        "rate": f"{{cases}}/{{population}}*{PER}",
        "missed": if_known(found, f"MAX(0,{{cases}}-{found})"),
        "detection": if_known(found, f"{found}/{{cases}}"),
    }
    for basis in BASES:
        notified = own(sheets.districts, f"notified_{basis}")
        formulas[f"notified_{basis}"] = if_known(notified, notified)
        formulas[f"cdr_{basis}"] = if_known(notified, f"{notified}/{{cases}}")
    return formulas


def write_group_estimates(book: Book, estimates: Estimates, sheets: ModelSheets) -> None:
    """The regions, then the provinces."""
    regions = estimates.burden.regions
    provinces = estimates.burden.provinces.query("area_id != ''")
    table = pd.concat([regions, provinces], ignore_index=True)
    layout = Layout(_("Provinces and regions"), ["level", "area_name", "population", "cases"], len(table))
    working = sheets.working.column
    members = [f"({working('region')}={sheets.region_names.index(name) + 1})" for name in regions["area_id"]]
    for row in range(len(regions), len(table)):
        members.append(f"EXACT({working('province')},{layout.here('area_name', row)})")

    def total(key: str) -> list[Formula]:
        sums = zip(members, table[key], strict=True)
        return [Formula(f"SUMPRODUCT({inside}*{working(key)})", value) for inside, value in sums]

    rates = []
    for row, rate in enumerate(table["rate"]):
        rates.append(Formula(f"{layout.here('cases', row)}/{layout.here('population', row)}*{PER}", rate))
    columns = [
        Col("level", _("Level"), [_("Region")] * len(regions) + [_("Province")] * len(provinces), TEXT),
        Col("area_name", _("Name"), [*map(usual_title, regions["area_name"]), *provinces["area_name"]], TEXT, 32),
        Col("population", _("Population"), total("population"), width=15),
        Col("cases", _("People who fall ill each year"), total("cases")),
        *fixed_range(table, "cases"),
        Col("rate", _("Rate per 100,000"), rates),
        *fixed_range(table, "rate"),
    ]
    note = _("Each range comes from the area's own draws. It is not the sum of its districts' ranges.")
    book.sheet(layout.name, _("Estimates by region and province"), note, columns, frozen=2, filters=True)
