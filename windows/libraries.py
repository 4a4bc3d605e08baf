"""Unpacking wheels into the build, without what it never uses."""

import compileall
import re
import sys
import zipfile
from collections.abc import Iterable
from pathlib import Path
from py_compile import PycInvalidationMode

from tbmodel.common.translation import LANGUAGES
from windows.places import run

_OUR_LOCALES = "|".join([*LANGUAGES, "root"])
_UNUSED_PATHS = [
    r"[^/]+\.data/(data|scripts|headers)/.*",
    r"[^/]+\.dist-info/(licenses|sboms)/.*",  # the licences are gathered in one file
    r".*/(tests|internal_test_util|\.agents)/.*",
    r".*\.(c|cc|cpp|h|hpp|lib|a|pxd|pxi|pyx|pyi)",  # for compilers and type checkers
    rf"babel/locale-data/(?!({_OUR_LOCALES})[_.]).*\.dat",
    r"pyarrow/[^/]*flight.*",  # a network protocol
    r"PIL/_avif\..*",  # an image format
    # For notebooks and web pages. Streamlit has its own copies of these scripts.
    r"plotly/(labextension/.*|package_data/.*\.js)",
    r"pydeck/nbextension/static/.*",
]
_UNUSED = re.compile("|".join(_UNUSED_PATHS))
# A thousand files for kinds of chart, of which a page imports a handful.
_SELDOM_IMPORTED = re.compile(r"[/\\](altair|plotly[/\\]graph_objs[/\\](?!layout)\w+)[/\\]")
_LIBRARY_SCHEME = re.compile(r"^[^/]+\.data/(purelib|platlib)/")


def own_wheel(folder: Path) -> Path:
    """Build TB Planner's own wheel in an empty folder."""
    run("build the wheel", sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    (wheel,) = folder.glob("*.whl")
    return wheel


def unpack(wheels: Iterable[Path], libraries: Path) -> None:
    """Install wheels. They need nothing but unpacking."""
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            for member in archive.infolist():
                member.filename = _LIBRARY_SCHEME.sub("", member.filename)
                if not member.is_dir() and not _UNUSED.fullmatch(member.filename):
                    archive.extract(member, libraries)


def can_compile_for(python_version: str) -> bool:
    """Bytecode suits only the version of Python that wrote it."""
    return python_version == f"{sys.version_info.major}.{sys.version_info.minor}"


def compile_bytecode(libraries: Path) -> None:
    """Without it, every start from a read-only folder would compile every module again."""
    compileall.compile_dir(
        libraries,
        quiet=2,
        rx=_SELDOM_IMPORTED,
        stripdir=str(libraries),  # so that it holds no path of this machine
        invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,  # unzipping changes the files' times
    )
