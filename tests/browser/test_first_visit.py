"""The first ten minutes: every page gives a result, can be used without sight, and fits a phone."""

import re
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from docs.pictures import walk_through
from tbmodel.common import formats
from tbmodel.results.burden.choice import estimates_of
from tests.released.pages import downloaded, without_drawing

# Each page, and the example whose result it shows when Indonesia is open.
PAGES = {
    "Home": "Indonesia",
    "Burden map": "Indonesia",
    "Weight editor": "Indonesia",
    "Survey estimates": "Uganda",
    "Action plan": "Indonesia",
    "Facilities": "Cambodia",
    "Projections": "Cambodia",
    "Simulator": "Indonesia",
}


def serious_faults(visit):
    found = Axe().run(visit.page).response["violations"]
    serious = [fault for fault in found if fault["impact"] in ("serious", "critical")]
    return {fault["id"]: fault["nodes"][0]["html"] for fault in serious}


def cut_off(visit):
    return visit.page.evaluate(Path(__file__).with_name("cut_off.js").read_text(encoding="utf-8"))


def project_button(visit):
    return visit.page.locator(".st-key-project-menu").get_by_role("button").first


def test_every_page_gives_a_result_from_a_fresh_start(visit, server, indonesia, tmp_path):
    page = visit.page
    headline = page.locator(".tb-headline")
    visit.open(server.url)
    visit.choose("Find a district", "Kabupaten Garut")
    estimates = estimates_of(indonesia)
    cases = estimates.districts["cases"].iloc[estimates.areas.names.index("Kab. Garut")]
    for title, example in PAGES.items():
        visit.go_to(title)
        expect(headline, title).to_contain_text(re.compile(r"\d"))
        expect(page.locator('[data-testid="stDeckGlJsonChart"] canvas, .js-plotly-plot').first, title).to_be_visible()
        expect(project_button(visit), title).to_contain_text(example)
        expect(page.get_by_text(f"This is the {example} example"), title).to_have_count(int(example != "Indonesia"))
        if title in ("Home", "Burden map", "Weight editor"):
            expect(headline).to_contain_text(re.compile(f"About {formats.people(cases)} people .* in Kab. Garut"))
        assert serious_faults(visit) == {}, title
        assert cut_off(visit) == [], title

    visit.go_to("Facilities")
    expect(page.locator(".tb-legend")).to_be_in_viewport(ratio=1)
    page.get_by_text("Wet season", exact=True).click()
    visit.settle()
    assert downloaded(visit, "Cambodia", tmp_path).decisions["network"]["travel"]["is_wet"]
    visit.go_to("Data")
    assert serious_faults(visit) == {}
    assert downloaded(visit, "Indonesia", tmp_path).decisions["log"] == []

    # The checks themselves can fail.
    page.add_style_tag(content="h1 { color: #eee !important; width: 9em; white-space: pre; overflow: clip }")
    page.add_style_tag(content=".tb-list th { white-space: pre; max-width: 1rem; width: 1rem !important }")
    assert "color-contrast" in serious_faults(visit)
    assert {fault.split()[0] for fault in cut_off(visit)} == {"cut", "over"}


def test_a_phone_keeps_the_answer_in_view(new_visit, server):
    visit = without_drawing(new_visit(width=375, height=700))
    page = visit.page
    # On a slow network, the page may run a second time before the sliders' code has come.
    late = []
    page.route(re.compile(r"/Slider\.[^/]*js$"), lambda route: late.append(route))
    visit.open(f"{server.url}/weights")
    visit.press("Share")
    page.keyboard.press("Escape")
    visit.settle()
    late[0].continue_()
    slider = page.locator(".st-key-rr-0-0")
    expect(slider.get_by_test_id("stSliderThumbValue")).to_have_text("1.72")

    banner = page.locator(".tb-illustrative")
    assert banner.bounding_box()["height"] < 36
    visit.slide("rr-0-0", "End")
    expect(slider).to_be_in_viewport(ratio=1)
    map_top = page.locator('[class*="st-key-mapbox"]').first.bounding_box()["y"]
    controls_top = page.locator(".st-key-weight-controls").bounding_box()["y"]
    assert 0 < map_top < controls_top - 150
    banner.click()
    assert banner.bounding_box()["height"] > 50

    visit.open(server.url)
    term = page.locator(".tb-term").filter(has_text="Found and notified")
    term.click()
    assert "residents who fall ill" in term.evaluate("term => getComputedStyle(term, '::after').content")

    # French has the longest words, and this page the longest title of a chart.
    visit.open(f"{server.url}/projections")
    visit.press("EN")
    visit.press("Français")
    expect(page.locator(".tb-translated")).to_be_in_viewport(ratio=1)
    assert cut_off(visit) == []


def test_the_walk_through_ends_in_a_plan_and_other_pages_name_their_files(visit, server):
    page = without_drawing(visit).page
    said = {
        "1-files": re.compile("4,008,700.*9,292", re.DOTALL),
        "2-district": "each year in Longvalley",
        "3-plan": re.compile(r"To find 85% by \d+, Invented Island must .* US\$ 200,000 a year finds"),
    }
    walk_through(visit, server.url, lambda name: expect(page.get_by_test_id("stMain")).to_contain_text(said[name]))
    expect(page.get_by_label("Budget a year (US$)", exact=True)).to_have_value("200,000")

    visit.go_to("Survey estimates")
    expect(project_button(visit)).to_contain_text("Invented Island")
    expect(page.get_by_role("row", name="Boundaries")).to_contain_text("You have it")
    expect(page.get_by_role("row", name="survey_tested")).to_contain_text("Needed")
    assert serious_faults(visit) == {}
    for title, column in {"Facilities": "lon, lat", "Projections": "fertility", "Simulator": "recovered"}.items():
        visit.go_to(title)
        expect(page.get_by_role("row", name=column).first).to_contain_text("Needed")
