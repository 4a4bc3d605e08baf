"""Compare later notifications with the plan's targets: who is ahead, on track or behind."""

import argparse
import sys

from tbmodel.cli import inputs
from tbmodel.cli.messages import print_problems
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.common.problems import Report, require_none
from tbmodel.export.plan.review import review_page, review_workbook
from tbmodel.io.inputs.area_files import later_notifications
from tbmodel.io.inputs.kinds import AREAS
from tbmodel.io.project_file import project_bytes
from tbmodel.io.sources import load_project
from tbmodel.project import Project
from tbmodel.results.plan.planning import Planning
from tbmodel.results.plan.progress import Progress, with_later_notifications
from tbmodel.results.scope import Scope


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(file_flags=("areas",))
    parser.add_argument("source", metavar="SOURCE", help="the plan: an example, a .tbplan project or a workbook")
    parser.add_argument(
        "--areas",
        action="append",
        default=[],
        metavar="F",
        help="notifications by month, quarter or year; may be repeated (default: those that the project holds)",
    )
    add_out_argument(parser, (".csv", ".xlsx", ".html", ".tbplan"))
    scope = parser.add_mutually_exclusive_group()
    scope.add_argument("--province", help="only one province")
    scope.add_argument("--district", metavar="CODE", help="only one district")
    inputs.add_reading_arguments(parser)


def _with_files(project: Project, options: argparse.Namespace) -> Project:
    report = Report()
    uploads = inputs.uploads_from(options.areas, options, report, AREAS.name)
    require_none(report.errors)
    later = later_notifications(project, uploads, report)
    print_problems("warning", report.warnings, sys.stderr)
    print_problems("note", report.notes, sys.stderr)
    return with_later_notifications(project, later)


def run(options: argparse.Namespace) -> None:
    project = load_project(options.source)
    if options.areas:
        project = _with_files(project, options)
    scope = Scope(options.province, options.district)
    progress = Progress(Planning(project))
    progress.require_reports()
    writers = {
        ".csv": lambda: checked_csv(options, progress.table(scope)),
        ".xlsx": lambda: review_workbook(project, scope),
        ".html": lambda: review_page(project, scope),
        ".tbplan": lambda: project_bytes(project),
    }
    write_output(options, writers, progress.provenance(scope))
    for year in progress.years:
        print(progress.sentence(scope, year))
