"""The details under the burden map. Only the open tab is worked out."""

import streamlit as st

from pages.components.burden.notifications_tab import queries_panel
from pages.components.frame.focus import Focus
from pages.components.maps.area_map import area_map
from pages.components.widgets import charts, tables, text
from tbmodel.common import formats
from tbmodel.common.retelling import retold
from tbmodel.common.translation import _
from tbmodel.common.usual_names import usual_title
from tbmodel.models.burden.inputs import BurdenInputs
from tbmodel.models.burden.totals import Level
from tbmodel.models.shared.areas import BASES
from tbmodel.results.burden import comparisons
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.shading import Shading, map_measures, shading_of
from tbmodel.results.burden.story import over_100_explanation
from tbmodel.results.measures import Measure, Use, district_measures, glossary, named, ranged_texts, used_in


def burden_tabs(estimates: Estimates, focus: Focus, measure: Measure, shading: Shading) -> None:
    views = {
        _("Table"): lambda: _table(estimates, focus, measure, shading),
        _("Notifications"): lambda: _notifications(estimates, focus),
        _("Against population alone"): lambda: _population_only(estimates, focus),
    }
    inputs = estimates.inputs
    if inputs and inputs.factors:
        views[_("Which factors matter")] = lambda: _factors(inputs)
    views[_("Sources and method")] = lambda: _sources_and_method(estimates)
    text.lazy_tabs("burden-tabs", views)


def _table(estimates: Estimates, focus: Focus, mapped: Measure, shading: Shading) -> None:
    levels: dict[Level, str] = {"area": _("Districts"), "province": _("Provinces"), "region": _("Regions")}
    level = text.remembered_choice(
        st.segmented_control, _("Rows"), levels, "level", required=True, label_visibility="collapsed"
    )
    table = estimates.by(level)
    measures = used_in(Use.TABLE, district_measures(), table)
    if level == "area":
        table = table.assign(**{mapped.name: shading.values})
        table = table.iloc[focus.zoom.rows(estimates.areas)].sort_values(mapped.name, ascending=False, kind="stable")
        if Use.TABLE not in mapped.uses:
            measures.insert(0, mapped)
    names = table["area_name"].map(usual_title) if level == "region" else table["area_name"]
    fields = [tables.names(_("Name"), names)]
    if level == "area" and not focus.province and len(estimates.areas.province_names) > 1:
        fields.append(tables.names(_("Province"), table["province"]))
    tables.show_table("burden-table", fields + tables.measured(table, measures), 12)
    text.small(_("Illustrative figures.") if shading.illustrative else "")


def _notifications(estimates: Estimates, focus: Focus) -> None:
    if estimates.notifications:
        queries_panel(estimates.notifications, focus)
    text.heading(_("Found and notified: by facility and by home"))
    text.paragraph(
        _(
            "Counted by facility, a district gets credit for everyone it treats. Counted by home address, for its "
            "own residents."
        )
    )
    if all(estimates.areas.notified_column(basis) for basis in BASES):
        _facility_and_home(estimates, focus)
    else:
        text.small(
            _("This comparison needs notifications both by facility and by home address. Add them on the Data page.")
        )


def _facility_and_home(estimates: Estimates, focus: Focus) -> None:
    areas = estimates.areas
    for basis, column in zip(BASES, st.columns(2), strict=True):
        with column:
            shading = shading_of(estimates, f"cdr_{basis}")
            area_map(basis, estimates.project.boundaries, areas, shading, focus, (640, 300))
    text.small(over_100_explanation())
    table = comparisons.treating_neighbours(estimates, focus.zoom)
    text.heading(_("Districts that treat their neighbours' patients: {n}", n=len(table)))
    text.small(
        _(
            "Their facilities notify at least 20%, and at least 20 people, more than the district's own notified "
            "residents."
        )
    )
    fields = [
        tables.names(_("District"), table["area_name"]),
        tables.names(_("Province"), table["province"]),
        tables.counts(_("Net patients from elsewhere"), table["inflow"]),
        *tables.measured(table, [named(f"cdr_{basis}", district_measures()) for basis in BASES]),
    ]
    tables.show_table("inflow-table", fields)


def _population_only(estimates: Estimates, focus: Focus) -> None:
    sentence, table = comparisons.against_population(estimates, focus.zoom)
    text.paragraph(sentence)
    figures = zip(table["area_name"], ranged_texts(table, "cases"), strict=True)
    districts = {
        "x": table["even"],
        "y": table["cases"],
        "mode": "markers",
        "error_y": {
            "array": table["cases_hi"] - table["cases"],
            "arrayminus": table["cases"] - table["cases_lo"],
            "thickness": 1,
            "width": 0,
            "color": "#9EC5DE",
        },
        "text": [f"{charts.label(name)}<br>{figure}" for name, figure in figures],
        "hoverinfo": "text",
        "marker": {"color": charts.COLOURS[0], "size": 5},
        "name": _("District, with its 95% range"),
    }
    ends = [float(table["even"].min()), float(table["even"].max())]
    no_difference = {
        "x": ends,
        "y": ends,
        "mode": "lines",
        "line": {"color": charts.GREY, "dash": "dash"},
        "name": _("No difference"),
        "hoverinfo": "skip",
    }
    axis = {"type": "log", "dtick": "D2", "tickformat": ",d"}
    charts.show_chart(
        "population-only",
        [districts, no_difference],
        _("People who fall ill each year"),
        estimates.provenance.is_illustrative,
        440,
        xaxis=axis | {"title": {"text": _("By population alone")}},
        yaxis=axis | {"title": {"text": estimates.title()}},
    )


def _factors(inputs: BurdenInputs) -> None:
    table = comparisons.factor_influence(inputs)
    text.paragraph(
        _(
            "Each row leaves one risk factor out. The more cases move between districts, the more the map rests "
            "on that factor."
        )
    )
    fields = [
        tables.names(_("Factor left out"), table["factor"]),
        tables.estimates(_("Cases that move"), table["cases_moved"]),
        tables.counts(_("Districts that change by over 10%"), table["districts_changed"]),
        tables.names(_("Most affected"), table["most_changed"]),
        tables.changes(_("Its change"), table["largest_change"]),
    ]
    tables.show_table("sensitivity", fields)


def _sources_and_method(estimates: Estimates) -> None:
    project = estimates.project
    draws = _("{n} draws, seed {seed}.", n=formats.count(estimates.model.draws), seed=project.decisions.sampling.seed)
    text.sources_and_method(estimates.provenance, [*estimates.method(), (_("Draws"), draws)])
    with st.expander(_("What the measures mean")):
        text.definitions(glossary(map_measures(estimates).values()))
    if project.notes:
        with st.expander(_("How the files were read")):
            text.notice("note", retold(project.notes))
