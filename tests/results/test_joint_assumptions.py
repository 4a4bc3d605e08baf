"""What a joint fit borrows, and whom its inputs and results count."""

from dataclasses import replace

import numpy as np
import pytest

from tbmodel import action_plan, burden, joint, load_project, save_project
from tbmodel.models.joint.counted import Counted
from tbmodel.models.joint.duration import Duration
from tbmodel.models.shared.country import Figure, Indicator
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.joint.assumptions import assumptions_of
from tbmodel.results.joint.estimates import JointFit
from tbmodel.results.joint.preparation import ready_to_fit, set_by_hand
from tests.builders import sheet_table

UGANDA = load_project("uganda")
PAKISTAN = {
    Indicator.HIV_SHARE: Figure(0.004),
    Indicator.TREATMENT_SUCCESS: Figure(0.95),
    Indicator.CONFIRMED_SHARE: Figure(0.4),
    Indicator.CHILD_SHARE: Figure(0.15),
}


def with_data(**changes):
    return replace(UGANDA, joint=replace(UGANDA.joint, **changes))


def test_borrowed_values_are_flagged_on_every_result(tbplan, tmp_path):
    project = with_data(duration=Duration())
    words = (
        "Borrowed from Uganda, for the duration of illness: People with TB who have HIV: 41%; Treatment success: 71%"
    )
    save_project(project, tmp_path / "p.tbplan")
    for command, name in (("joint", "joint.xlsx"), ("burden", "burden.csv"), ("plan", "plan.csv")):
        code, _printed, warnings = tbplan(command, tmp_path / "p.tbplan", "--out", tmp_path / name)
        assert code == 0
        assert words in warnings
    assert any(words in str(line) for line in sheet_table(tmp_path / "joint.xlsx", "Assumptions")["detail"])
    assert set(joint(project)["borrowed"]) == {"hiv_share treatment_success delay_years"}
    assert set(joint(UGANDA)["borrowed"]) == {"none"}


def test_the_countrys_own_figures_replace_only_what_was_borrowed():
    project = replace(with_data(duration=Duration(), counted=None), country=PAKISTAN)
    data = ready_to_fit(project.joint, project)
    untreated = 0.996 * 2.5 + 0.004 * 0.105
    treated = 0.996 * 1.1 + 0.004 * 0.505 + 0.077
    assert data.duration.line == pytest.approx((untreated, 0.95 * (untreated - treated)))
    assert data.duration.borrowed == ["delay_years"]
    assert data.counted.confirmed_share == pytest.approx(0.34)
    typed = ready_to_fit(set_by_hand(project.joint, hiv_share=0.413, confirmed_share=0.5), project)
    assert (typed.duration.hiv_share, typed.counted.confirmed_share) == (0.413, 0.5)
    assert ready_to_fit(UGANDA.joint, UGANDA).digest == UGANDA.posteriors["joint"].inputs_hash


def test_a_fixed_duration_borrows_nothing_until_a_part_of_the_recipe_is_given():
    fixed = set_by_hand(replace(UGANDA.joint, duration=Duration()), fixed_years=2.0)
    assert (fixed.duration.line, fixed.duration.borrowed) == ((2, 0), [])
    assert set_by_hand(fixed, hiv_share=0.27).duration.line == pytest.approx((1.853, 0.594), abs=5e-4)


def test_the_share_of_adults_comes_from_a_census():
    project = replace(with_data(counted=None), demography=load_project("cambodia").demography)
    assert ready_to_fit(project.joint, project).counted.adult_share == pytest.approx(1 - 0.337, abs=0.002)


@pytest.mark.parametrize(
    ("survey", "notified", "in_survey"),
    [
        ("confirmed-adults", "all", 400 / 60_000),
        ("confirmed-adults", "confirmed-adults", 400 / 60_000),
        ("all", "confirmed-adults", 1_000 / 100_000),
        ("all", "all", 1_000 / 100_000),
    ],
)
def test_the_conversion_on_a_town_counted_by_hand(survey, notified, in_survey):
    # Of 100,000 people, 60,000 are adults. 1,000 have TB, of whom 400 are confirmed adults.
    in_model = (1_000 if notified == "all" else 400) / 100_000
    assert in_model * Counted(survey, notified, 0.4, 0.6).survey_factor == pytest.approx(in_survey)


def test_a_mismatch_is_converted_or_else_warned_of():
    half_known = replace(UGANDA.joint, counted=Counted(confirmed_share=0.4))
    assert half_known.survey_factor == 1
    assert assumptions_of(half_known).doubts[0].endswith("fit again: Adults in the population.")
    converted = replace(UGANDA.joint, counted=Counted(confirmed_share=0.4, adult_share=0.6))
    assert assumptions_of(converted).warnings == []
    assert "data have changed" in JointFit(replace(UGANDA, joint=converted)).provenance.doubts[0]
    assert "does not record whom" in assumptions_of(replace(UGANDA.joint, counted=None)).caveats[0]


@pytest.mark.parametrize(("year", "gap"), [(2005, "11 years"), (2024, "5 years")])
def test_a_survey_far_from_the_notifications_is_warned_of(year, gap):
    assert gap in assumptions_of(replace(UGANDA.joint, survey_year=year)).doubts[0]


def test_results_of_confirmed_adults_say_so_and_their_plan_is_for_all_forms():
    project = with_data(counted=Counted(notified="confirmed-adults", confirmed_share=0.4))
    assert set(joint(project)["counts"]) == {"confirmed-adults"}
    assert joint(project)["cases"].tolist() == joint(UGANDA)["cases"].tolist()
    assert JointFit(project).reading_note().startswith("The results count only adults with confirmed TB")
    columns = ["cases", "cases_hi", "notified", "missed"]
    np.testing.assert_allclose(
        burden(project, model="joint")[columns], 2.5 * burden(UGANDA, model="joint")[columns], 1e-3
    )
    assert action_plan(project)["extra"].sum() == pytest.approx(2.5 * action_plan(UGANDA)["extra"].sum(), 1e-3)
    unknown_share = with_data(counted=Counted(notified="confirmed-adults"))
    assert "a plan on them is too small" in estimates_of(unknown_share).provenance.doubts[0]
