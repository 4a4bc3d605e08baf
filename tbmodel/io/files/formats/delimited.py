"""CSV, TSV and other text with a separator. Whatever no other format recognises is tried as this."""

import csv
import io
import re
from collections import Counter
from itertools import islice

from tbmodel.common.translation import _
from tbmodel.io.files import limits
from tbmodel.io.files.archives import names_in
from tbmodel.io.files.input_file import MAP_ENDINGS, InputFile
from tbmodel.io.files.opened import Hints, Opened
from tbmodel.io.files.sheets import Cell, Sheet, clean_text
from tbmodel.io.files.text import decode, start_of
from tbmodel.io.files.text_marks import unmarked

_SEPARATORS = "\t;|,"  # a tie goes to the earlier, since commas also appear inside numbers and names


def recognises(file: InputFile, hints: Hints) -> bool:
    return True


def read(file: InputFile, hints: Hints) -> Opened:
    if names_in(file) or start_of(file).startswith(("%pdf", "<?xml", "rar!", "7z¼¯")):
        raise file.error(_("this kind of file cannot be read. Save its table as .xlsx or .csv, or its map as GeoJSON"))
    if file.ending in (".xlsx", ".xlsm"):
        raise file.error(_("it is named like an Excel workbook but is not one. If it is text, rename it to .csv"))
    if file.ending in (*MAP_ENDINGS, ".json", ".zip"):
        raise file.error(_("it is damaged, or is not the {ending} file that its name says", ending=file.ending))
    text, doubts = decode(file, hints.encoding)
    return Opened(sheets=(Sheet(file.name, "", _rows(file, text)),), warnings=doubts)


def _rows(file: InputFile, text: str) -> list[list[Cell]]:
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        separator = declared[1]
        text = text[declared.end() :]
    else:
        separator = _separator(text)
    limits.enforce_grid(max(text.count("\n"), text.count("\r")), text.count(separator), file.name)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            # A quote that never closes swallows the rows after it into one cell.
            if reader.line_num > len(rows) + 1 and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            rows.append([clean_text(unmarked(cell)) for cell in row])
    except csv.Error as error:
        raise file.error(_("a quotation mark opens here and does not close"), _("row {n}", n=len(rows) + 1)) from error
    return rows


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    later_lines = cell.splitlines()[1:]
    return any(line.count(separator) >= max(width - 1, 1) for line in later_lines)


def _separator(text: str) -> str:
    def consistency(separator: str) -> int:
        rows = islice(csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator), 200)
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    best = max(_SEPARATORS, key=consistency)
    return best if consistency(best) else max(",: ", key=consistency)
