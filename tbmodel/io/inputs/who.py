"""WHO's CSV downloads from the global TB database: one row for each country and year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from tbmodel.common import formats
from tbmodel.common.problems import InputError, Problem, Question, Report
from tbmodel.common.provenance import Label, Source
from tbmodel.common.translation import _
from tbmodel.io.inputs.declaration import Kind
from tbmodel.io.inputs.risk_tables import National, read_estimates
from tbmodel.io.tables.choices import Choices
from tbmodel.io.tables.number_columns import read_numbers
from tbmodel.io.tables.table import Table
from tbmodel.io.words.vocabulary import squashed
from tbmodel.models.shared.uncertainty import Floats

INCIDENCE = "e_inc_num"
NOTIFIED = "c_newinc"
_SAME_POPULATION = 0.15  # censuses and the UN's estimates often differ by a tenth
_WHO_NUMBERS = Choices(decimal=".")


def is_who_table(table: Table) -> bool:
    headers = set(table.headers)
    return {"country", "iso3", "year"} <= headers and not headers.isdisjoint({"g_whoregion", "iso_numeric"})


WHO = Kind(
    "who",
    lambda: _("WHO download"),
    "one of WHO's CSV downloads, such as burden, notifications or outcomes; may be repeated",
    fits=lambda clues: is_who_table(clues.table),
    many=True,
)


@dataclass(frozen=True)
class WhoFiles:
    """All of WHO's files that were given. `country_rows` and `country_year` pick from each."""

    tables: Sequence[Table]
    country: str
    year: int | None  # of the districts' figures
    beside_districts: bool  # they came for a district table's sake, so what else they lack is no fault
    report: Report


def country_rows(table: Table, country: str) -> Table:
    """The rows of one country, given by name or ISO code."""
    names, codes = (table.texts(table.headers.index(header)) for header in ("country", "iso3"))
    wanted = squashed(country) or (squashed(names[0]) if len(set(names)) == 1 else "?")
    rows = [row for row, pair in enumerate(zip(names, codes, strict=True)) if wanted in map(squashed, pair)]
    if not rows:
        cause = _("it has no country “{name}”", name=country) if country else _("it covers many countries. Which one?")
        options = tuple(dict(zip(codes, names, strict=True)).items())
        raise InputError(Question(cause, table.file, "", "country", options=options))
    return table.keeping(rows)


def country_year(table: Table, country: str, year: int | None) -> Table:
    table = country_rows(table, country)
    years = table.texts(table.headers.index("year"))
    if str(year) not in years:
        cause = (
            _("it has nothing for {year}. Which year should be used?", year=year)
            if year
            else _("which year should be used?")
        )
        raise InputError(Question(cause, table.file, "", "year", options=tuple((y, y) for y in reversed(years))))
    return table.keeping([years.index(str(year))])


def figure(row: Table, header: str) -> float | None:
    return read_numbers(row, row.headers.index(header), _WHO_NUMBERS)[0] if header in row.headers else None


def column(table: Table, header: str) -> Floats:
    if header not in table.headers:
        raise InputError(table.problem(_("it has no column “{name}”", name=header)))
    return np.array(read_numbers(table, table.headers.index(header), _WHO_NUMBERS), dtype=float)


def national_incidence(row: Table, population: float | None, coverage: str, report: Report) -> National:
    """WHO's estimate. If the districts are only part of the country, the user says whether to scale it down."""
    columns = [
        row.headers.index(h) if h in row.headers else None for h in (INCIDENCE, f"{INCIDENCE}_lo", f"{INCIDENCE}_hi")
    ]
    (incidence,) = read_estimates(row, columns, [_("the incidence")], _WHO_NUMBERS)
    country, year = (row.texts(row.headers.index(header))[0] for header in ("country", "year"))
    note = _("WHO's estimate for {country} in {year}, global TB database", country=country, year=year)
    national = National(incidence, Source(Label.MEASURED, note), int(year), country)
    everyone = figure(row, "e_pop_num")
    if not population or not everyone:
        return national
    share = population / everyone
    if coverage == "part":
        rule = _("{note}, × these districts' {share} of its population", note=note, share=formats.fine_percent(share))
        return replace(
            national,
            incidence=incidence.moved_to(incidence.value * share),
            source=Source(Label.DERIVED, rule),
            country="",
        )
    if abs(share - 1) <= _SAME_POPULATION:
        return national
    cause = _(
        "the districts hold {share} of the people that WHO counts in {country}",
        share=formats.percent(share),
        country=country,
    )
    if coverage == "whole":
        report.warnings.append(Problem(cause, row.file))
        return national
    options = (
        ("part", _("They are part of the country: apply the national rate to them")),
        ("whole", _("They are the whole country: use the full figure")),
    )
    raise InputError(Question(cause, row.file, "", "coverage", options=options))
