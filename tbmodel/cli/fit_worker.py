"""The process behind a fit that is started on the Data page. It is no command: store/fit_jobs.py starts it."""

import os
import sys
from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path

from tbmodel.cli.messages import print_in_utf8
from tbmodel.common.problems import InputError
from tbmodel.common.translation import speaking
from tbmodel.fit.settings import JOINT_CHAINS, SURVEY_CHAINS, TRIAL_CHAINS
from tbmodel.io.project_file import save_project
from tbmodel.io.sources import load_project
from tbmodel.models.shared.posterior import Progress
from tbmodel.store import error_log
from tbmodel.store.fit_jobs import PROGRESS, UNEXPECTED


def _stages(total: int) -> Callable[[str], Progress]:
    """Several fits in a row, reported as one share that is done."""
    numbers = count()

    def stage(_name: str) -> Progress:
        before = next(numbers)

        def report(done: float) -> None:
            # One write, since the chains report from several threads. It fails if the dashboard has gone.
            os.write(sys.stdout.fileno(), f"{PROGRESS}{(before + done) / total:.3f}\n".encode())

        return report

    return stage


def fit_file(model: str, length: str, path: str) -> None:
    """Replace the draws in a project file by those of a new fit."""
    from tbmodel.fit.runs import joint_fits, survey_fits

    project = load_project(path)
    is_trial = length == "trial"
    if model == "joint":
        assert project.joint is not None
        fits = joint_fits(project.joint, TRIAL_CHAINS if is_trial else JOINT_CHAINS, _stages(1))
    else:
        assert project.survey is not None
        stages = _stages(len(project.survey.age_forms))
        fits = survey_fits(project.survey, None, TRIAL_CHAINS if is_trial else SURVEY_CHAINS, stages)
    save_project(replace(project, posteriors=fits), path)


def main(model: str, length: str, path: str, language: str) -> int | str:
    """Gives the exit code, or the words of a refusal."""
    print_in_utf8()
    try:
        with speaking(language):
            fit_file(model, length, path)
    except InputError as error:
        return str(error)
    except Exception as error:
        Path(path).unlink(missing_ok=True)  # if the dashboard has gone, nobody else removes this copy of the data
        if not isinstance(error, BrokenPipeError):
            error_log.record(error, f"the {model} fit")
        return UNEXPECTED
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
