"""A warm start: from the command to the first map, with the files in the disk cache and a browser already open."""

import time
from pathlib import Path

import numpy as np

from benchmarks import report
from benchmarks.repaint import open_map, timed_visit
from tests import programs
from tests.driver import Server, launched_browser


def run(scratch: Path) -> None:
    seconds = []
    with launched_browser(programs.find("browser")) as browser:
        for _start in range(6):
            visit, began = timed_visit(browser), time.perf_counter()
            with Server(scratch) as server:
                open_map(visit, server.url)
                seconds.append(time.perf_counter() - began)
                visit.context.close()
    report.figure("Warm start to the first map, median of 5", float(np.median(seconds[1:])), "s", 5)
