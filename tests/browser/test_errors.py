"""Errors planted in each place where the dashboard runs our code."""

import sys

from playwright.sync_api import expect

from tbmodel import load_project
from tests.driver import FAULTS, Server

MARKER = "Kampot"
# The real server and frame, with the home page's script replaced.
PLANTED = f"""import sys
from dataclasses import replace
import streamlit as st
from pages.components.frame import layout, state
from pages.components.widgets.downloads import download
from tbmodel import InputError
from tbmodel.cli import main

def fail():
    raise FileNotFoundError(2, "{MARKER}", "/home/{MARKER}/{MARKER}.xlsx")

def refuse():
    raise InputError("There are too few districts.")

@st.fragment
def part():
    st.button("In a fragment's callback", on_click=fail)
    if st.button("In a fragment"):
        fail()

@st.dialog("A dialog")
def dialog():
    fail()

def page(_self):
    layout.headline(f"Work on {{state.project().name}}")
    st.button("Edit", on_click=state.edit, args=(lambda project: replace(project, name="{MARKER}"), "Rename"))
    st.button("In a callback", on_click=fail)
    download("fails", "In a download", "a", ".xlsx", fail)
    download("refuses", "A refused download", "a", ".xlsx", refuse)
    part()
    if st.button("In a dialog"):
        dialog()
    if st.button("In the page"):
        fail()

st.Page.run = page
main(["serve", "cambodia", "--no-browser", "--port", sys.argv[1]])
"""


def test_an_error_anywhere_is_told_plainly_keeps_the_work_and_logs_no_data(new_visit, tmp_path):
    visit = new_visit()
    page = visit.page
    message = page.locator(FAULTS)

    def fail(place, recover):
        page.get_by_role("button", name=place).last.click()
        expect(message).to_contain_text("Your saved work is kept")
        expect(message).to_contain_text("errors.log")
        expect(message).to_be_in_viewport()
        expect(page.locator(".tb-headline")).to_have_text(f"Work on {MARKER}")
        if place == "In the page":
            assert load_project(visit.download("Download the project file", tmp_path)).name == MARKER
            logs.append(visit.download("Download the error log", tmp_path).read_text(encoding="utf-8"))
        message.get_by_role("button", name=recover).click()
        expect(message).to_have_count(0)
        visit.settle()

    logs = []
    with Server(tmp_path / MARKER, command=[sys.executable, "-c", PLANTED]) as server:
        visit.open(f"{server.url}/plan")
        visit.press("Edit")
        for place in ("In a callback", "In a fragment's callback", "In a download"):
            fail(place, "Close")
        for place in ("In a fragment", "In a dialog", "In the page"):
            fail(place, "Try again")
        assert "/plan?project=" in page.url
        page.get_by_role("button", name="A refused download").click()
        expect(page.get_by_role("alert")).to_have_text("There are too few districts.")

        in_the_room = new_visit(extra_http_headers={"X-Forwarded-For": "127.0.0.1"})
        in_the_room.open(server.url)
        in_the_room.page.get_by_role("button", name="In the page").click()
        expect(in_the_room.page.locator(FAULTS)).to_contain_text("Tell the person who runs")
        expect(in_the_room.page.locator(FAULTS)).to_contain_text("Download the project file")
        expect(in_the_room.page.locator("body")).not_to_contain_text(MARKER)
        expect(in_the_room.page.get_by_text("Download the error log")).to_have_count(0)
    (log,) = logs
    assert log.count("Error: FileNotFoundError") >= 5
    assert "pages/components/widgets/downloads.py" in log
    assert MARKER not in log
