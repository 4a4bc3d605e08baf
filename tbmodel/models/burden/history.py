"""Every period's notifications that the files had, and not only the year that the estimates use."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from tbmodel.common.faults import burden as faults
from tbmodel.common.problems import InputError
from tbmodel.models.shared.areas import Areas, Basis, Column

DAYS_IN_A_WHOLE_YEAR = 360  # 52 weeks count as a year


@dataclass(frozen=True, order=True)
class Period:
    """A span of days. Both ends are inside it."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise InputError(faults.period_ends_before_it_starts())

    @classmethod
    def of_year(cls, year: int) -> "Period":
        return cls(date(year, 1, 1), date(year, 12, 31))

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def year(self) -> int:
        """The year that its middle is in."""
        return (self.first + (self.last - self.first) / 2).year

    @property
    def is_a_year(self) -> bool:
        return self.days >= DAYS_IN_A_WHOLE_YEAR

    def contains(self, other: "Period") -> bool:
        return self.first <= other.first and other.last <= self.last

    def overlaps(self, other: "Period") -> bool:
        return self.first <= other.last and other.first <= self.last


@dataclass(frozen=True)
class Reported:
    """One period's notifications, by district code. A district that is absent did not report."""

    period: Period
    basis: Basis
    counts: Mapping[str, float]


@dataclass(frozen=True)
class History:
    """`reports` are in order of time, and those of one basis do not overlap."""

    reports: tuple[Reported, ...] = ()
    populations: Mapping[int, Mapping[str, float]] = field(default_factory=dict)  # year → district code → people

    def __hash__(self) -> int:
        """By its periods alone, which is quick. Equal histories still have equal hashes."""
        return hash(tuple((report.period, report.basis) for report in self.reports))

    def of_basis(self, basis: Basis) -> list[Reported]:
        return [report for report in self.reports if report.basis == basis]

    def without(self, set_aside: Sequence["SetAside"], areas: Areas) -> "History":
        """The figures that were set aside become not reported."""
        in_force = [item for item in set_aside if item.applies_to(areas)]
        reports = []
        for report in self.reports:
            doubted = {item.area_id for item in in_force if item.covers(report)}
            believed = {code: count for code, count in report.counts.items() if code not in doubted}
            reports.append(replace(report, counts=believed) if doubted else report)
        return replace(self, reports=tuple(reports))

    def updated(self, newer: "History") -> "History":
        """Both histories together. Where they cover the same days, the newer one's districts replace the older's."""
        reports = list(self.reports)
        for report in newer.reports:
            reports = _with_report(reports, report)
        populations = {year: dict(people) for year, people in self.populations.items()}
        for year, people in newer.populations.items():
            populations.setdefault(year, {}).update(people)
        reports.sort(key=lambda report: (report.period, report.basis))
        return History(tuple(reports), populations)


def _with_report(reports: list[Reported], new: Reported) -> list[Reported]:
    kept = []
    counts = dict(new.counts)
    for old in reports:
        if old.basis != new.basis or not old.period.overlaps(new.period):
            kept.append(old)
        elif old.period == new.period:
            counts = {**old.counts, **counts}
    return [*kept, Reported(new.period, new.basis, counts)]


@dataclass(frozen=True)
class SetAside:
    """A district's figure that the analyst does not believe. It stays in the data, and counts as not reported."""

    area_id: str
    basis: Basis
    period: Period | None  # None if the data have no year
    reason: str
    figure_in_use: float | None = None  # the year's figure that this one is part of, if the estimates use it

    def covers(self, report: Reported) -> bool:
        return report.basis == self.basis and self.period is not None and self.period.contains(report.period)

    def applies_to(self, areas: Areas) -> bool:
        """Not once its district is gone, or its figure has been replaced by another."""
        if self.area_id not in areas.position:
            return False
        return self.figure_in_use in (None, areas.notified(self.basis)[areas.position[self.area_id]])


def without_set_aside(areas: Areas, set_aside: Sequence[SetAside]) -> Areas:
    """A figure that has since been replaced by another is no longer set aside."""
    doubted = {(item.area_id, item.basis, item.figure_in_use) for item in set_aside}

    def believed(basis: Basis) -> Column | None:
        column = areas.notified_column(basis)
        if column is None:
            return None
        figures = zip(areas.ids, column.values, strict=True)
        return replace(column, values=tuple(None if (code, basis, n) in doubted else n for code, n in figures))

    return replace(areas, notified_facility=believed("facility"), notified_domicile=believed("domicile"))
