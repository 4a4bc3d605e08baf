"""The tables under the facilities map."""

from collections.abc import Callable

from pages.components.facilities.speeds import speeds_editor
from pages.components.widgets import tables, text
from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.results.access import story
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.access.method import catchment_method
from tbmodel.results.access.new_sites import Suggestion
from tbmodel.results.measures import Use, laboratory_measures, referral_measures, specimen_measures, used_in


def facility_tabs(access: FacilityAccess, suggestion: Suggestion | None, *, is_testing: bool) -> None:
    views: dict[str, Callable[[], None]]
    if is_testing:
        views = {
            _("Laboratories"): lambda: _laboratories(access),
            _("Referrals"): lambda: _referrals(access),
            _("Testing at each facility"): lambda: _specimens(access),
        }
    else:
        views = {
            _("Who gains and who loses"): lambda: _changes(access),
            _("Areas beyond reach"): lambda: _areas(access),
            _("Facilities"): lambda: _facilities(access),
        }
    if access.yardstick.is_timed:
        views[_("Speeds")] = lambda: speeds_editor(access.project)
    if access.listed.faults:
        views[_("Faults in the facility list")] = lambda: text.notice("note", access.listed.faults)
    views[_("Sources and method")] = lambda: text.sources_and_method(
        access.provenance, catchment_method(access, suggestion)
    )
    text.lazy_tabs("testing-tabs" if is_testing else "facility-tabs", views)


def _changes(access: FacilityAccess) -> None:
    table = access.table.assign(change=access.table["population"] - access.table["population_before"])
    table = table[table["change"].abs() >= 0.5].sort_values("change", key=abs, ascending=False, kind="stable")
    if table.empty:
        text.paragraph(_("Add or close a facility, or plan a service, to see who gains and who loses."))
        return
    text.paragraph(_("All the changes together: {effect}", effect=story.reach_change(access)))
    fields = [
        tables.names(_("Facility"), table["name"]),
        tables.estimates(_("People served before the changes"), table["population_before"]),
        tables.estimates(_("People served"), table["population"]),
        tables.estimates(_("Change"), table["change"]),
    ]
    tables.show_table("facility-changes", fields, 8)


def _facilities(access: FacilityAccess) -> None:
    table = access.table.sort_values(["cases", "population"], ascending=False)
    fields = [
        tables.names(_("Facility"), table["name"]),
        tables.names(_("Type"), table["type"].map(usual_title)),
        *tables.measured(table, access.facility_measures(Use.TABLE)),
    ]
    if "cases_base_year" in table:
        fields.append(tables.changes(_("Against the base year"), table["cases"] / table["cases_base_year"] - 1))
    tables.show_table("facility-table", fields)


def _areas(access: FacilityAccess) -> None:
    table = access.by_area()
    if table.empty:
        text.paragraph(_("Add boundaries on the Data page to see access by area."))
        return
    fields = [
        tables.counts(_("Rank"), range(1, len(table) + 1)),
        tables.names(_("Place"), table["area_name"]),
        *tables.measured(table, access.area_measures(Use.TABLE, table)),
    ]
    tables.show_table("access-table", fields)


def _laboratories(access: FacilityAccess) -> None:
    table = access.testing.laboratories()
    if table.empty:
        text.paragraph(_("Choose the types that test, or click a facility and enter its tests."))
        return
    fields = [tables.names(_("Laboratory"), table["name"]), *tables.measured(table, laboratory_measures())]
    tables.show_table("laboratory-table", fields)


def _referrals(access: FacilityAccess) -> None:
    flows = access.testing.flows()
    if flows.empty:
        text.paragraph(_("No specimens are sent to another facility."))
        return
    fields = [
        tables.names(_("Facility"), flows["from_name"]),
        tables.names(_("Laboratory"), flows["to_name"]),
        *tables.measured(flows, used_in(Use.TABLE, referral_measures(), flows)),
    ]
    tables.show_table("referral-table", fields)


def _specimens(access: FacilityAccess) -> None:
    table = access.testing.table
    table = table[table["is_open"]].sort_values(["tests_not_done", "tests_needed"], ascending=False)
    fields = [tables.names(_("Facility"), table["name"]), *tables.measured(table, specimen_measures())]
    tables.show_table("specimen-table", fields)
