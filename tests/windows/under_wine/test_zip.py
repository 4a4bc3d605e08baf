"""The portable zip, as an officer uses it. .ci/run runs these."""

import http.client
import shutil
import zipfile
from contextlib import closing
from urllib.parse import urlsplit

import openpyxl
import pytest
from playwright.sync_api import expect

from tbmodel.common.paths import EXAMPLES
from tbmodel.results.scales import BURDEN
from windows.places import COMMAND, STARTER

AWKWARD = "Clé de João & ខ្មែរ (100%PATH%!)"
OTHER_PYTHON = {"PYTHONHOME": r"C:\Python27", "PYTHONPATH": r"C:\other", "PROJ_LIB": r"C:\other"}


@pytest.fixture(scope="module")
def folder(laptop, built):
    (laptop.disk / "other").mkdir()
    (laptop.disk / "other" / "numpy.py").write_text("raise SystemExit('another NumPy')")
    return laptop.unzip(built("zip"), AWKWARD)


def numbers_in(path):
    numbers = {}
    with closing(openpyxl.load_workbook(path, read_only=True, data_only=True)) as book:
        for sheet in book:
            for row in sheet.iter_rows():
                numbers |= {(sheet.title, c.coordinate): c.value for c in row if type(c.value) in (int, float)}
    return numbers


def status_for(url, host):
    with closing(http.client.HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=60)) as connection:
        connection.request("GET", "/", headers={"Host": host})
        return connection.getresponse().status


def files_of(folder):
    return {path: path.stat().st_mtime for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc"}


def test_the_zip_is_small_and_names_its_licences(built, folder):
    assert built("zip").stat().st_size < 200e6
    licences = (folder / "Licences.txt").read_text(encoding="utf-8")
    for words in ("PYTHON SOFTWARE FOUNDATION LICENSE", "SIL OPEN FONT LICENSE", "geoBoundaries", "LICENSE_GEOS"):
        assert words in licences


def test_pakistans_plan_has_the_same_numbers_as_here(laptop, folder, real, tbplan, tmp_path):
    source = folder.parent / "Pakistán & co.xlsx"
    shutil.copy(real / "pakistan" / "SUBsET Pakistan.xlsx", source)
    plan = folder.parent / "ផែនការ.xlsx"
    laptop.run(folder / COMMAND, "plan", source, "--out", plan, **OTHER_PYTHON)
    tbplan("plan", source, "--out", tmp_path / "plan.xlsx")
    expected = numbers_in(tmp_path / "plan.xlsx")
    assert len(expected) > 10_000
    assert numbers_in(plan) == pytest.approx(expected, rel=1e-6)


def test_a_double_click_serves_a_map_and_a_dropped_project_opens_there(laptop, folder, visit):
    unpacked = files_of(folder)
    laptop.double_click(folder / STARTER, **OTHER_PYTHON)
    laptop.window_saying("TB Planner is starting")
    url = laptop.next_opened()
    assert url in laptop.window_saying("TB Planner is running")
    visit.open(f"{url}/burden")
    visit.painted_map(BURDEN)
    assert status_for(url, "localhost") == 200
    assert status_for(url, "foreign.example") >= 400

    project = folder.parent / "R&D_ខ្មែរ.tbplan"
    shutil.copy(EXAMPLES / "cambodia.tbplan", project)
    laptop.double_click(folder / STARTER, project)
    dropped = laptop.next_opened()
    assert dropped.startswith(f"{url}/?project=")
    visit.open(dropped)
    expect(visit.page.locator(".tb-headline").first).to_contain_text("Cambodia")

    laptop.press("Open in the browser")
    assert laptop.next_opened() == url
    laptop.stop()
    assert files_of(folder) == unpacked  # so the folder may be read-only


def test_a_zip_that_was_not_unpacked_is_explained(laptop, built):
    with zipfile.ZipFile(built("zip")) as archive:
        (name,) = [name for name in archive.namelist() if name.endswith(STARTER)]
        archive.extract(name, laptop.disk / "Temp")
    starter = laptop.double_click(laptop.disk / "Temp" / name)
    laptop.window_saying("Extract All")
    laptop.press("OK")
    assert starter.wait(60) == 2


def test_a_path_that_is_too_long_is_explained(laptop, folder):
    longest_inside = max(len(str(path.relative_to(folder))) for path in folder.rglob("*"))
    too_long = laptop.disk / ("x" * (260 - len("C:\\") - len("\\") - longest_inside))
    (too_long / "program").mkdir(parents=True)
    shutil.copy(folder / STARTER, too_long)
    starter = laptop.double_click(too_long / STARTER)
    laptop.window_saying("too long")
    laptop.press("OK")
    assert starter.wait(60) == 2
