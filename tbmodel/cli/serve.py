"""Open the dashboard (the default command)."""

import argparse

from tbmodel import launcher
from tbmodel.cli import inputs
from tbmodel.io.examples import DEFAULT_EXAMPLE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser, DEFAULT_EXAMPLE, (*inputs.DISTRICT_FILES, "demand", "facilities"), ("areas", "demand"))
    parser.add_argument(
        "--port", type=int, metavar="N", help=f"default: the first free port from {launcher.DEFAULT_PORT}"
    )
    parser.add_argument("--host", default=launcher.LOOPBACK, metavar="H", help="0.0.0.0 lets other computers connect")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(options: argparse.Namespace) -> None:
    launcher.serve(
        inputs.project_from(options),
        (options.source or DEFAULT_EXAMPLE).lower(),
        options.host,
        options.port,
        not options.no_browser,
    )
