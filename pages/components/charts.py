"""Plotly charts in the house style."""

from html import escape
from typing import Any

import streamlit as st

from tbmodel.i18n import _

# Okabe and Ito's colour-blind-safe set.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
GREY = "#6B7280"


def label(text: str) -> str:
    """Plotly reads some HTML tags and %{fields} in labels."""
    return escape(text, quote=False).replace("%{", "%\u2060{")


def show_chart(
    key: str, traces: list[dict[str, Any]], title: str, illustrative: bool, height: int = 340, **layout: Any
) -> None:
    title = _("{title} (illustrative)", title=title) if illustrative else title
    house = {
        "title": {"text": label(title), "font": {"size": 15}, "x": 0, "xanchor": "left", "y": 0.98, "yanchor": "top"},
        "height": height,
        "margin": {"l": 10, "r": 10, "t": 34, "b": 10},
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "x": 0},
        "dragmode": False,
        "template": {},
    }
    st.plotly_chart(
        {"data": traces, "layout": house | layout}, key=key, height=height, config={"displayModeBar": False}, alt=title
    )
