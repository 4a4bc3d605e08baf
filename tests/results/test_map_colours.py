import numpy as np
import pandas as pd
import pytest
import shapely

from pages.components.maps.arrows import arrow_figures, arrow_sizes
from tbmodel import load_project
from tbmodel.models.burden.scenario import Scenario
from tbmodel.results.burden.change import Change
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.burden.shading import Shading, shading_of, too_uncertain
from tbmodel.results.map_shapes import name_point
from tbmodel.results.measures import named, priority_measures
from tbmodel.results.scales import BURDEN, share_scale, spread_scale
from tests.baselines.screen import Screen
from tests.builders import small_assembly, small_project


def on_java(areas):
    return np.array([name.startswith("Jawa") for name in areas.provinces])


def test_cambodias_close_rates_share_a_colour_and_cannot_be_ranked():
    shading = shading_of(estimates_of(load_project("cambodia"), "subset"), "rate")
    close = shading.values[(shading.values >= 260) & (shading.values <= 281)]
    assert len(close) > 15
    assert len(set(shading.scale.classes(close))) == 1
    assert np.ptp(shading.scale.classes(shading.values)) == 1
    assert len(shading.uncertain) == len(shading.values)


def test_java_is_not_one_colour(indonesia):
    estimates = estimates_of(indonesia)
    shading = shading_of(estimates, "rate")
    classes = shading.scale.classes(shading.values)[on_java(estimates.areas)]
    assert np.bincount(classes).max() < 0.5 * len(classes)
    assert 0 < len(shading.uncertain) < 0.5 * len(shading.values)


@pytest.mark.parametrize("model", ["subset", "informed"])
def test_the_colours_that_come_before_the_ranges_are_the_final_ones(indonesia, model):
    urban = indonesia.baseline.factors[0]
    estimates = estimates_of(indonesia.deciding(scenario=Scenario().with_risk(urban, "Java-Bali", 3)), model)
    quick = Change(estimates, Scenario(), "").shading("final")
    whole = shading_of(estimates, "rate")
    assert quick.values == pytest.approx(whole.values, rel=1e-12)
    assert quick.scale.limits == whole.scale.limits
    assert (quick.with_ranges().texts, quick.with_ranges().uncertain) == (whole.texts, whole.uncertain)


@pytest.mark.parametrize("seed", range(40))
def test_limits_are_round_a_fifth_apart_and_span_the_values(seed):
    random = np.random.default_rng(seed)
    values = random.lognormal(random.uniform(-2, 16), random.uniform(0, 3), 200)
    limits = np.array(spread_scale(values).limits)
    assert len(limits) == len(BURDEN) - 1
    assert all(float(f"{limit:.2g}") == limit for limit in limits)
    assert (limits[1:] / limits[:-1] > 1.199).all()
    assert limits[0] < np.median(values) < limits[-1]


@pytest.mark.parametrize("values", [[], [np.nan], [0, 0], [78.5] * 3, [-4, np.inf], [1e-9, 1e12]])
@pytest.mark.parametrize("scale_of", [spread_scale, share_scale])
def test_any_values_get_rising_limits(scale_of, values):
    assert (np.diff(scale_of(np.array(values, dtype=float)).limits) > 0).all()


def test_close_shares_look_alike():
    scale = share_scale(np.linspace(0.66, 0.69, 50))
    assert scale.labels == ("60%", "65%", "70%", "75%", "80%")


def test_fitted_classes_tell_apart_what_the_whole_map_cannot():
    province = np.linspace(210, 480, 30)
    whole = spread_scale(np.geomspace(5, 5000, 500))
    assert len(set(whole.classes(province))) <= 2
    assert whole.refit(province).limits == (220, 250, 300, 350, 400, 450, 500)


def test_too_uncertain_means_a_range_that_reaches_both_the_lowest_and_the_highest_tenth():
    rates = np.arange(0.0, 101, 10)  # the tenths end at 10 and 90
    table = pd.DataFrame({"rate": rates, "rate_lo": rates - 5, "rate_hi": rates + 5})
    table.loc[3:6, ["rate_lo", "rate_hi"]] = [[9, 91], [11, 500], [0, 89], [np.nan, np.nan]]
    assert too_uncertain(table, "rate") == [3]
    assert too_uncertain(table[["rate"]], "rate") == []


def test_a_larger_move_in_the_same_places_keeps_its_arrows_and_changes_their_figures():
    moved = np.array([2_140, -1_390, 0.4, -750.4, np.nan, 9_000])
    shown = range(5)
    assert arrow_sizes(moved, shown) == arrow_sizes(2 * moved, shown)
    assert arrow_figures(moved, shown) == [(0, "+2,100"), (1, "−1,390"), (3, "−750")]
    assert arrow_figures(2 * moved, shown)[0] == (0, "+4,300")


@pytest.mark.parametrize("risk", [1.33, 1.87])
def test_even_the_smallest_move_gets_arrows_where_cases_moved(indonesia, risk):
    edited = indonesia.deciding(scenario=Scenario(risks={"urban": {"Java-Bali": risk}}))
    change = Change(estimates_of(edited), Scenario(), "the baseline")
    areas = change.estimates.areas
    arrows = np.array(arrow_sizes(change.shading("split").moved, range(len(areas))))
    assert arrows[areas.names.index("Kota Surabaya")] > 0 > arrows[areas.names.index("Kab. Pacitan")]
    assert not arrows[np.array(areas.regions) != "Java-Bali"].any()


def test_no_edit_gets_no_arrows(indonesia):
    change = Change(estimates_of(indonesia), Scenario(), "the baseline")
    assert arrow_sizes(change.shading("split").moved, range(514)) == []


def test_a_name_stands_on_its_own_land():
    ring = shapely.box(0, 0, 9, 9).difference(shapely.box(1, 1, 8, 8))
    islet = shapely.box(4, 5, 4.1, 5.1)
    assert ring.contains(shapely.Point(name_point(np.array([ring, islet]))))


def test_fractions_of_a_person_share_the_palest_colour():
    extra = named("extra", priority_measures("US$"))
    few = Shading.of(extra, pd.DataFrame({"extra": np.linspace(0.02, 0.4, 50)}), False)
    many = Shading.of(extra, pd.DataFrame({"extra": np.linspace(20, 400, 50)}), False)
    assert few.scale.limits[0] == 1
    assert many.scale.limits == spread_scale(many.values).limits


@pytest.mark.parametrize("is_flat", [True, False])
def test_districts_that_all_have_one_rate_are_not_ranked(is_flat):
    areas = "district,population\nBoma,900000\nLisala,712451\nUvira,333333\n"
    project = small_assembly(areas, risks="", regions="").require_project() if is_flat else small_project()
    card = " ".join(Screen(project, {}, open_tabs=[]).draw("burden").parts["page"]).partition("Highest districts")[2]
    assert ("none can be ranked" in card) == is_flat
    assert any(name in card for name in project.baseline.areas.names) != is_flat
