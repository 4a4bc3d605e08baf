"""The activities and the optimiser, against a second implementation, another optimiser and their own promises."""

import re
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from tbmodel import InputError, Project, action_plan
from tbmodel.common.provenance import Source
from tbmodel.models.burden.inputs import BurdenInputs, Factor, Region, Risk
from tbmodel.models.plan.costs import NAMED_KINDS, Assumption, Costs, Kind, Rule
from tbmodel.models.plan.targets import Target, Targets
from tbmodel.models.plan.work import EVERY_DISTRICT, Algorithm, RiskGroup, Work
from tbmodel.models.shared.areas import Areas, Column
from tbmodel.models.shared.uncertainty import Estimate, Sampling
from tbmodel.results.plan import caveats, story
from tbmodel.results.plan.planning import Planning
from tbmodel.results.scope import Scope
from tests.builders import random_inputs
from tests.figures import activities_by_hand as by_hand
from tests.figures.reading import numbers_in

PEOPLE = (400_000.0, 900_000.0, 150_000.0)
NOTIFIED = (900.0, 1400.0, 210.0)
SHARES = (0.02, 0.004, 0.01)
RISK = 12


def country(target=0.78, work=None, **costs):
    """Three districts, with one risk group."""
    codes = ("A", "B", "C")
    areas = Areas(codes, codes, ("P",) * 3, ("R",) * 3, Column(PEOPLE), Column(NOTIFIED))
    factor = Factor("hiv", "HIV", Column(SHARES), (Risk("", Estimate(RISK, 9, 16)),))
    inputs = BurdenInputs(areas, (factor,), (Region("R"),), Estimate(4400, 3600, 5400))
    return Project("Three", inputs).deciding(
        plan_model="subset",
        sampling=Sampling(500),
        targets=Targets(2027, Target(target, 2030)),
        costs=replace(Costs.with_activities(), **costs),
        work=work or Work(),
    )


def districts_of(project):
    return list(zip(PEOPLE, Planning(project).estimates.districts["cases"], NOTIFIED, strict=True))


def totals_by_hand(districts, coverages, name):
    """For each district, from its four coverages."""
    totals = []
    for district, own, share in zip(districts, np.reshape(coverages, (3, 4)), SHARES, strict=True):
        totals.append(sum(result[name] for result in by_hand.activities(*district, own, [(share, RISK)])))
    return np.array(totals)


def best_by_slsqp(objective, constraint):
    rule = {"type": "ineq", "fun": constraint}
    result = minimize(
        objective,
        np.full(12, 0.3),
        method="SLSQP",
        bounds=[(0, 0.9)] * 12,
        constraints=rule,
        tol=1e-11,
        options={"maxiter": 500},
    )
    assert constraint(result.x).min() > -1e-6
    return result.x


def test_every_outcome_agrees_with_a_second_implementation():
    coverages = {"reporting": 0.6, "contacts": 0.8, "factor:hiv": 0.7, "community": 0.25}
    project = country(work=Work(fixed={EVERY_DISTRICT: coverages}))
    table = action_plan(project, "activity")
    districts = districts_of(project)
    for code, district, share in zip("ABC", districts, SHARES, strict=True):
        rows = table[table["area_id"] == code].to_dict("records")
        expected = by_hand.activities(*district, list(coverages.values()), [(share, RISK)])
        assert [row["activity"] for row in rows] == list(coverages)
        for row, hand in zip(rows, expected, strict=True):
            assert row["deaths_averted"] == pytest.approx(hand.pop("treated") * by_hand.deaths_per_person(districts))
            assert {name: row[name] for name in hand} == pytest.approx(hand)
            if hand["screened"]:
                assert row["number_needed"] == pytest.approx(hand["screened"] / hand["diagnosed"])


@pytest.mark.parametrize("target", [0.66, 0.72, 0.75])
def test_the_cheapest_mix_equals_another_optimisers(target):
    project = country(target)
    table = action_plan(project).sort_values("area_id")
    assert (table["beyond_reach"] == 0).all()
    districts = districts_of(project)
    best = best_by_slsqp(
        lambda mix: totals_by_hand(districts, mix, "cost").sum() / 1e6,
        lambda mix: (totals_by_hand(districts, mix, "found") - table["extra"].to_numpy()) / 100,
    )
    assert table["extra_cost"].tolist() == pytest.approx(totals_by_hand(districts, best, "cost"), rel=1e-3, abs=1)
    assert table["found"].tolist() == pytest.approx(table["extra"].tolist())


@pytest.mark.parametrize(("rule", "aim"), [(Rule.MOST_FOUND, "found"), (Rule.FEWEST_DEATHS, "treated")])
@pytest.mark.parametrize(("budget", "floor"), [(120_000, 0), (900_000, 0), (900_000, 250_000)])
def test_the_best_mix_for_a_budget_equals_another_optimisers(rule, aim, budget, floor):
    project = country(budget=budget, floor=floor, rule=rule)
    districts = districts_of(project)

    def room(mix):
        costs = totals_by_hand(districts, mix, "cost")
        return np.array([budget - costs.sum(), *(costs - floor)]) / 1e5

    best = best_by_slsqp(lambda mix: -totals_by_hand(districts, mix, aim).sum() / 100, room)
    ours = action_plan(project, "activity").sort_values("area_id", kind="stable")["coverage"].to_numpy()
    assert room(ours).min() > -1e-6
    assert totals_by_hand(districts, ours, aim).sum() == pytest.approx(
        totals_by_hand(districts, best, aim).sum(), rel=1e-4
    )
    assert ours == pytest.approx(best, abs=0.02)


def test_dear_reporting_gives_way_to_screening_at_the_price_where_they_are_equal():
    """Reporting has no treatment to pay for, so the two compare rightly only if screening's treatment is counted."""
    project = country(budget=600_000, rule=Rule.MOST_FOUND)
    project = project.deciding(costs=project.decisions.costs.assuming("report_cost", Assumption(1500)))
    districts = districts_of(project)
    mix = action_plan(project, "activity").sort_values("area_id", kind="stable")["coverage"].to_numpy()
    assert 0 < mix[0] < 0.9
    assert 0 < mix[2] < 0.9
    a_little_more = mix + 1e-6 * (np.arange(12) == 2)
    cost, found = (
        (totals_by_hand(districts, a_little_more, key) - totals_by_hand(districts, mix, key))[0]
        for key in ("cost", "found")
    )
    assert cost / found == pytest.approx(1500, rel=1e-3)


@pytest.mark.parametrize("floor", [0, 30_000])
def test_other_outreach_alone_matches_brute_force(floor):
    project = country(activities=(Kind.OUTREACH,), budget=300_000, floor=floor, rule=Rule.MOST_FOUND)
    table = action_plan(project).sort_values("area_id")
    step = 2_000
    splits = np.array([(a, b, 300_000 - a - b) for a, b in product(range(0, 300_001, step), repeat=2)])
    splits = splits[(splits >= floor).all(axis=1)]
    missed = table["missed"].to_numpy()
    first_price = 10 * 10 + 100 + 150 * (missed.sum() / sum(PEOPLE)) / (missed / PEOPLE)
    found = (missed * (1 - np.exp(-splits / (first_price * missed)))).sum(axis=1)
    assert found.max() - 1e-6 <= table["found"].sum() < found.max() + 0.1
    assert table["allocation"].tolist() == pytest.approx(splits[found.argmax()], abs=step)


@st.composite
def any_project(draw):
    inputs = random_inputs(draw(st.integers(0, 999)), districts=draw(st.integers(1, 14)))
    shares = {"unreported": st.floats(0, 0.9), "most_unreported": st.floats(0, 1), "death_share": st.floats(0, 0.4)}
    shares |= {"reach": st.floats(0.1, 1), "years_ill_missed": st.floats(0.1, 10), "contact_yield": st.floats(0, 0.3)}
    others = {name: Assumption(draw(values)) for name, values in shares.items() if draw(st.booleans())}
    kinds = draw(st.sampled_from([NAMED_KINDS, tuple(Kind), (Kind.OUTREACH,), (Kind.CONTACTS, Kind.OUTREACH)]))
    prisons = RiskGroup("Prisons", dict.fromkeys(inputs.areas.ids[::2], 9000), 5)
    work = Work(None, (prisons,), draw(st.sampled_from(Algorithm)), draw(st.sampled_from(Algorithm)))
    return Project("Any", inputs).deciding(
        plan_model=draw(st.sampled_from(["subset", "informed"])),
        sampling=Sampling(100),
        targets=Targets(2027, Target(draw(st.floats(0.3, 1)), 2030)),
        costs=Costs(rule=Rule.TARGETS, activities=kinds, others=others),
        work=work,
    )


def with_budget(project, budget, **more):
    return Planning(project.deciding(costs=replace(project.decisions.costs, budget=budget, **more)))


@given(any_project())
def test_the_extra_cost_entered_as_the_budget_reaches_the_target(project):
    planning = Planning(project)
    table = planning.districts.dropna(subset="extra")
    budget = table["extra_cost"].sum()
    reachable = table["extra"] - table["beyond_reach"]
    if budget > 0:
        mixes = with_budget(project, budget).mixes
        assert mixes.by_district(mixes.chosen)["found"][table.index].tolist() == pytest.approx(
            reachable.tolist(), rel=1e-4, abs=0.5
        )
        assert mixes.by_district(mixes.under(Rule.MOST_FOUND).mix)[
            "found"
        ].sum() >= reachable.sum() * 0.9999 - 0.5 * len(table)


@given(any_project(), st.floats(2, 12), st.floats(0, 1), st.booleans())
def test_no_plan_finds_more_than_are_missed_or_averts_more_deaths_than_occur(project, digits, floored, is_overruled):
    budget = 10**digits
    planning = with_budget(project, budget, floor=floored * budget / len(project.baseline.areas))
    if is_overruled:
        everything = {titled.activity.key: 1.0 for titled in planning.mixes.activities}
        planning = Planning(planning.project.deciding(work=replace(project.decisions.work, fixed={"": everything})))
    mixes = planning.mixes
    table = planning.estimates.districts.dropna(subset="missed")
    nation = planning.estimates.figures(Scope())
    deaths = planning.assumptions.values["death_share"] * table["cases"].sum()
    results = {rule: mixes.by_district(mixes.under(rule).mix).loc[table.index] for rule in Rule}
    for result in [mixes.by_district(mixes.needed).loc[table.index], *results.values()]:
        assert (result >= 0).all(axis=None)
        assert (result["found"] <= table["missed"] + 1e-6).all()
        assert result["found"].sum() <= np.nan_to_num(nation["missed"]) * (1 + 1e-9) + 1e-6
        assert result["deaths_averted"].sum() <= deaths + 1e-6
        assert (result["screened"] <= table["population"] * 1.3).all()
    for result in [] if is_overruled else results.values():
        assert result["cost"].sum() <= budget * (1 + 1e-9)
        assert result["found"].sum() <= results[Rule.MOST_FOUND]["found"].sum() * (1 + 1e-6) + 1e-6
        assert result["deaths_averted"].sum() <= results[Rule.FEWEST_DEATHS]["deaths_averted"].sum() * (1 + 1e-4) + 1e-2


@given(any_project())
def test_nobody_is_counted_twice_and_no_target_is_above_the_cases_without_a_reason(project):
    planning = Planning(project)
    offer = planning.mixes.situation.offer
    table = planning.districts
    screening = offer.screened.any(axis=1)
    assert (offer.found(1).sum(axis=0) <= table["missed"].fillna(0) + 1e-6).all()
    assert (offer.case_share[screening].sum(axis=0) <= 1 + 1e-9).all()
    assert (offer.found(1) <= offer.pool + 1e-9).all()
    for row in table.index[table["target_2030"] > table["cases"] + 0.5]:
        assert any("above the people who fall ill" in text for text in caveats.district_warnings(planning, row))
    assert table["extra"].sum() <= np.nan_to_num(planning.estimates.figures(Scope())["missed"]) * (1 + 1e-9) + 1e-6


@pytest.mark.parametrize(("rule", "column"), [("population", "population"), ("burden", "cases"), ("missed", "missed")])
def test_the_simple_rules_are_proportional_above_the_floor(rule, column):
    table = action_plan(country(budget=90_000, rule=Rule(rule)))
    assert table["allocation"].tolist() == pytest.approx((90_000 * table[column] / table[column].sum()).tolist())
    table = action_plan(country(budget=90_000, floor=18_000, rule=Rule(rule))).set_index("area_id")
    assert table["allocation"]["C"] == 18_000
    assert table["allocation"]["A"] == pytest.approx(72_000 * table[column]["A"] / table[column][["A", "B"]].sum())


def test_a_floor_must_fit_the_budget():
    with pytest.raises(InputError, match="floor alone needs 120"):
        action_plan(country(budget=100, floor=40))


def test_an_overruled_mix_is_kept_still_reaches_the_target_and_says_what_it_costs():
    proposed = action_plan(country(0.72)).set_index("area_id")
    project = country(0.72, Work(fixed={"A": {"community": 0.5}}))
    overruled = action_plan(project).set_index("area_id")
    assert action_plan(project, "activity").set_index(["area_id", "activity"])["coverage"]["A", "community"] == 0.5
    assert overruled["found"].tolist() == pytest.approx(proposed["found"].tolist())
    dearer = overruled["extra_cost"] - proposed["extra_cost"]
    assert dearer[["B", "C"]].tolist() == pytest.approx([0, 0], abs=0.01)
    assert f"by +{round(dearer['A'], -3):,.0f} US$" in story.overrule_sentence(Planning(project).plan(Scope()))
    assert story.overrule_sentence(Planning(project).plan(Scope(district="B"))) == ""


def test_fixed_coverages_that_pass_the_budget_are_spoken_of():
    plan = Planning(country(work=Work(fixed={"": {"community": 0.9}}), budget=1000)).plan(Scope())
    assert any("more than the budget" in warning for warning in caveats.plan_warnings(plan))


def test_the_curve_passes_through_what_each_budget_finds():
    curve = Planning(country()).plan(Scope()).curve
    for budget in (20_000, 400_000, 2_500_000):
        found = action_plan(country(budget=budget, rule=Rule.MOST_FOUND))["found"].sum()
        assert np.interp(budget, curve["cost"], curve["found"]) == pytest.approx(found, rel=0.002)


def test_a_dear_end_says_what_the_same_people_would_cost_elsewhere():
    project = country(0.72)
    (notice,) = [text for text in caveats.plan_warnings(Planning(project).plan(Scope())) if "cost the most" in text]
    assert "The same total would cost" in notice
    cheaper = action_plan(country(0.72, budget=numbers_in(notice)[0], rule=Rule.MOST_FOUND))
    assert cheaper["found"].sum() == pytest.approx(action_plan(project)["found"].sum(), rel=0.01)


def test_a_target_out_of_reach_is_said_to_be():
    project = country(0.99)
    plan = Planning(project).plan(Scope())
    most = totals_by_hand(districts_of(project), np.full(12, 0.9), "found")
    assert plan.districts.sort_index()["beyond_reach"].tolist() == pytest.approx(
        plan.districts.sort_index()["extra"] - most
    )
    assert f"can find only {round(most.sum(), -1):,.0f}" in story.plan_sentence(plan)
    reached = (sum(NOTIFIED) + most.sum()) / 4400
    assert "In 3 of 3 districts the target is out of reach" in caveats.plan_warnings(plan)[0]
    assert f"they reach {reached - 0.0005:.1%}" in caveats.plan_warnings(plan)[0]


def test_a_target_that_is_only_just_out_of_reach_is_not_said_to_need_what_it_finds():
    most = totals_by_hand(districts_of(country()), np.full(12, 0.9), "found")
    edges = (np.array(NOTIFIED) + most) / Planning(country()).estimates.districts["cases"].to_numpy()
    said = []
    for target in np.concatenate([edge + np.linspace(0, 0.012, 25) for edge in edges]):
        plan = Planning(country(min(target, 1))).plan(Scope())
        for place in (plan, *(plan.planning.plan(Scope(district=code)) for code in "ABC")):
            said += [story.plan_sentence(place), *caveats.plan_warnings(place)]
    short = [re.search(r"about (\S+) more .* only (\S+),", line) for line in said if "can find only" in line]
    assert len(short) > 10
    assert [found[0] for found in short if found[1] == found[2]] == []
    assert any("by 1 person a year" in line for line in said)
    assert not any(" 1 people" in line for line in said)


@pytest.mark.parametrize(("tests", "is_harmful"), [("xray-molecular", False), ("all-molecular", True)])
def test_screening_that_treats_more_people_falsely_than_truly_is_not_proposed_and_is_warned_of(tests, is_harmful):
    work = Work(community_tests=Algorithm(tests))
    proposed = Planning(country(0.9, work)).plan(Scope())
    assert (proposed.detailed.query("activity == 'community'")["coverage"] == 0).tolist() == [is_harmful] * 3
    assert ("not proposed in 3 of 3 districts" in " ".join(caveats.plan_warnings(proposed))) is is_harmful

    overruled = Planning(country(0.9, work.fixing("B", "community", 0.5))).plan(Scope())
    community = overruled.detailed.query("activity == 'community' and area_id == 'B'").iloc[0]
    assert (community["coverage"], community["false_positives"] > community["diagnosed"]) == (0.5, is_harmful)
    assert ("in 1 of 3 districts, more people would be" in " ".join(caveats.plan_warnings(overruled))) is is_harmful


def test_the_quick_range_of_deaths_is_the_full_one():
    plan = Planning(country(0.85, activities=tuple(Kind))).plan(Scope())
    ends = ["deaths_averted", "deaths_averted_lo", "deaths_averted_hi"]
    assert plan.headline.total[ends].tolist() == pytest.approx(plan.outcomes.total[ends].tolist(), rel=1e-4)


def test_a_districts_range_is_its_own():
    """With the parameters held, reporting finds a fixed share of the missed, whose range is the district's."""
    project = country(0.7, Work(fixed={"": {"reporting": 0.5}}), activities=(Kind.REPORTING,))
    project = project.deciding(
        costs=project.decisions.costs.assuming("unreported", Assumption(0.95)).assuming(
            "most_unreported", Assumption(0.02)
        )
    )
    table = action_plan(project)
    for end in ("", "_lo", "_hi"):
        assert table[f"found{end}"].tolist() == pytest.approx(
            (0.01 * table[f"missed{end}"]).tolist(), rel=1e-4, abs=1e-3
        )


def test_resistant_tb_is_costed_at_its_own_price_and_a_districts_own_shares_come_first():
    project = country(0.1, Work(own_shares={"B": {"resistant_share": 0.1, "child_share": 0.2}}))
    project = project.deciding(costs=project.decisions.costs.assuming("resistant_cost", Assumption(2000, Source())))
    last = action_plan(project, "year").query("year == 2030").set_index("area_id")
    assert last.loc["B", ["children", "resistant", "with_hiv"]].tolist() == pytest.approx([280, 140, 84])
    assert last.loc["A", ["children", "resistant"]].tolist() == pytest.approx([900 * 0.065, 900 * 0.019])
    assert last.loc["B", "care_cost"] == pytest.approx(1400 * 10 * 10 + 1260 * 100 + 140 * 2000)
    assert last.loc["B", "preventive"] == pytest.approx(1400 * 0.585 * 0.92 * 3.33 * 0.71 * 0.28)
    assert (last["extra_cost"] == 0).all()


def test_an_exchange_rate_converts_only_the_prices_that_were_not_replaced():
    project = country(currency="Rp")
    assert "not in Rp" in Planning(project).plan(Scope()).price_notice()
    costs = project.decisions.costs.assuming("per_dollar", Assumption(16_000, Source()))
    in_rupiah = project.deciding(costs=costs)
    assert action_plan(in_rupiah)["cost_2030"].tolist() == pytest.approx(
        (16_000 * action_plan(project)["cost_2030"]).tolist()
    )
    own = Planning(project.deciding(costs=costs.assuming("xray_cost", Assumption(30_000, Source()))))
    assert (own.assumptions.values["xray_cost"], own.assumptions.values["smear_cost"]) == (30_000, 25_600)
    assert own.plan(Scope()).price_notice().startswith("Illustrative costs: 8 of the prices")


def test_the_effort_rises_in_steps_to_a_target_and_is_whole_each_year_under_a_budget():
    project = country()
    total = Planning(project).plan(Scope()).outcomes.total
    effort = Planning(project).effort()
    assert effort["treated"].tolist() == pytest.approx(total["treated"] * np.array([0.25, 0.5, 0.75, 1]))
    assert effort["prevented"][2030] == pytest.approx(total["preventive"] * 0.87 * 0.02 * 0.63)
    assert 0 < total["treated"] < total["found"]
    assert with_budget(project, 300_000).effort()["cost"].tolist() == pytest.approx([300_000] * 4)


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("reach", 1.5, "from 0 to 1"),
        ("xray_cost", -1, "0 or more"),
        ("nothing", 1, "no assumption"),
        ("test_cost", 0, "above 0"),
    ],
)
def test_an_impossible_assumption_is_refused(name, value, message):
    with pytest.raises(InputError, match=message):
        Costs().assuming(name, Assumption(value))
