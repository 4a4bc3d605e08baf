"""Comparing a text with its stored baseline: words exactly, and numbers as far as processors agree on them."""

import difflib
import math
import re
from typing import NamedTuple

_RELATIVE = 1e-4
_NOTHING = 1e-6  # what is left of a sum that should be 0
_LEFT_OVER = 2e-4  # the error in a small difference of two large figures, each held as a float32
_TINY_AND_UNROUNDED = re.compile(r"0\.0\d{6,}")
_MOST_TIPPED = 2  # different figures in one text
_MOST_SHOWN = 60
_NUMBER = re.compile(r"(?<![\w$.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?")
_YEAR = re.compile(r"(19|20)\d\d")
FORMULA = "formula "


class Moved(NamedTuple):
    old: str
    new: str


def _value(number):
    return float(number.replace(",", ""))


def _last_place(number):
    """0.1 for 12.3, and 10 for 1,230."""
    whole, _point, decimals = number.replace(",", "").partition(".")
    if decimals:
        return 10.0 ** -len(decimals)
    return 10.0 ** (len(whole) - len(whole.rstrip("0")))


def _has_tipped(moved):
    """Whether a figure of two digits or more may only have been rounded the other way."""
    if _YEAR.fullmatch(moved.old) or moved.old.startswith("00"):
        return False
    step = min(_last_place(moved.old), _last_place(moved.new))
    old = _value(moved.old)
    new = _value(moved.new)
    return math.isclose(abs(old - new), step) and max(abs(old), abs(new)) >= 10 * step


def _is_same(pair):
    least = _LEFT_OVER if _TINY_AND_UNROUNDED.fullmatch(pair.old) else _NOTHING
    return math.isclose(_value(pair.old), _value(pair.new), rel_tol=_RELATIVE, abs_tol=least)


def _moved_figures(old_line, new_line):
    """None if the lines differ in more than their numbers."""
    if _NUMBER.sub("#", old_line) != _NUMBER.sub("#", new_line):
        return None
    pairs = map(Moved, _NUMBER.findall(old_line), _NUMBER.findall(new_line))
    return {pair for pair in pairs if not _is_same(pair)}


def differences(stored, made):
    """The lines that changed, to be read by a person. Blank if the texts agree."""
    old_lines = stored.splitlines()
    new_lines = made.splitlines()
    if len(old_lines) != len(new_lines):
        changes = difflib.unified_diff(old_lines, new_lines, "stored", "now", n=1, lineterm="")
        return "\n".join(list(changes)[:_MOST_SHOWN])
    changed = []
    all_moved = set()
    is_reworded = False
    for number, (old_line, new_line) in enumerate(zip(old_lines, new_lines, strict=True), 1):
        moved = set() if old_line == new_line else _moved_figures(old_line, new_line)
        if moved != set():
            changed.append(f"line {number}\n- {old_line}\n+ {new_line}")
            is_reworded |= moved is None or old_line.startswith(FORMULA)  # nothing in a formula is rounded
            all_moved |= moved or set()
    if not is_reworded and len(all_moved) <= _MOST_TIPPED and all(map(_has_tipped, all_moved)):
        return ""
    return "\n".join(changed[:_MOST_SHOWN])
