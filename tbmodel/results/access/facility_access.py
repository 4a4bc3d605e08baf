"""A project's facilities set against its people: each one's load, who is within reach, and who gains from a change."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from tbmodel.common.provenance import Provenance
from tbmodel.common.usual_names import facility_title
from tbmodel.models.access import catchment
from tbmodel.models.access.catchment import AccessSummary, Catchments
from tbmodel.models.access.facilities import FacilityList, Network
from tbmodel.models.access.terrain import Mode
from tbmodel.models.projection.cells import spread_projection
from tbmodel.models.projection.projection import projection
from tbmodel.models.projection.trend import Outlook
from tbmodel.models.shared.surface import NOWHERE, Spread, locate
from tbmodel.models.shared.uncertainty import Floats, interval
from tbmodel.project import Project
from tbmodel.results.access.caveats import travel_provenance
from tbmodel.results.access.demand import Demand, demand_of
from tbmodel.results.access.testing import ReferralNetwork
from tbmodel.results.access.yardstick import Yardstick, facilities_of
from tbmodel.results.measures import Measure, Use, access_measures, facility_measures, used_in
from tbmodel.results.projection.outlook import projection_inputs, province_cells

_catchments = lru_cache(maxsize=12)(catchment.catchments)


def present_year(project: Project) -> int:
    """This year, or the nearest that the projection has."""
    years = projection_inputs(project).years
    return min(max(datetime.now(UTC).year, years[0]), years[-1])


@dataclass(frozen=True, eq=False)
class FacilityAccess:
    project: Project
    outlook: Outlook = Outlook.NO_IMPROVEMENT
    year: int | None = None  # None is the projection's first

    def with_network(self, network: Network) -> "FacilityAccess":
        return replace(self, project=self.project.deciding(network=network))

    def travelling(self, mode: Mode) -> "FacilityAccess":
        return self.with_network(replace(self.network, travel=replace(self.network.travel, mode=mode)))

    @cached_property
    def demand(self) -> Demand:
        return demand_of(self.project, self.outlook, self.year)

    @cached_property
    def yardstick(self) -> Yardstick:
        return Yardstick.for_people(self.project)

    @property
    def network(self) -> Network:
        return self.project.decisions.network

    @property
    def listed(self) -> FacilityList:
        return facilities_of(self.project)

    @cached_property
    def now(self) -> Catchments:
        return _catchments(self.yardstick.ruler, self.listed, self.network)

    @cached_property
    def before(self) -> Catchments:
        """The catchments without the planner's changes."""
        return _catchments(self.yardstick.ruler, self.listed, self.network.unchanged())

    @cached_property
    def provenance(self) -> Provenance:
        return self.demand.provenance + travel_provenance(self.yardstick, self.now, self.demand.spread.people)

    @cached_property
    def base_spread(self) -> Spread:
        """People and cases in the projection's first year."""
        return demand_of(self.project).spread

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each facility's load; `*_before` is without the planner's changes, and `cases_base_year` is for then."""
        spread = self.demand.spread
        table = catchment.facility_table(self.now, spread, self.network, self.yardstick.limit)
        table["name"] = table["name"].map(facility_title)
        none_for_new = (0, len(self.network.added))
        table["population_before"] = np.pad(self.before.total(spread.people), none_for_new)
        table["cases_before"] = np.pad(self.before.total(spread.cases), none_for_new)
        if self.demand.is_projected:
            table["cases_base_year"] = self.now.total(self.base_spread.cases)
        return table

    @cached_property
    def testing(self) -> ReferralNetwork:
        population = float(self.demand.spread.people.sum())
        for_specimens = self.yardstick.for_specimens()
        return ReferralNetwork(
            self.table, self.now.facilities, self.network, for_specimens, population, self.demand.cases_are
        )

    def testing_by_cell(self) -> list[Floats]:
        """For each cell, the share of its specimens that is tested on site, by referral, and not at all."""
        spots = len(self.now.facilities) + 1  # the last is for those who have none
        needed = np.maximum(np.bincount(self.now.spot, self.testing.needed, spots), 1)
        on_site = np.bincount(self.now.spot, self.testing.referrals.on_site, spots) / needed
        referred = np.bincount(self.now.spot, self.testing.referrals.sent, spots) / needed
        return [share[self.now.nearest] for share in (on_site, referred, 1 - on_site - referred)]

    def labelled_table(self) -> pd.DataFrame:
        """The table as scripts get it, from the command and from Python: with the tests, if any facility tests."""
        stored_names = [facility.name for facility in self.now.facilities]
        table = self.table.assign(name=stored_names, label=self.provenance.label.value)
        if not self.testing.has_laboratories:
            return table
        return table.join(self.testing.table.drop(columns=self.table.columns))

    def proposed_sites(self) -> pd.DataFrame:
        """The sites that were added, and the facilities that were given the service or a machine."""
        has_service = self.table["facility_id"].isin(self.network.service) & self.network.service_only
        has_machine = self.table["facility_id"].isin(self.network.laboratories.machines)
        return self.table[self.table["is_new"] | ((has_service | has_machine) & self.table["is_open"])]

    def facility_measures(self, use: Use) -> list[Measure]:
        return used_in(use, facility_measures(self.demand.cases_are, self.yardstick.limit_text), self.table)

    @cached_property
    def summary(self) -> AccessSummary:
        return catchment.summarise(self.now.away, self.demand.spread, self.yardstick.limit)

    @cached_property
    def other_season(self) -> Catchments:
        """The wet season's catchments when the dry one is chosen, and the reverse."""
        other = replace(self.yardstick, is_wet=not self.yardstick.is_wet)
        return _catchments(other.ruler, self.listed, self.network)

    def share_beyond_in_other_season(self) -> float:
        people = self.demand.spread.people
        return float(people @ (self.other_season.away > self.yardstick.limit) / people.sum())

    def area_measures(self, use: Use, table: pd.DataFrame) -> list[Measure]:
        return used_in(use, access_measures(self.demand.cases_are, self.yardstick.limit_text), table)

    def whole(self) -> pd.DataFrame:
        """Everyone together, as one row like those of `by_area`."""
        spread = self.demand.spread
        is_within = self.now.away <= self.yardstick.limit
        low, high = catchment.case_ranges(spread, np.where(is_within, NOWHERE, 0), 1)
        row = pd.DataFrame([vars(self.summary)]).assign(cases_beyond_lo=low, cases_beyond_hi=high)
        if self.yardstick.is_timed:
            row[self._other_season_column] = self.share_beyond_in_other_season()
        return self._in_its_unit(row.assign(area_name=self.project.title))

    def by_area(self) -> pd.DataFrame:
        """Areas ranked by expected cases beyond reach, or by people where there are no cases. Empty without any."""
        cells = self.demand.placement
        if cells is None:
            return self.whole().iloc[:0]
        spread = self.demand.spread
        table = catchment.summarise_by_area(self.now.away, spread, self.yardstick.limit, cells)
        if self.yardstick.is_timed:
            other = catchment.summarise_by_area(self.other_season.away, spread, self.yardstick.limit, cells)
            table[self._other_season_column] = other["share_beyond"]
        ranks_by = ["cases_beyond", "people_beyond"] if self.demand.cases_are else ["people_beyond"]
        ranked = table.sort_values(ranks_by, ascending=False, kind="stable")
        return self._in_its_unit(ranked)

    @property
    def _other_season_column(self) -> str:
        return "share_beyond_dry" if self.yardstick.is_wet else "share_beyond_wet"

    def _in_its_unit(self, table: pd.DataFrame) -> pd.DataFrame:
        if self.demand.spread.group_draws is None:
            table = table.drop(columns=["cases_beyond_lo", "cases_beyond_hi"])
        if self.yardstick.is_timed:
            return table.rename(columns={"median": "median_minutes"})
        return table.rename(columns={"median": "median_km"}).drop(columns="no_route")

    def with_area_names(self, places: pd.DataFrame) -> pd.DataFrame:
        """A table with `lon` and `lat`, given the `area_name` of each. It is blank where no area is known."""
        cells = self.demand.placement
        if cells is None or places.empty:
            return places.assign(area_name="")
        rows = locate(places["lon"].to_numpy(), places["lat"].to_numpy(), cells.boundaries, cells.areas)
        return places.assign(area_name=["" if row == NOWHERE else cells.areas.names[row] for row in rows])

    def winners_and_losers(self, against: Catchments | None = None) -> tuple[float, float]:
        """How many people the changes bring within reach, and how many they put beyond it."""
        is_within = self.now.away <= self.yardstick.limit
        was_within = (against or self.before).away <= self.yardstick.limit
        people = self.demand.spread.people
        return float(people[is_within & ~was_within].sum()), float(people[was_within & ~is_within].sum())

    def load_over_time(self, facility: int, outlook: Outlook) -> pd.DataFrame:
        """The cases in one facility's catchment in each projected year. `facility` is its row in the table."""
        inputs = projection_inputs(self.project)
        cells = province_cells(self.project)
        assert cells is not None
        served = np.flatnonzero(self.now.nearest == self.now.spot[facility])
        rows = []
        for year in inputs.years:
            spread = spread_projection(projection(inputs, outlook), cells, year, served)
            parts = np.bincount(spread.group.ravel(), spread.part.ravel(), len(spread.group_cases))
            draws = self.now.portion[facility] * parts @ np.asarray(spread.group_draws)
            low, high = interval(draws)
            rows.append((year, float(draws.mean()), float(low), float(high)))
        return pd.DataFrame(rows, columns=["year", "cases", "cases_lo", "cases_hi"])
