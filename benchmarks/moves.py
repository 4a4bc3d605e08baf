"""One move on each page. Every value is new, so that no result comes from a cache, and each edit is saved."""

from pathlib import Path

from benchmarks import report
from benchmarks.client import Client
from tests.driver import Server

_WARM_UP = 3


def run(scratch: Path) -> None:
    with Server(scratch) as server, Client(server.port, "weights") as client:
        answers = [client.send(**{"rr-4-0": [1.5 + step / 100]}) for step in range(43)]  # shared by all regions
        report.moves("Weight slider, 514 districts", answers[_WARM_UP:], 150, 100)
        client.send(view=("Final estimate",))
        answers = [client.send(**{"rr-4-0": [2 + step / 100]}) for step in range(43)]
        report.moves("The same, with every district's range", answers[_WARM_UP:], 150, 100)
    with Server(scratch, "cambodia") as server:
        _projections(server.port)
        with Client(server.port, "simulator") as client:
            for model in ("Calibrated model", "Latent model"):
                client.send(**{"sird-model": model})
                answers = [client.send(**{"sird-levers-find": [step / 20]}) for step in range(20, 0, -1)]
                report.moves(f"Simulator, {model.lower()}", answers[_WARM_UP:], 150)


def _projections(port: int) -> None:
    with Client(port, "projections") as client:
        report.moves("Projection year", [client.send(year=[year]) for year in range(2012, 2041)][_WARM_UP:], 200, 400)
        client.send(**{"outlook": "My own decline", "projected-measure": "Adults with TB"})
        # Declines that the later survey allows. Others bring a red notice, which the client counts as an error.
        answers = [client.send(**{"projection-own_decline": [step / 2000]}) for step in range(71, 100)]
        report.moves("Projection scenario", answers[_WARM_UP:], 200, 400)
