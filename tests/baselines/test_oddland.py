"""What a user gets from Oddland is what is stored. A test's name begins with its subject."""

from dataclasses import replace

from pages.components.facilities.changes import CHOSEN, PANELS
from tbmodel.models.burden.scenario import Scenario, Status
from tbmodel.models.joint.counted import Counted
from tbmodel.models.joint.duration import Duration
from tbmodel.models.plan.costs import Rule
from tbmodel.models.projection.trend import Outlook
from tbmodel.models.shared.uncertainty import Estimate
from tests.baselines import oddland, oddland_models


def test_burden_in_oddland(user, matches_baseline):
    project = oddland.planned()
    user.command(project, "burden --above 410 --worst 3 --out districts.csv")
    user.command(project, "burden --by province --out provinces.gpkg")
    user.command(project, "subset --by region --out regions.gpkg")
    user.command(project, "subset --out districts.gpkg")
    user.page(project, "burden", views=True)
    user.page(project, "burden", province="East", session={"choice-measure": "chance_worst"})
    for code in ("W7", "E2", "W1", "M4", "E9", "W3", "M8", "E5"):
        user.page(project, "burden", district=code, tabs=["Notifications"])
    for code in ("E2", "E1"):
        user.page(project.deciding(plan_model="subset"), "burden", district=code, tabs=["Sources and method"])
    user.page(replace(project, boundaries=None), "burden", district="E2", tabs=["Sources and method"])
    user.page(project, "weights", views=True)
    user.page(project, "weights", province="West", session={"reference": "Wary"})
    matches_baseline()


def test_burden_in_oddland_without_factors(user, matches_baseline):
    project = oddland.planned()
    switched_off = {factor.name: Status.OFF for factor in project.baseline.factors}
    plain = project.deciding(scenario=Scenario(statuses=switched_off))
    user.page(plain, "burden", district="E9", tabs=[])
    for incidence in (Estimate(25, 20, 31), Estimate(99_000, 80_000, 120_000)):
        unlikely = plain.deciding(scenario=Scenario(statuses=switched_off, incidence=incidence))
        user.command(unlikely, "subset --by region --out regions.csv")
    matches_baseline()


def test_plan_in_oddland(user, matches_baseline):
    project = oddland.planned()
    user.command(project, "plan --out districts.csv")
    user.command(project, "plan --by activity --province West --out activities.csv")
    user.command(project, "plan --by year --province Middle --out years.csv")
    user.command(project, "plan --province East --out profiles.zip")
    user.command(project, "plan --district W3 --out profile.html")
    user.command(project, "plan --model subset --target 100 --out districts.csv")
    user.command(project, "plan --model subset --district E1 --out profile.html")
    user.command(oddland_models.with_facilities(), "plan --out brief.html")
    user.page(project, "plan", province="West", views=True)
    user.page(project, "plan", district="M4", tabs=["Activities", "Targets"])
    converted = oddland.at_an_exchange_rate()
    user.command(converted, "plan --province Middle --out brief.html")
    user.command(replace(converted, boundaries=None), "plan --district W1 --out profile.html")
    user.page(converted, "plan", tabs=["Assumptions"], views=True)
    matches_baseline()


def test_plan_budgets_in_oddland(user, matches_baseline):
    for budget, floor in ((900_000, 31_000), (60_000, 4_000), (70_000_000, 2_500_000)):
        project = oddland.spending(budget, floor, Rule.TARGETS)
        user.page(project, "plan", tabs=["Money"])
    user.command(oddland.spending(1_400_000, 26_000, Rule.BURDEN), "plan --province West --out brief.html")
    user.page(oddland.spending(1_400_000, 0, Rule.FEWEST_DEATHS), "plan", district="E2", tabs=["Activities", "Money"])
    matches_baseline()


def test_plan_workbooks_in_oddland(user, matches_baseline):
    user.command(oddland_models.with_facilities(), "plan --province West --out province.xlsx", formulas=True)
    funded = "--budget 1300000 --floor 17000 --activities contacts,outreach"
    user.command(oddland.planned(), f"plan --model subset --district W7 {funded} --out district.xlsx", formulas=True)
    matches_baseline()


def test_plan_progress_in_oddland(user, matches_baseline):
    project = oddland.reviewed()
    user.command(project, "progress --out progress.csv")
    user.command(project, "progress --province West --out review.xlsx")
    user.command(project, "progress --out review.html")
    user.command(project, "progress --district W3 --out review.html")
    user.page(project, "plan", province="East", tabs=["Progress"], views=True)
    matches_baseline()


def test_access_in_oddland(user, matches_baseline):
    project = oddland_models.with_facilities()
    user.command(project, "catchment --upgrade 3 --machines 3 --out facilities.xlsx")
    user.command(project, "catchment --add 3 --close new-2 --out catchments.gpkg")
    user.page(project, "facilities", session={f"{PANELS}-en": "Testing", CHOSEN: "c7"}, pressed=["suggest-machines"])
    user.command(oddland_models.with_cases_by_village(), "catchment --add 2 --out facilities.xlsx")
    without_cases = replace(oddland_models.with_cases_by_village(), surface=project.surface)
    user.command(without_cases, "catchment --add 2 --out facilities.xlsx")
    projected = oddland_models.projected_with_facilities()
    user.command(replace(projected, boundaries=None), "catchment --scenario own --to 2021 --out facilities.xlsx")
    user.page(projected, "facilities", session={f"{PANELS}-en": "View", CHOSEN: "c3"}, tabs=["View"])
    matches_baseline()


def test_access_by_travel_time_in_oddland(user, matches_baseline):
    project = oddland_models.by_car_in_the_wet()
    user.command(project, "catchment --add 2 --machines 1 --out facilities.xlsx")
    user.command(project, "catchment --mode walking --season dry --out facilities.csv")
    user.page(project, "facilities", tabs=["Who gains and who loses", "Areas beyond reach"])
    walking = oddland_models.on_a_projected_friction_map()
    user.command(walking, "catchment --refer 700 --out facilities.xlsx")
    matches_baseline()


def test_projection_in_oddland(user, matches_baseline):
    project = oddland_models.projected()
    user.command(project, "project --scenario continual --to 2017 --out projection.xlsx")
    user.command(project, "project --scenario gdp --from-later-survey --by province --to 2025 --out provinces.csv")
    user.command(project, "project --scenario own --from-later-survey --fertility-rule trend --out nation.csv")
    user.page(project, "projections", district="e", session={"year": 2022}, views=True)
    user.page(replace(project, surface=None), "projections", session={"choice-outlook": Outlook.OWN}, tabs=[])
    planned = oddland_models.projected_with_facilities()
    user.command(planned, "plan --scenario gdp --by year --district W1 --out years.csv")
    matches_baseline()


def test_joint_in_oddland(user, matches_baseline):
    project = oddland_models.jointly_fitted()
    user.command(project, "joint --out joint.xlsx")
    user.command(project, "joint --out districts.gpkg")
    user.command(project, "burden --by region --out regions.csv")
    user.command(project, "plan --by activity --province West --out activities.csv")
    user.page(project, "joint")
    user.page(project, "joint", province="East", session={"choice-joint-measure": "missed"}, tabs=[])
    user.page(project, "burden", tabs=["Sources and method"])
    for changes in (
        {"counted": Counted("confirmed-adults", "confirmed-adults"), "survey_year": 2024.0},
        {"counted": Counted(adult_share=0.66), "duration": Duration(fixed_years=1.4), "survey_year": 2025.5},
        {"counted": Counted(confirmed_share=0.5, adult_share=0.66), "duration": Duration(0.2, 0.8)},
    ):
        user.page(oddland_models.joint_with(**changes), "burden", tabs=["Sources and method"])
    matches_baseline()


def test_simulator_in_oddland(user, matches_baseline):
    project = oddland_models.simulated()
    user.command(project, "sird --out simulation.xlsx")
    user.page(project, "simulator")
    user.command(oddland_models.simulated(2016, model="calibrated", overrides={}), "sird --plan --out simulation.xlsx")
    forecast = oddland_models.simulated(model="published")
    user.command(forecast, "plan --scenario forecast --by year --district W1 --out years.csv")
    matches_baseline()
