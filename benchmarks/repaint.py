"""From a key press on a weight slider to the map's new pixels, in Chromium, against a bare page."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import report
from tests import programs
from tests.driver import Server, Visit, launched_browser

_BARE = [sys.executable, "-m", "streamlit", "run", "benchmarks/bare_app.py", "--server.headless=true", "--server.port"]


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


def run(scratch: Path) -> None:
    with (
        Server(scratch / "full") as full,
        Server(scratch / "bare", command=_BARE) as bare,
        launched_browser(programs.find("browser")) as browser,
    ):
        editor, plain = timed_visit(browser), timed_visit(browser)
        open_map(editor, f"{full.url}/weights")
        open_map(plain, bare.url)
        # The two take turns, so that both meet the same machine.
        times = [(press(editor, "rr-0-1", turn), press(plain, "shift", turn)) for turn in range(23)]
    ours, least = np.median(times[3:], axis=0)
    report.figure("Key press to repainted map, median of 20", ours, "ms")
    report.figure("The same on a bare page", least, "ms")
    report.figure("Key press to repainted map, against the bare page", ours / least, "times", 2)
