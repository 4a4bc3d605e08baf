"""Sites that a planner adds, and the ones that would help most."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.translation import _
from tbmodel.common.usual_names import facility_title
from tbmodel.models.access.facilities import Facility, FacilityList, Network, places_of
from tbmodel.models.access.ruler import Pairs, no_progress
from tbmodel.models.access.siting import Siting, choose_sites
from tbmodel.models.shared.posterior import Progress
from tbmodel.models.shared.uncertainty import Floats
from tbmodel.results.access.facility_access import FacilityAccess


def new_site_name(network: Network, listed: FacilityList) -> str:
    return _("New site {n}", n=network.free_number(listed))


def with_new_sites(network: Network, listed: FacilityList, places: Iterable[tuple[float, float]]) -> Network:
    """Sites at these longitudes and latitudes, named by their numbers."""
    for place in places:
        network = network.with_sites(listed, [place], new_site_name(network, listed))
    return network


@dataclass(frozen=True, eq=False)
class Suggestion:
    """Sites, best first. They are new places or, with `is_upgrade`, facilities that should get the service."""

    made_for: FacilityAccess
    sites: tuple[Facility, ...]
    siting: Siting
    reached: Pairs  # each site, and the cells out of reach that it would serve
    wanted: int
    is_upgrade: bool

    def holds_for(self, access: FacilityAccess) -> bool:
        """It holds while the question is the same and facilities have only been added."""
        then = self.made_for
        is_same_measure = (
            then.yardstick.ruler is access.yardstick.ruler and then.yardstick.limit == access.yardstick.limit
        )
        is_same_demand = then.demand.spread is access.demand.spread
        is_same_service = then.network.service_only == access.network.service_only
        has_lost_none = set(then.now.solution.places) <= set(access.now.solution.places)
        return is_same_measure and is_same_demand and is_same_service and has_lost_none

    def taking(self, network: Network, numbers: Iterable[int]) -> Network:
        """The network with these sites, which are numbered from 1."""
        sites = [self.sites[number - 1] for number in numbers]
        if self.is_upgrade:
            return network.upgrading(*(site.id for site in sites))
        return with_new_sites(network, self.made_for.listed, [(site.lon, site.lat) for site in sites])

    def taking_all(self) -> Network:
        return self.taking(self.made_for.network, range(1, len(self.sites) + 1))

    def table(self, access: FacilityAccess | None = None) -> pd.DataFrame:
        """What each site adds to those before it: `people`, and `gain`, which is in cases where they are known.

        With `access`, only the sites that would still add something to it.
        """
        now = access or self.made_for
        is_waiting = now.now.away > now.yardstick.limit
        rows = []
        for index, site in enumerate(self.sites):
            cells = self.reached.target[self.reached.origin == index]
            cells = cells[is_waiting[cells]]
            is_waiting[cells] = False
            people = float(now.demand.spread.people[cells].sum())
            gain = float(_weights(now)[cells].sum())
            rows.append((index + 1, facility_title(site.name), site.lon, site.lat, people, gain))
        table = pd.DataFrame(rows, columns=["number", "name", "lon", "lat", "people", "gain"])
        return now.with_area_names(table[table["gain"] > 0])

    def shortfall(self) -> str:
        if not 0 < len(self.sites) < self.wanted:
            return ""
        return _("Only {n} sites bring anyone more within reach.", n=len(self.sites))

    def quality(self) -> str:
        """How near to the best possible the choice is proved to be."""
        quality = _(
            "Optimality gap {gap}: no other choice can gain more than that much extra.",
            gap=formats.percent(round(self.siting.gap, 4)),
        )
        if self.siting.thinned_to is None:
            return quality
        considered = formats.count(self.siting.thinned_to)
        return f"{quality} {_('At this distance only {n} evenly spread places were considered.', n=considered)}"


def _weights(access: FacilityAccess) -> Floats:
    """What sites are chosen to reach."""
    return access.demand.spread.cases if access.demand.cases_are else access.demand.spread.people


def suggest_sites(
    access: FacilityAccess, count: int, *, upgrade: bool = False, progress: Progress = no_progress
) -> Suggestion:
    """New sites on populated cells or, with `upgrade`, the existing facilities that should get the service."""
    network = access.network
    if upgrade and not network.service_only:
        raise InputError(
            _("Every facility already counts. Plan a service at only some of them before choosing which to upgrade.")
        )
    surface = access.demand.surface
    everywhere = np.column_stack([(surface.lon + 180) % 360 - 180, surface.lat])
    is_populated = access.demand.spread.people > 0
    is_beyond = access.now.away > access.yardstick.limit
    lacking = [facility for facility in access.now.facilities if facility.id not in (*network.closed, *network.service)]
    candidates = places_of(lacking) if upgrade else everywhere[is_populated]
    ruler = access.yardstick.ruler
    siting = choose_sites(ruler, _weights(access) * is_beyond, candidates, count, access.yardstick.limit, progress)
    if upgrade:
        sites = tuple(lacking[index] for index in siting.chosen)
    else:
        sites = with_new_sites(network, access.listed, candidates[siting.chosen].tolist()).added[len(network.added) :]
    waiting = np.flatnonzero(is_beyond & is_populated)
    pairs = ruler.between(places_of(sites), everywhere[waiting], access.yardstick.limit)
    return Suggestion(access, sites, siting, pairs._replace(target=waiting[pairs.target]), count, upgrade)


def gain_title(access: FacilityAccess) -> str:
    return _("Cases brought within reach") if access.demand.cases_are else _("People brought within reach")
