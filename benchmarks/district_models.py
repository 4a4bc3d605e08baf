"""What a slider move costs with the notifications, against SUBsET alone. Moves take turns, so both share any noise."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks import report
from benchmarks.client import Client
from tbmodel import Project, load_project, save_project
from tests.driver import Server

_WARM_UP = 3
_MOVES = 40


def run(scratch: Path) -> None:
    by_home = load_project("indonesia")
    areas = replace(by_home.baseline.areas, notified_domicile=None)
    by_facility = by_home.with_baseline(replace(by_home.baseline, areas=areas))
    _compare("by home address", by_home, scratch / "home")
    _compare("by facility", by_facility, scratch / "facility")


def _compare(basis: str, project: Project, folder: Path) -> None:
    folder.mkdir()
    save_project(project.deciding(plan_model="informed"), folder / "informed.tbplan")
    save_project(project.deciding(plan_model="subset"), folder / "subset.tbplan")
    with (
        Server(folder / "informed", folder / "informed.tbplan") as informed_server,
        Server(folder / "subset", folder / "subset.tbplan") as subset_server,
        Client(informed_server.port, "weights") as informed,
        Client(subset_server.port, "weights") as subset,
    ):
        times = []
        for step in range(_WARM_UP + _MOVES):
            move = {"rr-4-0": [1.5 + step / 100]}
            times.append([informed.send(**move).milliseconds, subset.send(**move).milliseconds])
    with_notifications, alone = np.median(times[_WARM_UP:], axis=0)
    report.figure(f"Weight slider, SUBsET alone, {basis}", alone, "ms")
    report.figure(f"Weight slider, with notifications {basis}", with_notifications / alone, "times", 1.3)
