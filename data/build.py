"""Rebuild the examples in data/examples from openly licensed packages, published figures and seeded simulation.

python -m pip install --no-deps --ignore-requires-python --target SOURCES -r data/requirements.txt
python -m data.build SOURCES
"""

import argparse
from pathlib import Path

from data.indonesia import build_indonesia
from tbmodel.io.project_file import save_project
from tbmodel.paths import EXAMPLES


def main() -> None:
    parser = argparse.ArgumentParser(description="Rebuild the built-in examples.")
    parser.add_argument("sources", type=Path, help="the folder into which data/requirements.txt was installed")
    save_project(build_indonesia(parser.parse_args().sources), EXAMPLES / "indonesia.tbplan")


if __name__ == "__main__":
    main()
