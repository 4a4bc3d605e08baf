"""Project TB prevalence under a scenario, from stored draws of the survey model."""

import argparse
from dataclasses import replace

from tbmodel.cli import inputs
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.common import formats
from tbmodel.common.problems import InputError, LackingInputError
from tbmodel.common.translation import _
from tbmodel.export.projection import projection_geotiff, projection_workbook
from tbmodel.io.project_file import project_bytes
from tbmodel.models.projection.survey import AGE_FORMS
from tbmodel.models.projection.trend import Outlook
from tbmodel.project import Project
from tbmodel.results.projection.outlook import fitted_forms, projection_inputs
from tbmodel.results.projection.projected import Projected


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, "cambodia", inputs.PROJECTION_FILES)
    add_out_argument(parser, (".csv", ".xlsx", ".tif", ".tbplan"))
    parser.add_argument("--scenario", required=True, choices=[outlook.value for outlook in Outlook])
    parser.add_argument(
        "--to", type=int, default=2030, metavar="YEAR", help="the last year, or the GeoTIFF's (default: 2030)"
    )
    parser.add_argument("--by", choices=["nation", "province"], default="nation", help="the rows of a CSV")
    parser.add_argument("--decline", type=float, metavar="PERCENT", help="the yearly decline of the scenario “own”")
    parser.add_argument("--gdp-growth", type=float, metavar="PERCENT", help="yearly growth after the last known GDP")
    parser.add_argument(
        "--fertility-rule", choices=["held", "trend"], help="held at its earliest level, or following the table"
    )
    parser.add_argument("--age-form", choices=AGE_FORMS)
    parser.add_argument(
        "--from-later-survey",
        action=argparse.BooleanOptionalAction,
        help="start the scenario again from the level that the latest of the later surveys found",
    )


def run(options: argparse.Namespace) -> None:
    outlook = Outlook(options.scenario)
    project = _with_settings(inputs.project_from(options), outlook, options)
    projected = Projected(project, outlook)
    last = projected.figures(options.to)
    writers = {
        ".csv": lambda: checked_csv(options, projected.table(options.to, by_province=options.by == "province")),
        ".xlsx": lambda: projection_workbook(project, outlook, options.to),
        ".tif": lambda: projection_geotiff(project, outlook, options.to),
        ".tbplan": lambda: project_bytes(project),
    }
    write_output(options, writers, projected.provenance)
    prevalence = formats.with_range(last["prevalence"], last["prevalence_lo"], last["prevalence_hi"])
    print(f"{options.to}: {prevalence} per 100,000 adults; {formats.count(last['population'])} people")


def _with_settings(project: Project, outlook: Outlook, options: argparse.Namespace) -> Project:
    if options.age_form and options.age_form not in fitted_forms(project):
        raise LackingInputError(_("draws for this form of age"), "demography")
    if options.from_later_survey and projection_inputs(project).later_survey is None:
        raise LackingInputError(_("a survey that is later than the fitted one. Give it with --checks F"), "trend")
    holds_one_scenario = options.out.suffix.lower() in (".csv", ".tif")
    is_decline_unused = options.decline is not None and outlook is not Outlook.OWN
    is_growth_unused = options.gdp_growth is not None and outlook is not Outlook.GDP
    if holds_one_scenario and (is_decline_unused or is_growth_unused):
        raise InputError(_("--decline goes with --scenario own, and --gdp-growth with --scenario gdp."))
    changes = inputs.given(
        own_decline=inputs.share(options.decline),
        gdp_growth=inputs.share(options.gdp_growth),
        fertility=options.fertility_rule,
        age_form=options.age_form,
        from_later_survey=options.from_later_survey,
    )
    return project.deciding(projection=replace(project.decisions.projection, **changes))
