"""Starting the server, or opening the one that is already running."""

import gc
import socket
import sys
import threading
import webbrowser
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from tbmodel.common.paths import DASHBOARD
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.io.examples import DEFAULT_EXAMPLE
from tbmodel.launcher.one_server import Running, ServerLock
from tbmodel.store import autosave, folders, housekeeping
from tbmodel.store.starts import Start, example_start, hand_over

LOOPBACK = "127.0.0.1"
DEFAULT_PORT = 8501
PROJECT_PARAMETER = "project"  # in a tab's address, it names the project that the tab shows
_PORTS_TRIED = 50
_EVERY_INTERFACE = {"0.0.0.0": LOOPBACK, "::": "::1"}


@dataclass(frozen=True)
class Launch:
    """What a start asks for. None leaves the choice open. The defaults are those of `streamlit run app.py`."""

    start: Start | None = None
    host: str | None = None
    port: int | None = None
    allowed_hosts: tuple[str, ...] = ()
    open_browser: bool = False


_launch = Launch()


def served() -> Start:
    """What new visitors open on."""
    return _launch.start or example_start(DEFAULT_EXAMPLE)


def allowed_hosts() -> tuple[str, ...]:
    """The names that were given with --allow-host."""
    return _launch.allowed_hosts


def serve(launch: Launch) -> None:
    """Run the server until it is stopped. If one is already running, open the project there and return."""
    global _launch
    lock = _lock_of(folders.home())
    running = lock.take_or_find()
    if running:
        _open_running(running, launch)
        return
    _launch = launch
    gc.disable()  # until the server listens: loading libraries leaves little garbage, and the search for it is slow
    try:
        _run_streamlit(launch.host or LOOPBACK, launch.port)
    finally:
        gc.enable()
        lock.release()


def begin_serving(host: str, port: int, scheme: str = "http", path: str = "") -> bool:
    """The server calls this once it listens. False means that it must stop, because another has the saved work."""
    lock = _lock_of(folders.home())
    running = lock.take_or_find()  # `streamlit run app.py` has not taken it yet
    if running:
        _open_running(running, _launch)
        return False
    housekeeping.remove_leftovers()
    address = _EVERY_INTERFACE.get(host, host)
    name = f"[{address}]" if ":" in address else address
    url = f"{scheme}://{name}:{port}/{path}".rstrip("/")
    lock.publish(Running(url, host, port, _launch.allowed_hosts))
    print(_("TB Planner is at {url} (Ctrl+C stops it)", url=url), flush=True)
    if host in _EVERY_INTERFACE:
        print(_("Anyone on this network can open it at this computer's address, port {port}.", port=port), flush=True)
    if _launch.open_browser:
        page = _project_url(url, _launch.start.slot) if _launch.start else url
        threading.Thread(target=webbrowser.open, args=(page,), daemon=True).start()  # some browsers do not return
    return True


def end_serving() -> None:
    """The server calls this as it stops."""
    for why in autosave.save_what_is_left():
        print(_("Some work could not be saved. {why}", why=why), file=sys.stderr)
    _lock_of(folders.home()).release()


@cache
def _lock_of(home: Path) -> ServerLock:
    return ServerLock(home)


def _project_url(url: str, name: str) -> str:
    return f"{url}/?{PROJECT_PARAMETER}={name}"


def _open_running(running: Running, launch: Launch) -> None:
    url = _project_url(running.url, hand_over(launch.start)) if launch.start else running.url
    print(_("TB Planner is already running. It is at {url}", url=url), flush=True)
    unused = _unused_flags(running, launch)
    if unused:
        warning = _(
            "{flags} had no effect: the running TB Planner listens on {host}, port {port}. To change that, stop it "
            "with Ctrl+C in its window, and start again. Your work is kept.",
            flags=", ".join(unused),
            host=running.host,
            port=running.port,
        )
        print(f"warning: {warning}", file=sys.stderr, flush=True)
    if launch.open_browser:
        webbrowser.open(url)


def _unused_flags(running: Running, launch: Launch) -> list[str]:
    differs = {
        "--host": launch.host not in (None, running.host),
        "--port": launch.port not in (None, running.port),
        "--allow-host": bool(launch.allowed_hosts) and set(launch.allowed_hosts) != set(running.allowed_hosts),
    }
    return [flag for flag, is_different in differs.items() if is_different]


def _run_streamlit(host: str, port: int | None) -> None:
    from streamlit.web import cli  # only this command needs Streamlit

    settings = {
        "server.address": host,
        "server.port": _free_port(host, port),
        "server.headless": True,
        "browser.gatherUsageStats": False,
        "logger.hideWelcomeMessage": True,  # printing it asks an outside service for this machine's address
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    cli.main(["run", str(DASHBOARD / "app.py"), *flags])


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    why = ""
    for port in [wanted] if wanted else range(DEFAULT_PORT, DEFAULT_PORT + _PORTS_TRIED):
        try:
            socket.create_server((host, port), family=family).close()
        except (OSError, OverflowError) as error:
            why = str(error)
        else:
            return port
    raise InputError(_("Cannot listen on {host}, port {port}: {why}", host=host, port=wanted or DEFAULT_PORT, why=why))
