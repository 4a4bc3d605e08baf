"""What an edit in the weight editor does: to SUBsET's split, to the final estimate, and to the fit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.burden.explain import cases_moved, notifications_misplaced
from tbmodel.models.burden.inputs import BurdenInputs
from tbmodel.models.burden.scenario import Scenario
from tbmodel.models.burden.spreads import Spreads
from tbmodel.models.burden.subset import district_cases
from tbmodel.models.shared.areas import PER
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.project import Project
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.shading import Shading, about, quick_rate_shading
from tbmodel.results.measures import district_measures, named
from tbmodel.results.scales import change_scale
from tbmodel.results.scope import Scope

View = Literal["split", "final", "split_change", "change"]


def editable_estimates(project: Project) -> Estimates:
    """The project's own estimates if relative risks move them, and otherwise SUBsET's."""
    estimates = estimates_of(project)
    return estimates if estimates.inputs else estimates_of(project, "subset")


def views_of(estimates: Estimates) -> dict[View, str]:
    """What the map can show. SUBsET's split comes first, since it is what a relative risk moves."""
    if not _is_updated(estimates):
        return {"final": _("Rate"), "change": _("Change")}
    return {"split": _("SUBsET's split"), "split_change": _("Change"), "final": _("Final estimate")}


def _is_updated(estimates: Estimates) -> bool:
    return "detection" in estimates.assumed


@dataclass(frozen=True, eq=False)
class Change:
    """The present scenario against a `reference` scenario called `name`."""

    estimates: Estimates
    reference: Scenario
    name: str

    @property
    def _inputs(self) -> BurdenInputs:
        return self.estimates.project.inputs

    @cached_property
    def _before(self) -> Estimates:
        """With no edit to the scenario, what has changed is the spreads, if anything."""
        project = self.estimates.project
        if project.decisions.scenario == self.reference:
            return type(self.estimates)(project.deciding(spreads=Spreads()))
        return self.estimates.under(self.reference)

    @cached_property
    def _split(self) -> Floats:
        return district_cases(self._inputs)

    @cached_property
    def _split_before(self) -> Floats:
        return district_cases(self._before.project.inputs)

    @property
    def is_updated(self) -> bool:
        """Whether the final estimate is something more than SUBsET's split."""
        return _is_updated(self.estimates)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        cases = self.estimates.model.cases()
        before = self._before.model.cases()
        return {
            "moved": cases - before,
            "change": cases / before - 1,
            "split": self._split,
            "split_moved": self._split - self._split_before,
            "split_change": self._split / self._split_before - 1,
        }

    @property
    def has_moved_cases(self) -> bool:
        return not np.allclose([self._columns["moved"], self._columns["split_moved"]], 0, atol=1e-6)

    def movers(self, scope: Scope, first: int | None = None, most: int | None = None) -> pd.DataFrame:
        """The districts in `scope`: the one at `first`, then those that moved most, then the largest.

        Point estimates only, which need no draws: what `moved` in people and its `change`, also for the `split`.
        """
        areas = self.estimates.areas
        rows = np.array(scope.rows(areas))
        moved = np.abs(self._columns["split_moved"]).round(6)
        moved_in_the_end = np.abs(self._columns["moved"]).round(6)
        order = np.lexsort((-self._split[rows], -moved_in_the_end[rows], -moved[rows], rows != first))
        shown = rows[order][:most]
        names = {"area_id": [areas.ids[row] for row in shown], "area_name": [areas.names[row] for row in shown]}
        figures = {name: values[shown] for name, values in self._columns.items()}
        return pd.DataFrame(names | figures, index=shown)

    def shading(self, view: View) -> Shading:
        """Every view also says where cases moved, since a move may be too small to change a district's class."""
        if view == "final":
            shading = quick_rate_shading(self.estimates)
        elif view == "split":
            shading = self._split_shading()
        else:
            shading = self._change_shading(view)
        return replace(shading, moved=self._moved(view), about=about(self.estimates))

    def _moved(self, view: View) -> Floats:
        """The cases that the sentence counts."""
        if view == "final" or self.estimates.project.decisions.scenario == self.reference:
            return self.estimates.model.cases() - self._before.model.cases()
        return self._split - self._split_before

    def _split_shading(self) -> Shading:
        people = self._inputs.areas.population.array / PER
        baseline = self.estimates.under(Scenario()).project.inputs
        measure = named("rate", district_measures())
        title = _("SUBsET's split, per 100,000 a year")
        rates = self._split / people
        scale = measure.scale(district_cases(baseline) / people)
        texts = list(map(measure.unit.write, rates.tolist()))
        return Shading(title, rates, scale, texts, self.estimates.provenance.is_illustrative)

    def _change_shading(self, column: str) -> Shading:
        title = _("Change in SUBsET's split against {reference}", reference=self.name)
        changes = self._columns[column]
        texts = [formats.change(change) for change in changes.tolist()]
        return Shading(title, changes, change_scale(), texts, self.estimates.provenance.is_illustrative)

    def sentence(self) -> str:
        if self.estimates.project.decisions.scenario == self.reference:
            return self._spreads_sentence()
        before = self._before.model.cases()
        after = self.estimates.model.cases()
        if not np.isclose(before.sum(), after.sum()):
            return _(
                "The total is {change} against {reference}: about {n} people a year.",
                change=formats.change(after.sum() / before.sum() - 1),
                reference=self.name,
                n=formats.estimate(after.sum()),
            )
        if np.allclose(self._split_before, self._split):
            return _("No cases move. A risk moves cases only between districts that differ in that factor.")
        moved = formats.estimate(cases_moved(before, after))
        if not self.is_updated:
            return _(
                "Against {reference}, about {n} cases a year move between districts.", reference=self.name, n=moved
            )
        return _(
            "Against {reference}, about {split} cases a year move in SUBsET's split, and {n} in the final estimate.",
            reference=self.name,
            split=formats.estimate(cases_moved(self._split_before, self._split)),
            n=moved,
        )

    def district_sentence(self, row: int) -> str:
        """What the edits do to one district."""
        district = {name: values[row] for name, values in self._columns.items()}
        words = {"place": self.estimates.areas.names[row], "n": formats.people(self.estimates.model.cases()[row])}
        if self.estimates.project.decisions.scenario == self.reference:
            return _("About {n} people fall ill each year in {place}. Move a slider to see that change.", **words)
        words |= {"change": formats.change(district["change"]), "reference": self.name}
        if not self.is_updated:
            return _("About {n} people fall ill each year in {place}: {change} against {reference}.", **words)
        return _(
            "About {n} people fall ill each year in {place}: {change} against {reference} ({split} in SUBsET's split).",
            split=formats.change(district["split_change"]),
            **words,
        )

    def _spreads_sentence(self) -> str:
        moved = cases_moved(self._before.model.cases(), self.estimates.model.cases())
        if moved < 1 and not self.estimates.project.baseline.factors:
            return _("Add a risk factor to see how it shifts the burden between districts.")
        if moved < 1:
            return _("Move a slider to see how the burden shifts between districts.")
        return _("Against the usual spreads, about {n} cases a year move between districts.", n=formats.estimate(moved))

    def remark(self) -> str:
        """That a region's total is fixed, and whether the edit fits the notifications better."""
        fixed = _("A relative risk only moves cases within a region; each region's total is fixed.")
        now = notifications_misplaced(self._inputs)
        if np.isnan(now):
            return fixed
        before = notifications_misplaced(self._before.project.inputs)
        shares = {"now": formats.fine_percent(now), "before": formats.fine_percent(before)}
        if shares["now"] == shares["before"]:
            fit = _("SUBsET's split and the notifications disagree on where {now} of patients are.", **shares)
        elif now < before:
            fit = _("This fits the notifications better: they disagree on {now} of patients, not {before}.", **shares)
        else:
            fit = _("This fits the notifications worse: they disagree on {now} of patients, not {before}.", **shares)
        return f"{fit} {fixed}"
