"""An edit changes what it names and keeps everything else. Each value starts with several things in it."""

from dataclasses import replace
from datetime import date

import pytest

from tbmodel.models.access.facilities import Facility, FacilityList, Network
from tbmodel.models.access.laboratories import Capacity, Laboratories
from tbmodel.models.access.terrain import Mode
from tbmodel.models.access.travel import Speed, Travel
from tbmodel.models.burden.history import History, Period, Reported, SetAside, without_set_aside
from tbmodel.models.burden.scenario import Scenario, Status
from tbmodel.models.plan.costs import Assumption, Costs, Kind
from tbmodel.models.plan.progress import Agreed
from tbmodel.models.plan.targets import SavedTrend, Target, Targets
from tbmodel.models.plan.work import Assignment, RiskGroup, Work
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.models.simulator.settings import Levers, SirdSettings
from tests.baselines import oddland, oddland_models

LISTED = FacilityList((Facility("a", "A", "clinic", 1, 2), Facility("new-1", "B", "post", 3, 4)))
SITES = (Facility("new-2", "C", "new", 5, 6), Facility("new-4", "D", "new", 7, 8))
LABORATORIES = Laboratories((Capacity("a", 10), Capacity("new-2", 20)), ("new-2", "a", "new-2"), 400, 3, 6, 70, 80)
TRAVEL = Travel(Mode.CAR, 45, is_wet=True, speeds=(Speed("road", 1, 2, 3, 0.4), Speed("sand", 4, 5, 6, 0.7)))
NETWORK = Network(9, ("post",), SITES, ("x", "y"), True, ("a", "new-2", "b"), ("new-2", "b"), TRAVEL, LABORATORIES)


def test_new_sites_take_the_free_numbers_and_offer_the_planned_service():
    changed = NETWORK.with_sites(LISTED, [(10.12345678, 20), (30, 40)])
    new = (Facility("new-3", "new-3", "new", 10.123457, 20), Facility("new-5", "new-5", "new", 30, 40))
    assert changed == replace(NETWORK, added=(*SITES, *new), service=("a", "new-2", "b", "new-3", "new-5"))
    assert Network().with_sites(LISTED, [(1, 2)], "Market") == Network(
        added=(Facility("new-2", "Market", "new", 1, 2),)
    )


def test_a_listed_facility_is_closed_and_an_added_one_leaves_no_trace():
    assert NETWORK.without("a") == replace(NETWORK, closed=("x", "y", "a"))
    assert NETWORK.reopening("x") == replace(NETWORK, closed=("y",))
    left = replace(LABORATORIES, capacities=(Capacity("a", 10),), machines=("a",))
    expected = replace(NETWORK, added=SITES[1:], service=("a", "b"), upgraded=("b",), laboratories=left)
    assert NETWORK.without("new-2") == expected


def test_the_service_is_offered_planned_and_withdrawn():
    assert NETWORK.offering("c", "a") == replace(NETWORK, service=("a", "new-2", "b", "c"))
    upgraded = replace(NETWORK, service=("a", "new-2", "b", "c"), upgraded=("new-2", "b", "c"))
    assert NETWORK.upgrading("c", "b") == upgraded
    assert NETWORK.withdrawing("b") == replace(NETWORK, service=("a", "new-2"), upgraded=("new-2",))


def test_another_list_keeps_the_settings_and_forgets_the_facilities():
    settings = Laboratories((), (), 400, 3, 6, 70, 80)
    assert NETWORK.for_another_list() == Network(9, travel=TRAVEL, laboratories=settings)
    assert NETWORK.unchanged() == Network(left_out_types=("post",))


def test_machines_go_one_at_a_time_and_a_capacity_or_a_speed_replaces_only_its_own():
    assert LABORATORIES.without_machine("new-2") == replace(LABORATORIES, machines=("a", "new-2"))
    assert LABORATORIES.without_machine("b") == LABORATORIES
    capacities = LABORATORIES.with_capacities({"a": 0, "b": 30}).capacities
    assert capacities == (Capacity("new-2", 20), Capacity("a", 0), Capacity("b", 30))
    slower = Speed("road", 1, 1, 1, 0.2)
    assert TRAVEL.with_speed(slower) == replace(TRAVEL, speeds=(TRAVEL.speeds[1], slower))


def test_a_scenarios_edits_add_up_and_each_goes_when_its_value_is_back():
    baseline = oddland.planned().baseline
    dust, hunger, *_others, shifts = baseline.factors
    edited = Scenario().with_risk(dust, "Shore", 2).with_risk(dust, "Plain", 3.4).with_risk(hunger, "", 5)
    edited = edited.with_status(hunger, Status.OFF).with_status(shifts, Status.ON)
    edited = edited.with_prevalence(baseline, "Shore", Estimate(1)).with_prevalence(baseline, "Plain", Estimate(2))
    edited = edited.with_incidence(baseline, Estimate(7))
    assert edited == Scenario(
        {"dust": {"Shore": 2, "Plain": 3.4}, "hunger": {"": 5}},
        {"hunger": Status.OFF, "shifts": Status.ON},
        Estimate(7),
        {"Shore": Estimate(1), "Plain": Estimate(2)},
    )
    back = edited.with_risk(dust, "Shore", 1.6).with_risk(hunger, "", 2.6).with_status(shifts, Status.REMOVED)
    back = back.with_prevalence(baseline, "Shore", Estimate(240, 205, 275)).with_incidence(baseline, Estimate(10_400))
    assert back == Scenario({"dust": {"Plain": 3.4}}, {"hunger": Status.OFF}, None, {"Plain": Estimate(2)})


def test_a_scenario_drops_only_the_edits_to_what_is_gone():
    risks = {"dust": {"Upland": 2, "": 3, "Sea": 4}, "cold": {"Sea": 5}, "gone": {"": 6}}
    prevalence = {"Sea": Estimate(1), "Plain": Estimate(2)}
    scenario = Scenario(risks, {"gone": Status.OFF, "damp": Status.OFF}, Estimate(7), prevalence)
    kept = Scenario({"dust": {"Upland": 2, "": 3}}, {"damp": Status.OFF}, Estimate(7), {"Plain": Estimate(2)})
    assert scenario.fitted_to(oddland.planned().baseline) == kept


def test_newer_notifications_correct_the_same_period_and_replace_any_that_they_overlap():
    spring = Period(date(2021, 1, 1), date(2021, 3, 31))
    from_its_last_day = Period(date(2021, 3, 31), date(2021, 6, 30))
    by_home = Reported(spring, "domicile", {"a": 6})
    old = (
        Reported(Period.of_year(2020), "facility", {"a": 1, "b": 2}),
        by_home,
        Reported(spring, "facility", {"a": 3}),
    )
    earliest = Reported(Period.of_year(2019), "facility", {"a": 9})
    latest = Reported(from_its_last_day, "facility", {"b": 7})
    newer = (latest, Reported(Period.of_year(2020), "facility", {"b": 4, "c": 5}), earliest)
    history = History(old, {2020: {"a": 10, "b": 20}, 2019: {"a": 8}})
    updated = history.updated(History(newer, {2020: {"b": 21}, 2021: {"a": 11}}))
    corrected = Reported(Period.of_year(2020), "facility", {"a": 1, "b": 4, "c": 5})
    assert updated.reports == (earliest, corrected, by_home, latest)
    assert updated.populations == {2019: {"a": 8}, 2020: {"a": 10, "b": 21}, 2021: {"a": 11}}
    assert history.populations[2020]["b"] == 20


def test_a_period_counts_both_its_ends_and_belongs_to_the_year_of_its_middle():
    fiscal = Period(date(2020, 10, 1), date(2021, 9, 25))
    assert (fiscal.days, fiscal.year, fiscal.is_a_year) == (360, 2021, True)
    assert not Period(date(2020, 10, 1), date(2021, 9, 24)).is_a_year
    assert Period(date(2020, 4, 1), date(2021, 3, 31)).year == 2020
    assert fiscal.overlaps(Period(date(2019, 1, 1), date(2020, 10, 1)))
    assert not fiscal.overlaps(Period(date(2021, 9, 26), date(2021, 9, 26)))
    assert not fiscal.contains(Period.of_year(2021))
    assert not fiscal.contains(Period.of_year(2020))


def test_a_figure_stays_set_aside_only_until_it_is_replaced():
    project = oddland.planned()
    areas = project.baseline.areas
    year = Period.of_year(2022)
    items = [SetAside("W7", "domicile", year, "", 905), SetAside("E2", "facility", year, "", 999)]
    items += [SetAside("gone", "facility", year, ""), SetAside("W1", "facility", Period.of_year(2020), "")]
    assert [item.applies_to(areas) for item in items] == [True, False, False, True]
    assert without_set_aside(areas, items).notified_used[:3].tolist() == [1130, 1210, 610]
    lost = set()
    for before, after in zip(project.history.reports, project.history.without(items, areas).reports, strict=True):
        lost |= {(code, before.basis, str(before.period.last)) for code in before.counts.keys() - after.counts.keys()}
    assert lost == {
        ("W7", "domicile", "2022-12-31"),
        ("W1", "facility", "2020-05-31"),
        ("W1", "facility", "2020-12-31"),
    }


def test_coverages_and_shares_are_set_and_cleared_one_at_a_time():
    shares = {"a": {"x": 0.1, "y": 0.2}, "b": {"x": 0.3}}
    work = Work(fixed=shares, own_shares={"c": {"hiv_share": 0.4}})
    assert work.fixing("a", "x", 0) == replace(work, fixed={"a": {"x": 0, "y": 0.2}, "b": {"x": 0.3}})
    assert work.fixing("b", "x", None).fixing("a", "y", None) == replace(work, fixed={"a": {"x": 0.1}})
    own = {"c": {"hiv_share": 0.4, "child_share": 0.5}}
    assert work.with_own_share("c", "child_share", 0.5) == replace(work, own_shares=own)
    assert work.fixing("", "x", 0.6).fixing("", "z", 0.7).fixed_in("a") == {"x": 0.1, "y": 0.2, "z": 0.7}


def test_groups_and_assignments_are_changed_one_at_a_time():
    miners = RiskGroup("Miners", {"a": 1}, 3)
    prisoners = RiskGroup("Prisoners", {"b": 2}, 9)
    more_miners = RiskGroup("Miners", {"a": 5}, 4)
    work = Work().with_group("Miners", miners).with_group("Prisoners", prisoners)
    assert work.with_group("Miners", more_miners).risk_groups == (more_miners, prisoners)
    assert work.with_group("Miners", None).risk_groups == (prisoners,)
    assert work.with_group_risk("Prisoners", 7).risk_groups == (miners, RiskGroup("Prisoners", {"b": 2}, 7))
    work = work.assigning("a", Assignment("Nurse")).assigning("b", Assignment(notes="Soon"))
    assert work.assigning("a", Assignment("Doctor")).assignment("a").owner == "Doctor"
    assert work.assigning("a", Assignment()).assignments == {"b": Assignment(notes="Soon")}


def test_assumptions_are_replaced_and_put_back_one_at_a_time():
    typed = {"test_cost": Assumption(13), "xray_cost": Assumption(3), "reach": Assumption(0.5)}
    costs = Costs()
    for name, assumption in typed.items():
        costs = costs.assuming(name, assumption)
    assert costs.replaced == typed
    assert costs.assuming("reach", Assumption(0.6)).replaced == typed | {"reach": Assumption(0.6)}
    assert costs.assuming("test_cost", None).assuming("xray_cost", None).replaced == {"reach": Assumption(0.5)}
    assert costs.doing({Kind.OUTREACH, Kind.CONTACTS}).activities == (Kind.CONTACTS, Kind.OUTREACH)


def test_agreed_targets_change_year_by_year_and_keep_their_blanks():
    agreed = Agreed(date(2025, 1, 2), 2026, {"b": (None, 4.0), "a": (1.0, 2.0)})
    doubled = agreed.changed(lambda targets: {code.upper(): 2 * target for code, target in targets.items()})
    assert doubled == Agreed(date(2025, 1, 2), 2026, {"A": (2, 4), "B": (None, 8)})


def test_a_plans_years_and_a_saved_trend_between_and_beyond_its_own():
    assert Targets.five_years_from(2031, 0.8) == Targets(2031, Target(0.8, 2035))
    trend = SavedTrend("", {2030: 0.5, 2027: 0.8}).over(range(2026, 2032))
    assert trend == pytest.approx({2026: 0.8, 2027: 0.8, 2028: 0.7, 2029: 0.6, 2030: 0.5, 2031: 0.5})


def test_the_simulators_years_and_models_are_chosen():
    series = oddland_models.simulated().series
    settings = SirdSettings("latent", horizon=12, overrides={"mu": 0.1})
    assert settings.fitting(2015, 2018, series).fitted_years(series) == range(2015, 2019)
    assert settings.fitting(2016, 2022, series) == replace(settings, fit_years=7)
    assert replace(settings, fit_until=2017).fitted_years(series) == range(2013, 2018)
    assert settings.with_model("latent") == settings
    assert settings.with_model("calibrated") == SirdSettings("calibrated", horizon=12)
    assert settings.with_model("published") == SirdSettings("published", horizon=70)
    assert settings.with_model("published").with_model("latent") == SirdSettings("latent", horizon=20)
    assert all(Levers(**{lever: 0.1}).are_set for lever in ("find", "cure", "prevent"))
