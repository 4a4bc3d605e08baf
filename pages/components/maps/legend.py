"""What explains a map: its legend, tooltips and buttons, and the names and marks that the browser draws over it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

import streamlit as st

from pages.components.maps import assets
from pages.components.maps.deck import MapBox, shapes_url
from pages.components.maps.options import MapOptions, legend_key
from tbmodel.common.translation import _
from tbmodel.results.scales import NO_DATA, Scale


@dataclass(frozen=True)
class Legend:
    scale: Scale
    tips: Sequence[str]  # by the position `i` of what is under the pointer; the first line is its name
    illustrative: bool = False
    keys: Sequence[tuple[str, str]] = ()  # further colours and what they mean
    has_no_data: bool = True
    project: str | None = None  # the name on a downloaded image, if the map is not of the open project
    about: str = ""  # what the figures are, and their year


@dataclass(frozen=True)
class Circles:
    """A circle's radius in pixels is `scale` times the square root of its people. The legend shows one of them."""

    scale: float
    key_radius: float
    key: str


@dataclass(frozen=True)
class Marks:
    """What the browser draws over the map, besides names. Rows are districts' positions."""

    province: str | None = None
    rows: Sequence[int] | None = None  # those of the chosen province
    chosen: int | None = None
    uncertain: Sequence[int] = ()
    arrows: Sequence[int] = ()  # for each row, an arrow's size in pixels: above 0 for more cases, below for fewer
    arrow_figures: Sequence[tuple[int, str]] = ()  # some rows, and the cases that each gained or lost
    circles: Circles | None = None
    offers_circles: bool = False
    keep_clear: Sequence[Sequence[float]] = ()  # longitudes and latitudes that no name may cover
    has_outline: bool = False  # whether the map's own layers already draw the coast


def annotate(box: MapBox, legend: Legend, marks: Marks = Marks()) -> None:
    geometry = box.geometry
    data = {
        "map": box.name,
        "width": box.width,
        "height": box.height,
        "title": box.title,
        "project": legend.project,
        "about": legend.about,
        "illustrative": legend.illustrative,
        "colours": () if legend.scale.names else legend.scale.colours,
        "labels": legend.scale.labels,
        "keys": _keys(legend),
        "tips": list(legend.tips),
        "placesUrl": shapes_url(geometry, "places") if geometry else None,
        "areasUrl": shapes_url(geometry, "areas") if geometry else None,
        "marks": vars(marks) | {"circles": asdict(marks.circles) if marks.circles else None},
        "offersFit": legend.scale.refit is not None,
        "fittedTo": MapOptions.of(box.name).fitted_to,
        "words": _words(),
    }
    component = st.components.v2.component(
        "map_legend", html='<div class="tb-legend"></div>', js=assets.LOADER, isolate_styles=False
    )
    with box.place:
        component(
            key=legend_key(box.name),
            data=data,
            on_width_change=lambda: None,
            on_circles_change=lambda: None,
            on_fit_change=lambda: None,
        )


def _keys(legend: Legend) -> list[tuple[str, str]]:
    keys = [*zip(legend.scale.colours, legend.scale.names, strict=False), *legend.keys]
    return [*keys, (NO_DATA, _("No data"))] if legend.has_no_data else keys


def _words() -> dict[str, str]:
    return {
        "illustrative": _("Illustrative"),
        "noData": _("No data"),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
        "fit": _("Fit the colours to this view"),
        "fitted": _("Colours fitted to this view"),
        "circles": _("Circles sized by people"),
        "download": _("Download as an image"),
        "uncertain": _("Too uncertain to rank"),
        "more": _("More cases"),
        "fewer": _("Fewer cases"),
        "km": _("{km} km", km="#"),
    }
