"""Oddland with the inputs of the other models: the joint fit, a projection, facilities, and a yearly series."""

from dataclasses import replace
from functools import cache

import numpy as np
import shapely

from tbmodel.models.access.facilities import Facility, FacilityList, Network
from tbmodel.models.access.laboratories import Capacity, Laboratories
from tbmodel.models.access.lattice import Lattice
from tbmodel.models.access.terrain import Barriers, Friction, LandCover, Mode, RoadClass, Roads, Terrain
from tbmodel.models.access.travel import BARRIER, FRICTION, OFF_ROAD, Speed, Travel
from tbmodel.models.burden.scenario import Scenario
from tbmodel.models.joint.counted import Counted
from tbmodel.models.joint.duration import Duration
from tbmodel.models.joint.inputs import JointData
from tbmodel.models.projection.demography import ByAge, Census, Demography, ProvinceSeries
from tbmodel.models.projection.trend import Decline, Gdp, OutsideCheck, ProjectionSettings, Trend
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.posterior import Posterior
from tbmodel.models.shared.surface import Surface
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.models.simulator.series import Series
from tbmodel.models.simulator.settings import Levers, SirdSettings
from tests.baselines.oddland import COUNTED, DISTRICTS, TYPED, WORKED_OUT, planned

CONVERGED = {"r_hat": 1.0062, "ess": 640.0, "divergences": 0.0}
DIVERGED = {"r_hat": 1.0031, "ess": 910.0, "divergences": 3.0}


def _joint_data(random):
    """Seven of the districts in another order, and one that the other tables lack."""
    districts = [*DISTRICTS[8:1:-1], DISTRICTS[0]._replace(code="Z1", name="Annex")]
    count = len(districts)
    population = np.outer([each.people for each in districts], [0.91, 0.96, 1.02]).round()
    notified = (population * random.uniform(0.001, 0.003, (count, 1)) * [0.9, 0.6, 1.1]).round()
    notified[2, -1] = np.nan
    crowding = random.uniform(0, 1, count)
    return JointData(
        ids=tuple(each.code for each in districts),
        names=tuple(each.name for each in districts),
        provinces=tuple(each.province for each in districts),
        years=np.array([2018, 2019, 2021]),
        population=population,
        notified=notified,
        survey_year=2013.5,
        survey_tested=np.array([0, 2100, 5200, 0, 900, 3300, 7400, 1500.0]),
        survey_cases=np.array([0, 19, 2, 0, 11, 41, 30, 0.0]),
        neighbours=np.array([(row, row + 1) for row in range(count - 1)]),
        incidence_covariates={"crowding": crowding, "rent": crowding + random.normal(0, 0.07, count)},
        completeness_covariates={"roads": random.uniform(0, 9, count), "clinics": random.uniform(0, 3, count)},
        duration=Duration(treatment_success=0.88, success_source=COUNTED),
        source=COUNTED,
        counted=Counted("all", "confirmed-adults", 0.62, None, TYPED),
    )


@cache
def jointly_fitted():
    """The fit diverged, borrows from Uganda, counts confirmed adults, and was validated in sample alone."""
    random = np.random.default_rng(5)
    data = _joint_data(random)
    shape = (150, len(data.ids))
    rates = np.nanmean(data.notified / data.population, axis=1) / 0.6
    arrays = {
        "log_incidence": random.normal(np.log(rates), 0.2, shape),
        "level": random.normal(random.uniform(0, 1, len(rates)), 0.3, shape),
        "slope": random.normal(0.5, 0.2, shape),
        "incidence_effects": random.normal([0.2, -0.1], 0.1, (150, 2)),
        "completeness_effects": random.normal([-0.3, 0.05], 0.15, (150, 2)),
        "duration": np.array([1.7, 0.65]),
    }
    shorter = {**arrays, "log_incidence": arrays["log_incidence"] + random.uniform(0.1, 0.5, len(rates))}
    predictions = {}
    for model in ("national", "survey_only", "joint"):
        predictions[f"{model}_in"] = random.uniform(200, 700, 6) * np.array([[1], [0.7], [1.6]])
    posteriors = {
        "joint": Posterior(arrays, data.digest, DIVERGED),
        "joint-fixed-1": Posterior(shorter, data.digest, CONVERGED),
        "joint-validation": Posterior(predictions, data.digest, {"r_hat": 1.003, "ess": 120.0, "divergences": 0.0}),
    }
    return replace(planned(), joint=data, posteriors=posteriors).deciding(plan_model="joint")


def joint_with(**changes):
    project = jointly_fitted()
    return replace(project, joint=replace(project.joint, **changes))


@cache
def _villages():
    """The last two are a little outside every district, and far outside."""
    random = np.random.default_rng(8)
    lon = np.append(random.uniform(-70.98, -70.12, 70), [-69.86, -71.1, -69.3])
    lat = np.append(random.uniform(-40.98, -40.12, 70), [-40.84, -40.62, -40.4])
    return Surface(lon, lat, random.lognormal(9.5, 1, len(lon)).round(), source=COUNTED)


def _demography(random):
    """Wide bands with no pattern of ages, and mortality for one year alone."""
    starts = np.array([0, 15, 40, 60])
    people = (random.uniform(0.5, 1.5, (3, 2, 2, 4)) * [70_000, 95_000, 48_000, 21_000]).round()
    births = np.array([[[0, 0.13, 0.01, 0], [0, 0, 0, 0]], [[0, 0.08, 0.004, 0], [0, 0, 0, 0]]])
    deaths = np.array([[[0.004, 0.002, 0.009, 0.06], [0.006, 0.004, 0.013, 0.08]]])
    towns = ProvinceSeries(("m", "m", "e"), np.array([1998, 2007, 2008]), np.array([0.31, 0.45, 0.9]), COUNTED)
    totals = ProvinceSeries(("e", "e"), np.array([2024, 2017]), np.array([1_250_000.0, 1_010_000.0]), TYPED)
    return Demography(
        Census(2013, ("w", "e", "m"), ("West", "East", "Middle"), starts, people, COUNTED),
        ByAge(np.array([2005, 2025]), starts, births, WORKED_OUT),
        ByAge(np.array([2010]), starts, deaths, COUNTED),
        urban_shares=towns,
        totals=totals,
    )


@cache
def projected():
    """The survey is older than the census, did not record sex, and was fitted elsewhere, in bands alone."""
    random = np.random.default_rng(6)
    draws = 1_100
    arrays = {
        "intercept": random.normal(-5.6, 0.1, draws),
        "age": random.normal([0.4, 1.1], 0.1, (draws, 2)),
        "rural": random.normal(-0.35, 0.1, draws),
        "sigma": random.uniform(0.3, 0.8, draws),
        "age_starts": np.array([15.0, 30.0, 55.0]),
        "year": np.array([2011]),
    }
    checks = (
        OutsideCheck(2019.5, Estimate(505, 470, 580), "The second survey"),
        OutsideCheck(2015, Estimate(700, 500, 900), "A small study"),
        OutsideCheck(2045, Estimate(90), "A goal"),
    )
    trend = Trend(
        Decline(2004, np.array([15, 35, 60]), np.array([-0.6, -0.25, 0.1]), np.array([0.05, 0.12, 0.2]), COUNTED),
        Gdp(np.array([2001, 2009, 2018]), np.array([900.0, 1700.0, 2100.0]), COUNTED),
        checks,
    )
    boxes = [(-70.7, -41, -70.3, -40.1), (-71, -41, -70.7, -40.1), (-70.3, -41, -69.8, -40.1)]
    project = replace(
        planned(),
        demography=_demography(random),
        posteriors={"survey-bands": Posterior(arrays)},
        trend=trend,
        surface=_villages(),
        province_boundaries=Boundaries.of(("m", "w", "e"), [shapely.box(*box) for box in boxes], COUNTED),
    )
    return project.deciding(projection=ProjectionSettings(0.021, 0.083, "held", "linear"), saved_trend=None)


@cache
def with_facilities():
    """A service is being planned. Capacities come from the list and from edits, and a closed site has a machine."""
    listed = (
        Facility("h2", "Weir Hospital", "hospital", -70.52, -40.31, 9_000),
        Facility("c1", "Quarry Clinic", "clinic", -70.86, -40.83, 2_500),
        Facility("p9", "Moor Post", "post", -70.9, -40.6, 800),
        Facility("c7", "Alder Clinic", "clinic", -70.48, -40.9),
        Facility("c3", "Alder Annex", "clinic", -70.48, -40.9, 1_200),
        Facility("c4", "Cove Clinic", "clinic", -70.17, -40.58, 4_000),
        Facility("h1", "Birch Hospital", "hospital", -70.88, -40.27),
        Facility("c9", "Lagoon Clinic", "clinic", -70.21, -40.19),
        Facility("c5", "Rock Clinic", "clinic", -69.55, -40.9),
    )
    machines = ("c7", "c4", "new-2", "c7")
    network = Network(
        within_km=13.5,
        left_out_types=("post",),
        added=(Facility("new-2", "Ferry site", "new", -70.2, -40.85),),
        closed=("c4",),
        service_only=True,
        service=("h2", "c1", "c7", "c3", "c4", "c5", "new-2"),
        upgraded=("c1", "c4"),
        laboratories=Laboratories((Capacity("h2", 21_000), Capacity("c1", 0)), machines, 4_300, 7, 16, 95, 58),
    )
    project = replace(planned(), surface=_villages(), facilities=FacilityList(listed, COUNTED))
    return project.deciding(network=network)


def projected_with_facilities():
    network = with_facilities().decisions.network
    return replace(projected(), facilities=with_facilities().facilities).deciding(network=network)


def with_cases_by_village():
    """With no boundaries and no districts."""
    villages = _villages()
    cases = villages.people * np.linspace(0.001, 0.006, len(villages.people))
    project = with_facilities().deciding(scenario=Scenario(), saved_scenarios={})
    return replace(project, surface=replace(villages, cases=cases), boundaries=None, burden_inputs=None)


def _travelling(terrain, travel):
    project = replace(with_facilities(), terrain=terrain)
    return project.deciding(network=replace(project.decisions.network, travel=travel))


def _road(name, standard, points, **more):
    return RoadClass(name, shapely.MultiLineString([points]).wkb, standard, **more)


def by_car_in_the_wet():
    """Roads of several kinds, land cover with codes of its own, and a lake in which a clinic stands."""
    roads = (
        _road("trunk", "trunk", [(-70.87, -40.84), (-70.49, -40.88), (-70.53, -40.32)]),
        _road("B roads", "secondary", [(-70.53, -40.32), (-70.88, -40.26), (-70.91, -40.61)], is_unpaved=True),
        _road("path", "path", [(-70.49, -40.88), (-70.21, -40.84)]),
        _road("toll", "", [(-70.53, -40.32), (-70.18, -40.57)], kmh=95),
    )
    lattice = Lattice(-71.2, -40.0, 0.025, 0.02, 55, 60)
    rows, columns = np.indices(lattice.shape)
    cover = LandCover(lattice, np.where(columns > 46, -1, 1 + rows // 20), 3, COUNTED)
    lake = Barriers(shapely.box(-70.89, -40.82, -70.79, -40.72).union(shapely.box(-70.56, -40.31, -70.4, -40.2)).wkb)
    terrain = Terrain(roads=Roads(roads, source=COUNTED), barriers=lake, land_cover=cover)
    edits = (Speed("road:trunk::", 4.5, 52, 66, 0.9), Speed(OFF_ROAD, 1, 1, 1, 1))
    return _travelling(terrain, Travel(Mode.CAR, 210, is_wet=True, speeds=edits))


def on_a_projected_friction_map():
    """The map is in metres and for walking alone, and the river can be waded."""
    lattice = Lattice(315_000, 5_570_000, 2_500, 2_000, 60, 50, "EPSG:32719")
    rows, columns = np.indices(lattice.shape)
    friction = Friction(Mode.WALKING, lattice, 0.011 + 0.00013 * rows + 0.00029 * columns, 2, COUNTED)
    river = Barriers(shapely.LineString([(-70.66, -41.1), (-70.71, -40.0)]).wkb, TYPED)
    edits = (Speed(BARRIER, 0.7, 0, 0, 0.4), Speed(FRICTION, 0, 0, 0, 0.65))
    return _travelling(Terrain((friction,), barriers=river), Travel(Mode.CAR, 330, speeds=edits))


def _series(first_year):
    """Cases rise, deaths and recoveries have blanks, and only the cases have a range, in some years."""
    years = np.arange(first_year, 2023)
    since = years - 2013
    cases = (9_000 * 1.012**since * (1 + 0.02 * np.sin(2.0 * since))).round()
    return Series(
        "Oddland and its isles",
        years,
        population=(2_900_000 * 1.009**since).round(),
        cases=cases,
        recoveries=np.where(years == 2019, np.nan, (0.55 * cases * 1.01**since).round()),
        deaths=np.where(years == 2022, np.nan, (0.16 * cases * 0.97**since).round()),
        source=COUNTED,
        cases_lo=np.where(years == 2022, np.nan, cases * (0.7 + 0.01 * since)),
        cases_hi=cases * (1.5 - 0.02 * since),
    )


def simulated(first_year=2013, **changes):
    """Every rate and count is set by hand, and the fit ends before the data do."""
    by_hand = {"beta": 9.0, "gamma": 0.4, "mu": 0.07, "ill": 21_000.0, "recovered": 150_000.0}
    settings = SirdSettings("latent", "sas", 5, 5, Levers(0.15, 0.45, 0.25, 2025), by_hand, 2021, 0.72)
    return replace(planned(), series=_series(first_year)).deciding(sird=replace(settings, **changes))
