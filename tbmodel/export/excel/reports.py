"""Workbooks of fixed results: some tables, then the assumptions, sources and log that go with them."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.provenance import Provenance
from tbmodel.common.retelling import retold
from tbmodel.common.translation import _
from tbmodel.common.usual_names import source_notes
from tbmodel.common.version import __version__
from tbmodel.export.excel.book import COUNT, DECIMAL, PERCENT, PROSE, TEXT, Book, Col
from tbmodel.io.exported.carried import CARRIED, carried_cells
from tbmodel.project import Project
from tbmodel.results.measures import Measure, Unit

UNIT_STYLES = {
    Unit.COUNTED: COUNT,
    Unit.ESTIMATED: COUNT,
    Unit.PEOPLE: COUNT,
    Unit.MONEY: COUNT,
    Unit.DECIMAL: DECIMAL,
    Unit.SHARE: PERCENT,
    Unit.CHANCE: PERCENT,
    Unit.CHANGE: "0.0%",
}


def open_book(title: str, provenance: Provenance) -> Book:
    return Book(title, " ".join(filter(None, [provenance.notice, *provenance.doubts])), provenance.is_illustrative)


def text(table: pd.DataFrame, key: str, header: str, width: float = 26) -> Col:
    return Col(key, header, table[key], TEXT, width)


def figure(table: pd.DataFrame, key: str, header: str, style: str = COUNT) -> Iterator[Col]:
    """A column, followed by its range if the table has one."""
    yield Col(key, header, table[key], style, 14)
    if f"{key}_lo" in table:
        yield Col(f"{key}_lo", _("95% range: low"), table[f"{key}_lo"], style, 11, fixed=True)
        yield Col(f"{key}_hi", _("95% range: high"), table[f"{key}_hi"], style, 11, fixed=True)


def measured(table: pd.DataFrame, measures: Iterable[Measure]) -> Iterator[Col]:
    """Each measure's column, followed by its range."""
    for measure in measures:
        yield from figure(table, measure.name, measure.title, UNIT_STYLES[measure.unit])


def write_assumptions(book: Book, project: Project, provenance: Provenance, method: Iterable[tuple[str, str]]) -> None:
    rows = [
        *method,
        *((_("Warning"), warning) for warning in (*provenance.doubts, *provenance.caveats)),
        (_("Results are"), provenance.label.wording),
        (_("Seed"), str(project.decisions.sampling.seed)),
        (_("Version"), f"TB Planner {__version__}"),
        (_("Exported"), f"{formats.moment(datetime.now(UTC))} UTC"),
        *((_("How the files were read"), note) for note in retold(project.notes)),
    ]
    book.facts(_("Assumptions"), _("Assumptions and method"), rows)


def write_sources(book: Book, provenance: Provenance, *hidden: Col) -> None:
    columns = [
        Col("title", _("Input"), [title for title, _source in provenance.sources], PROSE, 42),
        Col("shown", _("Label"), [source.label.wording for _title, source in provenance.sources], TEXT, 16),
        Col("note", _("Source"), source_notes(source.note for _title, source in provenance.sources), PROSE, 85),
        Col("label", "", [source.label.value for _title, source in provenance.sources], TEXT, hidden=True),
    ]
    note = _(
        "Measured: published figures. Derived: worked out by the rule given. Illustrative: simulated. User's: "
        "supplied or edited by the user."
    )
    book.sheet(_("Sources"), _("Where each input came from"), note, [*columns, *hidden])


def write_log(book: Book, project: Project) -> None:
    log = project.decisions.log
    columns = [
        Col("time", _("Time (UTC)"), [f"{entry.time:%Y-%m-%d %H:%M}" for entry in log], TEXT, 18),
        Col("change", _("What was changed"), [entry.text for entry in log], PROSE, 60),
        Col("reason", _("Reason"), [entry.reason for entry in log], PROSE, 60, editable=True),
    ]
    book.sheet(_("Log"), _("Log of changes"), "" if log else _("Nothing was changed."), columns)


def write_carried(book: Book, project: Project) -> None:
    """A hidden sheet with what no cell shows, for when the workbook is opened again."""
    note = _("TB Planner reads this sheet when it opens the workbook. Leave it as it is.")
    columns = [Col(CARRIED, "", carried_cells(project), TEXT, 60), Col("spare", "", [], TEXT, 60)]
    book.sheet("TB Planner", "TB Planner", note, columns)
    book.hide("TB Planner")


def close_book(book: Book, project: Project, provenance: Provenance, method: Iterable[tuple[str, str]]) -> bytes:
    write_assumptions(book, project, provenance, method)
    write_sources(book, provenance)
    write_log(book, project)
    return book.finish()
