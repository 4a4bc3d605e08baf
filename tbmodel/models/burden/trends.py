"""Notifications as districts × periods, and the figures in them that an analyst would query."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import pairwise
from typing import Literal

import numpy as np

from tbmodel.models.burden.history import DAYS_IN_A_WHOLE_YEAR, History, Period, Reported, SetAside
from tbmodel.models.shared.areas import Areas, Basis
from tbmodel.models.shared.uncertainty import Floats

Oddity = Literal["zero", "fall", "jump", "missing"]

_FEWEST_EXPECTED = 10  # chance alone gives a 0 less than once in 20,000 times where this many are expected
_FEWEST_BY_SUBSET = 30  # SUBsET is a far rougher guide than a district's own past
_SUDDEN = 2  # times as many, or as few
_SUDDEN_OVERALL = 1.3
_BEYOND_CHANCE = 4  # SDs of a Poisson count
_LOOK_BACK = 3  # periods
_FEWEST_FOR_A_LEVEL = 5  # districts


@dataclass(frozen=True)
class Query:
    oddity: Oddity
    row: int | None  # None for all districts together
    basis: Basis
    period: Period | None
    count: float
    expected: float


@dataclass(frozen=True, eq=False)
class Trend:
    """One basis's notifications. A figure that was not reported, or was set aside, is NaN."""

    basis: Basis
    periods: list[Period]
    reported: Floats  # districts × periods, with those set aside
    counts: Floats  # without them

    @classmethod
    def of(cls, history: History, areas: Areas, basis: Basis, set_aside: Sequence[SetAside] = ()) -> "Trend":
        reports = history.of_basis(basis)
        believed = history.without(set_aside, areas).of_basis(basis)
        periods = [report.period for report in reports]
        return cls(basis, periods, _by_district(reports, areas), _by_district(believed, areas))

    @cached_property
    def by_year(self) -> dict[int, Floats]:
        """Each district's total, for the years that the periods fill. One blank period makes the year blank."""
        columns: dict[int, list[int]] = {}
        for column, period in enumerate(self.periods):
            columns.setdefault(period.year, []).append(column)
        totals = {}
        for year, inside in columns.items():
            if sum(self.periods[column].days for column in inside) >= DAYS_IN_A_WHOLE_YEAR:
                totals[year] = self.counts[:, inside].sum(axis=1)
        return totals

    def queries(self) -> Iterator[Query]:
        yield from self._gaps()
        has_reported = np.isfinite(self.reported).any(axis=1)
        days = np.array([period.days for period in self.periods])
        daily = np.where(self.counts > 0, self.counts, np.nan) / days  # a 0 is no guide to what comes next
        for column, period in enumerate(self.periods):
            for row in np.flatnonzero(has_reported & np.isnan(self.reported[:, column])).tolist():
                yield Query("missing", row, self.basis, period, np.nan, np.nan)
            guides = daily[:, max(column - _LOOK_BACK, 0) : column] if column else daily[:, 1 : 1 + _LOOK_BACK]
            yield from self._sudden(column, _median(guides) * period.days)
            if column:
                yield from self._sudden_overall(column)

    def _gaps(self) -> Iterator[Query]:
        for earlier, later in pairwise(self.periods):
            if (later.first - earlier.last).days > 1:
                gap = Period(earlier.last + timedelta(1), later.first - timedelta(1))
                yield Query("missing", None, self.basis, gap, np.nan, np.nan)

    def _sudden(self, column: int, usual: Floats) -> Iterator[Query]:
        """Each district against its own recent past, allowing for what all districts did."""
        counts = self.counts[:, column]
        change = (counts / usual)[usual >= _FEWEST_EXPECTED]
        change = change[change > 0]
        expected = usual * (np.median(change) if len(change) >= _FEWEST_FOR_A_LEVEL else 1)
        is_beyond_chance = np.abs(counts - expected) > _BEYOND_CHANCE * np.sqrt(np.maximum(counts, expected))
        is_comparable = is_beyond_chance & (column > 0)  # the first period has nothing to fall or jump from
        found = {
            "zero": (counts == 0) & (expected >= _FEWEST_EXPECTED),
            "fall": is_comparable & (counts > 0) & (counts * _SUDDEN < expected),
            "jump": is_comparable & (counts > expected * _SUDDEN),
        }
        for oddity in ("zero", "fall", "jump"):
            for row in np.flatnonzero(found[oddity]).tolist():
                yield Query(oddity, row, self.basis, self.periods[column], counts[row], expected[row])

    def _sudden_overall(self, column: int) -> Iterator[Query]:
        period = self.periods[column]
        in_both = np.isfinite(self.counts[:, column - 1 : column + 1]).all(axis=1)
        count = float(self.counts[in_both, column].sum())
        expected = float(self.counts[in_both, column - 1].sum()) * period.days / self.periods[column - 1].days
        if abs(count - expected) <= _BEYOND_CHANCE * np.sqrt(count + expected):
            return
        if count * _SUDDEN_OVERALL < expected:
            yield Query("fall", None, self.basis, period, count, expected)
        elif count > expected * _SUDDEN_OVERALL:
            yield Query("jump", None, self.basis, period, count, expected)


def _by_district(reports: Sequence[Reported], areas: Areas) -> Floats:
    counts = np.empty((len(areas), len(reports)))
    for column, report in enumerate(reports):
        counts[:, column] = [report.counts.get(code, np.nan) for code in areas.ids]
    return counts


def unlikely_zeros(areas: Areas, cases: Floats, period: Period | None) -> Iterator[Query]:
    """Districts that notify nobody where their share of the `cases` says that they would. It needs no history."""
    notified = areas.notified_used
    reports = np.isfinite(notified)
    if not reports.any():
        return
    expected = cases * notified[reports].sum() / cases[reports].sum()
    for row in np.flatnonzero((notified == 0) & (expected >= _FEWEST_BY_SUBSET)).tolist():
        yield Query("zero", row, areas.basis_of(row), period, 0, expected[row])


def _median(rows: Floats) -> Floats:
    """NaN for a row that has no figure."""
    median = np.full(len(rows), np.nan)
    has_figures = np.isfinite(rows).any(axis=1)
    median[has_figures] = np.nanmedian(rows[has_figures], axis=1)
    return median
