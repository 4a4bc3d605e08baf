"""The zip with fitting. It takes some minutes, so .ci/run leaves it out."""

from dataclasses import replace

from playwright.sync_api import expect

from tbmodel import load_project, save_project
from tests.released.pages import without_drawing
from tests.released.stored import WORKSHOP
from windows.places import COMMAND, STARTER

FIT_TIME = 1_200_000  # milliseconds


def test_the_smaller_zip_says_where_fitting_is(laptop, built):
    folder = laptop.unzip(built("zip"), "without")
    said = laptop.run(folder / COMMAND, "fit", "survey", "--out", laptop.disk / "none.tbplan", code=2)
    assert "with-fitting" in said
    assert "run.py" not in said


def test_a_model_is_fitted_from_the_dashboard(laptop, built, new_visit):
    folder = laptop.unzip(built("fitting"), "Ajusté & prêt")
    project = laptop.disk / "unfitted.tbplan"
    save_project(replace(load_project(WORKSHOP), posteriors={}), project)
    laptop.double_click(folder / STARTER, project)
    visit = without_drawing(new_visit())
    visit.open(laptop.next_opened().replace("/?", "/data?"))
    visit.press("Fit a model", "tab")
    visit.page.locator(".st-key-fit-trial-joint label").click()
    visit.settle()
    visit.page.locator(".st-key-fit-start-joint button").first.click()
    visit.page.get_by_role("link", name="See the result").click(timeout=FIT_TIME)
    expect(visit.page.locator(".tb-headline")).to_contain_text("people fall ill with TB each year in Testland")
    visit.page.goto("about:blank")
    laptop.stop()
