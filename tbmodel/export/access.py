"""Facility loads, proposed sites and the testing network, as sheets and as a GeoPackage."""

import pandas as pd
import shapely

from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.export.excel.book import DECIMAL, PERCENT, Book, Col
from tbmodel.export.excel.reports import close_book, figure, measured, open_book, text
from tbmodel.export.tables import geopackage_bytes
from tbmodel.models.access.travel import FRICTION
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.access.method import catchment_method, journey_note
from tbmodel.results.access.new_sites import Suggestion, gain_title
from tbmodel.results.access.speeds import speeds_source, titled_speeds
from tbmodel.results.access.story import no_site_helps, testing_sentence
from tbmodel.results.measures import Use, laboratory_measures, referral_measures, specimen_measures, used_in
from tbmodel.results.projection.titles import outlook_title

_DEGREES = "0.00000"


def _naming(table: pd.DataFrame) -> list[Col]:
    return [text(table, "facility_id", _("Code"), 12), text(table, "name", _("Name"), 34)]


def _placing(table: pd.DataFrame) -> list[Col]:
    return [*figure(table, "lat", _("Latitude"), _DEGREES), *figure(table, "lon", _("Longitude"), _DEGREES)]


def write_facilities(book: Book, access: FacilityAccess, codes: set[str] | None = None) -> None:
    """`codes` limits the sheets to some facilities."""
    note = journey_note(access)
    if access.demand.is_projected and access.year:
        note = f"{outlook_title(access.outlook)}, {access.year}. {note}"
    for name, table in ((_("Facilities"), access.table), (_("Proposed sites"), access.proposed_sites())):
        if codes is not None:
            table = table[table["facility_id"].isin(codes)]
        table = table.assign(status=[_("open") if is_open else _("not counted") for is_open in table["is_open"]])
        table = table.assign(type=table["type"].map(usual_title))
        table = table.sort_values(["cases", "population"], ascending=False)
        columns = [
            *_naming(table),
            text(table, "type", _("Type"), 18),
            text(table, "status", _("Status"), 13),
            *measured(table, access.facility_measures(Use.WORKBOOK)),
            *_placing(table),
        ]
        book.sheet(name, name, note, columns, frozen=2, filters=True)


def _write_areas(book: Book, access: FacilityAccess) -> None:
    areas = pd.concat([access.whole(), access.by_area()], ignore_index=True)
    columns = [text(areas, "area_name", _("Place")), *measured(areas, access.area_measures(Use.WORKBOOK, areas))]
    title = _("Time to the nearest facility") if access.yardstick.is_timed else _("Distance to the nearest facility")
    book.sheet(_("Access"), title, journey_note(access), columns, frozen=1)


def _write_suggestion(book: Book, access: FacilityAccess, suggestion: Suggestion) -> None:
    sites = suggestion.table()
    columns = [text(sites, "name", _("Site"), 34), *figure(sites, "gain", gain_title(access))]
    if access.demand.cases_are:
        columns += figure(sites, "people", _("People brought within reach"))
    columns += [text(sites, "area_name", _("Place")), *_placing(sites)]
    note = f"{suggestion.quality()} {suggestion.shortfall()}".strip() if len(sites) else no_site_helps(access)
    book.sheet(_("Gain from each site"), _("Gain from each site"), note, columns)


def _write_testing(book: Book, access: FacilityAccess) -> None:
    testing = access.testing
    note = testing_sentence(access)
    laboratories = testing.laboratories()
    columns = [*_naming(laboratories), *measured(laboratories, laboratory_measures())]
    book.sheet(_("Laboratories"), _("Laboratories"), note, columns, frozen=2, filters=True)
    senders = testing.table[testing.table["is_open"]].sort_values("tests_not_done", ascending=False, kind="stable")
    columns = [*_naming(senders), *measured(senders, specimen_measures())]
    book.sheet(_("Testing"), _("Testing at each facility"), note, columns, frozen=2, filters=True)
    flows = testing.flows()
    columns = [
        text(flows, "from_facility_id", _("Code"), 12),
        text(flows, "from_name", _("Facility"), 34),
        text(flows, "to_facility_id", _("Code"), 12),
        text(flows, "to_name", _("Laboratory"), 34),
        *measured(flows, used_in(Use.WORKBOOK, referral_measures(), flows)),
    ]
    book.sheet(_("Referrals"), _("Where specimens are sent"), note, columns, frozen=2, filters=True)


def _write_speeds(book: Book, access: FacilityAccess) -> None:
    speeds = pd.DataFrame([{"title": title, **vars(speed)} for title, speed in titled_speeds(access.project)])
    modes = {"walking": _("Walking"), "motorbike": _("Motorbike"), "car": _("Car")}
    columns = [text(speeds, "title", _("Ground"), 34)]
    for mode, title in modes.items():
        speeds[mode] = speeds[mode].where(speeds["ground"] != FRICTION)
        columns += figure(speeds, mode, _("{mode} (km/h)", mode=title), DECIMAL)
    columns += figure(speeds, "wet_share", _("Wet season: share of the speed"), PERCENT)
    book.sheet(_("Speeds"), _("Speeds"), speeds_source(), columns, frozen=1)


def catchment_workbook(access: FacilityAccess, suggestion: Suggestion | None = None) -> bytes:
    book = open_book(access.project.title, access.provenance)
    write_facilities(book, access)
    _write_areas(book, access)
    if suggestion:
        _write_suggestion(book, access, suggestion)
    if access.testing.has_laboratories:
        _write_testing(book, access)
    if access.yardstick.is_timed:
        _write_speeds(book, access)
    faults = [(_("Faults in the facility list"), fault) for fault in access.listed.faults]
    return close_book(book, access.project, access.provenance, [*catchment_method(access, suggestion), *faults])


def catchment_geopackage(access: FacilityAccess) -> bytes:
    facilities = access.labelled_table()
    proposed = facilities.loc[access.proposed_sites().index]
    layers = {"facilities": (facilities, shapely.points(facilities[["lon", "lat"]].to_numpy()))}
    if len(proposed):
        layers["proposed_sites"] = (proposed, shapely.points(proposed[["lon", "lat"]].to_numpy()))
    if access.testing.has_laboratories:
        flows = access.testing.flows().assign(label=access.provenance.label.value)
        ends = flows[["from_lon", "from_lat", "to_lon", "to_lat"]].to_numpy(float).reshape(-1, 2, 2)
        layers["referrals"] = (flows, shapely.linestrings(ends))
    return geopackage_bytes(layers)
