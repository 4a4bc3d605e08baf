"""The starter and the installer, which NSIS makes from the scripts in windows/scripts."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path, PureWindowsPath

from tbmodel.common.version import __version__
from windows.launchers import ICON
from windows.places import HERE, STARTER, run
from windows.starter.words import LANGUAGE_BITS, WINDOWS_LANGUAGES, Words
from windows.words import in_every_language

MOST_PATH = 259  # characters, unless an administrator has raised Windows' limit


def makensis() -> str | None:
    """The path of NSIS's compiler, if it is installed."""
    usual_on_windows = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS", "makensis.exe")
    return shutil.which("makensis") or shutil.which(usual_on_windows)


def files_in(folder: Path) -> list[Path]:
    """Every file, as a path from the folder."""
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


def longest_folder(folder: Path) -> int:
    """How long the folder's own path may be on a user's computer."""
    return MOST_PATH - max(len(f"\\{path}") for path in files_in(folder))


def add_starter(folder: Path) -> None:
    """It must be made last, since it knows the longest path in the folder."""
    _compile("starter.nsi", folder, folder / STARTER, [])


def write_installer(folder: Path, installer: Path) -> None:
    """An installer of the whole folder, for one user."""
    size = sum((folder / path).stat().st_size for path in files_in(folder))
    _compile("installer.nsi", folder, installer, [f"!define KILOBYTES {size // 1024}", *_removal(folder)])


def _compile(script: str, folder: Path, program: Path, definitions: list[str]) -> None:
    lines = [
        "Target amd64-unicode",
        f"OutFile {_path(program)}",
        f"!define VERSION {__version__}",
        f"!define CONTENTS {_path(folder / '*')}",
        f"!define ICON {_path(folder / ICON)}",
        f"!define LONGEST_FOLDER {longest_folder(folder)}",
        *definitions,
        *_sentences(),
        f"!include {_path(HERE / 'scripts' / 'common.nsh')}",
        f"!include {_path(HERE / 'scripts' / script)}",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        whole = Path(scratch, script)
        whole.write_text("\n".join(lines) + "\n", encoding="utf-8-sig")
        environment = os.environ | {"LC_ALL": "C.UTF-8"}  # or it cannot read a path with accents
        run(f"make {program.name}", makensis() or "makensis", "-V2", "-WX", whole, environment=environment)


def _sentences() -> Iterator[str]:
    """A macro for each sentence, which puts it in $0 in Windows' language. NSIS's own languages lack Khmer."""
    words = in_every_language()
    for field in fields(Words):
        yield f"!macro say_{field.name}"
        yield "System::Call 'kernel32::GetUserDefaultUILanguage() i .r1'"
        yield f"IntOp $1 $1 & {LANGUAGE_BITS}"
        yield f'StrCpy $0 "{_escaped(getattr(words["en"], field.name))}"'
        for number, code in WINDOWS_LANGUAGES.items():
            yield f"StrCmp $1 {number} 0 +2"
            yield f'StrCpy $0 "{_escaped(getattr(words[code], field.name))}"'
        yield "!macroend"


def _removal(folder: Path) -> Iterator[str]:
    """A macro that deletes each installed file by name, and each folder only if that leaves it empty."""
    files = files_in(folder)
    folders: set[Path] = set()
    yield "!macro remove_files"
    for path in files:
        folders.update(path.parents[:-1])
        yield f"Delete {_installed(path)}"
    for path in sorted({path.parent / "__pycache__" for path in files if path.suffix == ".py"}):
        folders.add(path)
        yield f"Delete {_installed(path / '*.pyc')}"  # Python writes any that the build lacks
    for path in sorted(folders, reverse=True):
        yield f"RMDir {_installed(path)}"
    yield "!macroend"


def _installed(path: Path) -> str:
    return f'"$INSTDIR\\{_escaped(str(PureWindowsPath(path)))}"'


def _path(path: Path) -> str:
    return f'"{path}"'


def _escaped(text: str) -> str:
    return text.replace("$", "$$").replace('"', '$\\"')
