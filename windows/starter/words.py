"""The starter's sentences, which the build stores beside this file in every language."""

import ctypes
import json
from dataclasses import dataclass
from pathlib import Path

STORED = Path(__file__).with_name("words.json")
WINDOWS_LANGUAGES = {0x0C: "fr", 0x16: "pt", 0x21: "id", 0x53: "km"}  # by Windows' number for each
LANGUAGE_BITS = 0x3FF  # the others give the country


@dataclass(frozen=True)
class Words:
    """windows/words.py has the English of each."""

    starting: str
    please_wait: str
    running: str
    keep_open: str
    open: str
    stop: str
    one_file: str
    too_long: str
    not_unpacked: str
    failed: str
    still_running: str
    work_is_kept: str


def windows_language() -> str:
    """The language of Windows' own menus, or English if we lack it."""
    number = ctypes.CDLL("kernel32").GetUserDefaultUILanguage()
    return WINDOWS_LANGUAGES.get(number & LANGUAGE_BITS, "en")


def stored_words(code: str) -> Words:
    """The sentences in one language."""
    return Words(**json.loads(STORED.read_bytes())[code])
