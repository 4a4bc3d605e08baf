"""The weight editor's answer: what the edits do, on the map and in tables."""

from pages.components.frame.focus import Focus
from pages.components.maps.area_map import area_map
from pages.components.weights import scenarios, spreads
from pages.components.widgets import text
from tbmodel.common.translation import _
from tbmodel.results.burden.change import Change, View


def change_map(change: Change, view: View, focus: Focus) -> None:
    estimates = change.estimates
    area_map("weights", estimates.project.boundaries, estimates.areas, change.shading(view), focus, (930, 330))


def details(change: Change, focus: Focus) -> None:
    """What stands under the map."""
    estimates = change.estimates
    text.small(change.remark())
    tabs = {_("Biggest movers"): lambda: scenarios.movers_table(change, focus)}
    if change.is_updated:
        tabs[_("Steady priorities")] = lambda: spreads.priorities_table(estimates, focus)
    tabs[_("Scenarios side by side")] = lambda: scenarios.comparison_table(estimates, focus)
    tabs[_("Log of changes")] = lambda: scenarios.log_table(estimates.project)
    text.lazy_tabs("changes", tabs)
