"""Each value takes what is on its limits, and refuses what is just beyond them."""

from dataclasses import replace

import pytest

from tbmodel import InputError
from tbmodel.models.access.facilities import Facility, Network
from tbmodel.models.access.laboratories import Laboratories
from tbmodel.models.access.travel import Speed, Travel
from tbmodel.models.burden.spreads import Spreads
from tbmodel.models.joint.counted import Counted
from tbmodel.models.joint.duration import Duration
from tbmodel.models.plan.costs import Assumption, Costs
from tbmodel.models.plan.targets import SavedTrend, Target, Targets
from tbmodel.models.plan.work import RiskGroup, Work
from tbmodel.models.projection.trend import ProjectionSettings
from tbmodel.models.shared.posterior import Chains
from tbmodel.models.shared.uncertainty import Sampling
from tbmodel.models.simulator.settings import Levers, SirdSettings

CLINIC = Facility("a", "A", "", 0, 0)
ROAD = Speed("road", 1, 2, 3, 0.5)
TARGETS = Targets(2030, Target(0.9, 2030))
SHARE = ((0, 1), (-0.01, 1.01))
ABOVE_0 = ((0.01, 1), (0, 1.01))
LIMITS = [
    (CLINIC, "lon", (-180, 180), (-181, 181)),
    (CLINIC, "lat", (-90, 90), (-91, 91)),
    (CLINIC, "tests", (0, 1e7), (-1, 1e7 + 1)),
    (Network(), "within_km", (0.1, 500), (0, 501)),
    (Laboratories(), "machine_tests", (1, 1e7), (0.5, 1e7 + 1)),
    (Laboratories(), "tests_per_case", (0.1, 1000), (0, 1001)),
    (Laboratories(), "tests_per_thousand", (0.1, 1000), (0, 1001)),
    (Laboratories(), "within_minutes", (1, 1440), (0, 1441)),
    (Laboratories(), "within_km", (1, 500), (0, 501)),
    (ROAD, "walking", (0, 150), (-1, 151)),
    (ROAD, "motorbike", (0, 150), (-1, 151)),
    (ROAD, "car", (0, 150), (-1, 151)),
    (ROAD, "wet_share", *SHARE),
    (replace(ROAD, ground="friction"), "wet_share", *ABOVE_0),
    (Travel(), "within_minutes", (1, 1440), (0, 1441)),
    (Spreads(), "burden", (0, 2), (-0.1, 2.1)),
    (Spreads(), "detection", (0, 2), (-0.1, 2.1)),
    (Spreads(), "travel", (0, 0.5), (-0.1, 0.51)),
    (Counted(), "confirmed_share", *ABOVE_0),
    (Counted(), "adult_share", *ABOVE_0),
    (Duration(), "hiv_share", *SHARE),
    (Duration(), "treatment_success", *SHARE),
    (Duration(), "delay_years", (0, 5), (-0.1, 5.1)),
    (Duration(), "fixed_years", (0.1, 20), (0, 21)),
    (Costs(), "budget", (0,), (-1, float("inf"))),
    (Costs(), "floor", (0,), (-1, float("inf"))),
    (Costs(), "test_cost", (Assumption(0.01),), (Assumption(0),)),
    (Costs(), "others", ({"unreported": Assumption(0.95)},), ({"unreported": Assumption(0.96)},)),
    (TARGETS.national, "detection", *ABOVE_0),
    (TARGETS, "national", (Target(1, 2054),), (Target(1, 2029), Target(1, 2055))),
    (TARGETS, "districts", ({"a": Target(1, 2054)},), ({"a": Target(1, 2029)}, {"a": Target(1, 2055)})),
    (SavedTrend("", {2030: 1}), "factors", ({2030: 0.01},), ({}, {2030: 1, 2031: 0})),
    (RiskGroup("", {}, 2), "risk", (0.1,), (0,)),
    (RiskGroup("", {}, 2), "sizes", ({"a": 0},), ({"a": 5, "b": -1},)),
    (Work(), "fixed", ({"a": {"x": 0, "y": 1}},), ({"a": {"x": 1.01}},)),
    (Work(), "own_shares", ({"a": {"x": 0, "y": 1}},), ({"a": {"x": -0.01}},)),
    (ProjectionSettings(), "gdp_growth", (-0.2, 0.3), (-0.21, 0.31)),
    (ProjectionSettings(), "own_decline", (-0.2, 0.5), (-0.21, 0.51)),
    (Chains(), "count", (2, 32), (1, 33)),
    (Chains(), "warmup", (50, 100_000), (49, 100_001)),
    (Chains(), "draws", (50, 100_000), (49, 100_001)),
    (Sampling(), "draws", (100, 100_000), (99, 100_001)),
    (Sampling(), "seed", (0, 2**32 - 1), (-1, 2**32)),
    (Levers(), "find", *SHARE),
    (Levers(), "cure", *SHARE),
    (Levers(), "prevent", *SHARE),
    (SirdSettings(), "horizon", (1, 100), (0, 101)),
    (SirdSettings(), "fit_years", (4,), (3,)),
    (SirdSettings(), "treatment_success", *ABOVE_0),
    (SirdSettings(), "overrides", ({"mu": 100, "beta": 0, "ill": 1e6},), ({"mu": 101}, {"ill": -1})),
]


@pytest.mark.parametrize(("value", "field", "taken", "refused"), LIMITS)
def test_a_limit(value, field, taken, refused):
    for inside in taken:
        assert getattr(replace(value, **{field: inside}), field) == inside
    for outside in refused:
        with pytest.raises(InputError):
            replace(value, **{field: outside})
