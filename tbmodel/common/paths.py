"""Where the dashboard and the examples are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
DASHBOARD = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
EXAMPLES = DASHBOARD / "data" / "examples"
IS_WINDOWS_BUILD = (_PACKAGE.parent / "windows" / "starter" / "words.json").is_file()  # only the build writes this
