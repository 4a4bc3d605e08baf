"""Thirty visitors at once, each moving a slider to a value of their own every 5 seconds for two minutes."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import numpy as np
import psutil

from benchmarks import report
from benchmarks.client import Answer, Client
from tests.driver import Server

_VISITORS, _MOVES, _PAUSE = 30, 24, 5.0
# example: (page, slider, lowest value, highest value) for each kind of visitor
_ROOMS: dict[str, list[tuple[str, str, float, float]]] = {
    "indonesia": [("weights", "rr-4-0", 1.2, 2.2)],
    "cambodia": [
        ("projections", "year", 2012, 2040),
        ("simulator", "sird-levers-find", 1, 99),
        ("weights", "rr-0-0", 1, 2),
    ],
}


def _visit(port: int, number: int, page: str, slider: str, low: float, high: float) -> list[Answer]:
    random, answers = np.random.default_rng(number), []
    with Client(port, page) as client:
        due = time.monotonic() + random.uniform(0, _PAUSE)
        for value in random.uniform(low, high, _MOVES):
            time.sleep(max(due - time.monotonic(), 0))
            answers.append(client.send(**{slider: [round(value, 0 if slider == "year" else 4)]}))
            due += _PAUSE
    return answers


def run(scratch: Path) -> None:
    for example, kinds in _ROOMS.items():
        with Server(scratch, example) as server, ThreadPoolExecutor(_VISITORS) as pool:
            visits = [pool.submit(_visit, server.port, n, *kinds[n % len(kinds)]) for n in range(_VISITORS)]
            process, memory = psutil.Process(server.process.pid), 0
            while wait(visits, 0.5).not_done:
                memory = max(memory, process.memory_info().rss)
        answers = [answer for visit in visits for answer in visit.result()]
        title = f"30 visitors on {', '.join(kind[0] for kind in kinds)}"
        report.figure(f"{title}: errors", sum(answer.errors for answer in answers), at_most=0)
        report.figure(
            f"{title}: 95th percentile", float(np.quantile([a.milliseconds for a in answers], 0.95)), "ms", 2_000
        )
        report.figure(f"{title}: peak memory", memory / 1e6, "MB", 2_000)
