"""The Excel action plan. Estimates and targets are formulas on the input sheets; ranges are fixed at export."""

from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from tbmodel import formats
from tbmodel.export.book import COUNT, DATE, PERCENT, PROSE, TEXT, YEAR, Book, Col, Formula, Layout, Styled
from tbmodel.export.input_sheets import InputSheets
from tbmodel.i18n import _
from tbmodel.models import caveats
from tbmodel.models.burden import Burden, estimate_burden
from tbmodel.models.inputs import BASES
from tbmodel.models.plan import Plan, Scope, make_plan
from tbmodel.models.subset import PER
from tbmodel.project import Project
from tbmodel.version import __version__


def action_plan_workbook(project: Project, scope: Scope) -> bytes:
    inputs, decisions = project.inputs, project.decisions
    burden = estimate_burden(inputs, decisions.sampling)
    plan = make_plan(inputs, decisions.sampling, burden, decisions.targets, scope)
    title = _("TB action plan: {place}", place=scope.title(inputs.areas, project.name))
    book, sheets = Book(title, caveats.illustrative_notice(inputs)), InputSheets(project)
    plan_rows = _Rows(_("Action plan"), plan.districts, sheets)
    plan_rows.add_all(_plan_columns(plan_rows, plan))
    estimates = _Rows(_("Estimates"), burden.areas.iloc[scope.rows(inputs.areas)], sheets)
    estimates.add_all(_estimate_columns(estimates))

    _write_summary(book, title, plan_rows, plan, scope.figures(inputs.areas, burden))
    note = _("Ranked by extra people to find, at export. Fill in the yellow columns; set targets on the input sheets.")
    book.sheet(plan_rows.name, title, note, plan_rows.columns, frozen=3, filters=True)
    note = _(
        "Grey columns are 95% ranges, fixed at export. Detection above 100% means patients come from elsewhere, "
        "or the estimate is too low."
    )
    book.sheet(estimates.name, _("Estimates by district"), note, estimates.columns, frozen=2, filters=True)
    _write_totals(book, burden, sheets)
    sheets.write(book)
    book.facts(_("Assumptions"), _("Assumptions and method"), list(_assumptions(project)))
    sheets.write_sources(book)
    _write_log(book, project)
    return book.finish()


class _Rows:
    """A sheet of districts that users may sort: each row finds its own district in the working by number."""

    def __init__(self, name: str, table: pd.DataFrame, sheets: InputSheets) -> None:
        self.name, self.table, self.sheets = name, table, sheets
        self.columns: list[Col] = []
        self._keys: list[str] = []
        self.layout = Layout(name, self._keys, len(table))

    def add_all(self, columns: Iterator[Col]) -> None:
        positions = [
            Formula(f"MATCH({i + 1},{self.sheets.working.column('number')},0)", i + 1) for i in self.table.index
        ]
        label = [caveats.result_label(self.sheets.project.inputs).wording] * len(self.table)
        self.columns = [
            *columns,
            Col("label", _("Label"), label, TEXT),
            Col("position", "", positions, YEAR, hidden=True),
        ]
        self._keys += [column.key for column in self.columns]

    def live(self, key: str, header: str, formula: str, style: str = COUNT, width: float = 13) -> Col:
        """In `formula`, {name} is this row's cell in the column `name`.

        Cells are made lazily, once all columns are known.
        """

        def cells() -> Iterator[Formula]:
            for row, value in enumerate(self.table[key]):
                yield Formula(formula.format_map(_Cells(lambda name, row=row: self.layout.here(name, row))), value)  # type: ignore[misc]

        return Col(key, header, cells(), style, width)

    def looked_up(self, key: str, header: str, source: str, style: str = COUNT) -> Col:
        cell = f"INDEX({source},{{position}})"
        return self.live(key, header, f'IF(ISNUMBER({cell}),{cell},"")', style)

    def ranges(self, key: str, style: str = COUNT) -> Iterator[Col]:
        yield Col(f"{key}_lo", _("Low (fixed at export)"), self.table[f"{key}_lo"], style, 11, fixed=True)
        yield Col(f"{key}_hi", _("High (fixed at export)"), self.table[f"{key}_hi"], style, 11, fixed=True)

    def names(self) -> Iterator[Col]:
        yield Col("area_id", _("Code"), self.table["area_id"], TEXT, 9)
        yield Col("area_name", _("District"), self.table["area_name"], TEXT, 27)
        yield Col("province", _("Province"), self.table["province"], TEXT, 22)


class _Cells(dict[str, str]):
    def __init__(self, find: Callable[[str], str]) -> None:
        self._find = find

    def __missing__(self, key: str) -> str:
        return self._find(key)


def _plan_columns(rows: _Rows, plan: Plan) -> Iterator[Col]:
    working, first = rows.sheets.working, plan.years[0]

    def ranks() -> Iterator[Formula]:
        for row, rank in enumerate(rows.table["rank"]):
            extra = rows.layout.here("extra", row)
            yield Formula(f'IF(ISNUMBER({extra}),RANK({extra},{rows.layout.column("extra")}),"")', rank)

    yield Col("rank", _("Rank"), ranks(), YEAR, 8)
    yield from rows.names()
    yield rows.looked_up("cases", _("People who fall ill each year"), working.column("cases"))
    yield rows.looked_up("notified", _("Notified now"), working.column("notified"))
    yield rows.live("detection", _("Detection now"), 'IF(ISNUMBER({notified}),{notified}/{cases},"")', PERCENT)
    yield rows.looked_up("target_detection", _("Detection target"), working.column("detection"), PERCENT)
    yield rows.looked_up("target_year", _("Target year"), working.column("year"), YEAR)
    extra = 'IF(ISNUMBER({notified}),MAX(0,{target_detection}*{cases}-{notified}),"")'
    yield rows.live("extra", _("Extra people to find each year"), extra)
    yield from rows.ranges("extra")
    for year in plan.years:
        progress = f"MIN(1,{year - first + 1}/({{target_year}}-{first - 1}))"
        goal = f'IF({{target_year}}<={year},{{target_detection}}*{{cases}},"")'
        formula = f"IF(ISNUMBER({{notified}}),{{notified}}+{{extra}}*{progress},{goal})"
        yield rows.live(f"target_{year}", _("To notify in {year}", year=year), formula, width=11)
    empty = [None] * len(rows.table)
    yield Col("activity", _("Activity"), empty, PROSE, 36, editable=True)
    yield Col("owner", _("Owner"), empty, PROSE, 16, editable=True)
    yield Col("date", _("Date"), empty, DATE, 12, editable=True)
    yield Col("budget", _("Budget"), empty, COUNT, 14, editable=True)


def _estimate_columns(rows: _Rows) -> Iterator[Col]:
    working, basis = rows.sheets.working, rows.sheets.inputs.areas.basis
    yield from rows.names()
    yield rows.looked_up("population", _("Population"), working.column("population"))
    yield rows.looked_up("cases", _("People who fall ill each year"), working.column("cases"))
    yield from rows.ranges("cases")
    yield rows.live("rate", _("Rate per 100,000"), f"{{cases}}/{{population}}*{PER}")
    yield from rows.ranges("rate")
    for kind, title in zip(BASES, (_("Detection by facility"), _("Detection by home address")), strict=True):
        notified = f"notified_{kind}"
        yield rows.looked_up(notified, caveats.notified_title(kind), rows.sheets.districts.column(notified))
        yield rows.live(f"cdr_{kind}", title, f'IF(ISNUMBER({{{notified}}}),{{{notified}}}/{{cases}},"")', PERCENT)
        yield from rows.ranges(f"cdr_{kind}", PERCENT)
    yield rows.live(
        "missed", _("People missed"), f'IF(ISNUMBER({{notified_{basis}}}),MAX(0,{{cases}}-{{notified_{basis}}}),"")'
    )
    yield from rows.ranges("missed")


def _write_summary(book: Book, title: str, rows: _Rows, plan: Plan, figures: pd.Series) -> None:
    column, table, basis = rows.layout.column, plan.districts, rows.sheets.inputs.areas.basis
    working = rows.sheets.working.column
    people = f"SUMPRODUCT(SUMIF({working('number')},{column('position')},{working('population')}))"
    cases, notified = f"SUM({column('cases')})", f"SUM({column('notified')})"
    reporting = f"SUMPRODUCT(ISNUMBER({column('notified')})*{column('cases')})"

    def line(text: str, formula: str, key: str, style: str = COUNT, source: Any = figures) -> tuple[str, Any, Any, Any]:
        if key not in ("population", "cases", "rate"):
            formula = f'IF(COUNT({column("notified")})>0,{formula},"")'
        low, high = (Styled(source.get(f"{key}_{end}"), style) for end in ("lo", "hi"))
        return text, Styled(Formula(formula, source[key]), style), low, high

    extra = {"extra": plan.extra, "extra_lo": plan.extra_lo, "extra_hi": plan.extra_hi}
    lines = [
        line(_("Population"), people, "population"),
        line(_("People who fall ill each year"), cases, "cases"),
        line(_("Rate per 100,000"), f"{cases}/{people}*{PER}", "rate"),
        line(_("Notified now"), notified, f"notified_{basis}"),
        line(_("Detection now"), f"{notified}/{reporting}", f"cdr_{basis}", PERCENT),
        line(_("People missed"), f"MAX(0,{reporting}-{notified})", "missed"),
        line(_("Extra people to find each year, by the target year"), f"SUM({column('extra')})", "extra", source=extra),
    ]
    for year in plan.years:
        key = f"target_{year}"
        total = Formula(f'IF(COUNT({column(key)})>0,SUM({column(key)}),"")', table[key].sum(min_count=1))
        lines.append((_("To notify in {year}", year=year), total, None, None))
    # Moving cases between districts leaves their sum alone but not the sum of their squares.
    drift = "+".join(
        f"ABS(SUMSQ({column(key)})/{squares!r}-1)"
        for key in ("cases", "extra", "notified")
        if (squares := float(np.nansum(table[key] ** 2)))
    )
    current, stale = _("Up to date"), _("Out of date: inputs were changed")
    lines.append(
        (
            _("The ranges in this workbook are"),
            Styled(Formula(f'IF({drift}<1E-9,"{current}","{stale}")', current), PROSE),
            None,
            None,
        )
    )
    texts, values, lows, highs = zip(*lines, strict=True)
    columns = [
        Col("figure", _("Figure"), texts, PROSE, 52),
        Col("value", _("Estimate"), values, COUNT, 32),
        Col("lo", _("95% range: low (fixed at export)"), lows, COUNT, 20, fixed=True),
        Col("hi", _("95% range: high (fixed at export)"), highs, COUNT, 20, fixed=True),
    ]
    note = _(
        "Estimates and targets follow the yellow cells on the input sheets. For new ranges, open this file in TB "
        "Planner."
    )
    book.sheet(_("Summary"), title, "\n".join([note, *caveats.caveats(rows.sheets.project.inputs)]), columns)


def _write_totals(book: Book, burden: Burden, sheets: InputSheets) -> None:
    provinces = burden.provinces[burden.provinces["area_id"].isin(sheets.inputs.areas.province_names)]
    table = pd.concat([burden.regions, provinces], ignore_index=True)
    number = {region.name: index + 1 for index, region in enumerate(sheets.inputs.regions)}
    rows = _Rows(_("Provinces and regions"), table, sheets)
    here = Layout(rows.name, ["level", "area_name", "population", "cases"], len(table)).here

    def total(key: str) -> list[Formula]:
        members = [f"({sheets.working.column('region')}={number[name]})" for name in burden.regions["area_id"]]
        members += [
            f"EXACT({sheets.working.column('province')},{here('area_name', r)})"
            for r in range(len(members), len(table))
        ]
        return [
            Formula(f"SUMPRODUCT({m}*{sheets.working.column(key)})", v)
            for m, v in zip(members, table[key], strict=True)
        ]

    rates = [Formula(f"{here('cases', r)}/{here('population', r)}*{PER}", rate) for r, rate in enumerate(table["rate"])]
    columns = [
        Col("level", _("Level"), [_("Region")] * len(burden.regions) + [_("Province")] * len(provinces), TEXT),
        Col("area_name", _("Name"), table["area_name"], TEXT, 32),
        Col("population", _("Population"), total("population"), width=15),
        Col("cases", _("People who fall ill each year"), total("cases")),
        *rows.ranges("cases"),
        Col("rate", _("Rate per 100,000"), rates),
        *rows.ranges("rate"),
    ]
    note = _("Each range comes from the area's own draws. It is not the sum of its districts' ranges.")
    book.sheet(rows.name, _("Estimates by region and province"), note, columns, frozen=2, filters=True)


def _assumptions(project: Project) -> Iterator[tuple[str, str]]:
    inputs, decisions = project.inputs, project.decisions
    yield from ((topic, text) for topic, text in caveats.method(inputs).items())
    yield _("Targets"), caveats.target_method()
    for change in decisions.scenario.describe(project.baseline):
        yield _("Changed from the baseline"), change
    for caveat in caveats.caveats(inputs):
        yield _("Warning"), caveat
    yield _("Results are"), caveats.result_label(inputs).wording
    yield _("Draws"), formats.count(decisions.sampling.draws)
    yield _("Seed"), str(decisions.sampling.seed)
    yield _("Version"), f"TB Planner {__version__}"
    yield _("Exported"), f"{datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    for note in project.notes:
        yield _("How the files were read"), note


def _write_log(book: Book, project: Project) -> None:
    log = project.decisions.log
    columns = [
        Col("time", _("Time (UTC)"), [f"{entry.time:%Y-%m-%d %H:%M}" for entry in log], TEXT, 18),
        Col("change", _("Change"), [entry.text for entry in log], PROSE, 60),
        Col("reason", _("Reason"), [entry.reason for entry in log], PROSE, 60),
    ]
    book.sheet(_("Log"), _("Log of changes"), "" if log else _("Nothing was changed."), columns)
