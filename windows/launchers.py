"""The two programs that a user starts."""

import io
import json
import shutil
import zipfile
from dataclasses import asdict
from pathlib import Path

from windows import downloads
from windows.icon import write_icon
from windows.places import COMMAND, HERE, LIBRARIES, PROGRAM, STARTER
from windows.starter import dialogs, words
from windows.words import in_every_language

# It has the small programs from which pip makes commands on Windows.
DISTLIB = downloads.Pinned("distlib", "0.4.5", "5ecb9de421959c555a9c322614685c4584c5875030047663ae54042ffca80a61")
STARTER_CODE = f"{LIBRARIES}/windows/starter"
ICON = f"{STARTER_CODE}/{dialogs.ICON.name}"


def add_starter_code(folder: Path) -> None:
    """What the starter runs, with its sentences and its icon."""
    code = folder / STARTER_CODE
    shutil.copytree(HERE / "starter", code, ignore=shutil.ignore_patterns("__pycache__"))
    sentences = {language: asdict(each) for language, each in in_every_language().items()}
    (code / words.STORED.name).write_text(json.dumps(sentences), encoding="utf-8")
    write_icon(folder / ICON)


def add_command(folder: Path) -> None:
    """tbplan.exe. A batch file would mistake the & and % in its arguments."""
    (folder / COMMAND).write_bytes(_launcher("t64.exe", "python.exe", "tbmodel"))


def add_plain_starter(folder: Path) -> None:
    """For a build without NSIS. It has no icon, and cannot explain a zip that was badly unpacked."""
    (folder / STARTER).write_bytes(_launcher("w64.exe", "pythonw.exe", "windows.starter"))


def _launcher(stub: str, python: str, module: str) -> bytes:
    """The stub reads the line that follows it, and has that Python run the zip that follows the line."""
    with zipfile.ZipFile(downloads.pinned_wheel(DISTLIB)) as distlib:
        program = distlib.read(f"distlib/{stub}")
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", f"import runpy\nrunpy.run_module({module!r}, run_name='__main__')\n")
    return program + f"#!<launcher_dir>\\{PROGRAM}\\{python}\n".encode() + script.getvalue()
