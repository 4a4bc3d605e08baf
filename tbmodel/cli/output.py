"""The --out option, whose ending picks the format."""

import argparse
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import pandas as pd

from tbmodel.cli import replacing
from tbmodel.cli.messages import print_problems
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import LANGUAGES, _
from tbmodel.export.tables import csv_bytes, excel_csv_bytes, formula_like_texts
from tbmodel.io.files.input_file import InputFile
from tbmodel.io.project_file import ENDING, read_project
from tbmodel.io.writing import write_atomically
from tbmodel.project import Project

_MADE_BY_A_FIT = ("posteriors", "joint", "boundaries")


def add_out_argument(parser: argparse.ArgumentParser, endings: Sequence[str]) -> None:
    """Add --out, which must have one of `endings`, and the options that shape what it gets."""

    def checked(text: str) -> Path:
        if Path(text).suffix.lower() not in endings:
            raise argparse.ArgumentTypeError(f"the file name must end in {', '.join(endings)}")
        return Path(text)

    parser.add_argument("--out", required=True, type=checked, metavar="F", help=f"where to write: {', '.join(endings)}")
    parser.add_argument("--language", choices=list(LANGUAGES), default="en", help="of the workbook and the messages")
    if ".csv" in endings:
        parser.add_argument(
            "--for-excel", action="store_true", help="write a .csv that Excel opens, with the marks of --language"
        )


def require_room_for_fit(options: argparse.Namespace, project: Project) -> None:
    """Refuse a loss before the fit, since afterwards a refusal would throw the fit away."""
    if not _is_an_input(options):
        found = replacing.losses_in(options.out, project)
        replacing.require_only_newer_data(options.out, (loss for loss in found if loss.part not in _MADE_BY_A_FIT))


def write_output(
    options: argparse.Namespace, writers: Mapping[str, Callable[[], bytes]], provenance: Provenance
) -> None:
    """Print the warnings, and write --out with the writer for its ending."""
    print_problems("warning", provenance.warnings, sys.stderr)
    path: Path = options.out
    ending = path.suffix.lower()
    if ending != ENDING and _is_an_input(options):
        raise InputError(_("{file} is one of the inputs. Choose another name for --out.", file=path))
    if getattr(options, "for_excel", False) and ending != ".csv":
        print_problems("warning", [_("--for-excel had no effect: it is only for a .csv file.")], sys.stderr)
    content = writers[ending]()
    if ending == ENDING and path.exists():
        _protect_project(options, read_project(InputFile(path.name, content)))
    write_atomically(path, content)
    print(_("Wrote {file}", file=path))


def _protect_project(options: argparse.Namespace, new: Project) -> None:
    found = replacing.losses_in(options.out, new)
    if _is_an_input(options):
        found = [loss for loss in found if loss.is_gone]  # the user asked for the values that changed
    elif options.command != "fit":
        replacing.require_only_newer_data(options.out, found)
    if found:
        print_problems("warning", [replacing.keep_earlier(options.out, found)], sys.stderr)


def _is_an_input(options: argparse.Namespace) -> bool:
    given: list[object] = []
    for name, value in vars(options).items():
        if name != "out":
            given += value if isinstance(value, list) else [value]
    return any(_is_same_file(options.out, item) for item in given if isinstance(item, str))


def _is_same_file(path: Path, text: str) -> bool:
    try:
        return path.samefile(text)
    except (OSError, ValueError):  # most options are not the name of a file
        return False


def checked_csv(options: argparse.Namespace, table: pd.DataFrame) -> bytes:
    """The table as CSV. One for scripts comes with a warning if a spreadsheet could take a name for a formula."""
    if options.for_excel:
        return excel_csv_bytes(table)
    risky = formula_like_texts(table)
    if risky:
        warning = _(
            "a spreadsheet may read these names in a CSV file as formulas; use .xlsx for that: {names}",
            names=formats.listing(risky),
        )
        print_problems("warning", [warning], sys.stderr)
    return csv_bytes(table)
