"""Adding a risk factor in the middle of a workshop."""

import pandas as pd
import streamlit as st

from pages.components.frame import state
from pages.components.frame.layout import page_file
from pages.components.weights.sliders import set_status
from pages.components.widgets import text
from pages.components.widgets.amounts import figure_column, typed_share
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.common.usual_names import source_notes
from tbmodel.models.burden.scenario import Status
from tbmodel.models.shared.areas import Areas
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.project import Project
from tbmodel.results.burden.published_risks import PublishedRisk, published_risks
from tbmodel.results.burden.titles import factor_title
from tbmodel.store.edits import add_factor


def add_factor_button(project: Project) -> None:
    if st.button(_("Add a factor"), icon=":material/add:"):
        st.dialog(_("Add a risk factor"), width="medium")(_form)()
    for number, factor in enumerate(project.baseline.factors):
        if project.decisions.scenario.status(factor) is Status.REMOVED:
            label = text.plain(_("Bring back: {factor}", factor=factor_title(factor)))
            st.button(label, key=f"restore-{number}", type="tertiary", on_click=set_status, args=(factor, Status.ON))


def _form() -> None:
    published = _published_choice()
    start = published.rr if published else Estimate(1.5)
    name = published.title if published else ""
    title = st.text_input(_("Name"), name, placeholder=_("For example: diabetes"), max_chars=60)
    with st.container(horizontal=True, wrap=False):
        value = st.number_input(_("Relative risk"), 0.01, 1000.0, float(start.value), 0.1)
        low = st.number_input(_("Low end"), 0.01, 1000.0, start.lo and float(start.lo), 0.1)
        high = st.number_input(_("High end"), 0.01, 1000.0, start.hi and float(start.hi), 0.1)
    cells = _share_cells(state.project().baseline.areas)
    st.page_link(page_file("data"), label=_("Or take the shares from a file"), icon=":material/upload:")
    if not st.button(_("Add"), type="primary"):
        return
    try:
        rr = _relative_risk(value, low, high)
        shares = [typed_share(place, typed) for place, typed in cells]
        source = published.source if published and rr == published.rr else None
        state.apply(lambda project: add_factor(project, title, rr, shares, source), _("{factor}: added", factor=title))
    except InputError as error:
        text.notice("error", error.problems)
    else:
        st.rerun()


def _published_choice() -> PublishedRisk | None:
    risks = {risk.title: risk for risk in published_risks()}
    title = st.selectbox(_("Start from a published risk"), list(risks), None, placeholder=_("Or type your own below"))
    if title is None:
        return None
    (note,) = source_notes([risks[title].source.note])
    text.small(f"{_('Source')}: {note}. {_('It may differ in your country.')}")
    return risks[title]


def _share_cells(areas: Areas) -> list[tuple[str, str]]:
    """For each district, the place that its share was typed for (itself or its province), and what was typed."""
    by_province = len(areas.province_names) > 1 and st.toggle(_("One share for each province, not each district"), True)
    places = areas.province_names if by_province else list(areas.names)
    config = {
        "place": st.column_config.TextColumn(_("Place"), disabled=True, width=130),
        "share": figure_column(_("People with the factor (%)")),
    }
    table = st.data_editor(
        pd.DataFrame({"place": places, "share": ""}),
        column_config=config,
        hide_index=True,
        height=180,
        placeholder="",
        key=f"new-shares-{by_province}",
    )
    text.small(
        _(
            "Type the shares, or paste a column from a spreadsheet. A factor moves cases only where shares differ "
            "within a region."
        )
    )
    typed = list(zip(places, table["share"].fillna(""), strict=True))
    if not by_province:
        return typed
    of_province = dict(typed)
    return [(province, of_province.get(province, "")) for province in areas.provinces]


def _relative_risk(value: float, low: float | None, high: float | None) -> Estimate:
    try:
        return Estimate(value, low, high)
    except InputError as error:
        raise InputError(f"{_('Relative risk')} {error}") from error
