"""Figures with a decimal comma, typed and pasted in a browser whose own language is English."""

from playwright.sync_api import expect

from tbmodel import save_project
from tests.builders import small_project
from tests.driver import Server
from tests.released.pages import without_drawing


def paste_in_grid(visit, row, column, text):
    visit.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    visit.select_cell(visit.page, row, column)
    visit.page.keyboard.press("Control+v")
    visit.settle()


def test_a_decimal_comma_is_never_dropped(new_visit, tmp_path):
    save_project(small_project(), tmp_path / "small.tbplan")
    visit = without_drawing(new_visit(locale="fr-FR", permissions=["clipboard-read", "clipboard-write"]))
    with Server(tmp_path / "home", tmp_path / "small.tbplan") as running:
        visit.open(f"{running.url}/plan")
        target = visit.page.locator(".st-key-national-detection input")
        target.clear()
        target.press_sequentially("8,5")
        expect(target).to_have_value("8.5")

        visit.open(f"{running.url}/data")
        visit.page.get_by_role("tab").nth(1).click()
        visit.settle()
        paste_in_grid(visit, 1, -1, "12,5\n7,25 %")
        expect(visit.page.locator(".st-key-undo")).to_contain_text("12,5")
        paste_in_grid(visit, 1, -1, "125")
        expect(visit.page.get_by_role("alert")).to_contain_text("125")
        shares = visit.table().locator("tbody tr td:last-child")
        expect(shares.nth(0)).to_have_text("12,5")  # as the project now holds them
        expect(shares.nth(1)).to_have_text("7,25")
