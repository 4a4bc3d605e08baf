"""Oddland, an invented country in which nothing is plain, so that a slip cannot hide behind a coincidence.

No setting has its default, and no two are equal. No list is in the order of another, or of the alphabet. It lies far
from the equator, its years do not meet, one district is an island and one has no shape.
"""

from dataclasses import replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely

from tbmodel.common.provenance import Label, Source
from tbmodel.models.burden.history import History, Period, Reported, SetAside
from tbmodel.models.burden.inputs import BurdenInputs, Factor, Region, Risk
from tbmodel.models.burden.scenario import Scenario, Status
from tbmodel.models.burden.spreads import Spreads
from tbmodel.models.plan.costs import Assumption, Costs, Kind, Rule
from tbmodel.models.plan.parameters import DECLARED, Sort
from tbmodel.models.plan.progress import Agreed
from tbmodel.models.plan.targets import SavedTrend, Target, Targets
from tbmodel.models.plan.work import EVERY_DISTRICT, Algorithm, Assignment, RiskGroup, Work
from tbmodel.models.shared.areas import Areas, Column
from tbmodel.models.shared.boundaries import Boundaries
from tbmodel.models.shared.country import Figure, Indicator
from tbmodel.models.shared.uncertainty import Estimate, Sampling
from tbmodel.project import Decisions, Project

COUNTED = Source(Label.MEASURED, "Invented, and taken as measured")
WORKED_OUT = Source(Label.DERIVED, "Invented, and taken as derived")
TYPED = Source(Label.USER, "Invented, and taken as typed")


class District(NamedTuple):
    code: str
    name: str
    province: str
    region: str
    people: float
    by_facility: float | None
    by_home: float | None
    box: tuple | None  # west, south, east, north


DISTRICTS = (
    District("W7", "Quarry", "West", "Upland", 412_300, 1130, 905, (-71.0, -41.0, -70.7, -40.7)),
    District("E2", "Ferry", "East", "Shore", 96_400, 1210, None, (-70.3, -41.0, -70.1, -40.7)),
    District("W1", "Alder", "West", "Shore", 688_900, 610, None, (-70.7, -41.0, -70.3, -40.7)),
    District("M4", "Tarn", "Middle", "Plain", 254_700, None, None, (-70.7, -40.7, -70.3, -40.5)),
    District("E9", "Cove", "East", "Shore", 173_200, 75, None, (-70.3, -40.7, -70.1, -40.5)),
    District("W3", "Moor", "West", "Upland", 58_100, 0, None, (-71.0, -40.7, -70.7, -40.5)),
    District("M1", "Weir", "Middle", "Plain", 921_500, 1480, 1790, (-70.7, -40.5, -70.3, -40.1)),
    District("M8", "Birch", "Middle", "Upland", 337_800, 590, None, (-71.0, -40.5, -70.7, -40.1)),
    District("E5", "Skerry", "East", "Shore", 41_900, 260, None, (-69.9, -40.9, -69.8, -40.8)),
    District("E1", "Lagoon", "East", "Plain", 129_600, 410, 655, (-70.3, -40.5, -70.1, -40.1)),
    District("E6", "Reef", "East", "Shore", 77_300, 90, None, None),
    District("X0", "Camp", "", "Plain", 23_800, 37, None, (-70.1, -40.3, -70.0, -40.1)),
)
CODES = tuple(district.code for district in DISTRICTS)


def _each(field):
    return tuple(getattr(district, field) for district in DISTRICTS)


def _factor(name, highest_share, *risks, blank_in=(), **more):
    random = np.random.default_rng(sum(name.encode()))
    shares = random.uniform(0, highest_share, len(CODES)).round(3).tolist()
    known = tuple(None if code in blank_in else share for code, share in zip(CODES, shares, strict=True))
    return Factor(name, name.capitalize(), Column(known, COUNTED), risks, WORKED_OUT, **more)


def _burden_inputs():
    columns = [Column(_each(field), COUNTED) for field in ("people", "by_facility", "by_home")]
    factors = (
        _factor("dust", 0.3, Risk("Shore", Estimate(1.6, 1.1, 2.7)), Risk("", Estimate(3.4, 2.5, 4.1))),
        _factor("hunger", 0.4, Risk("", Estimate(2.6, 2.1, 3.3)), blank_in=("W7", "E9")),
        _factor("airy homes", 0.8, Risk("", Estimate(0.55, 0.4, 0.9))),
        _factor("diabetes", 0.15, Risk("", Estimate(1.8))),
        _factor("cold", 0.9, Risk("", Estimate(1.25, 1.05, 1.6))),
        _factor("alcohol", 0.2, Risk("", Estimate(2.2, 1.5, 3.9)), blank_in=("M1",)),
        _factor("damp", 0.5, Risk("", Estimate(1.45, 1.2, 1.7))),
        _factor("shifts", 0.3, Risk("", Estimate(4.0, 3.0, 5.5)), in_baseline=False),
    )
    regions = (
        Region("Upland", Estimate(610, 430, 820), "U"),
        Region("Shore", Estimate(240, 205, 275), "S"),
        Region("Plain", Estimate(455, 440, 560), "P"),
    )
    areas = Areas(CODES, _each("name"), _each("province"), _each("region"), *columns)
    return BurdenInputs(areas, factors, regions, Estimate(10_400), COUNTED, TYPED, 2022, national_notified=7_900)


def _boundaries():
    drawn = sorted((district for district in DISTRICTS if district.box), key=lambda district: district.name)
    return Boundaries.of([each.code for each in drawn], [shapely.box(*each.box) for each in drawn], COUNTED)


def _reported(period, basis, times, **others):
    """Each district's latest figure × `times`, with a little scatter, unless `others` gives its own."""
    latest = _each("by_facility" if basis == "facility" else "by_home")
    counts = {}
    for row, (code, count) in enumerate(zip(CODES, latest, strict=True)):
        if count is not None:
            counts[code] = round(count * times ** (1 + row / 20))
    counts |= others
    return Reported(period, basis, {code: float(count) for code, count in counts.items() if count is not None})


def _history():
    """A year is missing, one comes in halves, and the last two jump in all districts together."""
    reports = (
        _reported(Period.of_year(2017), "facility", 0.8, W3=95),
        _reported(Period.of_year(2018), "facility", 0.52, W3=70, E9=150),
        _reported(Period(date(2020, 1, 1), date(2020, 5, 31)), "facility", 0.27, W3=33, E6=None),
        _reported(Period(date(2020, 6, 1), date(2020, 12, 31)), "facility", 0.38, W3=41, E9=160),
        _reported(Period.of_year(2020), "domicile", 0.85),
        _reported(Period.of_year(2021), "facility", 0.7, W3=88, E9=210, E2=260, M8=4000),
        _reported(Period.of_year(2021), "domicile", 0.94),
        _reported(Period.of_year(2022), "facility", 1),
        _reported(Period.of_year(2022), "domicile", 1),
    )
    return History(reports, {2021: {"W7": 371_000.0, "W1": 702_000.0}, 2020: {"W7": 300_000.0}})


def _costs():
    """Every parameter is typed, and none has the value of another."""
    costs = Costs("Peso", rule=Rule.FEWEST_DEATHS, activities=tuple(Kind))
    for number, (name, declared) in enumerate(DECLARED.items()):
        times = 1.1 + number / 37 if declared.sort is Sort.PRICE else 0.97 - number / 410
        value = 1 - (1 - declared.value) * times if name.endswith("specificity") else declared.value * times
        costs = costs.assuming(name, Assumption(round(value, 4), TYPED))
    return costs.assuming("outreach_cost", Assumption(2_600.0, TYPED))


def _work():
    groups = (
        RiskGroup("Miners", {"W7": 9_000.0, "M8": 2_500.0, "gone": 700.0}, 3.1, TYPED),
        RiskGroup("Prisoners", {"W7": 1_400.0, "W1": 2_100.0, "X0": 30_000.0}, 9.5, COUNTED),
    )
    return Work(
        screened_factors=("dust", "diabetes", "airy homes"),
        risk_groups=groups,
        group_tests=Algorithm.ALL_MOLECULAR,
        community_tests=Algorithm.XRAY_SMEAR,
        fixed={EVERY_DISTRICT: {"reporting": 0.35}, "W7": {"reporting": 0.6, "community": 0.02}, "E9": {"outreach": 1}},
        own_shares={"W1": {"resistant_share": 0.07, "child_share": 0.12}, "W7": {"hiv_share": 0.22}, "gone": {}},
        assignments={
            "W7": Assignment("The mine's nurse", "2025-09-30", "Two shifts"),
            "W3": Assignment("The health post", "after the rains", "By horse"),
        },
        funder_codes={"to_notify": "N-1", "resistant": "R-2"},
    )


@cache
def planned():
    """The districts, their history and a plan. Its years are 2025 to 2028, and its data are of 2022."""
    own_targets = {"W1": Target(0.97, 2028), "W3": Target(0.66, 2025), "M4": Target(0.75, 2026)}
    edits = Scenario(
        risks={"dust": {"Plain": 2.1, "": 3.9}, "cold": {"": 1.5}},
        statuses={"damp": Status.OFF},
        prevalence={"Upland": Estimate(610, 500, 700)},
    )
    decisions = Decisions(
        targets=Targets(2025, Target(0.83, 2027), own_targets),
        sampling=Sampling(1_150, 23),
        scenario=edits,
        saved_scenarios={"Wary": Scenario(incidence=Estimate(9_100, 8_000, 12_500))},
        spreads=Spreads(0.45, 1.05, 0.31),
        set_aside=(SetAside("M8", "facility", Period.of_year(2021), "Counted twice"),),
        saved_trend=SavedTrend("Falling", {2027: 0.81, 2025: 0.93}, WORKED_OUT),
        costs=_costs(),
        work=_work(),
    )
    return Project("Oddland", _burden_inputs(), _boundaries(), decisions, history=_history())


def spending(budget, floor, rule):
    project = planned()
    return project.deciding(costs=replace(project.decisions.costs, budget=budget, floor=floor, rule=rule))


def at_an_exchange_rate():
    """Few prices are its own. One of the country's figures is impossible, and it lists more contacts than WHO."""
    figures = {
        Indicator.HIV_SHARE: 0.17,
        Indicator.DEATH_SHARE: 0.41,
        Indicator.CONTACT_YIELD: 0.45,
        Indicator.CONTACTS_ESTIMATED: 6_000.0,
        Indicator.CONTACTS_LISTED: 9_500.0,
        Indicator.CONTACTS_EXAMINED: 3_100.0,
    }
    costs = replace(Costs.with_activities(), currency="Peso").assuming("per_dollar", Assumption(37.0, TYPED))
    costs = costs.assuming("hiv_share", Assumption(0.09, TYPED)).assuming("xray_cost", Assumption(55.0))
    work = Work(group_tests=Algorithm.SYMPTOM_MOLECULAR, community_tests=Algorithm.COUGH_MOLECULAR)
    country = {indicator: Figure(value, COUNTED) for indicator, value in figures.items()}
    targets = Targets(2025, Target(0.94, 2033))
    return replace(planned(), country=country).deciding(costs=costs, work=work, targets=targets, saved_trend=None)


def reviewed():
    """A report runs over the end of a year, and districts whose targets are by home address report by facility."""
    project = planned()
    later = (
        _reported(Period(date(2025, 1, 1), date(2025, 8, 15)), "facility", 0.66, W3=21, M4=300, E6=None),
        _reported(Period(date(2025, 1, 1), date(2025, 3, 31)), "domicile", 0.3, M1=None, W1=140),
        _reported(Period(date(2025, 10, 1), date(2026, 2, 28)), "facility", 0.45, W7=None, W1=None, W3=None),
    )
    targets = {}
    for district in DISTRICTS[:-1]:
        today = district.by_home or district.by_facility or 30
        targets[district.code] = (None, 800.0) if district.code == "M4" else (1.04 * today, 1.13 * today)
    agreed = Agreed(date(2024, 12, 3), 2025, targets)
    return replace(project, history=History((*project.history.reports, *later))).deciding(agreed=agreed)
