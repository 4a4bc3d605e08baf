"""For each model, the page, the command, Python and the workbook give the same figures."""

import re

import pandas as pd

import tbmodel
from tests.driver import Server
from tests.figures.reading import assert_close, assert_says, ranged, sheet_with, sheets
from tests.released.pages import without_drawing


def assert_files_agree(command, python, workbook, key, names):
    """Rows are paired by `key`, since a workbook may rank them."""
    pd.testing.assert_frame_equal(command[names], python[names], check_dtype=False)
    assert list(command) == list(python)
    sheet = sheet_with(sheets(workbook), key, *names)
    sheet = sheet.drop_duplicates(key).set_index(key).loc[command[key]]
    for name in names:
        assert_close(sheet[name], command[name], name=name)


def test_the_page_the_command_python_and_the_workbook_agree(country, written, visit, tmp_path):
    # One visit does it all, because a server and a first page cost more than every check here together.
    project = tbmodel.load_project(country.save(tmp_path / "served.tbplan"))

    def page(name):
        visit.page.goto(f"{server.url}/{name}")
        visit.page.locator(".tb-figures").first.wait_for()
        visit.settle()
        return " ".join(visit.page.locator(".tb-headline, .tb-figures").all_inner_texts())

    with Server(tmp_path / "home", tmp_path / "served.tbplan") as server:
        without_drawing(visit)
        page("burden?district=0102")
        for model, title in (
            ("informed", "SUBsET with notifications"),
            ("joint", "Survey estimates"),
            ("subset", "SUBsET"),
        ):
            command = written(f"burden --model {model}")
            names = [name + end for name in ("cases", "rate", "missed", "detection") for end in ("", "_lo", "_hi")]
            workbook = written(f"burden --model {model}", ".xlsx")
            assert_files_agree(command, tbmodel.burden(project, model=model), workbook, "area_id", names)
            visit.page.locator(".st-key-district-model").get_by_text(title, exact=True).click()
            visit.settle()
            district = command.set_index("area_id").loc["0102"]
            card = visit.page.locator(".tb-card table").first.inner_text()
            assert_says(card, *ranged(district, "cases"), *ranged(district, "rate"), district["missed"])

        plan = written("plan")
        last = plan.filter(regex=r"^target_\d{4}$").columns[-1]
        assert_files_agree(plan, tbmodel.action_plan(project), written("plan", ".xlsx"), "area_id", ["extra", last])
        assert_says(page("plan"), plan["extra"].sum())

        loads = written("catchment")
        workbook = written("catchment", ".xlsx")
        assert_files_agree(loads, tbmodel.catchments(project), workbook, "facility_id", ["population", "cases"])
        assert_says(page("facilities"), 100 * loads["population_beyond"].sum() / loads["population"].sum())

        years = written("sird")
        assert_files_agree(years, tbmodel.sird(project), written("sird", ".xlsx"), "year", ["incidence", "deaths"])
        assert_says(page("simulator"), *ranged(years.iloc[-1], "incidence_rate"))

        shown = page("projections")
        scenario = re.search("no improvement|continual|gdp|own", shown.lower())[0].replace(" ", "-")
        trend = written(f"project --scenario {scenario}")
        pd.testing.assert_frame_equal(trend, tbmodel.projection(project, scenario), check_dtype=False)
        provinces = sheet_with(sheets(written(f"project --scenario {scenario}", ".xlsx"))[1:], "year", "cases")
        assert_close(provinces.groupby("year")["cases"].sum(), trend["cases"], 1e-4)
        assert_says(shown, *ranged(trend.iloc[-1], "cases"))
