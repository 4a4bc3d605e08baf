"""A real server and a real browser, for the browser tests and the benchmark."""

import copy
import http.client
import io
import os
import socket
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil
from PIL import Image
from playwright.sync_api import TimeoutError as BrowserTimeout
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
FAULTS = '[data-testid="stException"], [class*="st-key-failure-unexpected"]'
BROWSER_FLAGS = [
    "--use-angle=swiftshader",
    "--enable-unsafe-swiftshader",
    "--disable-gpu-compositing",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment_for(home):
    """For a command that keeps its saved work in `home`."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return environment | {"TBPLAN_HOME": str(home)}


class Server:
    """A dashboard in a process of its own. `command` is followed by the port."""

    def __init__(self, home, *arguments, command=None, folder=ROOT):
        self.port = free_port()
        self.home = Path(home)
        self.folder = folder
        self.url = f"http://127.0.0.1:{self.port}"
        self.command = command or [
            sys.executable,
            "-m",
            "tbmodel",
            "serve",
            *map(str, arguments),
            "--no-browser",
            "--port",
        ]

    def start(self):
        self.home.mkdir(parents=True, exist_ok=True)
        log = self.home / "server.log"
        environment = environment_for(self.home)
        with log.open("ab") as stream:
            self.process = subprocess.Popen(
                [*self.command, str(self.port)], cwd=self.folder, env=environment, stdout=stream, stderr=stream
            )
        for _attempt in range(2400):
            if self.process.poll() is not None:
                break
            try:
                self._ask_health()
            except OSError:
                time.sleep(0.05)
            else:
                return self
        self.kill()
        raise RuntimeError(f"The server did not start:\n{log.read_text()}")

    def _ask_health(self):
        """An open port is not enough: the server answers only once it holds the saved work."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)) as connection:
            connection.request("GET", "/_stcore/health")
            connection.getresponse().read()

    def kill(self):
        # On Windows, a virtual environment's python.exe is only the parent of the real one.
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(self.process.pid).children(recursive=True) if os.name == "nt" else ():
                child.kill()
        self.process.kill()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_exception):
        self.kill()


@contextmanager
def launched_browser(executable):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=BROWSER_FLAGS)
        yield browser
        browser.close()


class Visit:
    """One person's browser. It records every request that tries to leave loopback."""

    def __init__(self, browser, width=1366, height=768, **options):
        self.context = browser.new_context(viewport={"width": width, "height": height}, **options)
        self.context.set_default_timeout(30_000)
        self.outside = []
        self.errors = []
        self._open_page()

    def new_tab(self):
        """Another tab of the same browser. What goes wrong there is recorded here too."""
        tab = copy.copy(self)
        tab._open_page()
        return tab

    def _open_page(self):
        self.page = self.context.new_page()
        self.page.on("request", lambda request: self._record(request.url))
        self.page.on("websocket", lambda stream: self._record(stream.url))
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _record(self, url):
        if not url.startswith(("data:", "blob:")) and urlsplit(url).hostname != "127.0.0.1":
            self.outside.append(url)

    def open(self, url):
        self.page.goto(url)
        self.page.locator(f".tb-headline, {FAULTS}").first.wait_for()
        self.settle()

    def settle(self):
        for _pass in range(2):  # a map that corrects its width starts a second run
            self.page.wait_for_timeout(250)
            self.page.locator('[data-test-script-state="notRunning"]').wait_for()
        self.errors += self.page.locator(FAULTS).all_inner_texts()

    def go_to(self, title):
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
        self.settle()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.settle()

    def unfold(self, title):
        """A click aimed at something in an expander that is still sliding open would miss it."""
        details = self.page.locator("details").filter(has=self.page.get_by_text(title))
        details.locator("summary").click()
        self.settle()
        self.page.wait_for_function("e => e.open && !e.getAnimations().length", arg=details.element_handle())

    def choose(self, label, option, index=0):
        box = self.page.get_by_role("combobox", name=label).nth(index)
        box.click()
        box.fill(option)
        self.page.get_by_role("option").filter(has_text=option).first.click()
        self.settle()

    def enter(self, label, value, index=0):
        field = self.page.get_by_label(label, exact=True).nth(index)
        field.fill(str(value))
        field.press("Tab")
        self.settle()

    def slide(self, key, button):
        self.page.locator(f".st-key-{key}").get_by_role("slider").press(button)
        self.settle()

    def upload(self, *paths):
        self.page.locator("input[type=file]").first.set_input_files([str(path) for path in paths])
        self.page.get_by_text(Path(paths[-1]).name).first.wait_for()
        self.settle()

    def download(self, name, folder):
        with self.page.expect_download() as started:
            self.page.get_by_test_id("stDownloadButton").filter(has_text=name).first.get_by_role("button").click()
        path = Path(folder) / started.value.suggested_filename
        started.value.save_as(path)
        return path

    @property
    def map(self):
        return self.page.get_by_test_id("stDeckGlJsonChart").first

    def map_pixels(self, overlay=False):
        """The map's colours alone, or with the `overlay` of names, coast, hatching and arrows too."""
        self.page.mouse.move(0, 0)
        image = self.map.screenshot(style="" if overlay else ".tb-overlay, .tb-tools { visibility: hidden; }")
        return np.asarray(Image.open(io.BytesIO(image)).convert("RGB")).astype(int)

    def map_names(self, including):
        """Each name on the map with its box, once one of them is `including`."""
        names = "() => document.querySelector('.tb-signs')?.names ?? []"
        self.page.wait_for_function(f"name => ({names})().some(drawn => drawn.name === name)", arg=including)
        return self.page.evaluate(f"() => ({names})().map(drawn => ({{name: drawn.name, ...drawn.box.toJSON()}}))")

    def wait_for_map(self, is_ready):
        for _attempt in range(120):
            pixels = self.map_pixels()
            if is_ready(pixels):
                return pixels
            self.page.wait_for_timeout(250)
        raise AssertionError("The map never showed what was expected.")

    def steady_map(self):
        """Its pixels once they have stopped changing, for a comparison that allows no difference."""
        seen = [None]

        def is_as_before(pixels):
            self.settle()
            seen.append(pixels)
            return np.array_equal(pixels, seen[-2])

        return self.wait_for_map(is_as_before)

    def painted_map(self, palette, colours=4):
        return self.wait_for_map(
            lambda pixels: sum(is_colour(pixels, colour).sum() > 30 for colour in palette) >= colours
        )

    def point_at(self, mask, until=None):
        """Point at a pixel well inside the masked part of the map, and click it if `until` is something to wait for."""
        inside = mask.copy()
        for shift in (1, 2, -1, -2):
            inside &= np.roll(mask, shift, 0) & np.roll(mask, shift, 1)
        rows, columns = np.nonzero(inside)
        box = self.map.bounding_box()
        middle = len(rows) // 2
        x = box["x"] + int(columns[middle])
        y = box["y"] + int(rows[middle])
        self.page.mouse.move(x - 1, y)
        self.page.mouse.move(x, y)
        self.page.wait_for_timeout(300)
        if until:
            # The map ignores a press of over 250 ms, which software rendering can cause, so the clock stops for it.
            self.page.evaluate("() => { const t = Date.now(); window.clock = Date.now; Date.now = () => t; }")
            self.page.mouse.click(x, y)
            self.page.evaluate("() => { Date.now = window.clock; }")
            until.wait_for()
            self.settle()

    def select_cell(self, within, row, column):
        """`row` counts from 1; `column` counts from 0, and -1 is the last."""
        self._select_row(within.get_by_test_id("stDataFrame").first, row)
        for key in ["ArrowRight"] * 12 if column < 0 else ["ArrowRight"] * column:
            self.page.keyboard.press(key, delay=40)
        self.page.wait_for_timeout(150)

    def type_in_grid(self, within, row, column, value):
        self.select_cell(within, row, column)
        self.page.keyboard.press("Enter")
        editor = self.page.locator(".gdg-input")
        editor.fill(value)
        self.page.wait_for_timeout(150)
        editor.press("Enter")
        self.settle()

    def _select_row(self, grid, row):
        """Streamlit's grid can spend a click on taking the focus, and select nothing."""
        selected = grid.locator(f'[aria-selected="true"][id$="-{row - 1}"]').first
        for _attempt in range(3):
            grid.locator(".dvn-scroller").click(position={"x": 20, "y": 35 * row + 17})
            with suppress(BrowserTimeout):
                selected.wait_for(state="attached", timeout=5_000)
                return
        raise AssertionError(f"Row {row} was never selected.")

    def table(self, index=0):
        return self.page.get_by_test_id("stDataFrame").nth(index).locator("table")


def is_colour(pixels, colour):
    return np.abs(pixels - list(bytes.fromhex(colour[1:]))).max(axis=2) <= 3
