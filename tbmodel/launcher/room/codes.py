"""The room's code, and the limit on guessing it."""

import secrets
import time
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

DIGITS = 8  # and no letters, which many keyboards lack


class Verdict(Enum):
    RIGHT = auto()
    WRONG = auto()
    TOO_SOON = auto()  # the guess was not looked at


@dataclass
class _Allowance:
    """Some wrong guesses at once, and then one for each interval."""

    at_once: int
    interval_seconds: float
    full_at: float = float("-inf")

    def is_spent(self, now: float) -> bool:
        return self.full_at - now > (self.at_once - 1) * self.interval_seconds

    def spend(self, now: float) -> None:
        self.full_at = max(self.full_at, now) + self.interval_seconds


def _one_senders_allowance() -> _Allowance:
    return _Allowance(at_once=10, interval_seconds=5)


class Code:
    """A new random code. One sender cannot lock the others out, and many senders cannot guess it in a day."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.digits = f"{secrets.randbelow(10**DIGITS):0{DIGITS}}"
        self._clock = clock
        self._of_all = _Allowance(at_once=200, interval_seconds=1)
        self._of_sender: defaultdict[str, _Allowance] = defaultdict(_one_senders_allowance)

    def judge(self, typed: str, sender: str) -> Verdict:
        """Spaces and dashes do not matter, and the digits may be those of any script."""
        now = self._clock()
        if self._of_all.is_spent(now) or self._of_sender[sender].is_spent(now):
            return Verdict.TOO_SOON
        digits = "".join(str(unicodedata.decimal(sign)) for sign in typed if sign.isdecimal())
        if secrets.compare_digest(digits, self.digits):
            return Verdict.RIGHT
        self._of_all.spend(now)
        self._of_sender[sender].spend(now)
        return Verdict.WRONG


def in_groups(digits: str) -> str:
    """A code as it is read out and typed."""
    half = DIGITS // 2
    return f"{digits[:half]} {digits[half:]}"
