"""The map of the uploaded files, before anything is changed."""

import pydeck

from pages.components.frame import server, state
from pages.components.maps.deck import draw_layers, map_title, shapes_url
from pages.components.maps.geometry import Places, geometry_of
from pages.components.maps.legend import Legend, annotate
from pages.components.maps.options import scale_in_use
from tbmodel.io.inputs.assemble import Assembly
from tbmodel.results.burden.preview import preview_shading
from tbmodel.results.scales import NO_DATA_CLASS

_SIZE = (640, 250)
_MOST_OUTLINED = 3_000


def map_preview(assembly: Assembly) -> None:
    """Draws nothing while there are no shapes."""
    project = assembly.project
    boundaries = project.boundaries if project else assembly.boundaries
    ids = tuple(place.code for place in assembly.districts)
    names = tuple(place.name for place in assembly.districts)
    provinces = tuple(place.province for place in assembly.districts)
    if project and project.burden_inputs:
        areas = project.baseline.areas
        ids = areas.ids
        names = areas.names
        provinces = areas.provinces
    if boundaries is None:
        server.PREVIEWS.pop(state.saved_work(), None)
        return
    if not ids:  # a map on its own
        ids = names = boundaries.ids
        provinces = ("",) * len(ids)
    geometry = geometry_of(boundaries, Places(ids, names, provinces, (None,) * len(ids)))
    server.PREVIEWS[state.saved_work()] = geometry
    shading = preview_shading(project, len(ids))
    scale = scale_in_use("preview", shading.scale, lambda view: shading.values[geometry.rows_within(view)])
    classes = "".join(map(str, scale.classes(shading.values).tolist()))
    colour = f'({scale.palette})[("{classes}{NO_DATA_CLASS}")[properties.i]]'
    layer = pydeck.Layer(
        "GeoJsonLayer",
        shapes_url(geometry, "areas"),
        id="areas",
        pickable=True,
        stroked=len(ids) < _MOST_OUTLINED,
        get_line_color=[70, 80, 90, 130],
        line_width_min_pixels=0.6,
        _sub_layer_props={
            "polygons-fill": {"getFillColor": f"@@={colour}", "updateTriggers": {"getFillColor": colour}}
        },
    )
    tips = [f"{name}\n{figure}" for name, figure in zip(names, shading.texts, strict=True)]
    has_no_data = str(NO_DATA_CLASS) in classes
    name = project.name if project else ""
    legend = Legend(scale, tips, shading.illustrative, has_no_data=has_no_data, project=name)
    generation = int(geometry.digest[:8], 16)
    title = map_title(shading.title, shading.illustrative)
    box = draw_layers("preview", [layer], geometry, geometry.everything, title, _SIZE, generation=generation)
    annotate(box, legend)
