"""What is said of a population surface that was laid over districts or provinces."""

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.shared.surface import Placement


def placement_caveats(cells: Placement) -> list[str]:
    caveats = []
    if cells.people_outside >= 1:
        people = formats.count(cells.people_outside)
        caveats.append(
            _("{n} people on the population surface live outside every area, and have no TB estimate.", n=people)
        )
    if cells.empty_areas:
        names = formats.listing(cells.empty_areas)
        caveats.append(
            _("The population surface has nobody in these areas, so their cases are left out: {names}.", names=names)
        )
    return caveats
