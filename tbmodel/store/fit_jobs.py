"""A Bayesian fit in a process of its own, so that the dashboard never imports JAX and can cancel it at once."""

import importlib.util
import os
import subprocess
import sys
import tempfile
import threading
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import Literal

from tbmodel.common.paths import IS_WINDOWS_BUILD
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, language, speaking
from tbmodel.io.files.input_file import read_file
from tbmodel.io.project_file import read_project, save_project
from tbmodel.project import Project
from tbmodel.store import error_log

FitName = Literal["survey", "joint"]
State = Literal["running", "done", "cancelled", "failed"]
PROGRESS = "progress "  # starts each line in which the worker gives the share that is done
UNEXPECTED = 70  # the worker's exit code after an error that it has logged
_LAST_LINES = 3

_lock = threading.Lock()
_jobs: list["FitJob"] = []  # the latest one. A fit takes every core, so the machine runs one at a time


def require_libraries() -> None:
    """Looks for them without importing them."""
    if all(importlib.util.find_spec(name) for name in ("numpyro", "arviz_stats")):
        return
    if IS_WINDOWS_BUILD:
        raise InputError(
            _(
                "This copy of TB Planner cannot fit models. Use its installer, or the zip whose name ends in "
                "“with-fitting”. Your saved work will be there too."
            )
        )
    raise InputError(
        _("Fitting needs more libraries. Use “python run.py fit …”, or install TB Planner with the extra “fit”.")
    )


class FitJob:
    """`keep` is given the fitted project, on another thread. `owner` is whatever the caller knows its project by."""

    def __init__(
        self, project: Project, model: FitName, is_trial: bool, owner: object, keep: Callable[[Project], None]
    ) -> None:
        self.model = model
        self.owner = owner
        self.state: State = "running"
        self.progress = 0.0
        self.trouble = ""
        self.is_in_the_log = False
        self._folder = tempfile.TemporaryDirectory(prefix="tbplan-fit-", ignore_cleanup_errors=True)
        self._file = Path(self._folder.name, "fit.tbplan")
        try:
            save_project(project, self._file)
            self._process = _worker(model, "trial" if is_trial else "full", str(self._file), language())
        except OSError as error:
            raise InputError(_("The fit could not be started: {why}", why=error)) from error
        self._watcher = threading.Thread(target=self._watch, args=(keep, language()), daemon=True)
        self._watcher.start()

    def cancel(self) -> None:
        """Stop the fit, and keep nothing of it."""
        with _lock:
            if self.state == "running":
                self.state = "cancelled"
                self._process.kill()
        self.wait()

    def wait(self) -> None:
        self._watcher.join()

    def _watch(self, keep: Callable[[Project], None], code: str) -> None:
        with speaking(code), self._folder, self._process as process:
            try:
                last_words = self._follow()
                exit_code = process.wait()
                with _lock:
                    if self.state == "running":
                        self._finish(keep, exit_code, last_words)
            except InputError as error:
                self._fail(str(error))
            except Exception as error:  # a job that stayed "running" would bar every later fit
                process.kill()
                error_log.record(error, f"keeping the {self.model} fit")
                self._fail_unexpectedly()

    def _follow(self) -> str:
        """Read the worker's output to its end. Gives the last lines that were not progress."""
        assert self._process.stdout is not None
        last_lines: deque[str] = deque(maxlen=_LAST_LINES)
        for line in self._process.stdout:
            if line.startswith(PROGRESS):
                self.progress = float(line.removeprefix(PROGRESS))
            else:
                last_lines.append(line.strip())
        return " ".join(last_lines)

    def _finish(self, keep: Callable[[Project], None], exit_code: int, last_words: str) -> None:
        if exit_code == UNEXPECTED:
            self._fail_unexpectedly()
        elif exit_code:
            self._fail(last_words or _("It was stopped from outside, perhaps for lack of memory."))
        else:
            keep(read_project(read_file(self._file)))
            self.state = "done"

    def _fail(self, trouble: str) -> None:
        self.trouble = trouble
        self.state = "failed"

    def _fail_unexpectedly(self) -> None:
        self.is_in_the_log = True
        self._fail(f"{error_log.what_happened()} {error_log.what_to_send()}")


def _worker(*arguments: str) -> "subprocess.Popen[str]":
    paths = [str(Path(__file__).resolve().parents[2]), os.environ.get("PYTHONPATH")]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PYTHONIOENCODING": "utf-8"}
    return subprocess.Popen(
        [sys.executable, "-m", "tbmodel.cli.fit_worker", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=environment,
        encoding="utf-8",
        errors="replace",
    )


def latest_job() -> FitJob | None:
    return _jobs[-1] if _jobs else None


def start_job(
    project: Project, model: FitName, is_trial: bool, owner: object, keep: Callable[[Project], None]
) -> FitJob:
    """Raises InputError if a fit is already running, or the libraries are lacking."""
    require_libraries()
    with _lock:
        if any(job.state == "running" for job in _jobs):
            raise InputError(_("Another fit is running. Wait for it, or cancel it."))
        _jobs[:] = [FitJob(project, model, is_trial, owner, keep)]
        return _jobs[-1]
