"""Write the costed action plan, a printable brief or district profiles, from whichever models the project has."""

import argparse
from dataclasses import replace

from tbmodel.cli import inputs
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Provenance, Source
from tbmodel.common.translation import _
from tbmodel.export.plan.brief import plan_brief
from tbmodel.export.plan.profile import district_profile, zipped_profiles
from tbmodel.export.plan.workbook import action_plan_workbook
from tbmodel.io.project_file import project_bytes
from tbmodel.models.plan.costs import OWN_FIELDS, Assumption, Costs, Kind, Rule
from tbmodel.models.plan.work import Algorithm
from tbmodel.models.projection.trend import Outlook
from tbmodel.project import Project
from tbmodel.results.burden.choice import DISTRICT_MODELS, estimates_of
from tbmodel.results.plan import trend
from tbmodel.results.plan.caveats import plan_warnings
from tbmodel.results.plan.planning import BYS, Planning
from tbmodel.results.plan.story import plan_sentence
from tbmodel.results.scope import Scope

_FORECAST = "forecast"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, "indonesia", (*inputs.DISTRICT_FILES, "groups", "shares"), own=["areas"])
    add_out_argument(parser, (".xlsx", ".csv", ".html", ".zip", ".tbplan"))
    add_target_arguments(parser)
    parser.add_argument(
        "--by", choices=BYS, default="area", help="a CSV's rows: districts, or their activities or years"
    )
    parser.add_argument("--model", choices=list(DISTRICT_MODELS), help="whose estimates to use")
    parser.add_argument(
        "--scenario",
        choices=[_FORECAST, *(outlook.value for outlook in Outlook)],
        help="let the burden follow the simulator's forecast of new cases, or a projection of adults with TB",
    )
    work = parser.add_argument_group("activities and money")
    work.add_argument("--activities", metavar="A,B", help=f"those to choose among: {', '.join(Kind)}")
    work.add_argument("--screening", type=Algorithm, choices=list(Algorithm), help="for risk groups and communities")
    work.add_argument(
        "--set", action="append", default=[], metavar="NAME=N", help="replace an assumption; shares are from 0 to 1"
    )
    for name in OWN_FIELDS:
        work.add_argument(f"--{name.replace('_', '-')}", type=float, metavar="N")
    work.add_argument("--budget", type=float, metavar="N", help="the nation's, for a year of finding more people")
    work.add_argument("--floor", type=float, metavar="N", help="the least that any district gets of it")
    work.add_argument("--currency")
    work.add_argument("--rule", type=Rule, choices=list(Rule), help="how to share the budget")


def add_target_arguments(parser: argparse.ArgumentParser) -> None:
    plan = parser.add_argument_group("the action plan")
    plan.add_argument("--target", type=float, metavar="PERCENT", help="the detection target")
    plan.add_argument("--first-year", type=int, metavar="YEAR")
    plan.add_argument("--target-year", type=int, metavar="YEAR")
    scope = plan.add_mutually_exclusive_group()
    scope.add_argument("--province", help="plan for one province")
    scope.add_argument("--district", metavar="CODE", help="plan for one district")


def with_targets(project: Project, options: argparse.Namespace) -> Project:
    """The project with the targets that the flags give."""
    if options.target is not None and 0 < options.target <= 1:
        raise InputError(_("--target is a percentage: write 90, not 0.9."))
    targets = project.decisions.targets
    changes = inputs.given(detection=inputs.share(options.target), year=options.target_year)
    national = replace(targets.national, **changes)
    return project.deciding(targets=replace(targets, national=national, **inputs.given(first_year=options.first_year)))


def _typed_values(options: argparse.Namespace) -> dict[str, float]:
    values = inputs.given(**{name: getattr(options, name) for name in OWN_FIELDS})
    for text in options.set:
        name, number = inputs.split_pair("--set", text)
        try:
            values[name.replace("-", "_")] = float(number)
        except ValueError as error:
            raise InputError(_("--set {text}: write a number after =", text=text)) from error
    return values


def _kinds(text: str) -> set[Kind]:
    names = {name.strip() for name in text.split(",")}
    if not names <= set(Kind):
        raise InputError(_("--activities: choose among {known}, joined by commas", known=", ".join(Kind)))
    return set(map(Kind, names))


def _costs(costs: Costs, options: argparse.Namespace) -> Costs:
    """Giving other outreach a price adds it to the activities, unless they are listed."""
    typed = _typed_values(options)
    for name, value in typed.items():
        costs = costs.assuming(name, Assumption(value, Source(note=_("Typed in"))))
    if options.activities is not None:
        costs = costs.doing(_kinds(options.activities))
    elif "outreach_cost" in typed:
        costs = costs.doing({*costs.activities, Kind.OUTREACH})
    settings = {name: getattr(options, name) for name in ("budget", "floor", "currency", "rule")}
    return replace(costs, **inputs.given(**settings))


def _following(project: Project, scenario: str) -> Project:
    decisions = project.decisions
    if scenario == _FORECAST:
        changed = trend.following_forecast(project)
        is_possible = trend.follows_forecast(changed)
        is_chosen = decisions.plan_forecast
        lacking = _("--scenario forecast needs a project with a yearly series, such as WHO's files give.")
    else:
        changed = trend.following(project, Outlook(scenario))
        is_possible = trend.followed_outlook(changed) is not None
        is_chosen = decisions.plan_outlook == scenario
        lacking = _("--scenario needs a project whose projection has that scenario.")
    if is_possible:
        return changed
    if decisions.saved_trend and is_chosen:
        return project  # a reopened workbook, which follows it already
    raise InputError(lacking)


def _decided(options: argparse.Namespace) -> Project:
    project = with_targets(inputs.project_from(options), options)
    project = project.deciding(costs=_costs(project.decisions.costs, options), **inputs.given(plan_model=options.model))
    if options.screening:
        work = replace(project.decisions.work, group_tests=options.screening, community_tests=options.screening)
        project = project.deciding(work=work)
    return _following(project, options.scenario) if options.scenario else project


def run(options: argparse.Namespace) -> None:
    project = _decided(options)
    estimates_of(project, options.model)  # says what is lacking
    scope = Scope(options.province, options.district)
    planning = Planning(project)
    plan = planning.plan(scope)
    writers = {
        ".xlsx": lambda: action_plan_workbook(project, scope),
        ".csv": lambda: checked_csv(options, planning.table(scope, options.by)),
        ".html": lambda: district_profile(project, scope.district) if scope.district else plan_brief(project, scope),
        ".zip": lambda: zipped_profiles(project, scope),
        ".tbplan": lambda: project_bytes(project),
    }
    shares = planning.assumptions.share_notice() if options.by == "year" else ""
    warnings = filter(None, [plan.price_notice(), shares, *plan_warnings(plan)])
    write_output(options, writers, planning.provenance + Provenance(caveats=tuple(warnings)))
    print(plan_sentence(plan))
