"""Where the build finds things, and how it runs other programs."""

import subprocess
from collections.abc import Mapping
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
DOWNLOADS = ROOT / "build" / "downloads"  # kept between builds

# Inside the folder that a user gets:
STARTER = "TB Planner.exe"
COMMAND = "tbplan.exe"
PROGRAM = "program"
LIBRARIES = f"{PROGRAM}/site-packages"  # under any other name, Streamlit takes itself to be in development


class BuildError(Exception):
    """Why the build cannot go on."""


def run(purpose: str, *command: str | Path, environment: Mapping[str, str] | None = None) -> None:
    """Run a program in the project's folder. What it prints is shown only if it fails."""
    finished = subprocess.run(
        command, cwd=ROOT, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace"
    )
    if finished.returncode:
        raise BuildError(f"Could not {purpose}.\n{finished.stdout[-3000:]}")
