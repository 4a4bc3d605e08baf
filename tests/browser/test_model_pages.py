import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from studies.published import BLANTYRE
from tbmodel import load_project, projection
from tbmodel.common import formats
from tbmodel.models.simulator.settings import SirdSettings
from tbmodel.results.joint.estimates import JointFit
from tbmodel.results.scales import BLUES, BURDEN
from tbmodel.results.simulator.plan_link import forecast_of
from tests.builders import sheet_table
from tests.driver import Server


def open_example(visit, server, page, name):
    visit.open(f"{server.url}/{page}")
    visit.press(f"Open the {name} example")
    return visit.page.locator(".tb-headline")


def walk_tabs(visit, *tabs):
    for tab, words in tabs:
        visit.press(tab, "tab")
        expect(visit.page.get_by_text(words).first).to_be_attached()


def test_projections(visit, server, tmp_path):
    headline = open_example(visit, server, "projections", "Cambodia")
    before = visit.painted_map(BURDEN, colours=2)
    expect(headline).to_contain_text("Falls as GDP grows")
    expect(visit.page.get_by_text("second-hand")).to_contain_text("contradicts: “No improvement”, “Continual")
    visit.page.locator(".st-key-outlook").get_by_text("Continual reduction").click()
    visit.slide("year", "End")
    cases = projection(load_project("cambodia"), "continual", 2040)["cases"].iloc[-1]
    expect(headline).to_contain_text(f"In 2040, about {formats.estimate(cases)} adults")
    visit.wait_for_map(lambda pixels: (np.abs(pixels - before).max(axis=2) > 60).mean() > 0.3)
    provinces = sheet_table(visit.download("Excel", tmp_path), "Provinces")
    assert provinces.query("year == 2040")["cases"].sum() == pytest.approx(cases)
    expect(visit.page.get_by_role("alert")).to_contain_text("contradicts the scenario “Continual reduction”")
    visit.page.get_by_text("Start again from the survey").click()
    expect(visit.page.get_by_role("alert")).to_have_count(0)
    visit.choose("Find a province", "Kandal")
    walk_tabs(
        visit,
        ("Causes", "Why cases change from 2011 to 2040: Kandal"),
        ("Reach a target", "Kandal needs a fall of"),
        ("Population", "Rural women"),
        ("Who is at risk", "Men against women"),
        ("Sources", "The fit converged"),
    )


def test_the_joint_model(visit, server):
    headline = open_example(visit, server, "joint", "Uganda")
    visit.painted_map(BURDEN)
    visit.choose("Show", "Found and notified")
    visit.painted_map(BLUES, colours=2)
    visit.choose("Find a district", "Gulu")
    expect(headline).to_contain_text("Gulu")
    walk_tabs(
        visit,
        ("Covariates", "Travel time to care"),
        ("Duration", "Fixed at 2.15 years"),
        ("Validation", "Out of sample"),
        ("Against SUBsET", "ranges overlap in every district"),
        ("Sources", "The fit converged"),
    )


def test_blantyre_is_fitted_and_opens_with_a_warning_about_2018(visit, real, tbplan, tmp_path):
    out = tmp_path / "blantyre.tbplan"
    assert tbplan(*BLANTYRE, "--chains", 2, "--warmup", 300, "--draws", 300, "--out", out)[0] == 0
    data = JointFit(load_project(out)).data
    assert (len(data.ids), data.survey_cases.sum(), data.survey_tested.sum()) == (72, 29, 13_490)
    assert pd.Series(data.notified.sum(axis=0), data.years).pct_change()[2018] < -0.4
    with Server(tmp_path / "home", out) as server:
        visit.open(f"{server.url}/joint")
        visit.painted_map(BURDEN)
        visit.press("warning")
        expect(visit.page.get_by_text("In 2018, notifications were")).to_be_visible()


def test_the_simulator(visit, server, tmp_path):
    visit.open(f"{server.url}/simulator")
    headline = visit.page.locator(".tb-headline")
    expect(visit.page.get_by_role("alert")).to_contain_text("a break in 2021")
    expect(visit.page.get_by_text("typically 8.5% off")).to_be_visible()
    visit.press("Fit only the years up to 2020")
    expect(visit.page.get_by_role("alert")).to_have_count(0)
    visit.slide("sird-to", "ArrowLeft")
    expect(headline).to_contain_text("in Indonesia in 2043")

    visit.press("Run the action plan")
    settings = SirdSettings(fit_until=2020, horizon=19, follows_plan=True)
    planned = forecast_of(load_project("indonesia").deciding(sird=settings)).result
    cases = formats.estimate(planned.cases_averted.value)
    expect(headline).to_contain_text(f"{cases} cases and {formats.estimate(planned.deaths_averted.value)} deaths")
    visit.press("Back to my own levers")

    visit.slide("sird-levers-find", "End")
    last = sheet_table(visit.download("Excel", tmp_path), "Simulation").iloc[-1]
    assert last["incidence"] < 0.7 * last["incidence_baseline"]
    visit.choose("Model", "Calibrated model")
    expect(visit.page.get_by_text("The calibrated model overstates")).to_be_visible()
    walk_tabs(visit, ("Why latency", "In the fifth year"), ("Sources", "Fixed by the data"), ("rates", "Years to fit"))
    visit.choose("Model", "Published model")
    expect(visit.page.get_by_role("alert")).to_contain_text("Not a forecast")
