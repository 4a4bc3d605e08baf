"""The tbplan command."""

import argparse
import sys
from collections.abc import Sequence

from tbmodel.cli import burden, catchment, check, fit, joint, plan, progress, project, serve, sird, subset, template
from tbmodel.cli.messages import print_in_utf8, print_problems, report_fault
from tbmodel.common.map_libraries import drop_foreign_settings
from tbmodel.common.problems import InputError
from tbmodel.common.translation import speaking
from tbmodel.common.version import __version__

_MODULES = (serve, burden, subset, plan, progress, project, catchment, sird, joint, fit, check, template)
COMMANDS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}
FAULT = 1
BAD_INPUT = 2
SHOWS_TRACEBACKS = sys.flags.dev_mode


def main(arguments: Sequence[str] | None = None) -> int:
    print_in_utf8()
    drop_foreign_settings()
    words = list(sys.argv[1:] if arguments is None else arguments)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    parser = argparse.ArgumentParser(prog="tbplan", description="Decide where to act against tuberculosis.")
    parser.add_argument("--version", action="version", version=f"TB Planner {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            commands.add_parser(name, help=module.__doc__, description=module.__doc__, allow_abbrev=False)
        )
    options = parser.parse_args(words)
    with speaking(getattr(options, "language", "en")):
        return _run(options)


def _run(options: argparse.Namespace) -> int:
    try:
        COMMANDS[options.command].run(options)
    except InputError as error:
        print_problems("error", error.problems, sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # whoever was reading the output has stopped
        return FAULT
    except Exception as error:
        if SHOWS_TRACEBACKS:
            raise
        report_fault(error, f"tbplan {options.command}")
        return FAULT
    return 0
