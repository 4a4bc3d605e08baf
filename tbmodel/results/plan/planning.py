"""The one plan, as the page, the command, Python and the workbook all get it."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np
import pandas as pd

from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Label, Provenance
from tbmodel.common.translation import _
from tbmodel.models.burden.history import History
from tbmodel.models.plan.gaps import Gaps, find_gaps, share_of_the_way, yearly_targets
from tbmodel.models.plan.progress import past_growth
from tbmodel.models.plan.yearly import yearly_plan
from tbmodel.models.projection.trend import Outlook
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.project import Project
from tbmodel.results.access.facility_access import FacilityAccess
from tbmodel.results.burden.choice import estimates_of
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.measures import Use, activity_measures, used_in
from tbmodel.results.plan.assumptions import Assumed, Assumptions, names_used_by
from tbmodel.results.plan.mixes import MAIN_OUTCOMES, Mixes, Summed
from tbmodel.results.plan.purchases import priced_purchases, within
from tbmodel.results.plan.trend import PlanTrend, followed_outlook, plan_trend
from tbmodel.results.projection.outlook import can_project, projection_inputs
from tbmodel.results.scope import Scope

By = Literal["area", "activity", "year"]
BYS: tuple[By, ...] = ("area", "activity", "year")

_gaps = lru_cache(maxsize=24)(find_gaps)
_NAMES = ["area_id", "area_name", "province"]
_NOTICEABLE = 0.5  # people


@dataclass(frozen=True, eq=False)
class Planning:
    """The whole country's plan. `plan` gives one place's part of it."""

    project: Project

    @cached_property
    def estimates(self) -> Estimates:
        return estimates_of(self.project)

    @cached_property
    def trend(self) -> PlanTrend:
        return plan_trend(self.project, self.estimates.year)

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions(self.project)

    @property
    def years(self) -> list[int]:
        return list(self.trend.factors)

    @cached_property
    def provenance(self) -> Provenance:
        groups = tuple((group.name, group.source) for group in self.project.decisions.work.risk_groups)
        return self.estimates.provenance + self.trend.provenance + Provenance(groups)

    @cached_property
    def gaps(self) -> Gaps:
        targets = self.project.decisions.targets
        detections = tuple(targets.for_district(code).detection for code in self.estimates.areas.ids)
        return _gaps(self.estimates.model, detections)

    @property
    def is_at_todays_burden(self) -> bool:
        """A budget for other outreach alone keeps the meaning that it had before there were activities."""
        costs = self.project.decisions.costs
        return costs.is_outreach_only and costs.budget > 0

    @cached_property
    def mixes(self) -> Mixes:
        """For the plan's last year, unless it `is_at_todays_burden`."""
        burden = 1.0 if self.is_at_todays_burden else self.trend.factors[self.years[-1]]
        return Mixes(self.project, self.estimates, self.assumptions, self.gaps, burden)

    @cached_property
    def targets(self) -> pd.DataFrame:
        """Every district's estimates and targets, in the order of the areas."""
        estimates = self.estimates.table().drop(columns="label")
        estimates["notified_residents"] = self.estimates.districts["notified_residents"]
        return yearly_targets(estimates, self.project.decisions.targets, self.gaps, self.trend.factors)

    @cached_property
    def districts(self) -> pd.DataFrame:
        """The targets, with what they cost and how hard they are."""
        table = self.targets
        mixes = self.mixes
        needed = mixes.by_district(mixes.needed)
        short = mixes.extra - needed["found"]
        columns = {
            "care_cost": table["notified"] * mixes.burden * mixes.situation.districts.care_cost[:, 0],
            "extra_cost": needed["cost"],
            "beyond_reach": short.mask(short < _NOTICEABLE, 0),
            **self._growth(),
            "above_cases": self._why_above_cases(),
        }
        if mixes.funded:
            columns["allocation"] = mixes.funded.allocation
        return pd.concat([table, pd.DataFrame(columns)], axis=1)

    @cached_property
    def by_home(self) -> list[bool]:
        """Whether each district's notifications in use are by home address."""
        table = self.estimates.districts
        return list(table["notified"] == table["notified_domicile"])

    @cached_property
    def history(self) -> History:
        """The notifications of every period, without the figures that were set aside."""
        project = self.project
        if project.burden_inputs is None:
            return project.history
        return project.history.without(project.decisions.set_aside, project.baseline.areas)

    def _growth(self) -> dict[str, Floats]:
        table = self.targets
        first_year = self.years[0]
        to_notify = table[f"target_{self.years[-1]}"].to_numpy()
        times_today = to_notify / table["notified"].where(table["notified"] > 0).to_numpy()
        steps = table["target_year"].to_numpy() - first_year + 1
        last_year = self.estimates.year or first_year - 1
        return {
            "times_today": times_today,
            "growth_needed": times_today ** (1 / steps) - 1,
            "growth_past": past_growth(self.history, self.estimates.areas.ids, self.by_home, last_year),
        }

    def _why_above_cases(self) -> list[str]:
        """Why a district must notify more people than fall ill there, and blank if it need not."""
        table = self.targets
        is_above = table["notified"] + table["extra"] > table["cases"] + _NOTICEABLE
        treats_others = table["notified"] > table["notified_residents"] + _NOTICEABLE
        reasons = np.where(treats_others, "treats-neighbours", "notifies-more-than-estimate")
        return [str(reason) for reason in np.where(is_above, reasons, "")]

    @cached_property
    def yearly(self) -> pd.DataFrame:
        """One row for each district and year: the targets, and what reaching them takes. The index is its position."""
        needed = self.mixes.by_district(self.mixes.needed)
        return yearly_plan(self.targets, self.trend.factors, needed, self.mixes.situation)

    def effort(self) -> pd.DataFrame:
        """What the plan's activities add in the whole country, indexed by year. A budget is spent in full each year."""
        amounts = self.mixes.by_district(self.mixes.chosen).fillna(0)
        target_years = self.targets["target_year"].to_numpy()
        rows = {}
        for year, burden in self.trend.factors.items():
            share = share_of_the_way(year, self.years[0], target_years) * burden / self.mixes.burden
            rows[year] = amounts.sum() if self.mixes.funded else amounts.mul(share, axis=0).sum()
        return pd.DataFrame(rows).T.rename_axis("year")

    @cached_property
    def parameters_in_use(self) -> set[str]:
        return names_used_by(self.mixes.situation.activities)

    @property
    def cost_label(self) -> Label:
        return Label.ILLUSTRATIVE if self.assumptions.borrowed_prices(self.parameters_in_use) else Label.USER

    def plan(self, scope: Scope) -> "Plan":
        return Plan(self, scope)

    def table(self, scope: Scope, by: By = "area") -> pd.DataFrame:
        """The table that scripts get, in Python or as CSV."""
        plan = self.plan(scope)
        tables = {"area": plan.by_area, "activity": plan.by_activity, "year": plan.by_district_and_year}
        if by not in tables:
            raise InputError(_("A plan is by one of: {known}", known=", ".join(BYS)))
        table = tables[by]().reset_index(drop=True)
        return table.assign(label=self.provenance.label.value, cost_label=self.cost_label.value)

    @cached_property
    def access(self) -> FacilityAccess | None:
        """The facilities in the plan's last year, if the project has any."""
        project = self.project
        if not (project.facilities and project.surface):
            return None
        if not can_project(project):
            return FacilityAccess(project)
        projected = projection_inputs(project).years
        year = int(np.clip(self.years[-1], projected[0], projected[-1]))
        return FacilityAccess(project, followed_outlook(project) or Outlook.NO_IMPROVEMENT, year)

    @property
    def full_provenance(self) -> Provenance:
        """With the sources of the facilities' sheets."""
        return self.provenance + self.access.provenance if self.access else self.provenance

    def target_method(self) -> str:
        steps = _(
            "Each district's share found and notified rises to its target in equal yearly steps. A district that is "
            "already past it keeps its level, so the districts' targets can add up to more than the national share."
        )
        return f"{steps} {self.trend.method()}"


@dataclass(frozen=True, eq=False)
class Plan:
    """One place's part of the plan. Its tables are indexed by the districts' positions."""

    planning: Planning
    scope: Scope

    @property
    def place(self) -> str:
        return self.scope.title(self.planning.estimates.areas, self.planning.project.title)

    @property
    def years(self) -> list[int]:
        return self.planning.years

    @cached_property
    def districts(self) -> pd.DataFrame:
        """Ranked by extra people to find."""
        table = self.planning.districts
        rows = np.array(self.scope.rows(self.planning.estimates.areas))
        order = np.lexsort((-table["cases"].to_numpy()[rows], -table["extra"].to_numpy()[rows]))
        return table.iloc[rows[order]]

    @cached_property
    def rows(self) -> list[int]:
        return list(self.districts.index.tolist())

    @cached_property
    def extra(self) -> pd.Series:
        """The extra people to find at today's burden, with the range. NaN when no district has notifications."""
        extra = float(self.districts["extra"].sum(min_count=1))
        if self.scope.district or math.isnan(extra):
            return self.districts.iloc[0][["extra", "extra_lo", "extra_hi"]].astype(float)
        low, high = self.planning.gaps.total_ends[self.scope.province]
        return pd.Series({"extra": extra, "extra_lo": min(low, extra), "extra_hi": max(high, extra)})

    @property
    def extra_in_last_year(self) -> pd.Series:
        return self.extra * self.planning.trend.factors[self.years[-1]]

    @cached_property
    def headline(self) -> Summed:
        """The activities' outcomes, with only the range that a page opens on."""
        return self.planning.mixes.headline(self.rows)

    @cached_property
    def main_outcomes(self) -> pd.DataFrame:
        """Each district's outcomes, with ranges for its people, cost and deaths."""
        return self.planning.mixes.summed(self.rows, MAIN_OUTCOMES).districts

    @cached_property
    def outcomes(self) -> Summed:
        return self.planning.mixes.summed(self.rows)

    @cached_property
    def detailed(self) -> pd.DataFrame:
        """One row for each district and activity."""
        return self.planning.mixes.detailed(self.rows)

    @cached_property
    def yearly(self) -> pd.DataFrame:
        """One row for each district and year."""
        return self.planning.yearly.loc[self.rows]

    @cached_property
    def curve(self) -> pd.DataFrame:
        """The most people that each sum of money can find here."""
        return self.planning.mixes.curve(self.rows)

    @cached_property
    def purchases(self) -> pd.DataFrame:
        planning = self.planning
        return priced_purchases(planning.project, planning.estimates.areas, self.scope, planning.assumptions.values)

    @cached_property
    def by_year(self) -> pd.DataFrame:
        """The place's totals, indexed by year. `cost` includes the sites and machines."""
        table = self.yearly.groupby("year").sum(min_count=1)
        table["coverage"] = table["residents_to_notify"] / table["cases"]
        table["purchase_cost"] = float(self.purchases["upkeep"].sum())
        table.loc[self.years[0], "purchase_cost"] += self.purchases["cost"].sum()
        table["cost"] = table[["cost", "purchase_cost"]].sum(axis=1)
        return table

    @cached_property
    def parameters_in_use(self) -> set[str]:
        names = self.planning.parameters_in_use
        project = self.planning.project
        if not (project.facilities or project.decisions.network.added) or self.purchases.empty:
            return names
        return {*names, *self.purchases["price_name"], "upkeep_share"}

    def assumed(self) -> list[Assumed]:
        """The parameters that bear on this plan, with their sources."""
        return self.planning.assumptions.listed(self.parameters_in_use)

    def price_notice(self) -> str:
        return self.planning.assumptions.price_notice(self.parameters_in_use)

    def main_activities(self) -> list[str]:
        """The title of the activity that finds the most in each district; blank where there is no extra work."""
        mixes = self.planning.mixes
        found = mixes.amounts(mixes.chosen)["found"][:, self.rows]
        return [mixes.activities[column.argmax()].title if column.any() else "" for column in found.T]

    def facilities(self) -> pd.DataFrame:
        planning = self.planning
        assert planning.access is not None
        return within(planning.access.table, planning.project, planning.estimates.areas, self.scope)

    def by_area(self) -> pd.DataFrame:
        yearly_costs = self.yearly.pivot(columns="year", values="cost").add_prefix("cost_")
        outcomes = self.main_outcomes.filter(regex="^(found|deaths_averted)")
        work = self.planning.project.decisions.work
        assignments = pd.DataFrame([vars(work.assignment(code)) for code in self.districts["area_id"]], self.rows)
        return self.districts.join([yearly_costs, outcomes, assignments])

    def by_activity(self) -> pd.DataFrame:
        columns = [*_NAMES, "activity", "activity_name", "is_fixed"]
        for measure in used_in(Use.CSV, activity_measures(""), self.detailed):
            columns += measure.columns(self.detailed)
        return self.detailed[columns]

    def by_district_and_year(self) -> pd.DataFrame:
        names = self.districts.loc[self.yearly.index, _NAMES].reset_index(drop=True)
        figures = self.yearly.drop(columns=["scale", "residents_to_notify"]).reset_index(drop=True)
        return pd.concat([names, figures], axis=1)
