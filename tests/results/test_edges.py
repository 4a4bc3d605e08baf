"""Results that only an edit, a map's geometry or an unusual project brings out."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
import shapely

from tbmodel import load_project
from tbmodel.common.provenance import Label, Source
from tbmodel.models.access import straight_lines
from tbmodel.models.access.terrain import Mode, Roads, Terrain
from tbmodel.models.access.travel import Travel
from tbmodel.models.burden.history import History, Period, Reported, SetAside
from tbmodel.models.burden.scenario import Scenario
from tbmodel.models.burden.spreads import Spreads
from tbmodel.models.joint.counted import Counted
from tbmodel.models.plan import situation
from tbmodel.models.plan.costs import Kind, Rule
from tbmodel.models.plan.targets import SavedTrend, Target, Targets
from tbmodel.models.plan.work import Work
from tbmodel.models.projection.trend import Outlook
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.country import Figure, Indicator
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.surface import Surface
from tbmodel.models.shared.uncertainty import Estimate, Sampling
from tbmodel.results import fits, map_shapes, scales
from tbmodel.results.access import outlines, story
from tbmodel.results.access.facility_access import FacilityAccess, present_year
from tbmodel.results.access.new_sites import suggest_sites
from tbmodel.results.access.purchases import purchases
from tbmodel.results.access.speeds import titled_speeds
from tbmodel.results.access.yardstick import Yardstick
from tbmodel.results.burden.assumptions import assumptions
from tbmodel.results.burden.change import Change
from tbmodel.results.burden.choice import estimates_of, model_in_use
from tbmodel.results.burden.notifications import Notifications, bringing_back, period_title, setting_aside
from tbmodel.results.burden.preview import preview_shading
from tbmodel.results.burden.published_risks import published_risks
from tbmodel.results.burden.story import likely_sentence
from tbmodel.results.grid import Frame, gridded
from tbmodel.results.joint.preparation import ready_to_fit, set_by_hand
from tbmodel.results.plan import trend
from tbmodel.results.plan.caveats import plan_warnings
from tbmodel.results.plan.planning import Planning
from tbmodel.results.plan.progress import Progress, agreeing, with_later_notifications
from tbmodel.results.plan.story import plan_sentence, quarters
from tbmodel.results.projection.outlook import projection_provenance
from tbmodel.results.scope import Scope
from tbmodel.results.simulator.plan_link import forecast_of
from tests.baselines import oddland, oddland_models, projects


def test_a_district_that_misses_nobody_even_at_the_high_end_is_not_said_to_miss_up_to_0():
    figures = pd.Series({"cases": 240.0, "missed": 0.0, "missed_hi": 0.0})
    assert likely_sentence(figures).endswith("240 people who are estimated to fall ill here each year.")


def test_a_district_past_its_target_is_not_told_to_find_0_more_under_a_budget():
    planning = Planning(oddland.spending(1_400_000, 0, Rule.FEWEST_DEATHS))
    ferry = plan_sentence(planning.plan(Scope(district="E2")))
    assert ferry == "Ferry already finds 83% or more; Peso 250 a year finds another 1."
    assert plan_sentence(planning.plan(Scope(district="E9"))).startswith("Cove: A sudden fall to 75")


def test_a_figure_that_was_set_aside_counts_neither_as_past_growth_nor_as_progress():
    project = oddland.reviewed()
    birch = oddland.CODES.index("M8")
    counts = [report.counts["M8"] for report in project.history.of_basis("facility")]
    _in_2017, in_2018, first_half, second_half, _set_aside, in_2022, *_later = counts
    slope, _level = np.polyfit([2018, 2020, 2022], np.log([in_2018, first_half + second_half, in_2022]), 1)
    assert Planning(project).districts["growth_past"][birch] == pytest.approx(np.expm1(slope))
    project = setting_aside(project, SetAside("M8", "facility", Period.of_year(2025), ""), "A test file")
    months = Progress(Planning(project)).in_year(Scope(district="M8"), 2025)["months_reported"]
    assert months.item() == pytest.approx(3)  # of the report that runs into 2026


def test_one_figure_is_brought_back_and_the_others_stay_aside():
    project = oddland.planned()
    item = Notifications(project).figure_in_use(0)
    assert item == SetAside("W7", "domicile", Period.of_year(2022), "", 905)
    both = setting_aside(project, item, " Typed twice ")
    earlier, latest = both.decisions.set_aside
    assert latest == replace(item, reason="Typed twice")
    assert bringing_back(both, earlier).decisions.set_aside == (latest,)
    queries, count = Notifications(project).queries([oddland.CODES.index("E9")], 2)
    assert [query.aside.figure_in_use for query in queries] == [75, None]
    assert count == 3


@pytest.mark.parametrize(
    ("first", "last", "title"),
    [
        ((2023, 2, 1), (2023, 2, 28), "Feb 2023"),
        ((2022, 10, 1), (2023, 9, 30), "Oct 2022 – Sep 2023"),
        ((2023, 1, 1), (2023, 1, 28), "1 Jan 2023 – 28 Jan 2023"),
        ((2023, 1, 2), (2023, 1, 31), "2 Jan 2023 – 31 Jan 2023"),
    ],
)
def test_a_period_is_named_by_its_months_only_if_they_are_whole(first, last, title):
    assert period_title(Period(date(*first), date(*last))) == title


def test_less_than_two_whole_years_are_shown_period_by_period():
    project = oddland.planned()
    halves = replace(project, history=History(project.history.reports[2:4]))
    assert Notifications(halves).trend(oddland.CODES.index("W3")) == [
        ("Jan 2020 – May 2020", 33),
        ("Jun 2020 – Dec 2020", 41),
    ]


def test_an_edit_that_moves_nobody_says_so():
    project = oddland.planned().deciding(scenario=Scenario(risks={"shifts": {"": 9}}))
    assert Change(estimates_of(project), Scenario(), "").sentence().startswith("No cases move.")


def test_subset_stands_in_for_a_model_without_inputs_and_the_joint_model_for_subset():
    fitted = oddland_models.jointly_fitted()
    assert model_in_use(replace(fitted, posteriors={})) == "subset"
    assert model_in_use(replace(fitted.deciding(plan_model="informed"), burden_inputs=None)) == "joint"


def test_the_preview_shows_the_notification_rate_and_whether_it_is_illustrative():
    shading = preview_shading(oddland.planned(), 12)
    assert shading.values[:4] == pytest.approx([219.50, 1255.19, 88.547, np.nan], rel=1e-4, nan_ok=True)
    assert (shading.texts[0], shading.illustrative) == ("905 notified among 412,300 people", False)
    assert preview_shading(projects.by_facility(), 6).illustrative
    assert preview_shading(projects.notifying(None, None), 6).values.tolist() == [0] * 6


def test_the_published_risks_are_those_of_their_papers():
    risks = [(risk.rr.value, *risk.rr.ends) for risk in published_risks()]
    assert risks[:5] == [(1.32, 0.93, 1.88), (1.3, 0.83, 2.06), (1.34, 0.9, 2), (30, 20, 45), (1.47, 1.2, 1.8)]
    assert risks[5:7] == [(3.2, 3.1, 3.3), (3.33, 2.14, 5.19)]
    assert risks[7:] == [(value,) * 3 for value in (1.6, 5.8, 5, 3.8)]


def test_a_new_joint_fit_takes_away_only_the_joint_draws_of_other_data():
    hashes = {"joint": "old", "joint-fixed-1": "old", "joint-validation": "new", "survey-linear": "survey"}
    stored = {name: Posterior({}, digest, oddland_models.CONVERGED) for name, digest in hashes.items()}
    project = replace(oddland.planned(), posteriors=stored)
    new = Posterior({}, "new")
    kept = {name: stored[name] for name in ("joint-validation", "survey-linear")}
    assert fits.with_fits(project, {"joint": new}).posteriors == {**kept, "joint": new}
    assert fits.with_fits(project, {"survey-linear": new}).posteriors == {**stored, "survey-linear": new}
    assert fits.survey_draws(project) is stored["survey-linear"]
    assert fits.fit_status(stored["joint"], "old").startswith("The fit converged")
    assert fits.fit_status(stored["joint"], "new").startswith("The data have changed")
    assert fits.fit_status(None, "new") == "It has not been fitted yet."


def test_what_was_given_for_a_joint_fit_is_not_replaced_by_the_countrys_figures():
    shares = {"hiv_share": 0.05, "treatment_success": 0.6, "confirmed_share": 0.5, "child_share": 0.2}
    country = {Indicator(name): Figure(share, Source(note=name)) for name, share in shares.items()}
    project = replace(oddland_models.projected(), country=country)
    data = oddland_models.jointly_fitted().joint
    ready = ready_to_fit(set_by_hand(data, adult_share=0.55), project)
    assert (ready.duration.hiv_share, ready.duration.hiv_source.note) == (0.05, "hiv_share")
    assert (ready.duration.treatment_success, ready.counted.confirmed_share) == (0.88, 0.62)
    assert (ready.counted.adult_share, ready.counted.adult_source.label) == (0.55, Label.USER)
    assert ready_to_fit(replace(data, counted=Counted()), project).counted.confirmed_share == pytest.approx(0.4)


def test_each_choice_of_trend_is_then_the_only_one_in_use():
    project = replace(oddland_models.projected(), series=oddland_models.simulated().series)
    project = project.deciding(saved_trend=oddland.planned().decisions.saved_trend, plan_forecast=True)
    choices = trend.trend_choices(project.deciding(plan_outlook=Outlook.GDP))
    assert [choice.title for choice in choices if choice.is_in_use] == ["Falling, from the workbook"]
    for first in choices:
        for second in (choices[0], *choices[2:]):
            now = trend.trend_choices(second.apply(first.apply(project)))
            assert [choice.title for choice in now if choice.is_in_use] == [second.title]


def test_without_a_year_the_data_are_taken_to_be_of_the_year_before_the_plan():
    project = trend.following(oddland_models.projected(), Outlook.OWN)
    assert trend.plan_trend(project, None).factors == trend.plan_trend(project, 2024).factors
    assert trend.followed_outlook(replace(project, demography=None)) is None


def test_later_notifications_join_the_history_and_leave_agreed_targets_alone():
    project = agreeing(oddland.planned())
    progress = Progress(Planning(project))
    assert not progress.has_moved
    assert progress.agreed.first_year == 2025
    assert progress.agreed.targets["M4"][:2] == (
        None,
        pytest.approx(0.75 * 0.87 * estimates_of(project).model.cases()[3]),
    )
    higher = project.deciding(targets=replace(project.decisions.targets, national=Target(0.84, 2027)))
    assert Progress(Planning(higher)).has_moved
    later = Reported(Period.of_year(2026), "facility", {"W1": 5})
    updated = with_later_notifications(higher, History((later, Reported(Period.of_year(2027), "facility", {}))))
    assert updated.decisions.agreed == project.decisions.agreed
    assert all(report in updated.history.reports for report in (*project.history.reports, later))
    assert Progress(Planning(updated)).years == [2026]


def under_a_trend(project, burden, **costs):
    trend_and_costs = {
        "saved_trend": SavedTrend("", {2025: burden}),
        "costs": replace(project.decisions.costs, **costs),
    }
    return Planning(project.deciding(work=Work(), **trend_and_costs))


@pytest.mark.parametrize("scope", [Scope(), Scope(district="M8")])
def test_the_share_that_reporting_reaches_is_the_same_under_any_trend(scope):
    shares = []
    for burden in (1, 0.4):
        plan = under_a_trend(oddland.planned(), burden, activities=(Kind.REPORTING,)).plan(scope)
        shares += re.findall(r"[Tt]hey reach (\S+)", " ".join(plan_warnings(plan)))
    steady, falling = shares
    assert steady == falling


def test_no_budget_finds_more_than_are_missed_in_the_trends_last_year():
    planning = under_a_trend(oddland.planned().deciding(plan_model="subset"), 0.4, budget=1e10)
    missed = planning.estimates.burden.nation["missed"]
    assert planning.plan(Scope()).headline.total["found"] == pytest.approx(0.4 * missed)


def test_a_rule_that_needs_notifications_says_so_and_the_others_share_the_budget():
    project = projects.notifying(None, None)
    for rule in Rule:
        plan = under_a_trend(project, 1, budget=6_000, rule=rule).plan(Scope())
        can_share = rule in (Rule.POPULATION, Rule.BURDEN)
        assert plan.districts["allocation"].sum() == pytest.approx(6_000 * can_share)
        assert any("needs notifications" in warning for warning in plan_warnings(plan)) != can_share


def test_outcomes_are_the_same_when_the_districts_come_in_several_blocks(monkeypatch):
    def outcomes():
        plan = Planning(oddland.planned().deciding(sampling=Sampling(100))).plan(Scope())
        return plan.detailed, plan.outcomes.districts, plan.outcomes.activities, plan.headline.total.to_frame()

    together = outcomes()
    monkeypatch.setattr(situation, "_BLOCK", 5)
    situation._death_curves.cache_clear()
    for in_blocks, whole in zip(outcomes(), together, strict=True):
        pd.testing.assert_frame_equal(in_blocks, whole, rtol=1e-4)


def test_without_boundaries_only_the_whole_country_pays_for_sites_and_machines():
    project = oddland_models.with_facilities()
    east = Scope(province="East")
    assert Planning(project).plan(east).purchases["name"].tolist() == ["Ferry site", "Ferry site"]
    unplaced = Planning(replace(project, boundaries=None))
    assert (len(unplaced.plan(Scope()).purchases), len(unplaced.plan(east).purchases)) == (4, 0)
    assert len(unplaced.plan(east).facilities()) == 9


def test_a_plans_facilities_are_of_its_last_year_or_of_the_projections():
    project = trend.following(oddland_models.projected_with_facilities(), Outlook.OWN)
    assert (Planning(project).access.outlook, Planning(project).access.year) == (Outlook.OWN, 2028)
    assert Planning(project.deciding(targets=Targets(2038, Target(0.9, 2044)))).access.year == 2040


def test_a_district_is_told_that_it_notifies_few_or_by_facility_many():
    estimates = estimates_of(oddland.planned().deciding(spreads=Spreads(travel=0)))
    remarks = {name: estimates.remarks(row) for row, name in enumerate(estimates.areas.names)}
    assert [name for name, said in remarks.items() if "notifies many" in str(said)] == ["Ferry", "Skerry"]
    assert "notifies few" in remarks["Cove"][0]
    assert remarks["Weir"] == remarks["Tarn"] == []


@pytest.mark.parametrize(("incidence", "share"), [(3_000, "90%"), (900_000, "10%")])
def test_the_example_of_a_detection_stays_between_a_tenth_and_nine_tenths(incidence, share):
    estimates = estimates_of(oddland.planned().deciding(scenario=Scenario(incidence=Estimate(incidence))))
    assert f"where a region finds {share}," in assumptions(estimates)[1].sentence


def test_quarters_are_whole_and_add_up():
    assert quarters(10.6) == [3, 2, 3, 3]


@pytest.mark.parametrize(("first_year", "years"), [(2021, (2023, 2024)), (2018, (2023,))])
def test_a_plans_work_starts_after_the_years_that_have_data(first_year, years):
    project = oddland_models.simulated(follows_plan=True).deciding(
        targets=Targets(first_year, Target(0.8, first_year + 3))
    )
    effort = forecast_of(project).plan.effort
    assert effort.years == years
    assert effort.treated[-1] == Planning(project).effort()["treated"].iloc[-1]


def test_the_published_model_reads_the_papers_own_table():
    project = projects.simulating("published")
    project = replace(project, series=replace(oddland_models.simulated().series, published_table=project.series))
    assert forecast_of(project).result.fitted == forecast_of(projects.simulating("published")).result.fitted
    assert (forecast_of(project).last_year, forecast_of(project, "latent").last_year) == (2031, 2042)


def test_the_fit_can_end_in_the_year_before_a_break():
    assert forecast_of(projects.with_a_break()).before_the_break().fit_until == 2020
    earlier = projects.with_a_break().deciding(sird=replace(projects.with_a_break().decisions.sird, fit_until=2020))
    assert forecast_of(earlier).before_the_break() is None


def test_a_closed_facility_is_neither_proposed_nor_paid_for():
    project = oddland_models.with_facilities()
    assert FacilityAccess(project).proposed_sites()["facility_id"].tolist() == ["h2", "c1", "c7", "c3", "c5", "new-2"]
    bought = [["service", "c1", 1], ["machine", "c7", 2], ["site", "new-2", 1], ["machine", "new-2", 1]]
    assert purchases(project)[["kind", "facility_id", "count"]].to_numpy().tolist() == bought
    everywhere = project.deciding(network=replace(project.decisions.network, service_only=False))
    assert purchases(everywhere)["kind"].tolist() == ["machine", "site", "machine"]
    assert FacilityAccess(everywhere).proposed_sites()["facility_id"].tolist() == ["c7", "new-2"]


def test_a_change_is_told_against_the_step_before_it():
    before = FacilityAccess(oddland_models.with_facilities())
    laboratories = before.network.laboratories.with_machines("h2")
    after = before.with_network(replace(before.network, laboratories=laboratories))
    assert story.testing_change(after, before) == "4,300 more tests can be done a year."
    assert story.testing_change(before, after) == "4,300 fewer tests can be done a year."
    assert story.testing_change(after, after) == "As many tests can be done as before."
    assert before.testing.tests_not_done - after.testing.tests_not_done == 4_300
    assert story.reach_change(after, before) == "The same people are within 13.5 km as before."
    upgraded = before.with_network(before.network.upgrading("h1"))
    assert story.reach_change(upgraded, before) == "104,000 more people are within 13.5 km."
    assert story.reach_change(before, upgraded) == "104,000 people are no longer within 13.5 km."


def test_a_suggestion_holds_while_facilities_are_only_added():
    access = FacilityAccess(oddland_models.with_facilities())
    suggestion = suggest_sites(access, 2, upgrade=True)
    taken = access.with_network(suggestion.taking(access.network, [2]))
    assert taken.network.upgraded == ("c1", "c4", "h1")
    assert suggestion.holds_for(taken)
    assert suggestion.table(taken)[["number", "name"]].to_numpy().tolist() == [[1, "Lagoon Clinic"]]
    for changes in ({"within_km": 14}, {"service_only": False}, {"closed": ("c4", "h2")}):
        assert not suggestion.holds_for(access.with_network(replace(access.network, **changes)))
    edited = access.project.deciding(scenario=Scenario())
    assert not suggestion.holds_for(FacilityAccess(edited))


def test_sites_that_were_thinned_are_said_to_be_and_gain_what_they_promise(monkeypatch):
    monkeypatch.setattr(straight_lines, "_MOST_PAIRS", 40)
    suggestion = suggest_sites(FacilityAccess(oddland_models.with_facilities()), 2)
    assert 2 < suggestion.siting.thinned_to < 40
    assert f"only {suggestion.siting.thinned_to} evenly spread places" in suggestion.quality()
    assert suggestion.table()["gain"].tolist() == pytest.approx(suggestion.siting.gains)


def test_the_reason_why_no_site_would_help():
    project = oddland_models.with_cases_by_village()
    access = FacilityAccess(project)
    assert story.no_site_helps(access).startswith("No site would help")
    assert story.no_site_helps(access.with_network(replace(access.network, within_km=400))).startswith("Everyone is")
    all_near = replace(project.surface, cases=1.0 * (access.now.away < 13))
    assert story.no_site_helps(FacilityAccess(replace(project, surface=all_near))).startswith("No cases")


def test_a_courier_rides_where_patients_walk_and_keeps_to_their_car_otherwise():
    project = oddland_models.by_car_in_the_wet()
    by_car = Yardstick.for_people(project)
    assert by_car.for_specimens().journey_text == "95 minutes by car"
    assert replace(by_car, mode=Mode.WALKING).for_specimens().journey_text == "95 minutes by motorbike"
    titles = [speed.title for speed in titled_speeds(oddland_models.on_a_projected_friction_map())]
    assert titles == ["Rivers, lakes and other barriers", "Friction map"]


def test_the_present_year_is_kept_within_the_projection():
    project = oddland_models.projected()
    late = replace(project.demography, census=replace(project.demography.census, year=2039))
    assert 2025 < present_year(project) < present_year(replace(project, demography=late)) == 2039


def two_clinics(**changes):
    """They are equally near along the meridian of −70.5, give or take a cell."""
    project = oddland_models.with_facilities()
    west, east = project.facilities.facilities[:2]
    listed = (replace(west, lon=-70.8, lat=-40.5), replace(east, lon=-70.2, lat=-40.5))
    project = replace(project, facilities=replace(project.facilities, facilities=listed), **changes)
    network = replace(project.decisions.network, added=(), travel=Travel(Mode.WALKING))
    return FacilityAccess(project.deciding(network=network))


def test_the_line_between_two_catchments_is_midway_and_inside_the_country():
    country = shapely.box(-71, -40.9, -70.1, -40.3)
    lines = outlines.straight_borders(two_clinics(), country)
    assert shapely.MultiLineString(lines).bounds == pytest.approx((-70.5, -40.9, -70.5, -40.3), abs=0.002)
    friction = oddland_models.on_a_projected_friction_map().terrain.frictions[0]
    even = Terrain((replace(friction, minutes=np.full(friction.minutes.shape, 0.01)),))
    frame = Frame(0.05, (18, 18), (-71, -41, -70.1, -40.1))
    rows, columns = np.nonzero(outlines.timed_borders(two_clinics(terrain=even), frame, country))
    assert (set(rows), set(columns)) == (set(range(4, 16)), {10})


@pytest.mark.parametrize(
    ("cell_degrees", "islands", "said"),
    [(None, b"", ["Nothing tells land"]), (0.02, b"", ["Where the populati"]), (0.02, "all", [])],
)
def test_it_is_said_what_stands_in_for_a_coast(cell_degrees, islands, said):
    surface = Surface(np.array([-70.6, -70.58]), np.array([-40.5, -40.5]), np.ones(2), cell_degrees=cell_degrees)
    roads = Roads((), islands and shapely.box(-71, -41, -70, -40).wkb)
    access = two_clinics(terrain=Terrain(roads=roads), surface=surface, boundaries=None)
    assert [caveat[:18] for caveat in access.provenance.caveats if "add boundaries" in caveat] == said


def test_a_grid_across_the_180th_meridian_merges_cells_and_weighs_their_means():
    lon = np.array([178.5, 179.5, -179.5, -178.5, 178.5])
    surface = Surface(lon, np.array([3.5, 3.5, 3.5, 2.5, 0.5]), np.ones(5), cell_degrees=1)
    grid = gridded(surface, 2)
    assert (grid.cell, grid.shape, grid.bounds, grid.filled) == (2, (2, 2), (178, 0, 182, 4), 3)
    values = np.array([10, 20, np.nan, 40, 50])
    assert grid.mean(values, np.array([1.0, 3, 5, 2, 0])).ravel() == pytest.approx(
        [17.5, 40, np.nan, np.nan], nan_ok=True
    )
    assert grid.total(np.arange(1.0, 6)).ravel() == pytest.approx([3, 7, 5, np.nan], nan_ok=True)
    assert grid.within((-180, 2, -170, 9)).tolist() == [[False, True], [False, False]]
    assert grid.within((170, -5, 179.5, 2)).tolist() == [[False, False], [True, False]]
    assert grid.finer(7) == Frame(2 / 3, (6, 6), grid.bounds)


def test_each_edge_is_drawn_once_as_a_coast_or_a_border_of_its_kind():
    shapes = np.array([shapely.box(step, 0, step + 1, 2) for step in range(3)])
    lines = map_shapes.border_lines(shapes, np.array([4, 4, 9]))
    assert lines["districts"].tolist() == [[[1, 0], [1, 2]]]
    assert lines["provinces"].tolist() == [[[2, 0], [2, 2]]]
    (coast,) = map_shapes.joined_lines(lines["coast"])
    assert shapely.Polygon(coast).equals(shapely.box(0, 0, 3, 2))


def test_shapes_for_the_screen_keep_a_city_on_its_district_and_join_across_the_180th_meridian():
    city = shapely.box(1, 1, 2, 2)
    assert map_shapes.simplified(np.array([shapely.box(0, 0, 4, 4), city]))[1].equals(city)
    halves = Boundaries.of(["w", "e"], [shapely.box(178, 0, 180, 1), shapely.box(-180, 0, -179, 1)], Source())
    assert shapely.total_bounds(map_shapes.display_shapes(halves)).tolist() == [178, 0, 181, 1]


def test_a_value_on_a_limit_is_in_the_class_below_it():
    scale = scales.detection_scale(np.empty(0))
    assert scale.classes(np.array([0.4, 0.41, 1, 1.01, np.nan])).tolist() == [0, 1, 5, 6, 9]
    assert [scale.palette[number] for number in (6, 9)] == [[197, 27, 125], [163, 163, 163]]


@pytest.mark.parametrize(
    ("starts", "is_warned"), [([0], True), ([0, 5, 15, 65], True), ([0, 5, 15, 25], False), ([0, 11, 15], True)]
)
def test_one_wide_age_band_is_enough_for_a_warning(starts, is_warned):
    cambodia = load_project("cambodia")
    census = cambodia.demography.census
    people = np.ones((len(census.ids), 2, 2, len(starts)))
    census = replace(census, band_starts=np.array(starts), people=people)
    project = replace(cambodia, demography=replace(cambodia.demography, census=census, age_pattern=None))
    assert ("wide age bands" in " ".join(projection_provenance(project).caveats)) == is_warned
