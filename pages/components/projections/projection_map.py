"""The projection's map: the population surface under the provinces' outlines, or else the provinces alone."""

import pydeck

from pages.components.frame import focus as focusing
from pages.components.frame.focus import Focus
from pages.components.maps.area_map import area_map
from pages.components.maps.deck import draw_layers, highlight, map_title, outline_layer, shapes_url
from pages.components.maps.geometry import Places, geometry_of
from pages.components.maps.legend import Legend, Marks, annotate
from pages.components.maps.options import scale_in_use
from pages.components.maps.surface_map import image_layer, screen_grid
from tbmodel.results.measures import Use, projection_measures, used_in
from tbmodel.results.projection.projected import Projected
from tbmodel.results.projection.shading import pixel_shading, province_shading

MAP_HEIGHT = 440
_MAP_SIZE = (500, MAP_HEIGHT)


def projection_map(projected: Projected, measure: str, year: int, focus: Focus) -> None:
    project = projected.project
    areas = projected.areas
    if not (project.surface and project.province_boundaries):
        area_map("projection", project.province_boundaries, areas, province_shading(projected, year), focus, _MAP_SIZE)
        return
    grid = screen_grid(project.surface)
    shading = pixel_shading(projected, grid, measure, year)
    scale = scale_in_use("projection", shading.scale, lambda view: shading.values[grid.within(view)])
    geometry = geometry_of(project.province_boundaries, Places.of(areas))
    shapes = shapes_url(geometry, "areas")
    clear = {"polygons-fill": {"getFillColor": [0, 0, 0, 0]}}
    layers = [
        image_layer(grid, shading.values, scale),
        outline_layer("outlines", shapes, (40, 50, 60, 200), 1),
        pydeck.Layer("GeoJsonLayer", shapes, id="areas", pickable=True, stroked=False, _sub_layer_props=clear),
        *highlight(geometry, projected.province),
    ]
    bounds = geometry.everything
    if projected.province is not None and focus.district == focus.searched:
        bounds = geometry.bounds([projected.province])
    illustrative = projected.provenance.is_illustrative
    box = draw_layers(
        "projection",
        layers,
        geometry,
        bounds,
        map_title(shading.title, illustrative),
        _MAP_SIZE,
        lambda picked: focusing.clicked(areas, picked["i"] if picked else None),
        focus.searches,
    )
    legend = Legend(scale, _tooltips(projected, year), illustrative, has_no_data=False)
    annotate(box, legend, Marks(chosen=projected.province, has_outline=True))


def _tooltips(projected: Projected, year: int) -> list[str]:
    table = projected.by_province(year)
    tips = list(projected.areas.names)
    for measure in used_in(Use.MAP, projection_measures(), table):
        tips = [f"{tip}\n{measure.title}: {figure}" for tip, figure in zip(tips, measure.texts(table), strict=True)]
    return tips
