"""Give everyone to the nearest facility, and suggest where more sites and machines should go."""

import argparse
from dataclasses import replace

import pandas as pd

from tbmodel.cli import inputs
from tbmodel.cli.messages import progress_line
from tbmodel.cli.output import add_out_argument, checked_csv, write_output
from tbmodel.common import formats
from tbmodel.common.problems import InputError, require_none
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.export.access import catchment_geopackage, catchment_workbook
from tbmodel.io.project_file import project_bytes
from tbmodel.models.access.facilities import Network
from tbmodel.models.access.laboratories import Laboratories
from tbmodel.models.access.terrain import Mode
from tbmodel.models.access.travel import Travel
from tbmodel.models.projection.trend import Outlook
from tbmodel.results.access import story
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.access.method import journey_note
from tbmodel.results.access.new_sites import Suggestion, gain_title, suggest_sites, with_new_sites
from tbmodel.results.access.yardstick import mode_titles

_TERRAIN_FILES = ("friction", "roads", "barriers", "land-cover")
_FILES = ("demand", "facilities", "boundaries", "province-boundaries", *_TERRAIN_FILES)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, "cambodia", _FILES, ("demand",))
    add_out_argument(parser, (".csv", ".xlsx", ".gpkg", ".tbplan"))
    parser.add_argument("--within", type=float, metavar="KM", help="measure straight lines, with this in reach (5)")
    parser.add_argument("--minutes", type=float, metavar="T", help="measure travel time, with this in reach (60)")
    parser.add_argument("--mode", choices=[mode.value for mode in Mode], help="how people travel")
    parser.add_argument("--season", choices=["dry", "wet"], help="for travel time (default: dry)")
    wanted = parser.add_mutually_exclusive_group()
    wanted.add_argument("--add", type=int, metavar="N", help="suggest N new sites")
    wanted.add_argument("--upgrade", type=int, metavar="N", help="choose N existing facilities for a service")
    for flag, metavar, meaning in (
        ("--service", "CODE", "a facility that has the service already"),
        ("--close", "CODE", "close a facility"),
        ("--site", "LAT,LON", "add a facility; write --site=-6.2,106.8 in the south"),
        ("--type", "TYPE", "count only facilities of this type"),
        ("--lab", "CODE=TESTS", "the tests a year that a facility, or each of a type, can do"),
    ):
        parser.add_argument(flag, action="append", default=[], metavar=metavar, help=meaning)
    parser.add_argument("--refer", type=float, metavar="LIMIT", help="how far specimens go: minutes (120) or km (50)")
    parser.add_argument("--machines", type=int, metavar="N", help="place N more testing machines")
    parser.add_argument("--scenario", choices=[outlook.value for outlook in Outlook], help="with a projection")
    parser.add_argument("--to", type=int, metavar="YEAR", help="with a projection: the year (default: the survey's)")


def run(options: argparse.Namespace) -> None:
    outlook = Outlook(options.scenario or Outlook.NO_IMPROVEMENT)
    access = FacilityAccess(inputs.project_from(options), outlook, options.to)
    access = access.with_network(_network(access, options))
    access = access.with_network(replace(access.network, laboratories=_laboratories(access, options)))
    if (options.scenario or options.to) and not access.demand.is_projected:
        raise InputError(_("--scenario and --to need a project with a projection."))
    suggestion = None
    count = options.upgrade if options.add is None else options.add
    if count is not None:
        progress = progress_line(_("choosing sites"))
        suggestion = suggest_sites(access, count, upgrade=options.add is None, progress=progress)
        access = access.with_network(suggestion.taking_all())
    machines = None
    if options.machines is not None:
        machines = access.testing.best_machines(options.machines, progress_line(_("placing machines")))
        laboratories = access.network.laboratories.with_machines(*machines["facility_id"])
        access = access.with_network(replace(access.network, laboratories=laboratories))
    writers = {
        ".csv": lambda: checked_csv(options, access.labelled_table()),
        ".xlsx": lambda: catchment_workbook(access, suggestion),
        ".gpkg": lambda: catchment_geopackage(access),
        ".tbplan": lambda: project_bytes(access.project),
    }
    write_output(options, writers, access.provenance + _idle_sites(access))
    _print_reach(access)
    if suggestion:
        _print_sites(access, suggestion)
    if access.testing.has_laboratories:
        _print_testing(access, machines)


def _idle_sites(access: FacilityAccess) -> Provenance:
    names = formats.listing(access.table.query("is_new and population == 0")["name"])
    warning = _("These new sites are nearest to nobody; check their coordinates: {names}", names=names)
    return Provenance(caveats=(warning,) if names else ())


def _print_reach(access: FacilityAccess) -> None:
    """Scripts read these lines, so they are never translated, and the straight-line figures are always there."""
    straight = access.travelling(Mode.STRAIGHT)
    print(f"median distance: {straight.summary.median:.2f} km")
    print(f"within {straight.yardstick.limit:g} km: {_within(straight)} {journey_note(straight)}")
    if not access.yardstick.is_timed:
        return
    print(f"median time: {access.summary.median:.1f} minutes")
    print(f"within {access.yardstick.limit:g} minutes: {_within(access)} {journey_note(access)}")
    print(
        f"in the {'dry' if access.yardstick.is_wet else 'wet'} season: {1 - access.share_beyond_in_other_season():.1%}"
    )
    print(f"no route: {access.summary.no_route:,.0f} people")


def _within(access: FacilityAccess) -> str:
    return f"{1 - access.summary.share_beyond:.1%} of {access.summary.population:,.0f} people."


def _print_sites(access: FacilityAccess, suggestion: Suggestion) -> None:
    if not suggestion.sites:
        print(story.no_site_helps(access))
        return
    print(f"{gain_title(access)}: {', '.join(map(formats.estimate, suggestion.table()['gain']))}")
    print(f"{suggestion.quality()} {suggestion.shortfall()}".strip())


def _print_testing(access: FacilityAccess, machines: pd.DataFrame | None) -> None:
    on_site, by_referral, none = (people / access.testing.population for people in access.testing.people)
    print(f"testing: {on_site:.1%} on site, {by_referral:.1%} by referral, {none:.1%} not at all")
    if machines is None:
        return
    for machine in machines.itertuples():
        gain = _("{n} more tests a year", n=formats.count(machine.gain))
        print(f"{_('Machine added at {name}', name=machine.name)}: {gain}")
    if machines.empty:
        print(story.no_machine_helps())


def _travel(access: FacilityAccess, options: argparse.Namespace) -> Travel:
    """--within asks for straight lines, and the flags of travel time ask for minutes. Otherwise the project says."""
    travel = replace(access.network.travel, **inputs.given(within_minutes=options.minutes))
    if options.season:
        travel = replace(travel, is_wet=options.season == "wet")
    allowed = list(mode_titles(access.project))
    asks_for_time = options.minutes is not None or options.season is not None
    if (asks_for_time or options.mode not in (None, Mode.STRAIGHT)) and allowed == [Mode.STRAIGHT]:
        raise InputError(_("Travel time needs a friction map (--friction) or roads (--roads)."))
    if asks_for_time and options.mode == Mode.STRAIGHT:
        raise InputError(_("--minutes and --season cannot be used with --mode straight."))
    if options.mode and options.mode not in allowed:
        raise InputError(_("These inputs allow only: {modes}", modes=f"--mode {', '.join(allowed)}"))
    if options.mode:
        return replace(travel, mode=Mode(options.mode))
    if asks_for_time or any(getattr(options, flag) for flag in _TERRAIN_FILES):
        return replace(travel, mode=allowed[0]) if travel.mode is Mode.STRAIGHT else travel
    return travel if options.within is None else replace(travel, mode=Mode.STRAIGHT)


def _network(access: FacilityAccess, options: argparse.Namespace) -> Network:
    listed = access.listed
    network = replace(access.network, travel=_travel(access, options), **inputs.given(within_km=options.within))
    codes = {facility.id for facility in (*listed.facilities, *network.added)}
    require_none(_no_such_facility(code) for code in (*options.close, *options.service) if code not in codes)
    require_none(
        _("There is no type “{name}”. The types are: {types}", name=name, types=formats.listing(listed.types, 30))
        for name in options.type
        if name not in listed.types
    )
    if options.type:
        network = replace(network, left_out_types=tuple(name for name in listed.types if name not in options.type))
    if options.service or options.upgrade is not None:
        network = replace(network.offering(*options.service), service_only=True)
    for code in options.close:
        network = network.without(code)
    return with_new_sites(network, listed, map(_place, options.site))


def _no_such_facility(code: str) -> str:
    return _("No facility has the code “{code}”.", code=code)


def _place(text: str) -> tuple[float, float]:
    try:
        lat, lon = map(float, text.split(","))
    except ValueError as error:
        raise InputError(_("--site: write the latitude, a comma and the longitude.")) from error
    return lon, lat


def _laboratories(access: FacilityAccess, options: argparse.Namespace) -> Laboratories:
    laboratories = access.network.laboratories
    if options.refer is not None and access.yardstick.is_timed:
        laboratories = replace(laboratories, within_minutes=options.refer)
    elif options.refer is not None:
        laboratories = replace(laboratories, within_km=options.refer)
    facilities = (*access.listed.facilities, *access.network.added)
    for text in options.lab:
        name, number = inputs.split_pair("--lab", text)
        codes = [facility.id for facility in facilities if name in (facility.id, facility.type)]
        if not codes:
            raise InputError(_no_such_facility(name))
        if not number.isdecimal():
            raise InputError(_("--lab {text}: write the tests a year as a whole number", text=text))
        laboratories = laboratories.with_capacities(dict.fromkeys(codes, float(number)))
    return laboratories
