"""Telling a table's real rows from its totals, section headings and footnotes."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from tbmodel import formats
from tbmodel.i18n import _
from tbmodel.io import vocabulary
from tbmodel.io.choices import Choices
from tbmodel.io.numbers import as_number, is_blank, is_number
from tbmodel.io.sheets import text_of
from tbmodel.io.table import Table
from tbmodel.io.vocabulary import words
from tbmodel.models.uncertainty import Floats
from tbmodel.problems import InputError, Question, Report

_KEEP, _SKIP = "keep", "skip"


@dataclass(frozen=True)
class Body:
    """The real rows, each with what the section headings above it said."""

    table: Table
    provinces: list[str]
    area_types: list[str]


@dataclass(frozen=True)
class Keys:
    """The columns that say which thing a row is about."""

    name: int
    code: int | None = None
    province: int | None = None
    others: tuple[int, ...] = ()  # year, sex and the like


def real_rows(table: Table, keys: Keys, choices: Choices, report: Report, *, sums: bool = True) -> Body:
    """Every row that is left out is reported, with the way to bring it back.

    `sums` also looks for unlabelled totals.
    """
    labels = [name or code for name, code in zip(table.texts(keys.name), table.texts(keys.code), strict=True)]
    labels = [label or text_of(next(c for c in row if c != "")) for label, row in zip(labels, table.rows, strict=True)]
    sections = _sections(table, keys, labels)
    left_out = {row: _("a note") for row in _footnotes(table, labels)}
    left_out |= {row: _("a heading") for row in sections if row not in left_out}
    totals = [
        row for row in range(len(labels)) if row not in left_out and _is_called_total(table, keys, row, labels[row])
    ]
    left_out |= {row: _("a total") for row in totals}
    if sums:
        _check_total(table, keys, [row for row in range(len(labels)) if row not in left_out], totals, report)
        left_out |= {row: _("a total") for row in _unlabelled_totals(table, keys, left_out, choices)}

    kept, provinces, area_types = [], [], []
    province = area_type = ""
    for row, number in enumerate(table.row_numbers):
        verdict = choices.rows.get(str(number))
        if verdict == _KEEP or (verdict is None and row not in left_out):
            left_out.pop(row, None)
            kept.append(row)
            provinces.append(province)
            area_types.append(area_type)
        elif row in sections and _is_area_type(labels[row]):
            area_type = labels[row]
        elif row in sections:
            province, area_type = labels[row].rstrip(": "), ""
    _report_left_out(table, labels, left_out, report)
    if not kept:
        raise InputError(table.problem(_("there are no rows of data under the header")))
    return Body(table.keeping(kept), provinces, area_types)


def _report_left_out(table: Table, labels: list[str], left_out: dict[int, str], report: Report) -> None:
    for reason in dict.fromkeys(left_out.values()):
        rows = sorted(row for row, why in left_out.items() if why == reason)
        texts = formats.listing((f"“{labels[row][:40]}”" for row in rows), 4)
        report.notes.append(table.problem(_("left out as {reason}: {texts}", reason=reason, texts=texts), rows))


def _is_area_type(label: str) -> bool:
    return bool(words(label)) and all(word in vocabulary.AREA_TYPES for word in words(label))


def _reads_as_note(label: str) -> bool:
    first = next(iter(words(label)), "")
    return first in vocabulary.FOOTER_WORDS or label[0] in "*#(©" or ": " in label or len(label.split()) > 5


def _footnotes(table: Table, labels: list[str]) -> Iterator[int]:
    """Rows at the end with no figures, which read like notes or stand apart. Anything after a note is one too."""
    start = len(labels)
    while start and not any(map(is_number, table.rows[start - 1][1:])) and _filled(table, start - 1) <= 2:
        start -= 1
    in_notes = False
    for row in range(max(start, 1), len(labels)):
        apart = table.row_numbers[row] > table.row_numbers[row - 1] + 1 and _filled(table, row) == 1
        if in_notes := in_notes or apart or _reads_as_note(labels[row]):
            yield row


def _filled(table: Table, row: int) -> int:
    return sum(cell != "" for cell in table.rows[row])


def _sections(table: Table, keys: Keys, labels: list[str]) -> set[int]:
    alone = [row for row in range(len(labels)) if _filled(table, row) == 1 and not is_number(labels[row])]
    has_codes = keys.code not in (None, keys.name)
    sections = {
        row
        for row in alone
        if (has_codes and not re.search(r"\d", labels[row]))
        or (len(table.headers) > 3 and len(alone) < len(labels) / 2 and table.rows[row][keys.name] == "")
        or _is_area_type(labels[row])
        or labels[row].endswith(":")
        or vocabulary.PROVINCE_WORDS.intersection(words(labels[row]))
    }
    # Statistical offices print each province in capitals, with its own figure, above its districts.
    capitals = [row for row, label in enumerate(labels) if label.isupper()]
    heads_the_list = capitals[:1] == [0] and 1 < len(capitals) < len(labels) / 3 and keys.province is None
    said_so = vocabulary.PROVINCE_WORDS.intersection(words(table.headers[keys.name]))
    if heads_the_list and (said_so or set(capitals) <= set(alone) or _head_their_sums(table, keys, capitals)):
        sections.update(capitals)
    return sections


def _head_their_sums(table: Table, keys: Keys, heads: list[int]) -> bool:
    figures = _figures(table, keys)
    blocks = zip(heads, [*heads[1:], len(figures)], strict=True)
    return sum(_agreeing(figures[head], figures[head + 1 : end]) > 0 for head, end in blocks) > len(heads) / 2


def _is_called_total(table: Table, keys: Keys, row: int, label: str) -> bool:
    code = "" if keys.code is None else text_of(table.rows[row][keys.code])
    for text in (label, code):
        if (parts := words(text)) and vocabulary.TOTAL_WORDS.intersection([parts[0], parts[-1]]):
            # "National Capital" is a place; "Total" and, with no code of its own, "Total Java" are not.
            bare = set(parts) <= vocabulary.TOTAL_WORDS | {"grand", "sub"}
            if bare or ({"total", "subtotal", "jumlah"}.intersection(parts) and code in ("", text)):
                return True
    return False


def _figures(table: Table, keys: Keys) -> Floats:
    """A rough reading of every value column, good enough to recognise sums; 1.234 counts as thousands."""

    def rough(cell: str | float) -> float:
        if is_blank(cell):
            return 0
        return max((v for mark in ".," if (v := as_number(cell, mark)) is not None), key=abs, default=np.nan)

    columns = [c for c in range(len(table.headers)) if c not in (keys.name, keys.code, keys.province, *keys.others)]
    return np.array([[rough(row[column]) for column in columns] for row in table.rows], dtype=float)


def _agreeing(total: Floats, parts: Floats) -> int:
    """In how many columns `total` is the sum of two or more non-zero parts, give or take rounding."""
    slack = np.minimum(len(parts) / 2, 1e-4 * total)
    return int(((np.abs(parts.sum(axis=0) - total) <= slack) & ((parts > 0).sum(axis=0) > 1) & (total > 1)).sum())


def _check_total(table: Table, keys: Keys, rows: list[int], totals: list[int], report: Report) -> None:
    if len(totals) == 1 and len(rows) > 1:
        figures = _figures(table, keys)
        if (figures[totals[0]] > 1).any() and not _agreeing(figures[totals[0]], figures[rows]):
            cause = _("this total is not the sum of the rows in any column. Is a district missing or repeated?")
            report.warnings.append(table.problem(cause, totals))


def _unlabelled_totals(table: Table, keys: Keys, left_out: dict[int, str], choices: Choices) -> Iterator[int]:
    """Rows named after their province or country, found as the first or last of a group that they add up."""
    figures, codes, names = _figures(table, keys), table.texts(keys.code), table.texts(keys.name)
    provinces, found = table.texts(keys.province), set(left_out)
    for by_province in (True, False) if keys.province is not None else (False,):
        groups = defaultdict(list)
        for row in sorted(set(range(len(names))) - found):
            groups[provinces[row] if by_province else "", *(table.rows[row][c] for c in keys.others)].append(row)
        for row, others in ((g[end], g[1:] if end == 0 else g[:-1]) for g in groups.values() for end in (0, -1)):
            if not _agreeing(figures[row], figures[others]):
                continue
            odd_code = keys.code not in (None, keys.name) and len(codes[row]) not in {len(codes[i]) for i in others}
            coded = keys.code not in (None, keys.name) and not odd_code and not codes[row].endswith("00")
            namesake = vocabulary.squashed(names[row]) in ("", vocabulary.squashed(provinces[row]))
            if namesake or (not coded and len(others) >= 5) or (not codes[row] and codes[others[0]]):
                found.add(row)
                yield row
            elif (not coded or len(others) >= 8) and str(table.row_numbers[row]) not in choices.rows:
                raise InputError(_total_question(table, row, names[row]))


def _total_question(table: Table, row: int, name: str) -> Question:
    cause = _("“{name}” equals the sum of the other rows. Is it a total or a district?", name=name)
    options = ((_SKIP, _("A total: leave it out")), (_KEEP, _("A district: keep it")))
    return Question(cause, table.file, table.place([row]), "rows", str(table.row_numbers[row]), options)
