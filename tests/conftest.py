import os
import subprocess

import pytest
from hypothesis import settings
from playwright.sync_api import expect

from tbmodel import load_project
from tbmodel.cli import main
from tests import programs
from tests.builders import write_small_country
from tests.driver import Visit, launched_browser
from tests.programs import REAL_DATA

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")
expect.set_options(timeout=20_000)


def needs(found, advice):
    if not found:
        pytest.skip(advice)
    return found


def pytest_configure(config):
    config.option.fold_skipped = False  # so that the summary names each skipped test


def _fail_if_skipped(report):
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("TBPLAN_SKIP_NOTHING"):
        _file, _line, reason = report.longrepr
        report.outcome = "failed"
        report.longrepr = f"TBPLAN_SKIP_NOTHING is set. {reason}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@pytest.fixture(scope="session")
def real():
    return needs(REAL_DATA.is_dir() and REAL_DATA, "The real files are not at ../shared/realdata.")


@pytest.fixture(scope="session")
def program():
    return lambda name: needs(programs.find(name), programs.PROGRAMS[name].advice)


@pytest.fixture(scope="session")
def indonesia():
    return load_project("indonesia")


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("TBPLAN_HOME", str(tmp_path / "home"))


@pytest.fixture(autouse=True)
def tracebacks(monkeypatch):
    """A fault in a command fails the test, even one that does not look at the exit code."""
    monkeypatch.setattr("tbmodel.cli.SHOWS_TRACEBACKS", True)


@pytest.fixture
def small_files(tmp_path):
    return write_small_country(tmp_path)


@pytest.fixture
def tbplan(capsys):
    """Run a command; give its exit code, standard output and standard error."""

    def run(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def recalculate(program, tmp_path_factory):
    """Have LibreOffice work out every formula afresh: openpyxl drops the cached values when it saves."""
    profile = tmp_path_factory.mktemp("libreoffice")

    def run(book):
        folder = tmp_path_factory.mktemp("recalculated")
        book.save(folder / "in.xlsx")
        command = [
            program("libreoffice"),
            f"-env:UserInstallation={profile.as_uri()}",
            "--headless",
            "--convert-to",
            "xlsx",
        ]
        subprocess.run(
            [*command, "--outdir", folder / "out", folder / "in.xlsx"], check=True, capture_output=True, timeout=240
        )
        return folder / "out" / "in.xlsx"

    return run


@pytest.fixture(scope="session")
def browser(program):
    with launched_browser(program("browser")) as launched:
        yield launched


@pytest.fixture
def new_visit(browser):
    """Every test also checks that no page failed and that nothing tried to leave the machine."""
    visits = []

    def make(**options):
        visits.append(Visit(browser, **options))
        return visits[-1]

    yield make
    for visit in visits:
        visit.context.close()
    assert [problem for visit in visits for problem in visit.outside + visit.errors] == []


@pytest.fixture
def visit(new_visit):
    return new_visit()
