"""How much saved work is kept. At a limit, new work is refused with a message, and old work is never dropped."""

import os
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.store import folders

VISITORS = 500
LINKS_EACH = 100
MEGABYTES_EACH = 1_000
MEGABYTES_IN_ALL = 5_000
DELETED_DAYS = 30  # how long a deleted project can be brought back
IDLE_DAYS = 90  # after this, the person at the machine may remove a visitor's work
_MEGABYTE = 1_000_000
_RECOUNT_SECONDS = 10
_WORK = ("projects/*", "deleted/*", "shares/*", "draft/*")


@dataclass
class _Tally:
    """What the computer held when it was last counted, and all that has been let in since."""

    home: Path
    counted_at: float
    visitors: int
    size: int


_tally: _Tally | None = None
_tally_lock = threading.Lock()


def require_room(visitor: Path, size: int) -> None:
    """Refuse unless `size` more bytes may be saved for the visitor whose folder this is."""
    if _bytes_in(visitor) + _bytes_shared_by(visitor) + size > MEGABYTES_EACH * _MEGABYTE:
        raise InputError(
            _(
                "One browser may keep {n} MB of saved work. Download the projects that you need, and delete the "
                "rest for good in the project menu.",
                n=formats.count(MEGABYTES_EACH),
            )
        )
    with _tally_lock:
        _let_in(visitor, size)


def _let_in(visitor: Path, size: int) -> None:
    """Counting reads every visitor's folder, which is too slow for a full room's first edits. A refusal counts anew."""
    global _tally
    is_new = not holds_work(visitor)
    home = folders.home()
    is_recent = _tally and _tally.home == home and time.monotonic() - _tally.counted_at < _RECOUNT_SECONDS
    if _tally is None or not is_recent or _limit_reached(_tally, is_new, size):
        _tally = _Tally(home, time.monotonic(), _visitors_with_work(visitor.parent), _bytes_in(home))
    limit = _limit_reached(_tally, is_new, size)
    if limit:
        raise _computer_is_full(limit)
    _tally.visitors += is_new
    _tally.size += size


def _limit_reached(tally: _Tally, is_new: bool, size: int) -> str:
    if is_new and tally.visitors >= VISITORS:
        return _("{n} visitors", n=formats.count(VISITORS))
    if tally.size + size > MEGABYTES_IN_ALL * _MEGABYTE:
        return f"{formats.count(MEGABYTES_IN_ALL)} MB"
    return ""


def holds_work(visitor: Path) -> bool:
    """False for a folder with nothing but a choice of language or project."""
    return any(any(visitor.glob(pattern)) for pattern in _WORK)


def _computer_is_full(limit: str) -> InputError:
    return InputError(
        _(
            "This computer keeps no more saved work: its limit is {limit}. The person at the computer can make room "
            "in the project menu, under “Delete saved work”.",
            limit=limit,
        )
    )


def _visitors_with_work(visitors: Path) -> int:
    return sum(holds_work(folder) for folder in visitors.glob("*"))


def _bytes_shared_by(visitor: Path) -> int:
    return sum(_size(folders.shared_file(mark.name)) for mark in visitor.glob("shares/*"))


def _bytes_in(folder: Path) -> int:
    total = 0
    for parent, _folders, names in os.walk(folder):
        total += sum(_size(Path(parent, name)) for name in names)
    return total


def _size(path: Path) -> int:
    with suppress(OSError):  # another visitor's save may have just replaced it
        return path.stat().st_size
    return 0
