"""A project's notifications over time: each district's trend, and the figures to query or set aside."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _, ngettext
from tbmodel.models.burden.history import History, Period, SetAside
from tbmodel.models.burden.subset import district_cases
from tbmodel.models.burden.trends import Query, Trend, unlikely_zeros
from tbmodel.models.shared.areas import BASES, Areas, Basis
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.project import Project


class Point(NamedTuple):
    """One period of a district's trend. `people` is NaN if it was not reported, or was set aside."""

    title: str
    people: float


class Queried(NamedTuple):
    """A figure that an analyst would query. `aside` is what sets it aside, if that can be done."""

    row: int | None
    place: str
    sentence: str
    is_in_use: bool
    aside: SetAside | None


@lru_cache(maxsize=16)
def _trend(history: History, areas: Areas, basis: Basis, set_aside: tuple[SetAside, ...]) -> Trend:
    return Trend.of(history, areas, basis, set_aside)


@lru_cache(maxsize=16)
def _trend_queries(trend: Trend) -> list[Query]:
    return list(trend.queries())


@dataclass(frozen=True, eq=False)
class Notifications:
    project: Project

    @property
    def _areas(self) -> Areas:
        return self.project.baseline.areas

    @property
    def _year(self) -> int | None:
        return self.project.baseline.year

    @cached_property
    def _by_basis(self) -> dict[Basis, Trend]:
        set_aside = self.project.decisions.set_aside
        return {basis: _trend(self.project.history, self._areas, basis, set_aside) for basis in BASES}

    def trend(self, row: int) -> list[Point]:
        """By year where there are two whole years or more, and otherwise by the periods that the files had."""
        trend = self._by_basis[self._areas.basis_of(row)]
        if len(trend.by_year) > 1:
            years = range(min(trend.by_year), max(trend.by_year) + 1)
            return [Point(str(year), trend.by_year[year][row] if year in trend.by_year else np.nan) for year in years]
        return [Point(period_title(period), trend.counts[row, column]) for column, period in enumerate(trend.periods)]

    def rate_change(self) -> Floats:
        """Each district's notification rate in the year of the estimates, against the year before; NaN if unknown."""
        areas = self.project.inputs.areas
        if self._year is None:
            return np.full(len(areas), np.nan)
        unknown = np.full(len(areas), np.nan)
        by_facility = self._by_basis["facility"].by_year.get(self._year - 1, unknown)
        by_home = self._by_basis["domicile"].by_year.get(self._year - 1, unknown)
        before = np.where(areas.is_by_facility, by_facility, by_home)
        people_then = self.project.history.populations.get(self._year - 1, {})
        people_now = areas.population.array
        growth = people_now / [people_then.get(code) or now for code, now in zip(areas.ids, people_now, strict=True)]
        change: Floats = areas.notified_used / np.where(before > 0, before, np.nan) / growth - 1
        return change

    @cached_property
    def _found(self) -> list[Query]:
        """Those that touch the estimates come first, then the latest."""
        found = [query for trend in self._by_basis.values() for query in _trend_queries(trend)]
        zeros = {(query.row, query.basis) for query in found if query.oddity == "zero" and self._is_in_use(query)}
        inputs = self.project.inputs
        period = Period.of_year(self._year) if self._year else None
        for query in unlikely_zeros(inputs.areas, district_cases(inputs), period):
            if (query.row, query.basis) not in zeros:
                found.append(query)
        found.sort(key=lambda query: (self._is_in_use(query), query.period.last.toordinal() if query.period else 0))
        return found[::-1]

    def _is_in_use(self, query: Query) -> bool:
        if query.period is not None and query.period.year != self._year:
            return False
        if query.row is None:
            return True
        areas = self.project.inputs.areas
        return areas.basis_of(query.row) == query.basis and bool(np.isfinite(areas.notified_used[query.row]))

    def queries(self, rows: list[int], most: int) -> tuple[list[Queried], int]:
        """The first `most` queries about some districts, and how many there are."""
        wanted = {*rows, None} if len(rows) > 1 else set(rows)
        found = [query for query in self._found if query.row in wanted]
        return [self._queried(query) for query in found[:most]], len(found)

    def _queried(self, query: Query) -> Queried:
        aside = None
        if query.row is not None and query.oddity != "missing":
            aside = self._aside(query.row, query.basis, query.period)
        return Queried(query.row, self._place(query), _query_sentence(query), self._is_in_use(query), aside)

    def _place(self, query: Query) -> str:
        """With the way of counting, where two queries could otherwise read the same."""
        place = _("All districts") if query.row is None else self._areas.names[query.row]
        if all(other.basis == query.basis for other in self._found):
            return place
        counted = _("by facility") if query.basis == "facility" else _("by home address")
        return f"{place} ({counted})"

    def _aside(self, row: int, basis: Basis, period: Period | None) -> SetAside:
        figure = float(self._areas.notified(basis)[row])
        is_in_use = np.isfinite(figure) and (period is None or period.year == self._year)
        return SetAside(self._areas.ids[row], basis, period, "", figure if is_in_use else None)

    def figure_in_use(self, row: int) -> SetAside | None:
        """What sets aside the figure that a district's estimate rests on, whether or not it was queried."""
        areas = self.project.inputs.areas
        if np.isnan(areas.notified_used[row]):
            return None
        return self._aside(row, areas.basis_of(row), Period.of_year(self._year) if self._year else None)

    def caveats(self) -> list[str]:
        caveats = []
        in_use = [query for query in self._found if self._is_in_use(query)]
        rows = dict.fromkeys(query.row for query in in_use if query.row is not None)
        if rows:
            caveats.append(
                ngettext(
                    "The notifications of {n} district need checking: {names}. The Notifications tab of the burden map "
                    "says why, and can set a figure aside.",
                    "The notifications of {n} districts need checking: {names}. The Notifications tab of the burden "
                    "map says why, and can set a figure aside.",
                    len(rows),
                    names=formats.listing(self._areas.names[row] for row in rows),
                )
            )
        caveats += [f"{_('All districts')}: {_query_sentence(query)}" for query in in_use if query.row is None]
        set_aside = [item for item in self.project.decisions.set_aside if item.applies_to(self._areas)]
        if set_aside:
            figures = formats.listing(f"{self.title(item)} ({item.reason})" for item in set_aside)
            caveats.append(_("These notifications were set aside: {figures}.", figures=figures))
        return caveats

    def title(self, item: SetAside) -> str:
        """The district and period of a figure."""
        row = self._areas.position.get(item.area_id)
        name = item.area_id if row is None else self._areas.names[row]
        return f"{name}, {period_title(item.period)}" if item.period else name


def setting_aside(project: Project, item: SetAside, reason: str) -> Project:
    """The project with one more figure set aside."""
    if not reason.strip():
        raise InputError(_("Give a reason for setting the figure aside. It goes into the log."))
    return project.deciding(set_aside=(*project.decisions.set_aside, replace(item, reason=reason.strip())))


def bringing_back(project: Project, item: SetAside) -> Project:
    return project.deciding(set_aside=tuple(other for other in project.decisions.set_aside if other != item))


def period_title(period: Period) -> str:
    """A year, a month, a run of months, or two dates."""
    if period == Period.of_year(period.first.year):
        return str(period.first.year)
    is_whole_months = period.first.day == 1 and (period.last + timedelta(1)).day == 1
    written = formats.month if is_whole_months else formats.day
    first = written(period.first)
    last = written(period.last)
    return first if first == last else f"{first} – {last}"


def _query_sentence(query: Query) -> str:
    when = period_title(query.period) if query.period else _("the year")
    if query.oddity == "missing":
        return _("No report for {period}.", period=when)
    figures = {"period": when, "n": formats.count(query.count), "expected": formats.people(query.expected)}
    if query.oddity == "zero":
        return _(
            "Nobody was notified in {period}, where about {expected} were expected. Is a report missing?", **figures
        )
    if query.oddity == "fall":
        return _("A sudden fall to {n} in {period}, where about {expected} were expected.", **figures)
    return _("A sudden jump to {n} in {period}, where about {expected} were expected.", **figures)
