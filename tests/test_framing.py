import numpy as np
import pytest
import shapely
from pyproj import Transformer

from pages.components.maps.framing import close_to, opening_view
from pages.components.maps.geometry import MapGeometry

TO_METRES = Transformer.from_crs(4326, 3857, always_xy=True)
ROUND_THE_WORLD = 40_075_016.686


def islands(corners, side):
    shapes = [shapely.box(lon, lat, lon + side, lat + side) for lon, lat in corners]
    return MapGeometry("", {}, dict(enumerate(shapes)), tuple(shapely.total_bounds(shapes)), np.array(corners))


def on_screen(shape, view, width, height):
    pixels_per_metre = 512 * 2**view.zoom / ROUND_THE_WORLD
    middle = np.array(TO_METRES.transform(view.longitude, view.latitude))
    metres = np.column_stack(TO_METRES.transform(*shape.exterior.xy))
    return shapely.Polygon((metres - middle) * [pixels_per_metre, -pixels_per_metre] + [width / 2, height / 2])


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("width", "height"), [(930, 330), (368, 312)])
def test_all_land_is_in_view_and_none_is_under_the_buttons(seed, width, height):
    random = np.random.default_rng(seed)
    corners = random.uniform(-40, 30, 2) + random.uniform(0, random.uniform(2, 20, 2), (12, 2))
    geometry = islands(corners, 0.5)
    view = opening_view(geometry.everything, width, height, geometry)
    free = shapely.box(0, 0, width, height) - shapely.box(width - 158, 0, width, 35)
    assert all(free.contains(on_screen(shape, view, width, height)) for shape in geometry.shapes.values())


def test_a_map_with_sea_under_its_buttons_keeps_its_full_size():
    geometry = islands([(0, 3), (10, 0)], 0.5)
    assert opening_view(geometry.everything, 930, 330, geometry) == opening_view(geometry.everything, 930, 330, None)


def test_a_search_closes_in_on_a_speck_and_on_nothing_larger():
    whole = (0, 0, 20, 10)
    assert close_to((3, 3, 3.5, 3.25), whole) == (2, 2, 4.5, 4.25)
    assert close_to((3, 3, 4, 3.25), whole) == whole
