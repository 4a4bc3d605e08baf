"""Fetching with pip, so that its settings for proxies, mirrors and certificates hold. Nothing fetched is run."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement

from windows.places import DOWNLOADS, HERE, ROOT, BuildError, run


@dataclass(frozen=True)
class Pinned:
    """A package that is not one of the project's libraries, with the checksum of its one file."""

    name: str
    version: str
    sha256: str

    def __str__(self) -> str:
        return f"{self.name}=={self.version} --hash=sha256:{self.sha256}"


def checksum(path: Path) -> str:
    """A file's SHA-256."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def windows_pins(requirements: str, python_version: str) -> list[str]:
    """The pins of a list that hold on Windows. pip itself would judge them by the system on which it runs."""
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": python_version,
        "python_full_version": f"{python_version}.0",
    }
    pins = []
    for line in (ROOT / requirements).read_text(encoding="utf-8").splitlines():
        if line[:1].isalnum():
            requirement = Requirement(line)
            if requirement.marker is None or requirement.marker.evaluate(windows):
                pins.append(f"{requirement.name}{requirement.specifier}")
    return pins


def wheels(pins: Sequence[str], python_version: str) -> list[Path]:
    """The 64-bit Windows wheels of these pins."""
    return _download(pins, ["--only-binary", ":all:", "--platform", "win_amd64", "--python-version", python_version])


def pinned_wheel(package: Pinned, python_version: str = "3.11") -> Path:
    """A wheel from which the build takes a file or two."""
    (wheel,) = wheels([str(package)], python_version)
    return _checked(wheel, package)


def pinned_source(package: Pinned) -> Path:
    """A source archive. Left to itself, pip would run its setup.py to learn its name."""
    with tempfile.TemporaryDirectory() as folder:
        stand_in = Path(folder, "setuptools")
        stand_in.mkdir()
        (stand_in / "__init__.py").touch()
        shutil.copy(HERE / "inert_backend.py", stand_in / "build_meta.py")
        environment = os.environ | {"PYTHONPATH": folder, "SETUPTOOLS_USE_DISTUTILS": "stdlib"}
        (archive,) = _download([str(package)], ["--no-build-isolation", "--use-pep517"], environment)
    return _checked(archive, package)


def _checked(path: Path, package: Pinned) -> Path:
    """pip checked it when it came, but it may have been kept since."""
    if checksum(path) != package.sha256:
        raise BuildError(f"{path} is not the pinned file. Delete its folder, and build again.")
    return path


def _download(pins: Sequence[str], flags: Sequence[str], environment: Mapping[str, str] | None = None) -> list[Path]:
    key = hashlib.sha256(" ".join([*pins, *flags]).encode()).hexdigest()[:12]
    kept = DOWNLOADS / key
    if not kept.is_dir():
        DOWNLOADS.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=DOWNLOADS) as folder:
            listing = Path(folder, "pins.txt")
            listing.write_text("\n".join(pins), encoding="utf-8")
            files = Path(folder, "files")
            pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--no-input", *flags]
            run("download what the build needs", *pip, "-r", listing, "-d", files, environment=environment)
            files.rename(kept)  # only a whole download is kept
    return sorted(kept.iterdir())
