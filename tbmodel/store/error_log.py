"""The log of unexpected errors, which a user can send to the maintainers.

It says what kind of error arose, and where in the code. An error's message, a value or a path could name a district,
a file or the user, so none is ever read.
"""

import platform
import sys
import threading
import traceback
from contextlib import suppress
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from pathlib import Path
from types import FrameType

from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.common.version import __version__
from tbmodel.store import folders

FILE_NAME = "errors.log"
MOST_BYTES = 200_000
_MOST_CAUSES = 5
_FRAMES_AT_EACH_END = 25
_START = "=== "  # of each entry
_ROOT = Path(__file__).resolve().parents[2]
_OURS = ("tbmodel", "pages", "app.py")
_LIBRARIES = ("numpy", "scipy", "pandas", "streamlit", "shapely", "rasterio", "pyogrio", "pyproj", "jax", "numpyro")
_OTHER_CODE = "(other code)"

_lock = threading.Lock()
_unsaved: dict[Path, str] = {}  # what the log would hold, for as long as it cannot be written


def path() -> Path:
    """It lies beside the saved work."""
    return folders.home() / FILE_NAME


def record(error: BaseException, during: str) -> None:
    """Add an entry. `during` must be our own word, such as a command's name. A failure to write is not raised."""
    body = f"During: {during}\n{_versions()}\n{_described(error)}\n\n"
    with _lock:
        earlier = contents()
        if earlier.endswith(body):  # a page that redraws itself would otherwise push out everything else
            earlier = earlier[: max(earlier.rfind(_START), 0)]
        log = _latest(f"{earlier}{_START}{datetime.now(UTC):%Y-%m-%d %H:%M:%S} UTC\n{body}")
        try:
            folders.keep(path(), log.encode())
        except (InputError, OSError):
            _unsaved[path()] = log
        else:
            _unsaved.pop(path(), None)


def contents() -> str:
    """The whole log, with any entries that could not be written."""
    with suppress(OSError):
        return _unsaved.get(path()) or path().read_text(encoding="utf-8", errors="replace")
    return ""


def is_saved() -> bool:
    """Whether the file has the latest entry."""
    return path() not in _unsaved


def what_happened() -> str:
    """What the user is told first."""
    return _("TB Planner met an unexpected error. Your saved work is kept.")


def what_to_send() -> str:
    """For the person at the machine only, since it gives a path."""
    if not is_saved():
        return _("Please send the error log to whoever gave you TB Planner. It holds none of your data.")
    return _(
        "Please send the error log to whoever gave you TB Planner. It holds none of your data. It is at {file}",
        file=path(),
    )


def _latest(log: str) -> str:
    """The newest entries that fit, each of them whole."""
    while len(log.encode()) > MOST_BYTES:
        _oldest, start, rest = log[1:].partition(_START)
        log = start + rest
    return log


@cache
def _versions() -> str:
    libraries = []
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            libraries.append(f"{name} {metadata.version(name)}")
    release = platform.release().partition("-")[0]  # the rest of a kernel's name is up to whoever built it
    system = f"{platform.system()} {release} {platform.machine()}"
    return f"TB Planner {__version__}, Python {platform.python_version()}, {system}\n{', '.join(libraries)}"


def _described(error: BaseException) -> str:
    """The error, then those behind it. Each one's innermost place comes last."""
    lines = []
    waiting = [error]
    for number in range(_MOST_CAUSES):
        if not waiting:
            break
        current = waiting.pop(0)
        lines.append(f"{'Behind it' if number else 'Error'}: {_type_name(type(current))}")
        lines += _places(current)
        if isinstance(current, BaseExceptionGroup):
            waiting += current.exceptions
        cause = current.__cause__ or current.__context__
        if cause is not None:
            waiting.append(cause)
    return "\n".join(lines)


def _type_name(kind: type) -> str:
    """The nearest class that is written in published code. One that is made while running could have any name."""
    for each in kind.__mro__:
        is_written = getattr(sys.modules.get(each.__module__), each.__name__, None) is each
        if is_written and _is_published(each.__module__):
            return f"{each.__module__}.{each.__name__}".removeprefix("builtins.")
    return _OTHER_CODE


def _places(error: BaseException) -> list[str]:
    places = [f"  {_place(frame, line)}" for frame, line in traceback.walk_tb(error.__traceback__)]
    if len(places) > 2 * _FRAMES_AT_EACH_END:
        return [*places[:_FRAMES_AT_EACH_END], "  ...", *places[-_FRAMES_AT_EACH_END:]]
    return places


def _place(frame: FrameType, line: int) -> str:
    file = Path(frame.f_code.co_filename)
    module = str(frame.f_globals.get("__name__"))
    if file.is_relative_to(_ROOT) and file.relative_to(_ROOT).parts[0] in _OURS:
        return f"{file.relative_to(_ROOT).as_posix()}:{line} in {frame.f_code.co_name}"
    if _is_published(module):
        return f"{module}:{line} in {frame.f_code.co_name}"
    return _OTHER_CODE


def _is_published(module: str) -> bool:
    """Ours, Python's or an installed library's: not a user's own script."""
    package = module.partition(".")[0]
    if package in _OURS or package in sys.stdlib_module_names:
        return True
    file = getattr(sys.modules.get(package), "__file__", None) or ""
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
