"""One file with the licence of everything that the build carries."""

import email
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from windows import downloads
from windows.places import HERE, PROGRAM, BuildError

# The standard texts, for the parts whose wheels bring none.
SPDX = downloads.Pinned("spdx", "2.5.1", "24b45bf1c17a341ec4cd685a3c7eebfcc582c9ce6c1b078eb8c149c47634e782")
NOTICES = HERE / "notices.txt"
_LICENCE_FILE = re.compile(
    r".*\.dist-info/licenses/.*[^/]|(.*/)?(licen[cs]e|copying|copyright|notice)[^/]*(?<!\.py)", re.IGNORECASE
)
_RULE = "=" * 100


@dataclass(frozen=True)
class Licence:
    """A text, and what it covers."""

    title: str
    text: str


def write_licences(folder: Path, wheels: Iterable[Path]) -> None:
    """Write Licences.txt. Raises BuildError for a wheel whose licence is neither in it nor in the notices."""
    notices = NOTICES.read_text(encoding="utf-8")
    licences = [Licence("Python", _decoded((folder / PROGRAM / "LICENSE.txt").read_bytes()))]
    for wheel in wheels:
        licences += of_wheel(wheel, notices)
    licences += _standard_texts(notices)
    sections = [f"{_RULE}\n{licence.title}\n{_RULE}\n\n{licence.text.strip()}\n" for licence in licences]
    (folder / "Licences.txt").write_text("\n\n".join([notices, *sections]), encoding="utf-8", newline="\r\n")


def of_wheel(wheel: Path, notices: str) -> list[Licence]:
    """Each licence file of a wheel, wherever it lies."""
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata_name = next(name for name in names if name.endswith(".dist-info/METADATA"))
        metadata = email.message_from_bytes(archive.read(metadata_name))
        package = f"{metadata['Name']} {metadata['Version']}"
        files = filter(_LICENCE_FILE.fullmatch, names)
        licences = [Licence(f"{package}: {name}", _decoded(archive.read(name))) for name in files]
    if not licences and f"\n{metadata['Name']}\n" not in notices:
        raise BuildError(f"{wheel.name} has no licence file. Give its licence in {NOTICES}.")
    return licences


def _standard_texts(notices: str) -> Iterator[Licence]:
    """Those that the notices name in square brackets."""
    with zipfile.ZipFile(downloads.pinned_wheel(SPDX)) as archive:
        for name in sorted(set(re.findall(r"\[([\w.-]+)\]", notices))):
            yield Licence(f"[{name}]", _decoded(archive.read(f"spdx/data/{name}.txt")))


def _decoded(content: bytes) -> str:
    try:
        text = content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("latin-1")
    return text.replace("\r\n", "\n")
