"""Joint model: incidence and the share notified, from a prevalence survey and notifications together."""

import streamlit as st

from pages.components.burden.shadings import choose_threshold
from pages.components.frame import focus as focusing
from pages.components.frame import layout, state
from pages.components.joint.tabs import joint_tabs
from pages.components.joint.trend_chart import trend_chart
from pages.components.maps.area_map import area_map
from pages.components.widgets import text
from pages.components.widgets.downloads import download
from tbmodel.common.translation import _
from tbmodel.export.joint import joint_workbook
from tbmodel.results.burden import story
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.fits import convergence
from tbmodel.results.joint.estimates import JointFit
from tbmodel.results.joint.shading import joint_shading
from tbmodel.results.measures import Term, Use, joint_measures

project = state.project()
fit = JointFit(project)
areas = fit.areas
focus = focusing.current(areas)
row = focus.row(areas)
place = (focus.province or project.title) if row is None else areas.names[row]
history = fit.over_time(focus.zoom.rows(areas) if row is None else [row])
top = st.container(gap="xsmall")
main, side = st.columns([1.7, 1])

with main.container(gap="xsmall"):
    with st.container(horizontal=True):
        titles = {measure.name: measure.title for measure in joint_measures() if Use.MAP in measure.uses}
        titles["above"] = _("Chance of being above a rate")
        shown = text.remembered_choice(st.selectbox, _("Show"), titles, "joint-measure", width=325)
        year = st.selectbox(_("Year"), fit.years, len(fit.years) - 1, width=90)
        shading = (
            choose_threshold(estimates_of(project, "joint")) if shown == "above" else joint_shading(fit, shown, year)
        )
        focusing.choosers(areas)
    area_map("joint", project.boundaries, areas, shading, focus, (820, 385))
with side.container(gap="xsmall"):
    trend_chart(history, place, fit.provenance.is_illustrative)
    text.small(fit.reading_note())
    file_name = f"{project.title} {_('Survey estimates')}"
    download("joint-book", "Excel", file_name, ".xlsx", lambda: joint_workbook(project))

figures = history.set_index("year").loc[year]
with top:
    layout.headline(story.burden_sentence(place, figures), fit.provenance)
    facts = [measure.fact(figures) for measure in joint_measures() if Use.CARD in measure.uses]
    verdict = _("Converged") if fit.model.posterior.has_converged else _("Not converged")
    text.figures([*facts, (Term.of(_("The fit"), convergence(fit.model.posterior)), verdict, "")])

joint_tabs(fit, year, focus)
