"""One move of a weight slider, at 514 districts with 10,000 draws."""

from pathlib import Path

from benchmarks import report
from benchmarks.client import Client
from tests.driver import Server


def run(scratch: Path) -> None:
    with Server(scratch) as server:
        client = Client(server.port, "weights")
        # This risk is shared by all regions, and every value is new, so that no result comes from a cache. Each move
        # includes saving the edit.
        answers = [client.send(**{"rr-4-0": [1.5 + step / 100]}) for step in range(43)]
        report.moves("Weight slider", answers[3:], 150, 100)
        client.close()
