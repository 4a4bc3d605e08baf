"""The tab of assumptions: every price and parameter in use, with its source, to be replaced by the user's own."""

import streamlit as st

from pages.components.frame import state
from pages.components.frame.focus import Focus
from pages.components.plan.editing import edit_costs
from pages.components.widgets import settings, text
from pages.components.widgets.amounts import amount_box
from tbmodel.common.provenance import Source
from tbmodel.common.translation import _
from tbmodel.models.plan.costs import Assumption
from tbmodel.results.plan.assumptions import Assumed
from tbmodel.results.plan.parameter_titles import Origin
from tbmodel.results.plan.planning import Plan


def assumptions_tab(plan: Plan, _focus: Focus) -> None:
    assumed = plan.assumed()
    topics = list(dict.fromkeys(item.topic for item in assumed))
    with st.container(horizontal=True, vertical_alignment="center"):
        options = dict(enumerate(topics))
        topic = text.remembered_choice(
            st.radio, _("Topic"), options, "topic", horizontal=True, label_visibility="collapsed"
        )
        if topic == 0:
            currency = settings.bound("costs.currency", _("Currency"), str)
            st.text_input(
                _("Currency"),
                max_chars=12,
                width=130,
                label_visibility="collapsed",
                icon=":material/payments:",
                **currency,
            )
    if topic == 0:
        text.notice("illustrative", [plan.price_notice()])
    for item in assumed:
        if item.topic == topics[topic]:
            _row(item, plan.planning.project.decisions.costs.currency)
    text.small(
        _("Empty a box to go back to its default. WHO's files, loaded on the Data page, give the country's own.")
    )


def _row(item: Assumed, currency: str) -> None:
    times = 100 if item.is_share else 1
    is_typed = item.origin is Origin.TYPED

    def value_typed(new: float | None) -> None:
        source = Source(note=item.note if is_typed else _("Typed in"))
        assumption = None if new is None else Assumption(new / times, source)
        wording = _("the default") if assumption is None else item.write(assumption.value)
        edit_costs(lambda costs: costs.assuming(item.name, assumption), f"{item.title}: {wording}")

    def source_typed(note: str) -> None:
        assumption = Assumption(item.value, Source(note=note.strip() or _("Typed in")))
        edit_costs(lambda costs: costs.assuming(item.name, assumption), f"{item.title}: {note}")

    title = f"{item.title} (%)" if item.is_share else item.title
    name, value, source = st.columns([1.25, 0.7, 2], vertical_alignment="center", gap="small")
    with name:
        text.paragraph(f"{title} ({currency})" if item.is_price else title)
    key = f"assumed-{item.name}"
    with value:
        least, most = item.limits
        if most > 1000:  # it may need separators, as prices and the exchange rate do
            amount_box(key, title, round(item.value, 6), value_typed, label_visibility="collapsed")
        else:
            bound = state.bound(key, float(f"{item.value * times:.6g}"), value_typed)
            st.number_input(
                title,
                float(least * times),
                float(most * times),
                None,
                1.0,
                "%.10g",
                label_visibility="collapsed",
                **bound,
            )
    with source:
        if is_typed:
            bound = state.bound(f"source-{item.name}", item.note, source_typed)
            st.text_input(f"{title}: {_('Source')}", label_visibility="collapsed", icon=":material/edit_note:", **bound)
        else:
            in_range = _("With its range: {value}.", value=item.text) if item.ends else ""
            template = '<p class="tb-small"><span class="tb-label tb-{}">{}</span> {} {}</p>'
            text.html(template, item.label.name.lower(), item.origin.wording, item.note, in_range)
