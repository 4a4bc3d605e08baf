"""Installing, upgrading and uninstalling. It takes some minutes, so .ci/run leaves it out."""

import shutil

from playwright.sync_api import expect

from tbmodel.common.paths import EXAMPLES
from tests.windows.under_wine.laptop import until
from windows import nsis
from windows.icon import write_icon
from windows.launchers import ICON

FILE_TYPE = r"HKCU\Software\Classes\.tbplan"
LISTED = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\TBPlanner"


def earlier_installer(folder, target):
    """Of a version with a file that today's lacks."""
    (folder / ICON).parent.mkdir(parents=True)
    write_icon(folder / ICON)
    (folder / "program" / "outdated.py").touch()
    nsis.write_installer(folder, target)
    return target


def contents_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_saved_work_outlives_an_upgrade_and_an_uninstall(laptop, built, visit, tmp_path):
    setup = laptop.disk / "setup.exe"
    shutil.copy(built("installer"), setup)
    installed = laptop.home.parent / "Programs" / "TB Planner"
    project = laptop.disk / "Plano & metas ខ្មែរ.tbplan"
    shutil.copy(EXAMPLES / "indonesia.tbplan", project)
    headline = visit.page.locator(".tb-headline")

    def open_project():
        laptop.run("start", project)  # as a double-click does
        visit.open(laptop.next_opened().replace("/?", "/weights?"))

    laptop.run(earlier_installer(tmp_path / "earlier", laptop.disk / "earlier.exe"), "/S")
    assert (installed / "program" / "outdated.py").exists()
    own_files = [installed / "my plan.xlsx", installed / "program" / "my notes.txt"]
    for path in own_files:
        path.write_text("mine")
    laptop.run(setup, "/S")
    assert not (installed / "program" / "outdated.py").exists()
    assert len(list(laptop.disk.glob("users/**/Start Menu/Programs/TB Planner.lnk"))) == 1
    assert "TB Planner" in laptop.run("reg", "query", LISTED)
    # Windows reads a user's own file types together with the computer's. Wine reads only the computer's.
    laptop.run("reg", "copy", r"HKCU\Software\Classes", r"HKLM\Software\Classes", "/s", "/f")

    open_project()
    untouched = headline.inner_text()
    visit.slide("rr-0-0", "End")
    expect(headline).not_to_have_text(untouched)
    edited = headline.inner_text()

    files = set(installed.rglob("*"))
    laptop.run(setup, "/S", code=2)  # because it is running
    assert files <= set(installed.rglob("*"))
    visit.page.goto("about:blank")
    laptop.stop()

    laptop.run(setup, "/S")
    open_project()
    expect(headline).to_have_text(edited)
    visit.page.goto("about:blank")
    laptop.stop()

    saved = contents_of(laptop.home)
    assert saved
    laptop.run(installed / "Uninstall.exe", "/S")  # it carries on from a copy of itself
    until(lambda: "TBPlanner" not in laptop.run("reg", "query", LISTED.removesuffix(r"\TBPlanner")), "the uninstall")
    assert set(installed.rglob("*")) == {*own_files, installed / "program"}
    assert list(laptop.disk.glob("users/**/TB Planner.lnk")) == []
    laptop.run("reg", "query", FILE_TYPE, code=1)
    assert contents_of(laptop.home) == saved
