"""Keeps other programs' settings away from GDAL and PROJ, the libraries that read and write maps.

QGIS, ArcGIS and PostGIS set environment variables for the whole computer. They can point at data of another version,
load plug-ins, change how a file is read, or let PROJ download grids.
"""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_PREFIXES = ("PROJ_", "GDAL_", "OGR_", "OSR_", "CPL_", "GTIFF_", "GEOTIFF_", "SHAPE_", "OSM_")
_DATA_FOLDERS = ("PROJ_DATA", "PROJ_LIB", "GDAL_DATA")
_NETWORK = "PROJ_NETWORK"


def drop_foreign_settings() -> dict[str, str]:
    """For a process that is ours alone. Gives the variables that were taken out of its environment."""
    dropped = {name: value for name, value in os.environ.items() if _is_foreign(name)}
    for name in dropped.keys() - {_NETWORK}:
        del os.environ[name]
    os.environ[_NETWORK] = "OFF"  # without it, a proj.ini would decide
    return dropped


def _is_foreign(name: str) -> bool:
    if name in _DATA_FOLDERS:
        return _bundled_data() is not None
    return name.startswith(_PREFIXES)


@cache
def _bundled_data() -> Path | None:
    """A wheel brings its own. A library from conda or the system does not, and needs the variables."""
    package = find_spec("rasterio")
    if package is None or package.origin is None:
        return None
    folder = Path(package.origin).with_name("proj_data")
    return folder if folder.is_dir() else None


class _Loan:
    """Someone else's environment, borrowed until the last of our calls on any thread has ended."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0
        self._dropped: dict[str, str] = {}
        self._was_online: bool | None = None

    def begin(self) -> None:
        with self._lock:
            self._calls += 1
            if self._calls > 1:
                return
            self._dropped = drop_foreign_settings()
            network = sys.modules.get("pyproj.network")
            self._was_online = network.is_network_enabled() if network else None
            if network:
                network.set_network_enabled(False)
            self._point_rasterio_at(_bundled_data())

    def end(self) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls > 0:
                return
            if _NETWORK not in self._dropped:
                os.environ.pop(_NETWORK, None)
            os.environ.update(self._dropped)
            network = sys.modules.get("pyproj.network")
            if network:
                with suppress(ValueError):  # None has it read the variable, which may hold neither yes nor no
                    network.set_network_enabled(self._was_online)
            self._point_rasterio_at(self._foreign_data())

    def _foreign_data(self) -> str | None:
        return self._dropped.get("PROJ_DATA", self._dropped.get("PROJ_LIB"))

    def _point_rasterio_at(self, folder: Path | str | None) -> None:
        """It reads the variables when it is imported, which may have been before the loan, or during it."""
        settings = sys.modules.get("rasterio.env")
        if settings and self._foreign_data() is not None:
            settings.set_proj_data_search_path(str(folder))


_loan = _Loan()


@contextmanager
def without_foreign_settings() -> Iterator[None]:
    """For a call from someone else's program, which gets its settings back afterwards. It can decorate a function."""
    _loan.begin()
    try:
        yield
    finally:
        _loan.end()
