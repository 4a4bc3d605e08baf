"""The search for a facility, its card, and what can be done to it."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from pages.components.facilities import changes
from pages.components.facilities.changes import CHOSEN
from pages.components.frame import state
from pages.components.widgets import charts, search, tables, text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.common.usual_names import facility_title, usual_title
from tbmodel.models.access.facilities import Network
from tbmodel.models.access.laboratories import MOST_TESTS
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.access.testing import present_capacity
from tbmodel.results.measures import Fact, Use, laboratory_measures, specimen_measures, used_in
from tbmodel.results.projection.titles import outlook_title

_BUSIEST = 10


def facility_search(access: FacilityAccess) -> int | None:
    """Draws the search box, and gives the chosen facility's row."""
    listed = zip(access.table["facility_id"].tolist(), access.table["name"].tolist(), strict=True)
    names = {code: f"{search.searchable(name)} ({code})" for code, name in listed}
    code = st.session_state.get(CHOSEN)
    code = code if code in names else None
    st.selectbox(
        _("Find a facility"),
        list(names),
        None,
        names.__getitem__,
        placeholder=_("Type a name"),
        filter_mode="contains",
        **state.bound("facility", code, lambda new: st.session_state.update({CHOSEN: new})),
    )
    return None if code is None else list(names).index(code)


def busiest_facilities(access: FacilityAccess) -> None:
    table = access.table[access.table["is_open"]]
    if access.demand.cases_are:
        busiest = table.nlargest(_BUSIEST, ["cases", "population"])
        load = tables.estimates(_("Cases"), busiest["cases"])
    else:
        busiest = table.nlargest(_BUSIEST, "population")
        load = tables.estimates(_("People served"), busiest["population"])
    tables.show_table("busiest", [tables.names(_("Busiest facilities"), busiest["name"]), load], _BUSIEST)


def least_tested(access: FacilityAccess) -> None:
    table = access.testing.table
    worst = table[table["tests_not_done"] > 0].nlargest(_BUSIEST, "tests_not_done")
    if len(worst):
        fields = [
            tables.names(_("Facility"), worst["name"]),
            tables.estimates(_("Not tested"), worst["tests_not_done"]),
        ]
        tables.show_table("least-tested", fields, _BUSIEST)


def _show_card(row: pd.Series, facts: list[Fact]) -> None:
    kind = _("New") if row["is_new"] else usual_title(row["type"])
    text.html(
        '<section class="tb-card"><h2>{}</h2><p class="tb-small">{}</p><table>{}</table></section>',
        row["name"],
        kind if row["is_open"] else f"{kind} · {_('Not counted')}",
        text.joined("<tr><th>{}</th><td>{}<small>{}</small></td></tr>", text.with_terms(facts)),
    )


def facility_card(access: FacilityAccess, index: int) -> None:
    row = access.table.iloc[index]
    facts = [measure.fact(row) for measure in access.facility_measures(Use.CARD)]
    if row.get("cases_base_year", 0) > 0:
        facts.append(Fact(_("Against the base year"), formats.change(row["cases"] / row["cases_base_year"] - 1)))
    _show_card(row, facts)
    _facility_buttons(access.network, row)
    if access.demand.is_projected and row["is_open"]:
        _load_chart(access, index)


def _load_chart(access: FacilityAccess, index: int) -> None:
    load = access.load_over_time(index, access.outlook)
    traces = charts.banded(load, "year", "cases", outlook_title(access.outlook), charts.COLOURS[0])
    is_illustrative = access.provenance.is_illustrative
    charts.show_chart(
        "load", traces, _("Adults with TB"), is_illustrative, 210, yaxis={"rangemode": "tozero"}, showlegend=True
    )


def _facility_buttons(network: Network, row: pd.Series) -> None:
    code = row["facility_id"]
    name = row["name"]

    def button(key: str, label: str, change: Callable[[Network], Network], description: str) -> None:
        st.button(label, key=key, on_click=changes.edit, args=(change, description))

    with st.container(horizontal=True, gap="xsmall"):
        if code in network.closed:
            reopened = _("{name} opened again", name=name)
            button("reopen", _("Open this facility again"), lambda now: now.reopening(code), reopened)
            return
        if row["is_new"]:
            button("close", _("Remove this new site"), lambda now: now.without(code), _("{name} removed", name=name))
        else:
            closed = _("{name} shut down", name=name)
            button("close", _("Shut this facility down"), lambda now: now.without(code), closed)
        if network.service_only and code in network.service:
            withdrawn = _("Service withdrawn at {name}", name=name)
            button("withdraw", _("Withdraw the service"), lambda now: now.withdrawing(code), withdrawn)
        elif network.service_only:
            offered = _("Service offered at {name}", name=name)
            button("offer", _("It has the service already"), lambda now: now.offering(code), offered)
            button("upgrade", _("Start the service here"), lambda now: now.upgrading(code), offered)


def testing_card(access: FacilityAccess, index: int) -> None:
    row = access.testing.table.iloc[index]
    measures = specimen_measures() + (laboratory_measures() if row["capacity"] else [])
    needed, *others = used_in(Use.CARD, measures, row)
    _show_card(row, [needed.fact(row), *(measure.fact(row) for measure in others if row[measure.name])])
    flows = access.testing.flows()
    sent = flows[flows["from_facility_id"] == row["facility_id"]]
    if len(sent):
        text.small(_("Sends specimens to: {names}", names=formats.listing(sent["to_name"])))
    if row["is_open"]:
        _capacity_controls(access, index)


def _capacity_controls(access: FacilityAccess, index: int) -> None:
    facility = access.now.facilities[index]
    name = facility_title(facility.name)
    (present,) = present_capacity(access.network, (facility,))

    def set_capacity(tests: float) -> None:
        description = _("{name} can do {n} tests a year", name=name, n=formats.count(tests))
        changes.edit_laboratories(lambda now: now.with_capacities({facility.id: tests}), description)

    capacity = state.bound("capacity", float(present), set_capacity)
    st.number_input(
        _("Tests a year that it can do today"), 0.0, float(MOST_TESTS), step=500.0, format="%.0f", **capacity
    )
    with st.container(horizontal=True, gap="xsmall"):
        add = (lambda now: now.with_machines(facility.id), _("Machine added at {name}", name=name))
        st.button(_("Add a machine"), key="add-machine", on_click=changes.edit_laboratories, args=add)
        if access.testing.machines[index]:
            remove = (lambda now: now.without_machine(facility.id), _("Machine removed at {name}", name=name))
            st.button(_("Remove a machine"), key="remove-machine", on_click=changes.edit_laboratories, args=remove)
