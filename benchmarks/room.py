"""A full room, in which each visitor moves a slider to a value of their own every 5 seconds for a minute."""

import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from threading import Barrier
from typing import NamedTuple

import numpy as np
import psutil

from benchmarks import report
from benchmarks.client import Answer, Client
from tests.driver import Server

_MOVES = 12
_PAUSE = 5.0
_ARRIVALS_A_SECOND = 4


class _Slider(NamedTuple):
    page: str
    key: str
    lowest: float
    highest: float
    decimals: int = 4


class _Room(NamedTuple):
    example: str
    visitors: int
    sliders: list[_Slider]  # the visitors take these in turn
    milliseconds: float  # the budget for the 95th percentile


_WEIGHTS = [_Slider("weights", "rr-4-0", 1.2, 2.2)]
_MIXED = [
    _Slider("projections", "year", 2012, 2040, decimals=0),
    _Slider("simulator", "sird-levers-find", 0.01, 0.99),
    _Slider("weights", "rr-0-0", 1, 2),
]
_ROOMS = (
    _Room("indonesia", 60, _WEIGHTS, 1_000),
    _Room("indonesia", 100, _WEIGHTS, 3_000),
    _Room("cambodia", 30, _MIXED, 2_000),
)


def _visit(port: int, number: int, slider: _Slider, everyone_is_in: Barrier) -> list[Answer]:
    random = np.random.default_rng(number)
    answers = []
    time.sleep(number / _ARRIVALS_A_SECOND)
    with Client(port, slider.page) as client:
        everyone_is_in.wait(300)
        due = time.monotonic() + random.uniform(0, _PAUSE)
        for value in random.uniform(slider.lowest, slider.highest, _MOVES):
            time.sleep(max(due - time.monotonic(), 0))
            answers.append(client.send(**{slider.key: [round(value, slider.decimals)]}))
            due += _PAUSE
    return answers


def _measure(room: _Room, home: Path) -> None:
    everyone_is_in = Barrier(room.visitors)
    with Server(home, room.example) as server, ThreadPoolExecutor(room.visitors) as pool:
        visits = []
        for number in range(room.visitors):
            slider = room.sliders[number % len(room.sliders)]
            visits.append(pool.submit(_visit, server.port, number, slider, everyone_is_in))
        process = psutil.Process(server.process.pid)
        memory = 0
        while wait(visits, 0.5).not_done:
            memory = max(memory, process.memory_info().rss)
    answers = [answer for visit in visits for answer in visit.result()]
    slowest = float(np.quantile([answer.milliseconds for answer in answers], 0.95))
    title = f"{room.visitors} visitors on {', '.join(slider.page for slider in room.sliders)}"
    report.figure(f"{title}: errors", sum(answer.errors for answer in answers), at_most=0)
    report.figure(f"{title}: 95th percentile", slowest, "ms", room.milliseconds)
    report.figure(f"{title}: peak memory", memory / 1e6, "MB", 2_000)


def run(scratch: Path) -> None:
    for number, room in enumerate(_ROOMS):
        _measure(room, scratch / str(number))
