"""A warm start: from the command to the first map, in an open browser that has shown TB Planner before."""

import os
import time
from pathlib import Path

import numpy as np

from benchmarks import report
from benchmarks.repaint import open_map, timed_visit
from tests import programs
from tests.driver import Server, launched_browser


def run(scratch: Path) -> None:
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or every start would compile the code, as only a first one does
    seconds = []
    server = Server(scratch)
    with launched_browser(programs.find("browser")) as browser:
        visit = timed_visit(browser)
        for _start in range(6):
            began = time.perf_counter()
            with server:
                open_map(visit, server.url)
                seconds.append(time.perf_counter() - began)
                visit.page.goto("about:blank")
            visit.page.wait_for_timeout(1_000)
    report.figure("Warm start to the first map, median of 5", float(np.median(seconds[1:])), "s", 5)
