"""The estimates set against something else: another scenario, population alone, or a factor left out."""

import numpy as np
import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.burden.explain import NOTABLE_CHANGE, leave_one_out, notable_inflow
from tbmodel.models.burden.inputs import BurdenInputs
from tbmodel.models.burden.scenario import Scenario
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.titles import factor_title
from tbmodel.results.scope import Scope


def side_by_side(estimates: Estimates, scope: Scope) -> list[tuple[str, pd.DataFrame]]:
    """Each scenario's name and districts. The districts on which the scenarios differ most come first."""
    decisions = estimates.project.decisions
    scenarios = [(_("Baseline"), Scenario()), (_("Now"), decisions.scenario), *decisions.saved_scenarios.items()]
    rows = scope.rows(estimates.areas)
    tables = [estimates.under(scenario).incidence.iloc[rows] for _name, scenario in scenarios]
    disagreement = np.ptp([table["cases"] for table in tables], axis=0)
    order = np.argsort(-disagreement, kind="stable")
    return [(name, table.iloc[order]) for (name, _scenario), table in zip(scenarios, tables, strict=True)]


def against_population(estimates: Estimates, scope: Scope) -> tuple[str, pd.DataFrame]:
    """A sentence, and the districts with `even`: their cases if each region's were shared by population alone."""
    table = estimates.districts.iloc[scope.rows(estimates.areas)]
    difference = table["against_population"]
    sentence = _(
        "Splitting each region's cases by population alone would be more than 10% off for {differing} of these "
        "districts. The model gives more to {higher} of them.",
        differing=formats.percent(float((difference.abs() > NOTABLE_CHANGE).mean())),
        higher=formats.percent(float((difference > 1e-9).mean())),
    )
    return sentence, table.assign(even=table["cases"] / (1 + difference))


def factor_influence(inputs: BurdenInputs) -> pd.DataFrame:
    """For each factor, how far the districts' cases move when it is left out."""
    table = leave_one_out(inputs)
    titles = {factor.name: factor_title(factor) for factor in inputs.factors}
    return table.assign(factor=table["factor"].map(titles))


def treating_neighbours(estimates: Estimates, scope: Scope) -> pd.DataFrame:
    """The districts whose facilities notify many more people than live there, with that `inflow`."""
    table = estimates.districts.assign(inflow=notable_inflow(estimates.areas))
    table = table.iloc[scope.rows(estimates.areas)]
    return table[table["inflow"] > 0].sort_values("inflow", ascending=False, kind="stable")
