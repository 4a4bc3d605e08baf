"""The weight editor's controls: a slider for each relative risk, and the totals that are shared out."""

import math
from collections.abc import Callable

import streamlit as st

from pages.components.frame import live, state
from pages.components.widgets import text
from pages.components.widgets.amounts import amount_box
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.models.burden.inputs import Factor, Risk
from tbmodel.models.burden.scenario import Scenario, Status
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.project import Project
from tbmodel.results.burden.titles import (
    describe_change,
    describe_status,
    factor_title,
    prevalence_title,
    risk_title,
)


def edit_scenario(change: Callable[[Project, Scenario], Scenario], description: str) -> None:
    state.edit(lambda project: project.deciding(scenario=change(project, project.decisions.scenario)), description)


def set_status(factor: Factor, status: Status) -> None:
    edit_scenario(lambda _project, scenario: scenario.with_status(factor, status), describe_status(factor, status))


def factor_controls(project: Project) -> None:
    scenario = project.decisions.scenario
    marks = []
    for number, factor in enumerate(project.baseline.factors):
        if (status := scenario.status(factor)) is Status.REMOVED:
            continue

        def switch(on: bool, factor: Factor = factor) -> None:
            set_status(factor, Status.ON if on else Status.OFF)

        st.toggle(
            f"**{text.plain(factor_title(factor))}**", **state.bound(f"factor-{number}", status is Status.ON, switch)
        )
        if status is Status.OFF:
            st.button(
                _("Remove this factor"),
                key=f"remove-{number}",
                type="tertiary",
                icon=":material/delete:",
                on_click=set_status,
                args=(factor, Status.REMOVED),
            )
            continue
        risks = scenario.edited(factor).risks
        marks += [
            _slider(f"rr-{number}-{index}", factor, risk, alone=len(risks) == 1) for index, risk in enumerate(risks)
        ]
    st.html(f"<style>{''.join(marks)}</style>")


def _slider(key: str, factor: Factor, risk: Risk, *, alone: bool) -> str:
    """Draw one slider, and return the CSS that marks its published range on the track."""
    published = factor.risk_in(risk.region).rr
    value = float(risk.rr.value)
    low, high = published.ends
    step = 0.01 if high <= 6 else 0.1 if high <= 20 else 0.5
    start = min(max(math.floor(min(low, 1) * 0.5 / step), 1) * step, value, low)
    end = float(max(math.ceil(max(high * 1.3, published.value * 1.8, 2)), value))

    def moved(new: float) -> None:
        _move_risk(factor, risk.region, round(new, 6))

    where = usual_title(risk.region) or (_("All regions") if alone else _("Other regions"))
    known = formats.number(published.value) + (f" ({formats.span(low, high, formats.number)})" if published.lo else "")
    origin = _("baseline") if factor.in_baseline else _("added at")
    label = f"{text.plain(where)} :gray[· {origin} {known}]"
    st.slider(
        label,
        round(start, 6),
        end,
        step=step,
        format="localized",
        **state.bound(key, value, moved),
    )
    at = [f"{100 * (point - start) / (end - start):.1f}%" for point in (low, published.value, high)]
    return f".st-key-{key}{{--low:{at[0]};--value:{at[1]};--high:{at[2]}}}"


def _move_risk(factor: Factor, region: str, new: float) -> None:
    def change(project: Project) -> Project:
        return project.deciding(scenario=project.decisions.scenario.with_risk(factor, region, new))

    # The slider is not drawn again after a move, so only the project knows where it stood.
    old = state.project().decisions.scenario.edited(factor).risk_in(region).rr.value
    live.edit(change, describe_change(risk_title(factor, region), old, new))


def totals_controls(project: Project) -> None:
    inputs = project.inputs
    text.small(_("Changing a value moves its range with it. You can then set the ends yourself."))
    _estimate_inputs(
        "incidence",
        _("People who fall ill each year"),
        inputs.ranged_incidence,
        lambda p, s, new: s.with_incidence(p.baseline, new),
    )
    for number, region in enumerate(inputs.regions if len(inputs.regions) > 1 else ()):

        def apply(project: Project, scenario: Scenario, new: Estimate, name: str = region.name) -> Scenario:
            return scenario.with_prevalence(project.baseline, name, new)

        _estimate_inputs(f"prevalence-{number}", prevalence_title(region.name), region.prevalence, apply)


def _estimate_inputs(
    key: str, title: str, now: Estimate, apply: Callable[[Project, Scenario, Estimate], Scenario]
) -> None:
    low, high = now.ends

    def set_value(value: float) -> None:
        edit_scenario(lambda p, s: apply(p, s, now.moved_to(value)), describe_change(title, now.value, value))

    def set_ends(low: float, high: float) -> None:
        edit_scenario(
            lambda p, s: apply(p, s, Estimate(now.value, low, high)), describe_change(title, now.value, now.value)
        )

    def box(part: str, label: str, value: float, on_change: Callable[[float], None]) -> None:
        def typed(new: float | None) -> None:
            if new is not None:  # an emptied box shows its figure again
                on_change(new)

        amount_box(f"{key}{part}", label, round(value, 0 if value >= 100 else 2), typed)

    box("", title, now.value, set_value)
    with st.container(horizontal=True, wrap=False):
        box("-lo", _("Low end"), low, lambda new: set_ends(new, high))
        box("-hi", _("High end"), high, lambda new: set_ends(low, new))
