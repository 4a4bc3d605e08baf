"""The outside programs that tests drive. Run as a script, it installs those that are missing, or says how to."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "realdata"
_WINDOWS = [os.environ.get(name, "") for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
_MAC_BROWSERS = ("Google Chrome", "Chromium", "Microsoft Edge")


@dataclass(frozen=True)
class Program:
    packages: list[str]  # Debian's
    commands: list[str]
    places: list[Path]  # the usual ones on Windows and macOS
    advice: str


PROGRAMS = {
    "browser": Program(
        ["chromium", "fonts-noto-core"],
        ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge", "chrome", "msedge"],
        [
            *(Path(root, "Google/Chrome/Application/chrome.exe") for root in _WINDOWS),
            *(Path(root, "Microsoft/Edge/Application/msedge.exe") for root in _WINDOWS),
            *(Path(f"/Applications/{app}.app/Contents/MacOS/{app}") for app in _MAC_BROWSERS),
        ],
        "Install Chromium, Chrome or Edge, or set TBPLAN_BROWSER to its path.",
    ),
    "libreoffice": Program(
        ["libreoffice-calc"],
        ["localc", "scalc"],
        [
            *(Path(root, "LibreOffice/program/soffice.exe") for root in _WINDOWS),
            Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
        ],
        "Install LibreOffice, or set TBPLAN_LIBREOFFICE to the path of soffice.",
    ),
    "jags": Program(["jags"], ["jags"], [], "Install JAGS, or set TBPLAN_JAGS to its path."),
    "grass": Program(["grass-core"], ["grass"], [], "Install GRASS GIS, or set TBPLAN_GRASS to its path."),
    "wine": Program(["wine", "wine64"], ["wine"], [], "Install Wine, or set TBPLAN_WINE to its path."),
    "linker": Program(["binutils"], ["ld"], [], "Install GNU binutils, or set TBPLAN_LINKER to the path of ld."),
    "nsis": Program(["nsis"], ["makensis"], [], "Install NSIS."),
}
FOR_WINDOWS_BUILD = ("wine", "linker", "nsis")  # installed only on request: python tests/programs.py --windows


def find(name: str) -> str | None:
    """The path of a program, if it is installed."""
    program = PROGRAMS[name]
    found = [
        os.environ.get(f"TBPLAN_{name.upper()}"),
        *map(shutil.which, program.commands),
        *(str(place) for place in program.places if place.is_file()),
    ]
    return next(filter(None, found), None)


def missing(with_windows: bool = False) -> list[Program]:
    wanted = [name for name in PROGRAMS if with_windows or name not in FOR_WINDOWS_BUILD]
    return [PROGRAMS[name] for name in wanted if not find(name)]


def install_missing(with_windows: bool = False) -> None:
    """A failure is no error: the tests that need the program are then skipped."""
    packages = []
    for program in missing(with_windows):
        packages += program.packages
    if packages and shutil.which("apt-get"):
        as_root = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
        if not as_root or shutil.which("sudo"):
            print("Installing", *packages, flush=True)
            apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
            subprocess.call([*apt, "update"])
            subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages], stdout=subprocess.DEVNULL)
    for program in missing(with_windows):
        print(f"Some tests cannot run. {program.advice}")


if __name__ == "__main__":
    install_missing(with_windows="--windows" in sys.argv)
