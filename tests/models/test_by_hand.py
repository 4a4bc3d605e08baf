"""Steps that no page shows alone, and the edges of rules, on cases small enough to work out by hand."""

import math
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
import shapely

from tbmodel.common.provenance import Source
from tbmodel.models.access import land, travel
from tbmodel.models.access.coarsening import merge_classes, merge_friction
from tbmodel.models.access.facilities import Facility, FacilityList
from tbmodel.models.access.lattice import Lattice
from tbmodel.models.access.siting import Siting
from tbmodel.models.access.terrain import Barriers, Friction, LandCover, Mode, RoadClass, Roads, Terrain
from tbmodel.models.burden.history import History, Period, Reported
from tbmodel.models.burden.inputs import incidence_from_detection
from tbmodel.models.burden.region_gaps import RegionGaps
from tbmodel.models.burden.trends import Trend, unlikely_zeros
from tbmodel.models.joint.counted import Counted
from tbmodel.models.plan.activities import Activity, Districts, Nation, offers_in
from tbmodel.models.plan.costs import Kind
from tbmodel.models.plan.mix import Optimiser, shared_in_proportion
from tbmodel.models.plan.offers import Offer
from tbmodel.models.plan.parameters import Parameters
from tbmodel.models.plan.progress import past_growth, statuses
from tbmodel.models.projection.prevalence import survey_prevalence
from tbmodel.models.projection.survey import Survey, design
from tbmodel.models.shared.areas import Areas, Column
from tbmodel.models.shared.boundaries import Boundaries, polygons_only
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.rounding import apportion
from tbmodel.models.shared.surface import Surface, locate
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.models.simulator.anchoring import Band
from tbmodel.models.simulator.breaks import find_break
from tbmodel.models.simulator.calibration import birth_rate, recovered_at_start
from tbmodel.models.simulator.milestones import milestones
from tbmodel.models.simulator.published import moment_estimates
from tbmodel.models.simulator.series import Series
from tests.baselines import oddland_models


def areas_of(people, notified=None):
    codes = tuple("abcdef"[: len(people)])
    blanks = ("",) * len(codes)
    return Areas(codes, codes, blanks, blanks, Column(people), notified and Column(notified))


def test_a_total_from_a_detection_gives_the_silent_districts_the_others_rate():
    areas = areas_of((1000, 3000, 2000), (10, 50, None))
    assert incidence_from_detection(areas, 0.75).value == pytest.approx(120)


def test_whole_parts_go_by_the_largest_remainder():
    assert apportion(10, np.array([14.0, 47, 39])).tolist() == [1, 5, 4]
    assert apportion(2.5, np.array([1.0, 4])).tolist() == [0.5, 2]


def test_a_value_with_no_range_moves_without_one():
    assert Estimate(2).moved_to(5) == Estimate(5)


def test_the_other_regions_pay_first_from_within_their_ranges_and_then_from_beyond():
    expected = np.array([100.0, 200, 300])
    gaps = RegionGaps(expected, np.array([150.0, 100, 100]), np.array([0.9, 0.95, 0.98]), np.array([1.2, 1.1, 1.1]))
    # The first rises to 153. Of those 53, the others give 10 and 6 within their ranges, and 37 as 80 is to 184.
    assert gaps.cases == pytest.approx([153, 190 - 37 * 80 / 264, 294 - 37 * 184 / 264])


def oddities(*counts):
    reports = [Reported(Period.of_year(2015 + step), "facility", {"a": n}) for step, n in enumerate(counts)]
    queries = Trend.of(History(tuple(reports)), areas_of((1e5,)), "facility").queries()
    return [(query.oddity, query.period.year) for query in queries if query.row == 0]


@pytest.mark.parametrize(
    ("counts", "found"),
    [
        ((400, 400, 201), []),
        ((400, 400, 199), [("fall", 2017)]),
        ((400, 400, 797), []),
        ((400, 400, 801), [("jump", 2017)]),
        ((20, 20, 45), []),
        ((20, 20, 48), [("jump", 2017)]),
        ((9, 9, 0), []),
        ((11, 11, 0), [("zero", 2017)]),
        ((0, 50, 50), [("zero", 2015)]),
        ((100, 150, 200, 290, 390), []),
    ],
)
def test_a_query_needs_twice_or_half_the_recent_figure_and_more_than_chance(counts, found):
    assert oddities(*counts) == found


def test_a_zero_is_unlikely_where_thirty_were_expected_at_the_others_detection():
    areas = areas_of((1e5,) * 4, (0, 0, 500, None))
    (query,) = unlikely_zeros(areas, np.array([58.0, 62, 880, 5000]), None)
    assert (query.row, query.expected) == (1, pytest.approx(31))


def test_behind_and_ahead_begin_at_the_poisson_tails():
    # With 20 expected, 11 or fewer has a chance of 0.021 and 12 or fewer 0.039; 30 or more 0.022, and 29 or more 0.034.
    found = statuses(np.array([11, 11.6, 29, 30, 0, 5, np.nan]), np.array([20, 20, 20, 20, 0, np.nan, np.nan]))
    assert found == ["behind", "on-track", "on-track", "ahead", "on-track", "no-target", "not-reported"]


def test_past_growth_takes_three_whole_years_or_more_of_the_last_five():
    years = {2017: {"a": 999, "b": 50}, 2018: {"a": 100}, 2019: {"a": 0}, 2020: {"a": 121, "b": 50}}
    years |= {2022: {"a": 146.41, "b": 50}, 2023: {"a": 1, "b": 50}}
    reports = [Reported(Period.of_year(year), "facility", counts) for year, counts in years.items()]
    reports.append(Reported(Period(date(2021, 1, 1), date(2021, 11, 30)), "facility", {"a": 7, "b": 50}))
    growth = past_growth(History(tuple(reports)), ["a", "b"], [False, False], 2022)
    assert growth == pytest.approx([0.1, np.nan], nan_ok=True)


def district(population, cases, notified, **given):
    figures = (np.array([[float(figure)]]) for figure in (population, cases, notified, 0, 0, 0))
    return Districts(np.array([0]), *figures, Parameters(**given))


@pytest.mark.parametrize(("death_share", "scale"), [(0.01, 0), (0.104, 0.5), (0.9, 1)])
def test_untreated_deaths_are_scaled_to_those_that_occur(death_share, scale):
    # The 600 notified give 18 deaths, and the 400 missed would give 172.
    nation = Nation.of(district(50_000, 1000, 600, death_share=death_share))
    assert (nation.missed_rate, nation.fatality_scale) == pytest.approx((0.008, scale))


def test_contacts_are_never_more_than_the_people_nor_hold_more_than_the_cases():
    crowded = district(900, 400, 300, household_size=30, contacts_today=0, contact_yield=0.3, adult_share=1)
    kinds = [Activity("", Kind.CONTACTS), Activity("", Kind.COMMUNITY)]
    contacts, community = offers_in(crowded, kinds, Nation(0.1, 0))
    assert (contacts.screened, contacts.case_share, contacts.deaths_per_person) == (900, 1, 0)
    assert (community.screened, community.pool) == (0, 0)


def test_a_mix_is_cut_to_the_people_missed_dearest_first_and_what_is_fixed_last():
    pool = np.array([[100.0, 100]])
    offer = Offer(pool, pool, work_cost=np.array([[1000.0, 3000]]))
    optimiser = Optimiser(offer, np.array([[0, 0.4]]), np.ones((1, 2)), net_missed=90)
    assert optimiser.for_targets(np.array([80.0, 70]))[0] == pytest.approx([0.5, 0.4], abs=1e-4)
    assert optimiser.for_budget(9e9, 0).mix[0] == pytest.approx([0.5, 0.4], abs=1e-4)
    assert optimiser.in_proportion(9e9, 0, np.ones(2)).mix[0] == pytest.approx([0.5, 0.4], abs=1e-4)
    assert replace(optimiser, net_missed=30).for_targets(np.array([80.0, 70]))[0] == pytest.approx([0.3, 0], abs=1e-4)


def test_with_no_weights_a_budget_is_shared_equally_above_the_floors():
    assert shared_in_proportion(100, np.array([50.0, 10, 0]), np.zeros(3)) == pytest.approx([50, 25, 25])


def test_what_the_joint_model_counts():
    assert Counted().lacking == ["confirmed_share", "adult_share"]
    assert Counted("all", "all").lacking == []
    assert Counted(confirmed_share=0.5).survey_factor == 1
    assert Counted(confirmed_share=0.5).to_all_forms == 1
    data = oddland_models.jointly_fitted().joint
    assert [data.time(year) for year in (2010, 2019, 2030)] == pytest.approx([-0.5, -1 / 6, 0.5])
    assert data.duration.variants()["hiv-27"].line.shortening == pytest.approx(0.88 * (1.85335 - 1.01635))


def test_a_fit_is_stale_after_a_change_to_anything_that_it_rests_on():
    data = oddland_models.jointly_fitted().joint
    arrays = ("years", "population", "notified", "survey_year", "survey_tested", "neighbours")
    changes = {name: getattr(data, name) + 1 for name in arrays}
    changes |= {"ids": data.ids[::-1], "survey_cases": data.survey_cases // 2, "year_effects": False, "counted": None}
    changes |= {"duration": replace(data.duration, delay_years=0.2), "incidence_covariates": {}}
    changes["completeness_covariates"] = {name: 2 * values for name, values in data.completeness_covariates.items()}
    assert [name for name, value in changes.items() if replace(data, **{name: value}).digest == data.digest] == []
    assert replace(data, names=data.ids).digest == data.digest
    changes = {name: getattr(SURVEY, name)[::-1] for name in ("cluster", "tested", "cases", "age", "male", "stratum")}
    changes["year"] = 2001
    assert [name for name, value in changes.items() if replace(SURVEY, **{name: value}).digest == SURVEY.digest] == []


@pytest.mark.parametrize(
    ("r_hat", "ess", "divergences", "is_good"),
    [(1.01, 400, 0, True), (1.011, 900, 0, False), (1, 399, 0, False), (1, 900, 1, False)],
)
def test_a_fit_converges_only_if_all_three_checks_pass(r_hat, ess, divergences, is_good):
    assert Posterior({}, "", {"r_hat": r_hat, "ess": ess, "divergences": divergences}).has_converged == is_good


def test_the_diagnosis_is_of_the_worst_parameter():
    from tbmodel.models.shared.diagnostics import diagnose  # slow to import

    mixed = np.random.default_rng(1).normal(size=(2, 400))
    good = diagnose([mixed, np.ones((2, 400))])
    assert good["r_hat"] < 1.01
    assert good["ess"] > 600
    for parameters in ([mixed, mixed + np.array([[0], [3]])], [np.sort(mixed[:1])]):
        bad = diagnose(parameters)
        assert bad["r_hat"] > 1.5
        assert bad["ess"] < 10


SURVEY = Survey(
    2000,
    cluster=np.array([7, 7, 7, 3, 3, 3]),
    tested=np.array([100.0, 200, 300, 400, 500, 600]),
    cases=np.array([0.0, 1, 2, 0, 3, 4]),
    age=np.array([15.0, 25, 25, 35, 45, 45]),
    age_is_banded=True,
    male=np.array([0, 1, 1, 0, 0, 1]),
    stratum=np.array([0, 0, 0, 2, 2, 2]),
)


def test_a_surveys_bands_without_a_case_join_their_neighbours_and_like_rows_are_merged():
    assert SURVEY.band_starts().tolist() == [15, 45]
    assert SURVEY.middle_ages().tolist() == [19.5, 29.5, 29.5, 39.5, 52, 52]
    assert replace(SURVEY, age_is_banded=False).band_starts().tolist() == [15, 36]
    assert (SURVEY.age_forms, replace(SURVEY, age=None).age_forms) == (["bands", "linear"], ["bands"])
    rows = design(SURVEY, "bands")
    assert rows.names == ("intercept", "age", "male", "remote")
    assert np.column_stack([rows.cluster, rows.terms, rows.tested, rows.cases]).tolist() == [
        [0, 1, 0, 0, 1, 400, 0],
        [0, 1, 1, 0, 1, 500, 3],
        [0, 1, 1, 1, 1, 600, 4],
        [1, 1, 0, 0, 0, 100, 0],
        [1, 1, 0, 1, 0, 500, 3],
    ]


def test_a_straight_age_term_counts_the_years_from_each_knot_to_the_middle_of_the_band():
    ages = np.array([15.0, 21, 31, 45, 61])
    survey = Survey(2000, np.zeros(5), np.full(5, 9.0), np.ones(5), ages, age_is_banded=True)
    years = design(survey, "linear").terms[:, 1:]
    assert years.tolist() == [
        [2.5, 0, 0, 0],
        [10, 0.5, 0, 0],
        [10, 12.5, 0, 0],
        [10, 12.5, 12.5, 2.5],
        [10, 12.5, 12.5, 18],
    ]


def test_the_surveys_own_prevalence_is_weighed_by_the_people_tested():
    odds = {"intercept": 1 / 999, "male": 999 / 249, "sigma": 1}  # 1 woman in 1,000, and 4 men
    posterior = Posterior({name: np.full(100, math.log(ratio)) for name, ratio in odds.items()})
    prevalence = survey_prevalence(replace(SURVEY, age=None, stratum=None), posterior, "bands")
    assert prevalence.value == pytest.approx((1000 * 100 + 1100 * 400) / 2100)


def test_a_point_goes_to_the_smaller_shape_or_to_a_near_one():
    shapes = [shapely.box(1, 1, 2, 2), shapely.box(0, 0, 4, 4), shapely.box(5, 0, 6, 1), shapely.box(8, 0, 9, 1)]
    boundaries = Boundaries.of(["c", "a", "b", "unknown"], shapes, Source())
    lon = np.array([1.5, 3, 6.2, 6.3, 8.5, 4])
    lat = np.array([1.5, 3, 0.5, 0.5, 0.5, 4])
    assert locate(lon, lat, boundaries, areas_of((1, 1, 1))).tolist() == [2, 0, 1, -1, -1, 0]


def test_mended_shapes_keep_their_area_and_nothing_else():
    bow_tie = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])
    with_a_line = shapely.GeometryCollection([shapely.box(0, 0, 3, 1), shapely.LineString([(5, 5), (6, 6)])])
    mended = polygons_only(np.array([bow_tie, with_a_line]))
    assert [(shape.geom_type, shape.area) for shape in mended] == [("MultiPolygon", 2), ("Polygon", 3)]


def test_a_lattice_far_north_and_across_the_180th_meridian():
    lattice = Lattice(179, 61, 0.5, 0.25, 8, 4)
    assert lattice.positions(np.array([[-179.5, 60.25]])).tolist() == [[3, 3]]
    across = 55_597.5 * math.cos(math.radians(60))
    assert lattice.metres_between(np.array([0, 3]), np.array([1, 5])) == pytest.approx(math.hypot(across, 55_597.5))


def test_a_block_takes_the_mean_of_its_quickest_rows_and_columns():
    pixels = np.array([[1, 2, 0, 11, 6], [4, 3, -1, np.nan, 8.0]])
    assert merge_friction(pixels, 1)[0].tolist() == [1, 2, np.inf, np.inf, 6]
    assert merge_friction(pixels, 2).tolist() == [[(1 + 3 + 1 + 2) / 4, np.inf, (6 + 8 + 6 + 6) / 4]]
    assert merge_classes(np.array([[5, 7, 9], [7, 8, 9.0]]), 2).tolist() == [[7, 9]]


@pytest.mark.parametrize(
    ("road", "speeds"),
    [
        (RoadClass("", b"", "trunk"), (5, 60, 80, 0.8)),
        (RoadClass("", b"", "tertiary", is_unpaved=True), (5, 35, 35, 0.5)),
        (RoadClass("", b"", "path", is_unpaved=True), (5, 15, 5, 0.5)),
        (RoadClass("", b"", "residential", kmh=75), (5, 75, 75, 0.8)),
        (RoadClass("", b"", "ferry"), (5, 5, 5, 0.8)),
        (RoadClass("lane", b""), (5, 40, 40, 0.5)),
    ],
)
def test_the_usual_speeds_of_a_road(road, speeds):
    table = travel.speed_table(Terrain(roads=Roads((road,))), ())
    assert table[travel.road_ground(road)] == travel.Speed(travel.road_ground(road), *speeds)


def test_the_ways_of_travelling_that_a_terrain_allows_and_the_speeds_of_its_cover():
    lattice = Lattice(0, 1, 1, 1, 1, 2)
    by_car = Friction(Mode.CAR, lattice, np.ones((1, 2)))
    assert Terrain((by_car,)).modes == [Mode.CAR]
    assert Terrain((by_car,), barriers=Barriers(b"")).modes == [Mode.WALKING, Mode.CAR]
    for codes, kmh in (([80, 116], [0, 2]), ([80, 117], [4, 4])):
        terrain = Terrain(land_cover=LandCover(lattice, np.array([codes])))
        assert terrain.modes == [Mode.WALKING]
        assert [speed.walking for speed in travel.speed_table(terrain, ()).values()] == kmh


def test_the_lattice_holds_the_people_and_only_what_is_near_them():
    villages = Surface(np.array([10.0, 20.0]), np.array([0.0, 30.0]), np.ones(2))
    far_away = FacilityList((Facility("a", "A", "", 40, -0.2),))
    lattice = land.lattice_round(Terrain(), villages, far_away)
    assert lattice.cell_width == pytest.approx(0.018)  # at 0.009 it would have 3.9 million cells
    east = lattice.west + lattice.columns * lattice.cell_width
    south = lattice.north - lattice.rows * lattice.cell_height
    assert (lattice.west, south, east, lattice.north) == pytest.approx((9.97, -0.23, 20.53, 30.03), abs=0.018)


def test_the_gap_is_what_the_choice_falls_short_of_the_bound():
    assert Siting(np.arange(2), np.array([50.0, 25]), 80).gap == pytest.approx(1 / 16)


def series_of(cases, people=1e6, deaths=0.1):
    cases = np.array(cases, dtype=float)
    return Series("", np.arange(len(cases)) + 2012, people * np.ones(len(cases)), cases, 0.6 * cases, deaths * cases)


def test_births_and_the_recovered_at_the_start():
    steady = series_of([2000] * 4)
    assert birth_rate(steady) == pytest.approx(1 / 70 + 0.0002)
    assert recovered_at_start(steady) == pytest.approx(1800 / (1 / 70 + 0.0002))
    assert recovered_at_start(series_of([20_000] * 4)) == 400_000
    shrinking = series_of([2000] * 4, 1e6 * 0.9 ** np.arange(4), deaths=0.95)
    assert (birth_rate(shrinking), recovered_at_start(shrinking)) == pytest.approx((0, 200 * 70))


def test_a_break_is_dated_and_must_come_after_the_year_given():
    yearly = [1, 0.98, 0.98, 0.98, 0.98, 1.1, 1.21, 1]
    series = series_of((50_003 * np.cumprod(yearly)).round())
    assert find_break(series, 2016) == pytest.approx((2017, -0.02, math.sqrt(1.1 * 1.21) - 1), abs=1e-4)
    assert find_break(series, 2017).year == 2018
    assert find_break(series_of([101, 99, 97, 95, 93, 103, 123, 123]), 2012) is None  # chance, in so few


def test_a_chance_uses_the_side_of_the_band_that_faces_the_goal():
    band = Band(np.log([1, 2]), np.log([1, 3]))
    values = np.array([60.0, 60])
    assert [band.chance_at_most(goal, values, 1) for goal in (30, 180)] == pytest.approx([0.025, 0.975])
    assert [band.chance_at_most(goal, values, 0) for goal in (59, 60)] == [0, 1]


def test_a_milestone_is_reached_in_the_first_year_at_or_below_it_after_2015():
    series = series_of([9000, 9000, 9000, 4000])
    years = np.arange(2014, 2110)
    rates = np.select([years == 2014, years < 2027, years < 2100, years == 2100], [1, 201, 200, 79], 1)
    table = milestones(series, years, rates, Band.of_forecast_error(years, 2015))
    assert table["rate"].tolist() == pytest.approx([200, 80, 40])
    assert table["reached"].tolist() == pytest.approx([2027, 2100, np.nan], nan_ok=True)


def test_the_published_model_works_out_the_susceptible_if_they_are_not_given():
    people = np.array([10_000.0, 11_000, 12_000, 13_000])
    series = replace(series_of([100] * 4, people), on_treatment=np.full(4, 30.0))
    susceptible = np.array([9_800, 10_600, 11_400])  # less 130 ill, 60 recovered and 10 dead for each year so far
    found = moment_estimates(series, "r")
    assert found.beta == pytest.approx(np.mean(10_000 * 800 / (susceptible * [130, 260, 390])))
    assert found.population == 13_000
