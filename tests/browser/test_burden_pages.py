import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from tbmodel import burden, load_project
from tbmodel.results.scales import BURDEN
from tests.builders import sheet_table
from tests.driver import Server, is_colour


def test_the_main_job_from_a_deep_link_on_a_server_that_has_just_started(visit, tmp_path, indonesia):
    with Server(
        tmp_path,
        command=[sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true", "--server.port"],
    ) as server:
        visit.open(f"{server.url}/weights")
        visit.painted_map(BURDEN)
        before = visit.steady_map()
        expect(visit.page.get_by_text("No cases have moved")).to_be_visible()
        visit.slide("rr-0-0", "End")
        expect(visit.page.locator(".tb-headline")).to_contain_text("move in SUBsET's split")
        expect(visit.page.get_by_text("This fits the notifications worse")).to_be_visible()
        visit.wait_for_map(lambda pixels: (np.abs(pixels - before).max(axis=2) > 20).sum() > 500)
        after = visit.steady_map()
        expect(visit.table()).to_contain_text("Kota Medan")
        assert (after == before)[:, after.shape[1] // 2 :].all()  # only Sumatera's risk moved, and the view did not

        visit.go_to("Burden map")
        visit.point_at(
            is_colour(visit.painted_map(BURDEN), BURDEN[-1]),
            until=visit.page.locator(".tb-card").get_by_text("Its notifications"),
        )
        name = visit.page.locator(".tb-card h2").inner_text()
        visit.go_to("Action plan")
        path = visit.download(name, tmp_path)

    edited = load_project(path)
    assert edited.decisions.scenario.risks == {"urban": {"Sumatera": 4.0}}
    (row,) = sheet_table(path, "Action plan").itertuples()
    assert (row.area_name, row.cases) == (
        name,
        pytest.approx(burden(edited, model=None).set_index("area_name").loc[name, "cases"]),
    )


def test_every_measure_and_tab_of_the_burden_map(visit, server):
    visit.open(f"{server.url}/burden?district=3371")
    expect(visit.page.locator(".tb-card")).to_contain_text("Treats its neighbours' patients")
    for measure, legend in (
        ("missed", "missed"),
        ("by facility", "by facility"),
        ("above", "above 380"),
        ("worst", "in Jawa Tengah"),
        ("Difference", "Difference"),
        ("Change in the notification", "Change in the notification rate"),
    ):
        visit.choose("Show", measure)
        expect(visit.page.locator(".tb-legend-title")).to_contain_text(legend)
    for tab, words in (
        ("Notifications", "treat their neighbours"),
        ("population alone", "more than 10% off"),
        ("factors matter", "leaves one risk factor out"),
        ("Sources", "Parwati"),
    ):
        visit.press(tab, "tab")
        expect(visit.page.get_by_text(words).first).to_be_visible()


def test_factors_totals_scenarios_and_undo(visit, server):
    headline = visit.page.locator(".tb-headline")
    visit.open(f"{server.url}/weights")
    visit.page.get_by_text("Living in an urban area", exact=True).click()
    visit.press("Remove this factor")
    expect(visit.page.get_by_role("button", name="Bring back: Living in an urban area")).to_be_attached()
    visit.press("Scenarios", "tab")
    visit.page.get_by_label("Name for the present settings").fill("No towns")
    visit.press("Save as a scenario")
    visit.press("Reset")
    expect(headline).to_contain_text("Move a slider")
    visit.press("Totals", "tab")
    visit.enter("People who fall ill each year", 1_188_000)
    expect(headline).to_contain_text("+10%")
    visit.press("Undo")
    expect(visit.page.get_by_label("People who fall ill each year", exact=True)).to_have_value("1,080,000")
    visit.choose("Compare with", "No towns")
    expect(headline).to_contain_text("Against No towns")
    visit.press("side by side", "tab")
    expect(visit.table()).to_contain_text("No towns")


def test_a_factor_can_be_added_in_the_room(visit, server):
    visit.open(f"{server.url}/weights")
    visit.press("Add a factor")
    dialog = visit.page.get_by_role("dialog")
    visit.choose("Start from a published risk", "Working in a mine")
    expect(dialog.get_by_label("Relative risk", exact=True)).to_have_value("3.80")
    expect(dialog).to_contain_text("PMC7342464")
    for row, share in ((2, "40"), (3, "5")):  # Bali and Banten, which are in one region
        visit.type_in_grid(dialog, row, -1, share)
    dialog.get_by_role("button", name="Add", exact=True).click()
    expect(visit.page.locator(".tb-headline")).to_contain_text("move in SUBsET's split")


def test_the_model_its_spreads_and_a_figure_set_aside(visit, server):
    card = visit.page.locator(".tb-card")
    visit.open(f"{server.url}/burden?district=3204")
    expect(card).to_contain_text("are missed; it could be as few as")
    expect(card.locator(".tb-trend i")).to_have_count(6)
    visit.press("Notifications", "tab")
    for _basis in ("by home address", "by facility"):
        visit.press("Set this aside: Kab. Bandung, 2024")
        visit.page.get_by_role("dialog").get_by_label("Reason").fill("Counted twice")
        visit.press("Set it aside")
    expect(card).to_contain_text("with no notifications it could be anything")
    visit.press("Use it again")
    visit.page.locator(".st-key-district-model").get_by_text("SUBsET", exact=True).click()
    expect(visit.page.get_by_text("SUBsET alone does not learn")).to_be_visible()
    expect(card).not_to_contain_text("Its notifications")
    visit.page.get_by_text("SUBsET with notifications").click()
    expect(card).to_contain_text("Its notifications")

    visit.go_to("Weight editor")
    visit.press("Spreads", "tab")
    visit.slide("spread-burden", "Home")
    expect(visit.page.locator(".tb-headline")).to_contain_text("fall ill each year in Kab. Bandung")
    expect(visit.page.locator(".tb-legend-title")).to_contain_text("People who fall ill")
    visit.press("Steady priorities", "tab")
    expect(visit.table()).to_contain_text("By number, of 12")
    visit.press("Log of changes", "tab")
    expect(visit.table()).to_contain_text("Set aside: Kab. Bandung, 2024 (Counted twice)")


def test_a_districts_own_target_reaches_the_plan(visit, server, tmp_path):
    visit.open(f"{server.url}/plan?district=7371")
    visit.enter("Share to find (%)", 75, index=1)
    expect(visit.page.locator(".tb-headline")).to_contain_text("To find 75% by 2030, Kota Makassar")
    targets = sheet_table(visit.download("Sulawesi Selatan", tmp_path), "Action plan").set_index("area_id")[
        "target_detection"
    ]
    assert (len(targets), targets["7371"], targets["7301"]) == (24, 0.75, 0.9)


def test_pakistan_shows_on_the_map(visit, real, tmp_path):
    with Server(tmp_path, real / "pakistan/SUBsET Pakistan.xlsx", "--boundaries", real / "pakistan/PAK.shp") as server:
        visit.open(f"{server.url}/burden")
        visit.painted_map(BURDEN, colours=7)
        visit.press("warnings")
        expect(visit.page.get_by_text("21 districts have blank shares")).to_be_visible()
