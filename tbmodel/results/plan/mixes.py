"""The mix of activities for a project's targets and for its budget, and what the chosen mix gives."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tbmodel.common.faults import plan as faults
from tbmodel.common.problems import InputError
from tbmodel.models.plan.costs import Kind, Rule
from tbmodel.models.plan.gaps import Gaps
from tbmodel.models.plan.mix import Funded, Optimiser
from tbmodel.models.plan.offers import MOST_OUTREACH, OUTCOMES, Outcome, ratio
from tbmodel.models.plan.situation import Situation, ranged
from tbmodel.models.plan.work import OWN_SHARES
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.project import Project
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.plan.activities import Titled, activities_of
from tbmodel.results.plan.assumptions import Assumptions
from tbmodel.results.plan.titles import rule_title

_SHORT = 0.01  # people
MAIN_OUTCOMES = ("found", "cost", "deaths_averted")
_NEEDS_NOTIFICATIONS = (Rule.TARGETS, Rule.MOST_FOUND, Rule.FEWEST_DEATHS, Rule.MISSED)


@dataclass(frozen=True, eq=False)
class Summed:
    """The outcomes in one place. Each range comes from summed draws."""

    districts: pd.DataFrame  # indexed by position
    activities: pd.DataFrame
    total: pd.Series


@dataclass(frozen=True, eq=False)
class Mixes:
    """Amounts are for one year at full scale, when the burden is `burden` × today's."""

    project: Project
    estimates: Estimates
    assumptions: Assumptions
    gaps: Gaps
    burden: float
    _by_rule: dict[Rule, Funded] = field(default_factory=dict, init=False, repr=False)

    @cached_property
    def activities(self) -> list[Titled]:
        return activities_of(self.project, self.estimates.areas, self.assumptions.values["adult_share"])

    @cached_property
    def situation(self) -> Situation:
        self.require_possible()
        areas = self.estimates.areas
        shares = {name: np.full(len(areas), self.assumptions.values[name]) for name in OWN_SHARES}
        for code, own in self.project.decisions.work.own_shares.items():
            for name in own.keys() & shares.keys() if code in areas.position else ():
                shares[name][areas.position[code]] = own[name]
        return Situation(
            model=self.estimates.model,
            activities=tuple(titled.activity for titled in self.activities),
            given=self.assumptions.parameters,
            spreads=self.assumptions.spreads,
            own_shares=tuple(tuple(shares[name].tolist()) for name in OWN_SHARES),
            burden=self.burden,
            seed=self.project.decisions.sampling.seed,
        )

    @cached_property
    def fixed(self) -> Floats:
        """The coverages that the user has fixed, and NaN for the others."""
        work = self.project.decisions.work
        keys = [activity.key for activity in self.situation.activities]
        fixed = np.full((len(keys), len(self.estimates.areas)), np.nan)
        for row, code in enumerate(self.estimates.areas.ids if work.fixed else ()):
            own = work.fixed_in(code)
            fixed[:, row] = [own.get(key, np.nan) for key in keys]
        return fixed

    @cached_property
    def would_harm(self) -> NDArray[np.bool_]:
        """Where an activity would treat more people falsely than truly. It is then used only if the user fixes it."""
        offer = self.situation.offer
        return np.asarray((offer.false_positives > offer.diagnosed) & (offer.pool > 0))

    @cached_property
    def optimiser(self) -> Optimiser:
        is_outreach = np.array([[activity.kind is Kind.OUTREACH] for activity in self.situation.activities])
        fixed = np.minimum(self.fixed, np.where(is_outreach, MOST_OUTREACH, 1))
        proposed_at_most = np.where(is_outreach, MOST_OUTREACH, self.assumptions.values["reach"])
        proposed_at_most = np.where(self.would_harm, 0, proposed_at_most)
        least = np.nan_to_num(fixed)
        most = np.where(np.isnan(fixed), proposed_at_most, fixed)
        return Optimiser(self.situation.offer, least, most, self.gaps.net_missed * self.burden)

    @cached_property
    def extra(self) -> Floats:
        """The people whom each district's target asks for."""
        return np.nan_to_num(self.gaps.districts.value) * self.burden

    @cached_property
    def needed(self) -> Floats:
        """The cheapest mix that reaches the targets."""
        return self.optimiser.for_targets(self.extra)

    @cached_property
    def unmet(self) -> Floats:
        """The people whom each district's target asks for and the activities cannot find, with every fraction."""
        unmet: Floats = np.maximum(self.extra - self.optimiser.found(self.needed), 0)
        return unmet

    @cached_property
    def funded(self) -> Funded | None:
        """The budget's mix, if there is a budget."""
        costs = self.project.decisions.costs
        return self.under(costs.rule) if costs.budget else None

    @property
    def chosen(self) -> Floats:
        """The plan's mix: the budget's if there is one, and otherwise the targets'."""
        return self.funded.mix if self.funded else self.needed

    def require_possible(self) -> None:
        """Raises InputError if there is no activity, or if the floors are more than the budget."""
        if not self.activities:
            raise InputError(faults.no_risk_groups())
        costs = self.project.decisions.costs
        floors = costs.floor * len(self.estimates.areas)
        if costs.budget and floors > costs.budget * (1 + 1e-12):
            raise InputError(faults.floor_above_budget(floors))

    def under(self, rule: Rule) -> Funded:
        """The budget shared by one rule. The allocation is NaN if the rule needs notifications and there are none."""
        if rule not in self._by_rule:
            self._by_rule[rule] = self._shared(rule)
        return self._by_rule[rule]

    def _shared(self, rule: Rule) -> Funded:
        costs = self.project.decisions.costs
        optimiser = self.optimiser
        table = self.estimates.districts
        if rule in _NEEDS_NOTIFICATIONS and table["missed"].isna().all():
            return Funded(optimiser.least, np.full(len(table), np.nan))
        if rule is Rule.TARGETS:
            return optimiser.for_budget(costs.budget, costs.floor, first=self.needed)
        if rule is Rule.MOST_FOUND:
            return optimiser.for_budget(costs.budget, costs.floor)
        if rule is Rule.FEWEST_DEATHS:
            return optimiser.for_budget(costs.budget, costs.floor, worth=optimiser.deaths_worth)
        column = {Rule.POPULATION: "population", Rule.BURDEN: "cases", Rule.MISSED: "missed"}[rule]
        return optimiser.in_proportion(costs.budget, costs.floor, table[column].fillna(0).to_numpy())

    def amounts(self, mix: Floats) -> dict[str, Floats]:
        """Every outcome of a mix, as activities × districts."""
        outcome = Outcome(self.situation.offer, mix)
        return {name: outcome.amount(name) for name in OUTCOMES}

    @cached_property
    def does_harm(self) -> NDArray[np.bool_]:
        """Where the user has fixed an activity that treats more people falsely than truly."""
        amounts = self.amounts(self.chosen)
        return amounts["false_positives"] > amounts["diagnosed"]

    @cached_property
    def held_back(self) -> NDArray[np.bool_]:
        """Where a target needs an activity that is not proposed, because of the harm that it would do."""
        return self.would_harm & np.isnan(self.fixed) & (self.unmet > _SHORT)

    def by_district(self, mix: Floats) -> pd.DataFrame:
        """Point estimates for every district. They are NaN for one without notifications."""
        amounts = self.amounts(mix)
        sums = np.array([amount.sum(axis=0) for amount in amounts.values()])
        return pd.DataFrame(np.where(self._is_known, sums, np.nan).T, columns=list(amounts))

    @cached_property
    def _is_known(self) -> NDArray[np.bool_]:
        return np.asarray(self.estimates.districts["missed"].notna())

    def headline(self, rows: Sequence[int]) -> Summed:
        """Like `summed`, but quick: only the total deaths averted have a range."""
        positions = np.array(rows)
        points = _sums({name: amount[:, positions] for name, amount in self.amounts(self.chosen).items()}, 1)
        total = ranged(_sums(points, 0), {"deaths_averted": self.situation.drawn_deaths(self.chosen, positions)})
        activities = self._activity_columns(1) | {"coverage": self._mean_coverage(positions)} | points
        districts = self.by_district(self.chosen).iloc[positions]
        return Summed(districts, pd.DataFrame(activities), pd.Series(total, dtype=float))

    def summed(self, rows: Sequence[int], names: Sequence[str] = OUTCOMES) -> Summed:
        """The chosen mix in some districts. Only the outcomes in `names` get ranges, which take time."""
        positions = np.array(rows)
        points = {name: amount[:, positions] for name, amount in self.amounts(self.chosen).items()}
        district_draws: dict[str, list[Floats]] = {name: [] for name in names}
        activity_draws: dict[str, Floats] = {}
        for block in self.situation.drawn(self.chosen, positions, names):
            for name, draws in block.items():
                district_draws[name].append(draws.sum(axis=0))
                activity_draws[name] = activity_draws.get(name, 0) + draws.sum(axis=1)
        districts = ranged(_sums(points, 0), {name: np.concatenate(draws) for name, draws in district_draws.items()})
        activities = ranged(_sums(points, 1), activity_draws)
        total = ranged(_sums(_sums(points, 1), 0), _sums(activity_draws, 0))
        is_known = pd.Series(self._is_known[positions], positions)
        return Summed(
            pd.DataFrame(districts, positions).where(is_known, axis=0),
            pd.DataFrame(self._activity_columns(1) | {"coverage": self._mean_coverage(positions)} | activities),
            pd.Series(total, dtype=float),
        )

    def _mean_coverage(self, rows: Integers) -> Floats:
        """Weighted by the people screened or, for an activity that screens nobody, by those whom it could find."""
        offer = self.situation.offer
        people = np.where(offer.screened[:, rows] > 0, offer.screened[:, rows], offer.pool[:, rows])
        return ratio((people * self.chosen[:, rows]).sum(axis=1), people.sum(axis=1))

    def _activity_columns(self, times: int) -> dict[str, list[str]]:
        return {
            "activity": [titled.activity.key for titled in self.activities] * times,
            "activity_name": [titled.title for titled in self.activities] * times,
            "kind": [titled.activity.kind.value for titled in self.activities] * times,
        }

    def detailed(self, rows: Sequence[int]) -> pd.DataFrame:
        """One row for each district and activity, with every range. The index is the district's position."""
        positions = np.array(rows)
        points = self.amounts(self.chosen)
        parts = []
        done = 0
        for block in self.situation.drawn(self.chosen, positions, OUTCOMES):
            inside = positions[done : done + block["found"].shape[1]]
            done += len(inside)
            columns = ranged({name: amount[:, inside] for name, amount in points.items()}, block)
            parts.append(pd.DataFrame({name: values.T.ravel() for name, values in columns.items()}))
        index = positions.repeat(len(self.activities))
        names = self.estimates.districts.loc[index, ["area_id", "area_name", "province"]]
        coverage = {
            "coverage": self.chosen[:, positions].T.ravel(),
            "is_fixed": ~np.isnan(self.fixed[:, positions].T.ravel()),
        }
        about = pd.DataFrame(self._activity_columns(len(positions)) | coverage)
        table = pd.concat([names.reset_index(drop=True), about, pd.concat(parts, ignore_index=True)], axis=1)
        return table.set_axis(index)

    def rules_compared(self) -> pd.DataFrame:
        """What the whole country's budget gives under each rule."""
        costs = self.project.decisions.costs
        rows = []
        for rule in Rule:
            funded = self.under(rule)
            total = self.by_district(funded.mix).sum(min_count=1)
            rows.append(
                {
                    "rule": rule_title(rule),
                    "found": total["found"],
                    "deaths_averted": total["deaths_averted"],
                    "cost_per_person": costs.budget / total["found"] if total["found"] > 0 else np.nan,
                    "districts_above_floor": int((funded.allocation > costs.floor + 0.005).sum()),
                }
            )
        return pd.DataFrame(rows)

    def curve(self, rows: Sequence[int], *, within_targets: bool = False) -> pd.DataFrame:
        """The most people that each sum of money can find in some districts, with or without passing their targets."""
        optimiser = (
            replace(self.optimiser, most=np.maximum(self.needed, self.optimiser.least))
            if within_targets
            else self.optimiser
        )
        costs, found = optimiser.curve(np.array(rows))
        return pd.DataFrame({"cost": costs, "found": found})

    def as_proposed(self) -> "Mixes":
        """The same, with nothing fixed by the user."""
        work = replace(self.project.decisions.work, fixed={})
        return replace(self, project=self.project.deciding(work=work))


def _sums(amounts: dict[str, Floats], axis: int) -> dict[str, Floats]:
    return {name: amount.sum(axis=axis) for name, amount in amounts.items()}
