"""The window that says whether TB Planner is starting or running, and stops it."""

import os
import signal
import threading
import webbrowser
from urllib.parse import urlsplit

from windows.starter.dialogs import OPEN_BUTTON, STOP_BUTTON, Window
from windows.starter.words import Words

_SECONDS_TO_STOP = 30


class Status(webbrowser.BaseBrowser):
    """It poses as the browser, since the launcher opens one just when the dashboard is ready."""

    def __init__(self, words: Words) -> None:
        super().__init__()
        self._words = words
        self._browser = webbrowser.get("windows-default")
        self._last_resort = threading.Timer(_SECONDS_TO_STOP, os._exit, [1])  # with no window, nobody else could
        self._last_resort.daemon = True
        self._window = Window(words.starting, words.please_wait, {STOP_BUTTON: words.stop}, self._give_up)
        webbrowser.register("tb-planner", None, self, preferred=True)

    def open(self, url: str, new: int = 0, autoraise: bool = True) -> bool:
        """Say that it runs, and open the real browser."""
        words = self._words
        text = words.keep_open.format(url=f"http://{urlsplit(url).netloc}")
        buttons = {OPEN_BUTTON: words.open, STOP_BUTTON: words.stop}
        starting = self._window
        self._window = Window(words.running, text, buttons, self._stop, lambda: self._browser.open(url))
        starting.close()
        return self._browser.open(url)

    def close(self) -> None:
        """The server has stopped, or never started."""
        self._last_resort.cancel()
        self._window.close()

    def _give_up(self) -> None:
        os._exit(0)  # there is nothing to save yet, and an interrupted import would look like a fault

    def _stop(self) -> None:
        self._last_resort.start()
        signal.raise_signal(signal.SIGINT)  # as Ctrl+C does, so that the server saves what is left
