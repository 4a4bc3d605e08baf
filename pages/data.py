"""Data: bring your own files, correct cells and labels, and split or merge districts."""

from pages.components.data import edits as data_edits
from pages.components.data import uploads
from pages.components.data.cells import cells_panel
from pages.components.data.fits import fits_panel
from pages.components.frame import layout, state
from pages.components.widgets import text
from tbmodel.common.translation import _

layout.headline(_("Add your files as they are. You will see what was understood before anything changes."))
project = state.project()
text.lazy_tabs(
    "data-tabs",
    {
        _("Add files"): uploads.upload_panel,
        _("Edit cells"): lambda: cells_panel(project),
        _("Fit a model"): lambda: fits_panel(project),
        _("Sources"): lambda: data_edits.sources_panel(project),
        _("Split or merge districts"): lambda: data_edits.redistrict_panel(project),
    },
)
