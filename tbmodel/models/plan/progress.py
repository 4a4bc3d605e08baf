"""Later notifications against the targets, allowing for chance and for periods that are not yet reported."""

import calendar
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import StrEnum
from functools import lru_cache
from itertools import repeat

import numpy as np
import scipy

from tbmodel.models.burden.history import History, Period, Reported
from tbmodel.models.shared.areas import BASES
from tbmodel.models.shared.uncertainty import Floats

_TAIL = 0.025
_WHOLE_YEAR = 0.99
_YEARS_OF_GROWTH = 5


class Status(StrEnum):
    BEHIND = "behind"
    ON_TRACK = "on-track"
    AHEAD = "ahead"
    NOT_REPORTED = "not-reported"
    NO_TARGET = "no-target"


@dataclass(frozen=True)
class Agreed:
    """The targets as they stood when they were agreed. Later edits to the plan or its data do not move them."""

    on: date
    first_year: int
    targets: Mapping[str, tuple[float | None, ...]]  # district code → the people to notify in each year

    def changed(self, change: Callable[[Mapping[str, float]], Mapping[str, float]]) -> "Agreed":
        """With `change` made to each year's targets by code, as when districts are merged or split."""
        years = []
        for index in range(max(map(len, self.targets.values()), default=0)):
            of_year = {code: own[index] for code, own in self.targets.items()}
            years.append(change({code: target for code, target in of_year.items() if target is not None}))
        codes = set[str]().union(*years)
        return replace(self, targets={code: tuple(year.get(code) for year in years) for code in sorted(codes)})


@dataclass(frozen=True, eq=False)
class YearSoFar:
    """For each district: what it has reported of one year."""

    notified: Floats
    share_of_year: Floats  # 0 if it has reported nothing
    is_other_basis: Floats  # 1 where the figure is by facility and the plan's by home address, or the reverse


@lru_cache(maxsize=1024)
def share_of_year(period: Period, year: int) -> float:
    """Every month counts the same, so that a quarter is a quarter of the year's target."""
    share = 0.0
    for month in range(1, 13):
        days = calendar.monthrange(year, month)[1]
        first = max(period.first, date(year, month, 1))
        last = min(period.last, date(year, month, days))
        share += max((last - first).days + 1, 0) / days / 12
    return share


def _added_up(reports: Sequence[Reported], codes: Sequence[str], year: int) -> tuple[Floats, Floats]:
    """A period that runs into another year is split between the two by its months."""
    notified = np.zeros(len(codes))
    covered = np.zeros(len(codes))
    for report in reports:
        period = report.period
        if not period.first.year <= year <= period.last.year:
            continue
        inside = share_of_year(period, year)
        whole = sum(share_of_year(period, each) for each in range(period.first.year, period.last.year + 1))
        counts = np.fromiter(map(report.counts.get, codes, repeat(np.nan)), float, len(codes))
        notified += np.nan_to_num(counts) * inside / whole
        covered += np.isfinite(counts) * inside
    return notified, covered


def year_so_far(history: History, codes: Sequence[str], by_home: Sequence[bool], year: int) -> YearSoFar:
    """`by_home` says whose targets count patients by home address. Like is compared with like where it can be."""
    sums = {basis: _added_up(history.of_basis(basis), codes, year) for basis in BASES}
    facility_notified, facility_covered = sums["facility"]
    home_notified, home_covered = sums["domicile"]
    use_home = np.where(by_home, home_covered > 0, facility_covered == 0)
    covered = np.where(use_home, home_covered, facility_covered)
    notified = np.where(use_home, home_notified, facility_notified)
    is_other_basis = (use_home != by_home) & (covered > 0)
    return YearSoFar(np.where(covered > 0, notified, np.nan), covered, is_other_basis.astype(float))


def statuses(notified: Floats, expected: Floats) -> list[Status]:
    """A district is behind or ahead only if chance alone (Poisson) would give such a count less than 1 time in 40."""
    counts = np.round(notified)
    as_few = scipy.special.pdtr(counts, expected)
    as_many = np.where(counts > 0, scipy.special.pdtrc(counts - 1, expected), 1)
    found = np.select(
        [np.isnan(notified), np.isnan(expected), as_few < _TAIL, as_many < _TAIL],
        [Status.NOT_REPORTED.value, Status.NO_TARGET.value, Status.BEHIND.value, Status.AHEAD.value],
        Status.ON_TRACK.value,
    )
    return [Status(status) for status in found]


def past_growth(history: History, codes: Sequence[str], by_home: Sequence[bool], last_year: int) -> Floats:
    """Each district's yearly growth over its last whole years, by a line through their logs. NaN with fewer than 3."""
    years = np.arange(last_year - _YEARS_OF_GROWTH + 1, last_year + 1)
    logs = np.full((len(codes), len(years)), np.nan)
    for column, year in enumerate(years.tolist()):
        so_far = year_so_far(history, codes, by_home, year)
        is_usable = (so_far.share_of_year > _WHOLE_YEAR) & (so_far.notified > 0)
        logs[is_usable, column] = np.log(so_far.notified[is_usable])
    growth = np.full(len(codes), np.nan)
    enough = np.isfinite(logs).sum(axis=1) >= 3
    logs = logs[enough]
    known_years = np.where(np.isfinite(logs), years, np.nan)
    centred = known_years - np.nanmean(known_years, axis=1, keepdims=True)
    growth[enough] = np.expm1(np.nansum(centred * logs, axis=1) / np.nansum(centred**2, axis=1))
    return growth
