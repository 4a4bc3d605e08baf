"""The part of the starter that needs TB Planner's libraries, which take seconds to import."""

import argparse
from collections.abc import Sequence
from contextlib import suppress

from tbmodel.cli import serve
from tbmodel.common.map_libraries import drop_foreign_settings
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, speaking
from tbmodel.store import autosave, error_log

_MOST_PROBLEMS = 8  # more would push the dialog's button off a small screen


def serve_until_stopped(files: Sequence[str], code: str) -> list[str]:
    """Do what `tbplan serve` does. Gives what the user must be told, in the language `code`."""
    drop_foreign_settings()
    parser = argparse.ArgumentParser()
    serve.add_arguments(parser)
    options = parser.parse_args(["--allow-host", "localhost", *files])
    with speaking(code):
        try:
            with suppress(KeyboardInterrupt, SystemExit):  # Streamlit ends with either
                serve.run(options)
        except InputError as error:
            return [str(problem) for problem in error.problems[:_MOST_PROBLEMS]]
        except Exception as error:
            error_log.record(error, "starting")
            return [error_log.what_happened(), error_log.what_to_send()]
        return [_("Some work could not be saved. {why}", why=why) for why in autosave.save_what_is_left()]
