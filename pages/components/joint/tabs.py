"""The tabs under the joint model's map."""

import streamlit as st

from pages.components.frame.focus import Focus
from pages.components.maps.area_map import area_map
from pages.components.widgets import charts, settings, tables, text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.joint.duration import Duration
from tbmodel.results.joint import comparisons
from tbmodel.results.joint.estimates import JointFit, effects_note
from tbmodel.results.measures import Use, joint_measures, ranged_texts, used_in


def joint_tabs(fit: JointFit, year: int, focus: Focus) -> None:
    tabs = {
        _("Table"): lambda: _districts(fit, year, focus),
        _("Covariates"): lambda: _covariates(fit),
        _("Duration of illness"): lambda: _durations(fit),
        _("Validation"): lambda: _validation(fit),
        _("Against SUBsET"): lambda: _against_subset(fit, focus),
        _("Sources and method"): lambda: text.sources_and_method(fit.provenance, fit.method()),
    }
    text.lazy_tabs("joint-tabs", tabs)


def _districts(fit: JointFit, year: int, focus: Focus) -> None:
    table = fit.districts(year).iloc[focus.zoom.rows(fit.areas)].sort_values("rate", ascending=False, kind="stable")
    measures = used_in(Use.TABLE, joint_measures(), table)
    tables.show_table(
        "joint-table", [tables.names(_("District"), table["area_name"]), *tables.measured(table, measures)]
    )


def _covariates(fit: JointFit) -> None:
    table = fit.effects()
    text.paragraph(effects_note() if len(table) else _("This fit has no covariates."))
    fields = [
        tables.names(_("Covariate"), table["covariate"]),
        tables.names(_("Acts on"), table["on"]),
        tables.names(_("Ratio"), ranged_texts(table, "ratio", formats.two_decimals)),
        tables.estimates(_("Variance inflation"), table["inflation"]),
    ]
    tables.show_table("effects", fields)


def _durations(fit: JointFit) -> None:
    table = comparisons.durations(fit)
    compared, calculator = st.columns(2, gap="medium")
    with compared:
        text.paragraph(_("The same prevalence means fewer new cases if illness lasts longer."))
        fields = [
            tables.names(_("Duration of illness"), table["assumption"]),
            *tables.ranged(_("Fall ill each year"), table, "cases"),
            tables.changes(_("Change"), table["change"]),
        ]
        tables.show_table("durations", fields)
        if len(table) == 1:
            text.small(_("To compare other durations, fit with “--sensitivity”."))
    with calculator.container(border=True):
        _duration_calculator(fit.data.duration)


def _duration_calculator(now: Duration) -> None:
    text.heading(_("Duration calculator"))
    with st.container(horizontal=True):
        hiv = st.number_input(_("With HIV (%)"), 0.0, 100.0, round(100 * now.hiv_share, 6), 1.0, "%g")
        success = st.number_input(
            _("Treatment success (%)"), 0.0, 100.0, round(100 * now.treatment_success, 6), 1.0, "%g"
        )
        delay = st.number_input(_("Delay (years)"), 0.0, 5.0, float(now.delay_years), 0.01, "%g")
    duration = Duration(hiv / 100, success / 100, delay)
    facts = []
    for share in (0, 0.5, 1):
        title = _("Years of illness, with {share} found", share=formats.percent(share))
        facts.append((title, formats.two_decimals(duration.years(share)), ""))
    text.figures(facts)
    text.small(_("This does not change the stored fit. To use it, fit again on the Data page, or with:"))
    st.code(f"--hiv {hiv:g} --treatment-success {success:g} --delay {delay:g}", language=None)


def _validation(fit: JointFit) -> None:
    if not comparisons.is_validated(fit):
        text.paragraph(_("This fit has not been cross-validated. Fit with “--folds 5” to see how well it predicts."))
        return
    text.notice("error", comparisons.validation_doubts(fit))
    text.paragraph(comparisons.validation_note())
    table = comparisons.validation_scores(fit)
    fields = [
        *(tables.names(heading, table[key]) for key, heading in comparisons.validation_headings().items()),
        tables.counts(_("Typical error (RMSE)"), table["rmse"]),
        tables.names(_("Correlation"), map(formats.two_decimals, table["correlation"])),
        tables.counts(_("Width of the range"), table["width"]),
    ]
    scores, plot = st.columns([1.9, 1])
    with scores:
        tables.show_table("validation", fields, 12)
    with plot:
        _floor_plot(fit)


def _floor_plot(fit: JointFit) -> None:
    traces = []
    for model, colour in (("survey_only", charts.COLOURS[4]), ("joint", charts.COLOURS[0])):
        table = comparisons.against_floor(fit, model)
        mean = table["prevalence"]
        whiskers = {"array": table["prevalence_hi"] - mean, "arrayminus": mean - table["prevalence_lo"]}
        style = {"marker": {"color": colour, "size": 6}, "error_y": whiskers | {"thickness": 0.7, "width": 0}}
        traces.append(charts.dots(table["floor"], mean, comparisons.model_titles()[model], **style))
    ends = [0, float(table["floor"].max())]
    line = {"color": charts.GREY, "dash": "dash"}
    traces.append({"x": ends, "y": ends, "mode": "lines", "line": line, "name": _("The floor")})
    axes = {"xaxis": {"title": {"text": _("The floor")}}, "yaxis": {"title": {"text": _("Prevalence per 100,000")}}}
    title = _("Predictions should lie above the floor")
    charts.show_chart("floor", traces, title, fit.provenance.is_illustrative, 430, **axes)


def _against_subset(fit: JointFit, focus: Focus) -> None:
    if not fit.project.burden_inputs:
        text.paragraph(_("This project has no SUBsET inputs, so its action plan uses the survey estimates."))
        return
    settings.model_choice(width=260)
    table = comparisons.against_subset(fit)
    apart = int(table["apart"].sum())
    if apart:
        sentence = _("The two models' ranges do not overlap in {n} of {total} districts.", n=apart, total=len(table))
    else:
        sentence = _("The two models' ranges overlap in every district.")
    text.paragraph(sentence)
    shown, listed = st.columns(2)
    with shown:
        shading = comparisons.difference_shading(fit, table)
        area_map("disagreement", fit.project.boundaries, fit.areas, shading, focus, (640, 360))
    with listed:
        subset = table.filter(like="_subset").rename(columns=lambda name: name.removesuffix("_subset"))
        fields = [
            tables.names(_("District"), table["area_name"]),
            tables.names(_("Survey estimates"), ranged_texts(table, "rate")),
            tables.names("SUBsET", ranged_texts(subset, "rate")),
            tables.changes(_("Difference"), table["difference"]),
        ]
        tables.show_table("disagreement-table", fields, 11)
