"""The outside programs that tests drive. Run as a script, it installs those that are missing, or says how to."""

import os
import shutil
import subprocess
from pathlib import Path

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "realdata"
_WINDOWS = [os.environ.get(name, "") for name in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA")]
# name: (Debian's packages, commands to look for, usual places on Windows and macOS)
PROGRAMS = {
    "browser": (
        ["chromium", "fonts-noto-core"],
        ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge", "chrome", "msedge"],
        [
            *(Path(root, "Google/Chrome/Application/chrome.exe") for root in _WINDOWS),
            *(Path(root, "Microsoft/Edge/Application/msedge.exe") for root in _WINDOWS),
            *(
                Path(f"/Applications/{app}.app/Contents/MacOS/{app}")
                for app in ("Google Chrome", "Chromium", "Microsoft Edge")
            ),
        ],
    ),
    "libreoffice": (
        ["libreoffice-calc"],
        ["localc", "scalc"],
        [
            *(Path(root, "LibreOffice/program/soffice.exe") for root in _WINDOWS),
            Path("/Applications/LibreOffice.app/Contents/MacOS/soffice"),
        ],
    ),
    "jags": (["jags"], ["jags"], []),
}
ADVICE = {
    "browser": "Install Chromium, Chrome or Edge, or set TBPLAN_BROWSER to its path.",
    "libreoffice": "Install LibreOffice, or set TBPLAN_LIBREOFFICE to the path of soffice.",
    "jags": "Install JAGS, or set TBPLAN_JAGS to its path.",
}


def find(name: str) -> str | None:
    _packages, commands, places = PROGRAMS[name]
    found = [
        os.environ.get(f"TBPLAN_{name.upper()}"),
        *map(shutil.which, commands),
        *(str(p) for p in places if p.is_file()),
    ]
    return next(filter(None, found), None)


def install_missing() -> None:
    packages = [
        package for name, (wanted, _commands, _places) in PROGRAMS.items() if not find(name) for package in wanted
    ]
    if packages and shutil.which("apt-get"):
        as_root = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
        if not as_root or shutil.which("sudo"):
            print("Installing", *packages, flush=True)
            apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
            subprocess.call([*apt, "update"])
            subprocess.call([*apt, "install", "-y", "--no-install-recommends", *packages], stdout=subprocess.DEVNULL)
    for name in PROGRAMS:
        if not find(name):
            print(f"Some tests cannot run. {ADVICE[name]}")


if __name__ == "__main__":
    install_missing()
