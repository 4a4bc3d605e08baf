"""Undo, reset, named scenarios, and what an edit has changed."""

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.frame.focus import Focus
from pages.components.weights.sliders import edit_scenario
from pages.components.widgets import tables, text
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.models.burden.scenario import Scenario
from tbmodel.project import Project
from tbmodel.results.burden.change import Change
from tbmodel.results.burden.comparisons import side_by_side
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.titles import describe_scenario
from tbmodel.results.measures import district_measures, named, ranged_texts

_MOVERS = 20


def reset_button(project: Project) -> None:
    def reset() -> None:
        edit_scenario(lambda _project, _scenario: Scenario(), _("Reset to the baseline"))

    st.button(
        _("Reset"), icon=":material/restart_alt:", disabled=project.decisions.scenario == Scenario(), on_click=reset
    )


def reference_chooser(project: Project) -> tuple[str, Scenario]:
    saved = project.decisions.saved_scenarios
    name = (
        st.selectbox(_("Compare with"), list(saved), None, placeholder=_("Baseline"), key="reference")
        if saved
        else None
    )
    return (name, saved[name]) if name else (_("the baseline"), Scenario())


def movers_table(change: Change, focus: Focus) -> None:
    """The chosen district, then those that moved most. Ranges are slow, so they come only when asked for."""
    in_full = bool(st.session_state.get("all-movers"))
    if in_full or change.has_moved_cases:
        tables.show_table("movers", _mover_fields(change, focus, in_full), 6)
    else:
        text.small(_("No cases have moved. The districts that gain or lose the most will be listed here."))
    st.toggle(_("List every district, with its estimate and range"), key="all-movers")


def _mover_fields(change: Change, focus: Focus, in_full: bool) -> list[tables.Field]:
    table = change.movers(focus.zoom, focus.row(change.estimates.areas), None if in_full else _MOVERS)
    fields = [
        tables.names(_("District"), table["area_name"]),
        tables.estimates(_("Change in SUBsET's split"), _whole(table["split_moved"])),
        tables.changes(_("Change"), table["split_change"]),
    ]
    if change.is_updated:
        fields.append(tables.estimates(_("Change in the final estimate"), _whole(table["moved"])))
        fields.append(tables.changes(_("Change"), table["change"]))
    if in_full:
        measures = [named(name, district_measures()) for name in ("cases", "rate")]
        fields += tables.measured(change.estimates.incidence.loc[table.index], measures)
    return fields


def _whole(people: pd.Series) -> list[int]:
    return [round(formats.round_estimate(count)) for count in people.tolist()]


def scenarios_panel(project: Project) -> None:
    saved = project.decisions.saved_scenarios
    with st.form("save-scenario", clear_on_submit=True, border=False):
        st.text_input(_("Name for the present settings"), key="scenario-name", max_chars=40)
        st.form_submit_button(_("Save as a scenario"), on_click=_save)
    for number, (name, scenario) in enumerate(saved.items()):
        with st.container(border=True, gap="xsmall"):
            text.heading(name)
            text.small("; ".join(describe_scenario(scenario, project.baseline)) or _("The same as the baseline."))
            with st.container(horizontal=True):
                st.button(_("Open"), key=f"open-{number}", on_click=_open, args=(name,))
                st.button(_("Delete"), key=f"delete-{number}", type="tertiary", on_click=_delete, args=(name,))


def _save() -> None:
    name = st.session_state["scenario-name"].strip()

    def save(project: Project) -> Project:
        if not name or name in project.decisions.saved_scenarios:
            raise InputError(_("Give the scenario a name that is not yet in use."))
        return project.deciding(saved_scenarios={**project.decisions.saved_scenarios, name: project.decisions.scenario})

    state.edit(save, _("Scenario saved: {name}", name=name))


def _open(name: str) -> None:
    edit_scenario(
        lambda project, now: project.decisions.saved_scenarios.get(name, now), _("Scenario opened: {name}", name=name)
    )


def _delete(name: str) -> None:
    def delete(project: Project) -> Project:
        return project.deciding(
            saved_scenarios={k: v for k, v in project.decisions.saved_scenarios.items() if k != name}
        )

    state.edit(delete, _("Scenario deleted: {name}", name=name))


def comparison_table(estimates: Estimates, focus: Focus) -> None:
    if not estimates.project.decisions.saved_scenarios:
        text.paragraph(_("Save a scenario under “Scenarios” to set it beside the others here."))
    scenarios = side_by_side(estimates, focus.zoom)
    _name, baseline = scenarios[0]
    fields = [tables.names(_("District"), baseline["area_name"])]
    fields += [tables.names(name, ranged_texts(table, "cases")) for name, table in scenarios]
    tables.show_table("comparison", fields, 6)
    text.small(
        _("People who fall ill each year, with 95% ranges. Districts on which the scenarios differ most come first.")
    )


def log_table(project: Project) -> None:
    log = project.decisions.log[::-1]
    fields = [
        tables.names(_("Time (UTC)"), [formats.moment(entry.time) for entry in log]),
        tables.names(_("What was changed"), [entry.text for entry in log]),
        tables.names(_("Reason"), [entry.reason for entry in log]),
    ]
    tables.show_table("log", fields, 6)
