"""Plotly charts in the house style."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from pages.components.widgets import text
from tbmodel.common.translation import _, localised

# Okabe and Ito's colour-blind-safe set.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#6B7280"
Trace = dict[str, Any]
_TITLE_PIXELS = 24
_IN_FULL = {"exponentformat": "none"}  # Plotly's k, M and B are English


def label(words: str) -> str:
    """Plotly reads some HTML tags and %{fields} in labels."""
    return escape(words, quote=False).replace("%{", "%\u2060{")


def banded(table: pd.DataFrame, x: str, y: str, name: str, colour: str, *, bold: bool = True) -> list[Trace]:
    """A line, over its 95% band if the table has one."""
    xs = table[x].tolist()
    line = {
        "x": xs,
        "y": table[y].round(2).tolist(),
        "mode": "lines",
        "name": label(name),
        "legendgroup": name,
        "line": {"color": colour, "width": 3 if bold else 1.5},
    }
    if f"{y}_lo" not in table:
        return [line]
    outline = [*table[f"{y}_hi"].round(2), *table[f"{y}_lo"].round(2)[::-1]]
    tint = "rgba({}, {}, {}, 0.16)".format(*bytes.fromhex(colour[1:]))
    band = {"x": xs + xs[::-1], "y": outline, "mode": "none", "fill": "toself", "fillcolor": tint, "legendgroup": name}
    return [band | {"showlegend": False, "hoverinfo": "skip"}, line]


def dots(x: Any, y: Any, name: str, **more: Any) -> Trace:
    return {
        "x": np.asarray(x).tolist(),
        "y": np.round(y, 2).tolist(),
        "mode": "markers",
        "name": label(name),
        "marker": {"color": "#1B2730", "size": 7},
    } | more


def upright(x: float) -> dict[str, Any]:
    return {
        "type": "line",
        "x0": x,
        "x1": x,
        "y0": 0,
        "y1": 1,
        "yref": "paper",
        "line": {"color": GREY, "width": 1, "dash": "dot"},
    }


def show_chart(
    key: str, traces: list[dict[str, Any]], title: str, illustrative: bool, height: int = 340, **layout: Any
) -> None:
    """`height` includes the title, which stands outside the figure because Plotly cannot wrap it."""
    title = _("{title} (illustrative)", title=title) if illustrative else title
    height -= _TITLE_PIXELS
    house = {
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0},
        "dragmode": False,
        "separators": localised(".,"),
        "template": {},
    }
    axes = {
        "xaxis": _IN_FULL | layout.get("xaxis", {}),
        "yaxis": _IN_FULL | {"separatethousands": True} | layout.get("yaxis", {}),
    }
    figure = {"data": traces, "layout": house | layout | axes}
    with st.container(gap=None):
        text.html('<p class="tb-chart-title">{}</p>', title)
        st.plotly_chart(figure, key=key, height=height, config={"displayModeBar": False}, alt=title)
