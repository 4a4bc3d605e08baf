"""Estimate each district's burden, and write the table, the action plan or the project."""

import argparse
from dataclasses import replace

from tbmodel.cli import inputs
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.cli.plan import add_target_arguments, with_targets
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.export.burden.geopackage import burden_geopackage
from tbmodel.export.plan.workbook import action_plan_workbook
from tbmodel.io.inputs.risk_tables import find_region, unknown_region
from tbmodel.io.project_file import project_bytes
from tbmodel.io.words.vocabulary import squashed
from tbmodel.models.burden.inputs import Factor
from tbmodel.models.burden.scenario import Status
from tbmodel.project import ModelName, Project
from tbmodel.results.burden.choice import DISTRICT_MODELS, estimates_of
from tbmodel.results.burden.notifications import Notifications, setting_aside
from tbmodel.results.scope import Scope


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_estimate_arguments(parser)
    parser.add_argument("--model", choices=list(DISTRICT_MODELS), help="default: the project's own, or informed")
    parser.add_argument(
        "--detection-spread", type=float, metavar="SD", help="of the log odds of being missed (default: 0.8)"
    )
    parser.add_argument(
        "--travel", type=float, metavar="PERCENT", help="patients notified in another district (default: 20)"
    )


def add_estimate_arguments(parser: argparse.ArgumentParser) -> None:
    """The flags that `burden` and `subset` share."""
    inputs.add_arguments(parser, "indonesia", inputs.DISTRICT_FILES, ("areas",))
    add_out_argument(parser, (".csv", ".xlsx", ".gpkg", ".tbplan"))
    parser.add_argument("--rr", action="append", default=[], metavar="FACTOR[:REGION]=X", help="change a relative risk")
    parser.add_argument(
        "--by", choices=["area", "province", "region"], default="area", help="the rows of a CSV or GeoPackage"
    )
    parser.add_argument("--draws", type=int, metavar="N", help="random draws behind each range (default: 10000)")
    parser.add_argument("--seed", type=int, metavar="N")
    parser.add_argument(
        "--spread", type=float, metavar="SD", help="of the log of cases round SUBsET's (default: 0.6; the paper has 0)"
    )
    parser.add_argument(
        "--set-aside", action="append", default=[], metavar="CODE=REASON", help="do not use a district's notifications"
    )
    parser.add_argument("--above", type=float, metavar="RATE", help="add each district's chance of exceeding this rate")
    parser.add_argument("--worst", type=int, metavar="N", help="add each district's chance of being among the N worst")
    add_target_arguments(parser)


def run(options: argparse.Namespace) -> None:
    project = project_with_edits(options)
    changes = inputs.given(detection=options.detection_spread, travel=inputs.share(options.travel))
    project = project.deciding(spreads=replace(project.decisions.spreads, **changes))
    if options.model:
        project = project.deciding(plan_model=options.model)
    write_estimates(options, project, options.model)


def project_with_edits(options: argparse.Namespace) -> Project:
    """The project that the files describe, with the targets, draws and relative risks that the flags give."""
    if (options.province or options.district) and options.out.suffix.lower() != ".xlsx":
        raise InputError(_("--province and --district apply to the action plan, so --out must end in .xlsx."))
    if (options.above is not None or options.worst is not None) and options.by != "area":
        raise InputError(_("--above and --worst apply to districts, so --by must be area."))
    project = with_targets(inputs.project_from(options), options)
    sampling = replace(project.decisions.sampling, **inputs.given(draws=options.draws, seed=options.seed))
    spreads = replace(project.decisions.spreads, **inputs.given(burden=options.spread))
    project = project.deciding(sampling=sampling, spreads=spreads)
    for text in options.set_aside:
        project = _with_figure_set_aside(project, text)
    for text in options.rr:
        project = _with_risk(project, text)
    return project


def write_estimates(options: argparse.Namespace, project: Project, model: ModelName | None) -> None:
    """Write --out under `model`, or else under the project's own."""
    estimates = estimates_of(project, model)
    if options.rr and estimates.inputs is None:
        raise InputError(_("--rr has no effect on this model: {model}.", model=estimates.title()))
    table = estimates.table(options.by, above=options.above, worst=options.worst)
    scope = Scope(options.province, options.district)
    writers = {
        ".csv": lambda: checked_csv(options, table),
        ".xlsx": lambda: action_plan_workbook(project.deciding(plan_model=estimates.name), scope),
        ".gpkg": lambda: burden_geopackage(estimates, table, options.by),
        ".tbplan": lambda: project_bytes(project),
    }
    write_output(options, writers, estimates.provenance)
    print(estimates.summary())


def _with_figure_set_aside(project: Project, text: str) -> Project:
    code, reason = inputs.split_pair("--set-aside", text, at_last=False)
    (row,) = Scope(district=code).rows(project.baseline.areas)
    figure = Notifications(project).figure_in_use(row)
    if figure is None:
        raise InputError(_("--set-aside {text}: that district has no notifications in use.", text=text))
    return setting_aside(project, figure, reason).logged(f"--set-aside {text}")


def _with_risk(project: Project, text: str) -> Project:
    name, number = inputs.split_pair("--rr", text)
    factor = _find_factor(project, name)
    where = ""
    if factor is None:
        name, _colon, where = name.partition(":")
        factor = _find_factor(project, name)
    if factor is None:
        known = formats.listing((factor.name for factor in project.baseline.factors), 30)
        raise InputError(_("--rr {text}: there is no such factor. The factors are: {known}", text=text, known=known))
    region = find_region(project.baseline.regions, where)
    if where and region is None:
        raise InputError(f"--rr {text}: {unknown_region(project.baseline.regions, where)}")
    value = inputs.parse_estimate(f"--rr {name}", number.replace(",", "?")).value  # a comma would start a range
    scenario = project.decisions.scenario
    regions = [region.name] if region else [risk.region for risk in scenario.edited(factor).risks]
    for each in regions:
        scenario = scenario.with_risk(factor, each, value)
    return project.deciding(scenario=scenario.with_status(factor, Status.ON)).logged(f"--rr {text}")


def _find_factor(project: Project, name: str) -> Factor | None:
    for factor in project.baseline.factors:
        if squashed(name) in (squashed(factor.name), squashed(factor.title)):
            return factor
    return None
