"""Who is ahead of the agreed targets, on track or behind."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Provenance
from tbmodel.common.translation import _
from tbmodel.models.burden.history import History
from tbmodel.models.plan.offers import ratio
from tbmodel.models.plan.progress import Agreed, Status, statuses, year_so_far
from tbmodel.project import Project
from tbmodel.results.burden.shading import Shading
from tbmodel.results.measures import Fact
from tbmodel.results.plan.planning import Planning
from tbmodel.results.scales import Scale
from tbmodel.results.scope import Scope

# Orange against blue, which colour-blind readers tell apart.
_COLOURS = {Status.BEHIND: "#d95f02", Status.ON_TRACK: "#c6dbef", Status.AHEAD: "#2166ac"}


def status_titles() -> dict[str, str]:
    return {
        Status.BEHIND: _("Behind"),
        Status.ON_TRACK: _("On track"),
        Status.AHEAD: _("Ahead"),
        Status.NOT_REPORTED: _("Not reported"),
        Status.NO_TARGET: _("No target"),
    }


def progress_method() -> str:
    return _(
        "Each district is compared with its target only for the months that it has reported. It is behind or ahead "
        "only if chance alone would give such a count less than 1 time in 40. A change in how patients are reported "
        "can look like progress."
    )


def _as_agreed_today(planning: Planning) -> Agreed:
    table = planning.targets[[f"target_{year}" for year in planning.years]]
    rows = table.astype(object).where(table.notna(), None).itertuples(index=False, name=None)
    targets = dict(zip(planning.estimates.areas.ids, rows, strict=True))
    return Agreed(datetime.now(UTC).date(), planning.years[0], targets)


def agreeing(project: Project) -> Project:
    """The project with its present targets kept as the agreed ones."""
    return project.deciding(agreed=_as_agreed_today(Planning(project)))


def with_later_notifications(project: Project, later: History) -> Project:
    """The targets are agreed first, if they were not. Raises InputError if no period is in the plan's years."""
    agreed = project if project.decisions.agreed else agreeing(project)
    Progress(Planning(replace(agreed, history=later))).require_reports()
    return replace(agreed, history=project.history.updated(later))


@dataclass(frozen=True, eq=False)
class Progress:
    planning: Planning

    @cached_property
    def agreed(self) -> Agreed:
        """The agreed targets or, until there are some, the present ones."""
        return self.planning.project.decisions.agreed or _as_agreed_today(self.planning)

    @cached_property
    def _targets(self) -> pd.DataFrame:
        return _by_year(self.agreed).reindex(self.planning.estimates.areas.ids)

    @property
    def has_moved(self) -> bool:
        """Whether the plan's targets are no longer those that were agreed."""
        present = _by_year(_as_agreed_today(self.planning))
        same_years = present.columns.equals(self._targets.columns)
        return not (same_years and np.allclose(present, self._targets, rtol=1e-6, atol=0.5, equal_nan=True))

    @cached_property
    def years(self) -> list[int]:
        """The plan's years for which anything is reported."""
        reported: set[int] = set()
        for report in self.planning.project.history.reports:
            if report.counts:
                reported.update(range(report.period.first.year, report.period.last.year + 1))
        return [year for year in self._targets.columns if year in reported]

    def require_reports(self) -> None:
        if not self.years:
            years = self._targets.columns
            raise InputError(
                _(
                    "There are no notifications for the plan's years, {first} to {last}. Check the file's periods, "
                    "and the first year of the plan.",
                    first=years[0],
                    last=years[-1],
                )
            )

    def in_year(self, scope: Scope, year: int) -> pd.DataFrame:
        """The place's districts, the furthest behind first. The index is their positions."""
        planning = self.planning
        so_far = year_so_far(planning.history, planning.estimates.areas.ids, planning.by_home, year)
        target = self._targets[year].to_numpy()
        expected = np.where(so_far.share_of_year > 0, target * so_far.share_of_year, np.nan)
        table = planning.estimates.districts[["area_id", "area_name", "province"]].assign(
            year=year,
            status=[status.value for status in statuses(so_far.notified, expected)],
            months_reported=12 * so_far.share_of_year,
            notified=so_far.notified,
            expected=expected,
            difference=so_far.notified - expected,
            achieved=ratio(so_far.notified, expected, np.nan),
            target=target,
            is_other_basis=so_far.is_other_basis > 0,
        )
        return table.iloc[scope.rows(planning.estimates.areas)].sort_values("difference", kind="stable")

    def table(self, scope: Scope) -> pd.DataFrame:
        """The table that scripts get: one row for each district and reported year."""
        self.require_reports()
        table = pd.concat([self.in_year(scope, year) for year in self.years], ignore_index=True)
        return table.assign(label=self.planning.provenance.label.value)

    def sentence(self, scope: Scope, year: int) -> str:
        table = self.in_year(scope, year)
        compared = table.dropna(subset="expected")
        place = scope.title(self.planning.estimates.areas, self.planning.project.title)
        if compared.empty:
            return _("{place} has nothing to compare with a target for {year}.", place=place, year=year)
        figures = {
            "place": place,
            "year": year,
            "notified": formats.count(compared["notified"].sum()),
            "expected": formats.count(compared["expected"].sum()),
        }
        sentence = _(
            "In the months reported of {year}, {place} notified {notified} people against a target of {expected}.",
            **figures,
        )
        if scope.district:
            return f"{sentence} {status_titles()[table['status'].item()]}."
        behind = int((table["status"] == Status.BEHIND).sum())
        return f"{sentence} {_('Districts behind: {n} of {m}.', n=behind, m=formats.count(len(table)))}"

    def counts(self, scope: Scope, year: int) -> list[Fact]:
        """How many districts have each status."""
        found = self.in_year(scope, year)["status"]
        counts = {title: (found == status).sum() for status, title in status_titles().items()}
        if not (found == Status.NO_TARGET).any():
            del counts[status_titles()[Status.NO_TARGET]]
        return [Fact(title, formats.count(count)) for title, count in counts.items()]

    def shading(self, year: int) -> Shading:
        table = self.in_year(Scope(), year).sort_index()
        titles = status_titles()
        values = table["status"].map({status.value: float(index) for index, status in enumerate(_COLOURS)})
        texts = []
        for status, achieved in zip(table["status"], table["achieved"], strict=True):
            share = _("{share} of the target so far", share=formats.percent(achieved))
            texts.append(titles[status] if np.isnan(achieved) else f"{titles[status]}: {share}")
        scale = Scale.of_classes({titles[status]: colour for status, colour in _COLOURS.items()})
        title = _("Against the target for {year}", year=year)
        return Shading(title, values.to_numpy(float), scale, texts, self.planning.provenance.is_illustrative)

    def warnings(self, scope: Scope) -> list[str]:
        warnings = []
        if self.planning.project.decisions.agreed and self.has_moved:
            warnings.append(
                _(
                    "The plan has changed since its targets were agreed on {date}. Progress is against those agreed.",
                    date=formats.day(self.agreed.on),
                )
            )
        table = self.table(scope)
        if mismatched := list(dict.fromkeys(table.loc[table["is_other_basis"], "area_name"])):
            warnings.append(
                _(
                    "In these districts one of the target and the notifications is by home address and the other by "
                    "facility, so they may not compare: {names}.",
                    names=formats.listing(mismatched, 5),
                )
            )
        return warnings

    def provenance(self, scope: Scope) -> Provenance:
        return self.planning.provenance + Provenance(caveats=tuple(self.warnings(scope)))


def _by_year(agreed: Agreed) -> pd.DataFrame:
    table = pd.DataFrame.from_dict(dict(agreed.targets), orient="index", dtype=float)
    return table.set_axis(table.columns + agreed.first_year, axis=1)
