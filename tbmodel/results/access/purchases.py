"""What was chosen on the Facilities page that must be paid for."""

from collections import Counter

import pandas as pd

from tbmodel.common.usual_names import facility_title
from tbmodel.project import Project


def purchases(project: Project) -> pd.DataFrame:
    """One row for each new site ("site"), and for each facility that gets the service ("service") or a "machine"."""
    network = project.decisions.network
    standing = network.standing(project.facilities) if project.facilities else []
    machines = Counter(network.laboratories.machines)
    rows = []
    for facility in (*standing, *network.added):
        counts = {
            "site": int(facility in network.added),
            "service": int(facility.id in network.upgraded and network.service_only),
            "machine": machines[facility.id],
        }
        for kind, count in counts.items():
            if count and network.is_open(facility):
                rows.append((kind, facility.id, facility_title(facility.name), facility.lon, facility.lat, count))
    return pd.DataFrame(rows, columns=["kind", "facility_id", "name", "lon", "lat", "count"])
