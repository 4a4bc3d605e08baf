"""The notifications that an analyst would query, and setting a figure aside."""

from functools import partial

import streamlit as st

from pages.components.frame import state
from pages.components.frame.focus import Focus
from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.models.burden.history import SetAside
from tbmodel.results.burden.notifications import Notifications, bringing_back, setting_aside

_MOST_LISTED = 15


def queries_panel(notifications: Notifications, focus: Focus) -> None:
    """For the chosen district, or else the province or the country."""
    areas = notifications.project.baseline.areas
    row = focus.row(areas)
    queries, count = notifications.queries(focus.zoom.rows(areas) if row is None else [row], _MOST_LISTED)
    text.heading(_("Figures to check: {n}", n=formats.count(count)))
    text.small(
        _(
            "A 0, a sudden fall or jump, or a missing report. A figure that you set aside counts as not reported: the "
            "district keeps SUBsET's estimate, with a wide range."
        )
    )
    for number, query in enumerate(queries):
        with st.container(horizontal=True, vertical_alignment="center", gap="small", key=f"query-{number}"):
            use = _("The estimates use this year.") if query.is_in_use else ""
            text.html('<p class="tb-text"><b>{}:</b> {} <i>{}</i></p>', query.place, query.sentence, use)
            if query.aside:
                _set_aside_button(notifications, query.aside, _("Set it aside"), f"aside-{number}")
    if count > len(queries):
        text.small(_("Choose a province or a district to see the rest."))
    in_use = None if row is None else notifications.figure_in_use(row)
    if in_use and all(query.aside != in_use for query in queries):
        label = _("Set this aside: {figure}", figure=notifications.title(in_use))
        _set_aside_button(notifications, in_use, label, "aside-own")
    _already_set_aside(notifications)


def _set_aside_button(notifications: Notifications, item: SetAside, label: str, key: str) -> None:
    if st.button(text.plain(label), key=key, icon=":material/block:"):
        st.dialog(_("Set a figure aside"))(_reason_form)(item, notifications.title(item))


def _reason_form(item: SetAside, title: str) -> None:
    with st.form("set-aside", border=False):
        text.paragraph(title)
        reason = st.text_input(_("Reason"), max_chars=200, placeholder=_("For example: the report never arrived"))
        if not st.form_submit_button(_("Set it aside"), type="primary"):
            return
    try:
        description = _("Set aside: {figure}", figure=f"{title} ({reason.strip()})")
        state.apply(partial(setting_aside, item=item, reason=reason), description)
    except InputError as error:
        text.notice("error", error.problems)
    else:
        st.rerun()


def _already_set_aside(notifications: Notifications) -> None:
    for number, item in enumerate(notifications.project.decisions.set_aside):
        title = notifications.title(item)
        with st.container(horizontal=True, vertical_alignment="center", gap="small", key=f"query-aside-{number}"):
            text.paragraph(_("Set aside: {figure}", figure=f"{title} ({item.reason})"))
            edit = (partial(bringing_back, item=item), _("In use again: {figure}", figure=title))
            st.button(_("Use it again"), key=f"bring-back-{number}", on_click=state.edit, args=edit)
