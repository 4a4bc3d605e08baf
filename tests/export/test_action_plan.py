import io
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest

from tbmodel import InputError, action_plan, burden, load_project
from tbmodel.common.provenance import Label
from tbmodel.export.plan.workbook import action_plan_workbook
from tbmodel.io.inputs.assemble import Draft, assemble
from tbmodel.models.burden.scenario import Status
from tbmodel.models.plan.targets import Target, Targets
from tbmodel.models.shared.uncertainty import Estimate
from tbmodel.results.scope import Scope
from tests.baselines import oddland
from tests.builders import AREAS, REGIONS, RISKS, saved, set_cell, sheet_table, small_assembly, upload


def editable(project, scope=None):
    return openpyxl.load_workbook(io.BytesIO(action_plan_workbook(project, scope or Scope())))


def assert_matches_model(source, project):
    for name, table, keys in (
        (
            "Estimates",
            burden(project, model=None),
            ["population", "cases", "rate", "cdr_facility", "cdr_domicile", "missed"],
        ),
        (
            "Action plan",
            action_plan(project),
            ["rank", "extra", "detection", *(f"target_{y}" for y in project.decisions.targets.years)],
        ),
    ):
        sheet = sheet_table(source, name).set_index("area_id")
        np.testing.assert_allclose(
            sheet[keys].astype(float), table.set_index("area_id").loc[sheet.index, keys], rtol=1e-9, atol=1e-9
        )
    totals = sheet_table(source, "Provinces and regions").set_index("area_name")["cases"]
    expected = pd.concat([burden(project, "region", model=None), burden(project, "province", model=None)]).set_index(
        "area_name"
    )["cases"]
    np.testing.assert_allclose(totals.astype(float), expected, rtol=1e-9)


@pytest.fixture(scope="module")
def awkward():
    """Blank cells, a factor switched off, a district's own target, and names that spreadsheets take for patterns."""
    areas = (
        AREAS.replace("Harbour", "=1+1")
        .replace("0.05,", ",")
        .replace(",410,680,", ",,,")
        .replace("North", "S*")
        .replace("Coast", ">5")
    )
    project = small_assembly(
        areas, risks=RISKS.replace("North", "S*"), regions=REGIONS.replace("North", "S*")
    ).require_project()
    scenario = project.decisions.scenario.with_status(project.baseline.factors[1], Status.OFF)
    return project.deciding(scenario=scenario, targets=Targets(2027, Target(0.9, 2030), {"0202": Target(0.99, 2028)}))


@pytest.fixture(scope="module", params=["indonesia", "awkward"])
def exported(request):
    """A project, and its whole country's workbook, which is slow to make."""
    project = request.getfixturevalue(request.param)
    return project, action_plan_workbook(project, Scope())


def test_cached_values_are_the_models(exported):
    project, content = exported
    assert_matches_model(content, project)


def test_libreoffice_recalculates_every_formula_to_its_cached_value(exported, recalculate):
    project, content = exported
    book = openpyxl.load_workbook(io.BytesIO(content))
    fresh = recalculate(book)
    assert_matches_model(fresh, project)
    for sheet in book.sheetnames:
        pd.testing.assert_frame_equal(
            sheet_table(fresh, sheet), sheet_table(content, sheet), check_dtype=False, rtol=1e-9
        )


def test_edits_in_the_spreadsheet_redistribute_the_burden_and_come_back(indonesia, recalculate):
    book = editable(indonesia, Scope(province="Papua"))
    set_cell(book["Inputs - risks"], "rr", 9, 12.5)
    set_cell(book["Inputs - risks"], "in_use", 0, 0)
    set_cell(book["Inputs - regions"], "prevalence", 1, 700)
    set_cell(book["Inputs - national"], "value", 0, 900_000)
    set_cell(book["Inputs - national"], "value", 1, 0.8)
    fresh = recalculate(book)

    baseline = indonesia.baseline
    scenario = indonesia.decisions.scenario.with_risk(baseline.factors[3], "", 12.5).with_status(
        baseline.factors[0], Status.OFF
    )
    scenario = scenario.with_prevalence(baseline, "Java-Bali", baseline.regions[1].prevalence.moved_to(700))
    scenario = scenario.with_incidence(baseline, baseline.incidence.moved_to(900_000))
    expected = indonesia.deciding(scenario=scenario, targets=Targets(2027, Target(0.8, 2030)))
    estimates = sheet_table(fresh, "Estimates").set_index("area_id")["cases"].astype(float)
    assert len(estimates) == 9
    np.testing.assert_allclose(
        estimates, burden(expected, model=None).set_index("area_id").loc[estimates.index, "cases"], rtol=1e-9
    )
    assert not np.allclose(estimates, burden(indonesia, model=None).set_index("area_id").loc[estimates.index, "cases"])
    assert "Out of date" in sheet_table(fresh, "Summary")["value"].tolist()

    reopened = load_project(fresh)
    assert (reopened.baseline, reopened.boundaries) == (baseline, indonesia.boundaries)
    assert (reopened.decisions.scenario, reopened.decisions.targets) == (scenario, expected.decisions.targets)


def test_an_unedited_workbook_opens_as_the_same_project(awkward):
    reopened = assemble(Draft((upload("plan.xlsx", action_plan_workbook(awkward, Scope())),))).require_project()
    pd.testing.assert_frame_equal(action_plan(reopened), action_plan(awkward))


def test_an_edited_column_is_relabelled_and_a_bad_edit_is_located():
    book = editable(oddland.planned(), Scope(district="W7"))
    set_cell(book["Inputs - districts"], "population", 0, 250_000)
    population = assemble(Draft((upload("plan.xlsx", saved(book)),))).require_project().baseline.areas.population
    assert (population.values[0], population.source.label) == (250_000, Label.USER)
    set_cell(book["Inputs - districts"], "population", 0, -1)
    with pytest.raises(InputError, match="sheet “Inputs - districts”, row 5, column “Population”"):
        assemble(Draft((upload("plan.xlsx", saved(book)),))).require_project()


def test_names_and_codes_stay_text(awkward):
    cells = [
        cell
        for sheet in editable(awkward)
        for row in sheet.iter_rows()
        for cell in row
        if cell.value in ("=1+1", "0101")
    ]
    assert len(cells) >= 6
    assert {cell.data_type for cell in cells} == {"s"}


def test_the_workbook_is_ready_to_use_and_says_where_it_came_from(indonesia):
    book = editable(
        replace(indonesia, burden_inputs=replace(indonesia.baseline, incidence=Estimate(1e6))), Scope(province="Bali")
    )
    plan = book["Action plan"]
    assert (plan.freeze_panes, plan.auto_filter.ref[:3], plan.print_title_rows, plan.page_setup.orientation) == (
        "D5",
        "A4:",
        "$4:$4",
        "landscape",
    )
    assert {"Main activity, at export", "Owner", "Date", "Notes", "Low (fixed at export)"} <= {
        cell.value for cell in plan[4]
    }
    assert all(any("Illustrative" in str(cell.value) for cell in sheet[3]) for sheet in book)
    assumptions = {row[0]: row[1] for row in book["Assumptions"].values}
    assert assumptions["Seed"] == "1"
    assert assumptions["Version"].startswith("TB Planner 0.")
    assert "came with no range" in assumptions["Warning"]
