"""From a key press on a weight slider to the map's new pixels, in Chromium, against a bare page."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import report
from tbmodel import load_project, save_project
from tests import programs
from tests.driver import Server, Visit, launched_browser

_WARM_UP = 3


def _bare_command(project: Path) -> list[str]:
    script = Path(__file__).with_name("bare_app.py")
    return [
        sys.executable,
        "-m",
        "streamlit",
        "run",
        str(script),
        str(project),
        "--server.headless=true",
        "--server.port",
    ]


def timed_visit(browser: Any) -> Any:
    visit = Visit(browser)
    visit.page.add_init_script(path=Path(__file__).with_name("stopwatch.js"))
    return visit


def open_map(visit: Any, url: str) -> None:
    visit.page.goto(url)
    visit.page.wait_for_function("repaints.colours > 20", timeout=120_000)


def press(visit: Any, slider: str, turn: int) -> float:
    """A long step, which is sure to change a colour. A short one goes first, so that no value comes twice."""
    visit.slide(slider, "ArrowRight")
    visit.page.wait_for_timeout(1_000)
    visit.page.locator(f".st-key-{slider}").get_by_role("slider").press("PageDown" if turn % 2 else "PageUp")
    visit.page.wait_for_function("repaints.changed > repaints.pressed", polling=50)
    return float(visit.page.evaluate("repaints.changed - repaints.pressed"))


def against_a_bare_page(scratch: Path, source: str | Path, slider: str, turns: int, at_most: float) -> None:
    """`slider` is the key of a relative risk whose long step changes a colour in that project."""
    project = load_project(source)
    save_project(project, scratch / "bare.tbplan")
    with (
        Server(scratch / "full", source) as full,
        Server(scratch / "bare", command=_bare_command(scratch / "bare.tbplan")) as bare,
        launched_browser(programs.find("browser")) as browser,
    ):
        editor = timed_visit(browser)
        plain = timed_visit(browser)
        open_map(editor, f"{full.url}/weights")
        open_map(plain, bare.url)
        # The two take turns, so that both meet the same machine.
        times = [(press(editor, slider, turn), press(plain, "shift", turn)) for turn in range(_WARM_UP + turns)]
    ours, least = np.median(times[_WARM_UP:], axis=0)
    title = f"{len(project.baseline.areas):,} areas, key press to repainted map"
    report.figure(f"{title}, median of {turns}", ours, "ms")
    report.figure(f"{title}, on a bare page", least, "ms")
    report.figure(f"{title}, against the bare page", ours / least, "times", at_most)


def run(scratch: Path) -> None:
    against_a_bare_page(scratch, "indonesia", "rr-0-1", 20, 1.25)
