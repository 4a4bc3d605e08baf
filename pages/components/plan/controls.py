"""The controls beside the plan: the targets, the budget, and the burden over the years."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.frame import state
from pages.components.plan.editing import edit_costs
from pages.components.widgets import text
from pages.components.widgets.amounts import amount_box
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.plan.targets import EARLIEST_YEAR, LATEST_YEAR, Target, Targets
from tbmodel.project import Project
from tbmodel.results.plan.trend import trend_choices


def _edit(change: Callable[[Targets], Targets], description: str) -> None:
    state.edit(lambda project: project.deciding(targets=change(project.decisions.targets)), description)


def _target_inputs(key: str, place: str, target: Target, apply: Callable[[Targets, Target], Targets]) -> None:
    def change(detection: float, year: int) -> None:
        description = _(
            "Target for {place}: {share} by {year}", place=place, share=formats.percent(detection), year=year
        )
        _edit(lambda targets: apply(targets, Target(detection, year)), description)

    share = state.bound(
        f"{key}-detection", round(target.detection * 100, 6), lambda new: change(new / 100, target.year)
    )
    year = state.bound(f"{key}-year", target.year, lambda new: change(target.detection, new))
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom"):
        st.number_input(_("Share to find (%)"), 0.1, 100.0, step=1.0, format="%g", **share)
        st.number_input(_("By the year"), EARLIEST_YEAR, LATEST_YEAR + 30, **year)


def national_target(targets: Targets) -> None:
    def start(year: int) -> None:
        _edit(lambda now: replace(now, first_year=year), _("The plan starts in {year}", year=year))

    text.heading(_("National target"))
    _target_inputs("national", _("the country"), targets.national, lambda now, new: replace(now, national=new))
    st.number_input(
        _("First year of the plan"), EARLIEST_YEAR, LATEST_YEAR, **state.bound("first-year", targets.first_year, start)
    )


def district_target(targets: Targets, code: str, name: str) -> None:
    def follow_nation(now: Targets) -> Targets:
        return replace(now, districts={other: target for other, target in now.districts.items() if other != code})

    text.heading(_("Own target for {name}", name=name))
    _target_inputs(
        "own", name, targets.for_district(code), lambda now, new: replace(now, districts={**now.districts, code: new})
    )
    if code in targets.districts:
        description = _("{name} follows the national target", name=name)
        st.button(_("Use the national target"), type="tertiary", on_click=_edit, args=(follow_nation, description))


def amount(project: Project, field: str, title: str, **more: Any) -> None:
    """A box for the budget or the floor. It is empty at 0."""

    def changed(new: float | None) -> None:
        amounts: dict[str, Any] = {field: new or 0.0}
        edit_costs(lambda costs: replace(costs, **amounts), f"{title}: {formats.count(new or 0)}")

    now = float(getattr(project.decisions.costs, field)) or None
    amount_box(f"costs-{field}", f"{title} ({project.decisions.costs.currency})", now, changed, **more)


def budget(project: Project) -> None:
    hint = _("None: cost the target")
    amount(project, "budget", _("Budget a year"), placeholder=hint, help=_("The nation's, for the extra work."))


def trend_choice(project: Project) -> None:
    """Whether the number who fall ill is held constant, if the project has anything else for it to follow."""
    choices = trend_choices(project)
    if len(choices) < 2:
        return
    title = _("Burden over the years")

    def chosen(index: int) -> None:
        state.edit(choices[index].apply, f"{title}: {choices[index].title}")

    now = next((index for index, choice in enumerate(choices) if choice.is_in_use), 0)
    bound = state.bound("plan_outlook", now, chosen)
    st.selectbox(title, range(len(choices)), format_func=lambda index: choices[index].title, **bound)
