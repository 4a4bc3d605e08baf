"""Unexpected errors in commands and fits. Everything that could be private holds the marker."""

import getpass
import importlib
import platform
import subprocess
import sys
from pathlib import Path

import pytest

from tbmodel.cli import fit_worker
from tbmodel.common.version import __version__
from tbmodel.store import error_log, fit_jobs
from tests.builders import small_project, write_small_country
from tests.driver import ROOT

MARKER = "Kampot"
SCRIPT = f"""import pandas
class {MARKER}Error(OSError):
    pass
def {MARKER}_fails(*_arguments):
    try:
        pandas.Series([1], index=["a"])["{MARKER}"]
    except KeyError as cause:
        error = {MARKER}Error(2, "{MARKER}", "/home/{MARKER}/{MARKER}.csv")
        error.add_note("{MARKER}")
        raise error from cause
"""


@pytest.fixture
def fails(tmp_path, monkeypatch):
    """A function in a user's own module."""
    (tmp_path / f"{MARKER}_script.py").write_text(SCRIPT, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("TBPLAN_HOME", str(tmp_path / MARKER))
    monkeypatch.setattr("tbmodel.cli.SHOWS_TRACEBACKS", False)
    return getattr(importlib.import_module(f"{MARKER}_script"), f"{MARKER}_fails")


def private_parts(log):
    private = (MARKER, str(ROOT), str(Path.home()), sys.prefix, f"/{getpass.getuser()}/", f" {platform.node()} ")
    return [part for part in private if part in log]


def raised(function):
    try:
        function()
    except Exception as error:
        return error


def test_a_command_says_so_plainly_keeps_the_old_file_and_logs_no_data(tbplan, tmp_path, monkeypatch, fails):
    monkeypatch.setattr("tbmodel.cli.output.csv_bytes", fails)
    out = tmp_path / f"{MARKER}.csv"
    out.write_bytes(b"earlier")
    code, _out, errors = tbplan("subset", *write_small_country(tmp_path), "--out", out)
    assert (code, out.read_bytes()) == (1, b"earlier")
    assert "unexpected error" in errors
    assert "Traceback" not in errors
    log = Path(errors.rpartition("It is at ")[2].strip()).read_text(encoding="utf-8")
    assert private_parts(log) == []
    useful = ("tbplan subset", __version__, platform.python_version(), "Error: OSError", "Behind it: KeyError")
    assert [part for part in (*useful, "  tbmodel/cli/output.py:", "  pandas.core.series:") if part not in log] == []


def test_a_log_that_cannot_be_written_is_printed(tbplan, tmp_path, monkeypatch, fails):
    (tmp_path / MARKER).write_bytes(b"a file where the folder should be")
    monkeypatch.setattr("tbmodel.cli.template.template_workbook", fails)
    code, _out, errors = tbplan("template", "--out", tmp_path / "t.xlsx")
    assert (code, private_parts(errors)) == (1, [])
    assert "Error: OSError" in errors


def test_the_log_is_bounded_and_a_repeated_error_pushes_nothing_out(monkeypatch):
    def forever():
        forever()

    monkeypatch.setattr(error_log, "MOST_BYTES", 5000)
    error = raised(forever)
    error.__cause__ = ExceptionGroup(MARKER, [ZeroDivisionError(MARKER)])
    for number in (*range(9), *[9] * 5):
        error_log.record(error, f"step {number}")
    log = error_log.path().read_text(encoding="utf-8")
    assert len(log) <= 5000
    assert log.startswith("=== ")
    assert [log.count(f"step {number}") for number in (0, 8, 9)] == [0, 1, 1]
    assert "Behind it: ZeroDivisionError" in log
    assert private_parts(log) == []


def finished_job(monkeypatch, exit_code, keep):
    def worker(*_arguments):
        command = [sys.executable, "-S", "-c", f"raise SystemExit({exit_code})"]
        return subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8")

    monkeypatch.setattr(fit_jobs, "_worker", worker)
    job = fit_jobs.FitJob(small_project(), "joint", True, None, keep)
    job.wait()
    return job


def test_a_fault_in_a_fit_is_logged_by_the_worker_and_told_by_the_job(tmp_path, monkeypatch, fails):
    monkeypatch.setattr(fit_worker, "fit_file", fails)
    copy = tmp_path / f"{MARKER}.tbplan"
    copy.touch()
    exit_code = fit_worker.main("joint", "trial", str(copy), "en")
    job = finished_job(monkeypatch, exit_code, keep=None)
    assert (job.state, job.is_in_the_log, copy.exists()) == ("failed", True, False)
    assert str(error_log.path()) in job.trouble
    assert error_log.contents().count("During: ") == error_log.contents().count("During: the joint fit") == 1
    assert private_parts(error_log.contents()) == []


def test_a_fault_in_keeping_a_fit_does_not_leave_it_running(monkeypatch, fails):
    job = finished_job(monkeypatch, 0, keep=fails)
    assert (job.state, job.is_in_the_log) == ("failed", True)
    assert "tbmodel/store/fit_jobs.py" in error_log.contents()
