"""Open the dashboard, with the file that was dropped on the starter if there is one. There is no console."""

import os
import sys
from pathlib import Path

from windows.starter.dialogs import warn
from windows.starter.status import Status
from windows.starter.words import stored_words, windows_language


def start(arguments: list[str]) -> list[str]:
    """Run until the user stops it. Gives what they must be told."""
    code = windows_language()
    words = stored_words(code)
    if len(arguments) > 1:
        return [words.one_file]
    files = [str(Path(argument).absolute()) for argument in arguments]
    os.chdir(Path(sys.executable).parent)  # or the dropped file's folder could not be moved, nor its stick ejected
    status = Status(words)
    try:
        from windows.starter.serving import serve_until_stopped

        return serve_until_stopped(files, code)
    except Exception as error:
        return [words.failed.format(why=f"{type(error).__name__}: {error}")]
    finally:
        status.close()


if __name__ == "__main__":
    # Libraries expect somewhere to print.
    sys.stdout = sys.stdout or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = sys.stderr or sys.stdout
    messages = start(sys.argv[1:])
    if messages:
        warn("\n\n".join(messages))
        sys.exit(2)
