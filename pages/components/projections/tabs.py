"""The tabs under the projection's map."""

import numpy as np
import streamlit as st

from pages.components.widgets import charts, settings, tables, text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.shared.ages import FEMALE, MALE, RURAL, URBAN
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.results.measures import Use, projection_measures, ranged_texts, used_in
from tbmodel.results.projection.method import projection_method
from tbmodel.results.projection.outlook import fitted_forms
from tbmodel.results.projection.projected import Projected, pyramid_bands
from tbmodel.results.projection.shading import prevalence_title

_OLDEST_SHOWN = 85
_PYRAMID_COLOURS = ("#004F7C", "#56B4E9", "#A84A00", "#F0B660")
_POSITIONS = {"urban": URBAN, "rural": RURAL, "male": MALE, "female": FEMALE}


def projection_tabs(projected: Projected, year: int) -> None:
    tabs = {
        _("Provinces"): lambda: _provinces(projected, year),
        _("Causes of change"): lambda: _causes(projected, year),
        _("Reach a target"): lambda: _target(projected),
        _("Population"): lambda: _pyramids(projected, year),
        _("Who is at risk"): lambda: _risks(projected, year),
        _("Sources and method"): lambda: _method(projected),
    }
    text.lazy_tabs("projection-tabs", tabs)


def _group_titles() -> dict[tuple[str, str], str]:
    """By stratum and sex."""
    return {
        ("urban", "male"): _("Urban men"),
        ("rural", "male"): _("Rural men"),
        ("urban", "female"): _("Urban women"),
        ("rural", "female"): _("Rural women"),
    }


def _provinces(projected: Projected, year: int) -> None:
    table = projected.by_province(year).sort_values("cases", ascending=False, kind="stable")
    measures = used_in(Use.TABLE, projection_measures(), table)
    tables.show_table("provinces", [tables.names(_("Province"), table["area_name"]), *tables.measured(table, measures)])


def _causes(projected: Projected, year: int) -> None:
    table = projected.causes(year)
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": table["cause"].tolist(),
        "x": table["change"].round(),
        "error_x": {"array": table["change_hi"] - table["change"], "arrayminus": table["change"] - table["change_lo"]},
        "marker": {"color": [charts.COLOURS[1 if change > 0 else 0] for change in table["change"]]},
    }
    title = f"{projected.causes_title(year)}: {projected.place}"
    illustrative = projected.provenance.is_illustrative
    charts.show_chart("causes", [bars], title, illustrative, 260, yaxis={"autorange": "reversed"})
    facts = []
    for row in table.itertuples():
        change = formats.signed_count(formats.round_estimate(row.change))
        facts.append((row.cause, change, f"({formats.span(row.change_lo, row.change_hi)})"))
    text.figures(facts)


def _target(projected: Projected) -> None:
    at_first = projected.figures(projected.years[0])["prevalence"]
    usual_target = max(int(formats.round_estimate(at_first / 4)), 1)
    latest = projected.years[-1]
    earliest = min(max(projected.years[0], int(projected.inputs.start_year)) + 1, latest)
    with st.container(horizontal=True):
        target = st.number_input(_("Target per 100,000 adults"), 1, 50_000, usual_target, 10, width=220)
        year = st.number_input(_("By the year"), earliest, latest, int(np.clip(2030, earliest, latest)), width=160)
    text.heading(projected.way_to_target(target, year))
    text.small(_("This is the fall in each person's odds of TB. It must also outrun the ageing of the population."))


def _pyramids(projected: Projected, last_year: int) -> None:
    pyramids = {year: projected.pyramid(year) for year in (projected.years[0], last_year)}
    widest = 1.05 * max(float(people.sum(axis=0).max()) for people in pyramids.values())
    ticks = np.array([-1, -0.5, 0, 0.5, 1]) * float(f"{0.7 * widest:.1g}")
    axis = {"range": [-widest, widest], "tickvals": ticks, "ticktext": [formats.count(abs(tick)) for tick in ticks]}
    layout = {"barmode": "relative", "bargap": 0.08, "xaxis": axis}
    illustrative = projected.provenance.is_illustrative
    for (year, people), column in zip(pyramids.items(), st.columns(2), strict=False):
        with column:
            title = f"{projected.place}, {year}"
            charts.show_chart(f"pyramid-{year}", _pyramid_bars(people), title, illustrative, 420, **layout)


def _pyramid_bars(people: Floats) -> list[charts.Trace]:
    bars = []
    for ((stratum, sex), title), colour in zip(_group_titles().items(), _PYRAMID_COLOURS, strict=True):
        counts = people[_POSITIONS[stratum], _POSITIONS[sex]]
        bars.append(
            {
                "type": "bar",
                "orientation": "h",
                "y": pyramid_bands(),
                "x": -counts if sex == "male" else counts,
                "name": title,
                "marker": {"color": colour},
                "hoverinfo": "text",
                "hovertext": [formats.estimate(count) for count in counts],
            }
        )
    return bars


def _risks(projected: Projected, year: int) -> None:
    table = projected.by_group(year)
    groups = table[table["age"] <= _OLDEST_SHOWN].groupby(["stratum", "sex"])
    traces = []
    for (group, title), colour in zip(_group_titles().items(), charts.COLOURS, strict=False):
        traces += charts.banded(groups.get_group(group), "age", "prevalence", title, colour)
    chart, ratios = st.columns([1.3, 1])
    with chart:
        illustrative = projected.provenance.is_illustrative
        charts.show_chart(
            "risks", traces, prevalence_title(year), illustrative, 400, xaxis={"title": {"text": _("Age")}}
        )
    with ratios:
        odds = projected.odds_ratios()
        fields = [
            tables.names(_("Comparison"), odds["contrast"]),
            tables.names(_("Odds ratio"), ranged_texts(odds, "odds_ratio", formats.two_decimals)),
        ]
        tables.show_table("odds", fields, 11)


def _method(projected: Projected) -> None:
    rules = {"held": _("Held, as in the paper"), "trend": _("Follows the table over time")}
    form_titles = {"bands": _("In bands"), "linear": _("Piecewise linear")}
    forms = {form: form_titles[form] for form in fitted_forms(projected.project)}
    with st.container(horizontal=True):
        settings.choice("projection.fertility", _("Fertility"), rules, width=280)
        settings.choice("projection.age_form", _("Age"), forms, width=220)
    text.sources_and_method(projected.provenance, projection_method(projected))
