"""The testing network: each catchment's tests, the laboratories that do them, and where another machine helps most."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.access import referral
from tbmodel.models.access.facilities import Facility, Network, places_of
from tbmodel.models.access.referral import Referrals
from tbmodel.models.access.ruler import Pairs, Ruler, no_progress
from tbmodel.models.shared.ages import Integers
from tbmodel.models.shared.posterior import Progress
from tbmodel.results.access.yardstick import Yardstick


class PeopleTested(NamedTuple):
    """Everyone, by what becomes of a specimen at their nearest facility."""

    on_site: float
    by_referral: float
    not_at_all: float


def present_capacity(network: Network, facilities: tuple[Facility, ...]) -> list[float]:
    """The tests a year that each can do before any machine is added."""
    edited = {capacity.facility: capacity.tests for capacity in network.laboratories.capacities}
    return [edited.get(facility.id, facility.tests) for facility in facilities]


@lru_cache(maxsize=8)
def _routes(ruler: Ruler[Any], facilities: tuple[Facility, ...], origins: tuple[int, ...], limit: float) -> Pairs:
    places = places_of(facilities)
    chosen = np.array(origins, dtype=int)
    pairs = ruler.between(places[chosen], places, limit)
    return pairs._replace(origin=chosen[pairs.origin])


@dataclass(frozen=True, eq=False)
class ReferralNetwork:
    loads: pd.DataFrame  # each facility's people and cases
    facilities: tuple[Facility, ...]
    network: Network
    yardstick: Yardstick  # for specimens
    population: float  # those with no route too
    cases_are: str

    @cached_property
    def machines(self) -> Integers:
        """How many were added at each facility."""
        added = Counter(self.network.laboratories.machines)
        return np.array([added[facility.id] for facility in self.facilities], dtype=int)

    @cached_property
    def capacity(self) -> Integers:
        present = np.array(present_capacity(self.network, self.facilities))
        tests = present + self.machines * self.network.laboratories.machine_tests
        capacity: Integers = np.rint(tests * self.loads["is_open"].to_numpy()).astype(int)
        return capacity

    @property
    def has_laboratories(self) -> bool:
        return bool(self.capacity.any())

    @cached_property
    def needed(self) -> Integers:
        """Whole tests a year, and at least one wherever anyone lives."""
        settings = self.network.laboratories
        people = self.loads["population"].to_numpy()
        expected = people * settings.tests_per_thousand / 1000
        if self.cases_are:
            expected = self.loads["cases"].to_numpy() * settings.tests_per_case
        needed: Integers = np.maximum(np.rint(expected), people > 0).astype(int)
        return needed

    @cached_property
    def referrals(self) -> Referrals:
        laboratories = tuple(np.flatnonzero(self.capacity).tolist())
        routes = _routes(self.yardstick.ruler, self.facilities, laboratories, self.yardstick.limit)
        return referral.refer(self.needed, self.capacity, routes)

    @cached_property
    def table(self) -> pd.DataFrame:
        """The loads, with each facility's tests."""
        found = self.referrals
        done = found.on_site + found.received
        per_case = self.network.laboratories.tests_per_case
        return self.loads.assign(
            tests_needed=self.needed,
            tests_needed_lo=self.loads["cases_lo"] * per_case,
            tests_needed_hi=self.loads["cases_hi"] * per_case,
            tests_on_site=found.on_site,
            tests_referred=found.sent,
            tests_not_done=self.needed - found.on_site - found.sent,
            machines_added=self.machines,
            capacity=self.capacity,
            tests_received=found.received,
            tests_done=done,
            capacity_used=done / np.where(self.capacity > 0, self.capacity, np.nan),
        )

    def laboratories(self) -> pd.DataFrame:
        return self.table[self.table["capacity"] > 0].sort_values("tests_done", ascending=False, kind="stable")

    def flows(self) -> pd.DataFrame:
        """One row for each facility and laboratory that it sends to, the largest first."""
        routes = self.referrals.routes
        columns = {}
        for end, rows in (("from", routes.target), ("to", routes.origin)):
            for name in ("facility_id", "name", "lon", "lat"):
                columns[f"{end}_{name}"] = self.loads[name].to_numpy()[rows]
        flows = pd.DataFrame(columns).assign(tests=self.referrals.tests)
        flows["minutes" if self.yardstick.is_timed else "km"] = routes.away
        return flows.sort_values("tests", ascending=False, kind="stable")

    @cached_property
    def people(self) -> PeopleTested:
        """A facility's people are shared as its tests are. People with no route to a facility have no testing."""
        for_each_test = self.loads["population"].to_numpy() / np.maximum(self.needed, 1)
        on_site = float(for_each_test @ self.referrals.on_site)
        by_referral = float(for_each_test @ self.referrals.sent)
        left = self.population - on_site - by_referral
        return PeopleTested(on_site, by_referral, left if left > 1e-9 * self.population else 0)

    @property
    def tests_not_done(self) -> int:
        return int(self.table["tests_not_done"].sum())

    def best_machines(self, count: int, progress: Progress = no_progress) -> pd.DataFrame:
        """The facilities at which more machines would let the most tests be done, in order, with that `gain`."""
        is_open = self.loads["is_open"].to_numpy()
        can_host = np.flatnonzero(is_open)
        places = places_of(self.facilities)
        ruler = self.yardstick.ruler
        pairs = ruler.between(places[can_host], places, self.yardstick.limit, lambda done: progress(0.8 * done))
        routes = pairs._replace(origin=can_host[pairs.origin])
        size = round(self.network.laboratories.machine_tests)
        machines = referral.best_machines(
            self.needed, self.capacity, routes, size, count, lambda done: progress(0.8 + 0.2 * done)
        )
        progress(1)
        chosen = self.loads.iloc[[machine.facility for machine in machines]][["facility_id", "name", "lon", "lat"]]
        gains = [machine.gain for machine in machines]
        return chosen.assign(gain=gains, number=range(1, len(machines) + 1)).reset_index(drop=True)

    def method(self) -> list[tuple[str, str]]:
        settings = self.network.laboratories
        needed = _("{n} tests a year for each 1,000 people.", n=formats.number(settings.tests_per_thousand))
        if self.cases_are:
            needed = _(
                "{n} tests a year for each expected case ({cases}).",
                n=formats.number(settings.tests_per_case),
                cases=self.cases_are,
            )
        assumed = _("This is an assumption. Everyone is counted at their nearest facility, however far it is.")
        referrals = _(
            "A laboratory tests its own patients first. Other specimens travel at most {limit}, so that the most are "
            "tested and, after that, they travel least. A few facilities send to more than one laboratory.",
            limit=self.yardstick.journey_text,
        )
        machines = _(
            "A machine does {n} tests a year. Each in turn goes where it lets the most further tests be done.",
            n=formats.count(settings.machine_tests),
        )
        return [(_("Tests needed"), f"{needed} {assumed}"), (_("Referrals"), referrals), (_("Machines"), machines)]
