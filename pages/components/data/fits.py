"""The Data page's tab for the two Bayesian fits. They run in another process; the dashboard only loads the draws."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.frame import errors, state
from pages.components.frame.layout import page_file
from pages.components.widgets import settings, text
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.models.joint.counted import Counted
from tbmodel.models.joint.estimates import JOINT
from tbmodel.models.joint.inputs import JointData
from tbmodel.project import Project
from tbmodel.results.fits import fit_status, survey_draws, with_fits
from tbmodel.results.joint.assumptions import assumptions_of, group_titles, value_titles
from tbmodel.results.joint.preparation import ready_to_fit, set_by_hand
from tbmodel.store.fit_jobs import FitJob, FitName, latest_job, start_job

_RESULT_PAGES = {"survey": "projections", "joint": "joint"}


def fits_panel(project: Project) -> None:
    if not state.at_the_machine():
        text.notice("note", [_("Only the person at the computer that runs TB Planner can start a fit.")])
    job = latest_job()
    if job and state.at_the_machine():
        _job_report(job)
    survey, joint = st.columns([1, 1.7])
    with survey.container(border=True, gap="xsmall"):
        _survey_card(project)
    with survey.container(horizontal=True):
        settings.undo_buttons()
    with joint.container(border=True, gap="xsmall"):
        _joint_card(project)


def _titles() -> dict[FitName, str]:
    return {"survey": _("Survey model"), "joint": _("Joint model")}


def _survey_card(project: Project) -> None:
    text.heading(_titles()["survey"])
    if project.survey is None:
        text.paragraph(_("It gives the risk by age, sex and home, for the projections. Add survey records to fit it."))
        return
    text.paragraph(fit_status(survey_draws(project), project.survey.digest))
    _start_controls("survey")


def _joint_card(project: Project) -> None:
    text.heading(_titles()["joint"])
    if project.joint is None:
        needs = _(
            "It estimates each district's incidence from a prevalence survey and notifications. To fit it, add the "
            "boundaries and a table of districts with population, notified, survey_tested and survey_cases."
        )
        text.paragraph(needs)
        return
    data = ready_to_fit(project.joint, project)
    text.paragraph(fit_status(project.posteriors.get(JOINT), data.digest))
    _assumption_boxes(data)
    text.notice("warning", assumptions_of(data).warnings)
    _start_controls("joint")


def _assumption_boxes(data: JointData) -> None:
    counted = data.counted or Counted()
    groups = group_titles()
    with st.container(horizontal=True):
        for name, title in (("survey", _("The survey counts")), ("notified", _("The notifications count"))):
            chosen = state.bound(f"fit-{name}", getattr(counted, name), _setter(name, title, groups.__getitem__))
            st.selectbox(title, list(groups), format_func=groups.__getitem__, **chosen)
    if "confirmed-adults" in (counted.survey, counted.notified):
        with st.container(horizontal=True):
            _percent_box("confirmed_share", counted.confirmed_share)
            _percent_box("adult_share", counted.adult_share)
    with st.container(horizontal=True):
        _percent_box("hiv_share", data.duration.hiv_share)
        _percent_box("treatment_success", data.duration.treatment_success)
        title = value_titles()["delay_years"]
        typed = state.bound(
            "fit-delay", float(data.duration.delay_years), _setter("delay_years", title, formats.number)
        )
        st.number_input(title, 0.0, 5.0, step=0.01, format="%g", **typed)


def _percent_box(name: str, share: float | None) -> None:
    title = value_titles()[name]
    keep = _setter(name, title, formats.percent)

    def typed(percent: float | None) -> None:
        if percent is not None:
            keep(percent / 100)

    shown = None if share is None else round(100 * share, 2)
    box = state.bound(f"fit-{name}", shown, typed)
    st.number_input(f"{title} (%)", 0.0, 100.0, None, 1.0, "%g", placeholder=_("not known"), **box)


def _setter(name: str, title: str, write: Callable[[Any], str]) -> Callable[[Any], None]:
    def keep(value: Any) -> None:
        def change(project: Project) -> Project:
            return replace(project, joint=project.joint and set_by_hand(project.joint, **{name: value}))

        state.edit(change, f"{title}: {write(value)}")

    return keep


def _start_controls(model: FitName) -> None:
    if not state.at_the_machine():
        return
    job = latest_job()
    is_busy = job is not None and job.state == "running"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            _("Start the fit"),
            key=f"fit-start-{model}",
            type="primary",
            disabled=is_busy,
            on_click=state.attempt,
            args=(_start, model),
        )
        st.checkbox(_("Short trial, only to check the data"), key=f"fit-trial-{model}")


def _start(model: FitName) -> None:
    if not state.at_the_machine():
        raise InputError(_("Only the person at the computer that runs TB Planner can start a fit."))
    workspace = state.visitor().workspace
    began_with = workspace.project
    to_fit = began_with
    if model == "joint" and began_with.joint:
        to_fit = replace(began_with, joint=ready_to_fit(began_with.joint, began_with))
    line = _("New draws: {model}", model=_titles()[model])

    def keep(fitted: Project) -> None:
        def change(project: Project) -> Project:
            # Data that were edited during the fit stay, and the draws are then flagged as being for other data.
            is_unedited = project.joint is began_with.joint
            return with_fits(replace(project, joint=to_fit.joint) if is_unedited else project, fitted.posteriors)

        workspace.edit(change, line, page="data")

    start_job(to_fit, model, st.session_state[f"fit-trial-{model}"], workspace, keep)


def _job_report(job: FitJob) -> None:
    if job.state == "running":
        _progress(job)
    elif job.owner is not state.visitor().workspace:
        return
    elif job.state == "done":
        with st.container(horizontal=True, vertical_alignment="center"):
            text.notice("note", [_("The fit has finished, and its draws are in the project.")])
            st.page_link(
                page_file(_RESULT_PAGES[job.model]), label=_("See the result"), icon=":material/arrow_forward:"
            )
    elif job.state == "cancelled":
        text.notice("note", [_("The fit was cancelled. Nothing was changed.")])
    else:
        text.notice("error", [_("The fit failed, and nothing was changed. {why}", why=job.trouble)])
        if job.is_in_the_log:
            errors.log_button("log-of-fit")


@st.fragment(run_every=1)
def _progress(job: FitJob) -> None:
    if job.state != "running":
        st.rerun()
    doing = formats.percent(job.progress) if job.progress else _("preparing")
    label = _(
        "{model}: {progress}. This takes some minutes. You can go on working.",
        model=_titles()[job.model],
        progress=doing,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.progress(min(job.progress, 1.0), text.plain(label))
        st.button(_("Cancel the fit"), key="fit-cancel", on_click=job.cancel)
