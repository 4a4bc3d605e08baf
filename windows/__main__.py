"""Build TB Planner for Windows. It can be built on any system."""

import argparse
import sys
from pathlib import Path

from windows.places import ROOT, BuildError
from windows.release import PRODUCTS, build

parser = argparse.ArgumentParser(prog="python run.py package", description=__doc__)
parser.add_argument("--python", type=Path, metavar="ZIP", help="python.org's embeddable zip (64-bit)")
parser.add_argument("--only", action="append", choices=PRODUCTS, help="build only this; may be repeated")
parser.add_argument("--out", type=Path, default=ROOT / "dist", metavar="FOLDER", help="default: dist")
options = parser.parse_args()
try:
    build(options.only or PRODUCTS, options.python, options.out.resolve())
except BuildError as error:
    sys.exit(f"error: {error}")
