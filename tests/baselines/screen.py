"""A stand-in for Streamlit that writes down what a page draws. The page's own code runs, with no server."""

import base64
import io
import re
import runpy
from functools import partial
from types import SimpleNamespace
from typing import NamedTuple

import pandas as pd
import pyarrow as pa
import pytest
import streamlit as st
from PIL import Image
from streamlit.delta_generator import DeltaGenerator

from pages.components.frame import layout, live, state
from pages.components.widgets import settings, text
from tests.baselines.reading import html_lines, row_line, table_lines

_CHOOSERS = ("selectbox", "radio", "segmented_control", "pills")
_FIELDS = ("toggle", "checkbox", "text_input", "text_area", "multiselect")
_IGNORED = ("page_link", "download_button", "file_uploader", "form_submit_button", "space")
_BOXES = ("container", "expander", "popover", "form", "empty", "progress", "spinner")
_DRAWN = ("columns", "tabs", "html", "button", "slider", "number_input", "dataframe", "data_editor", "plotly_chart")
_MARKS = ("uncertain", "arrows", "arrow_figures")
_CHART_DATA = ("name", "x", "y", "text", "hovertext", "customdata")
_remembered_choice = text.remembered_choice


class Choice(NamedTuple):
    """A choice of view that a page offered."""

    options: list
    tabs: list  # that it stands in


class _Box:
    """A container, a column or a tab."""

    def __init__(self, screen, title=None, is_open=True):
        self.screen = screen
        self.title = title
        self.open = is_open

    def __enter__(self):
        if self.title:
            self.screen.inside.append(self.title)
        return self

    def __exit__(self, *_error):
        if self.title:
            self.screen.inside.pop()

    def __getattr__(self, name):
        return getattr(st, name)


class Screen:
    """One drawing of a page. Every tab is open, unless `open_tabs` names some."""

    def __init__(self, project, session, pressed=(), open_tabs=None):
        self.project = project
        self.session = session
        self.pressed = pressed
        self.open_tabs = open_tabs
        self.inside = []
        self.parts = {}
        self.choices = {}

    def draw(self, page):
        with pytest.MonkeyPatch.context() as patch:
            self._replace_streamlit(patch)
            visitor = SimpleNamespace(workspace=SimpleNamespace(next_undo=None, project=self.project), slot="baseline")
            patch.setattr(state, "visitor", lambda: visitor)
            patch.setattr(state, "page_title", str)
            patch.setattr(layout, "headline_frame", self._headline_frame)
            patch.setattr(layout, "write_sentence", lambda _place, sentence: self._write(f"headline: {sentence}"))
            patch.setattr(live, "part", lambda draw, _surroundings: draw())
            patch.setattr(settings, "undo_buttons", lambda: None)
            patch.setattr(text, "remembered_choice", self._remembered_choice)
            runpy.run_path(str(layout.page_file(page)))
        return self

    def _replace_streamlit(self, patch):
        patch.setattr(st, "session_state", self.session)
        patch.setattr(st, "query_params", {})
        patch.setattr(DeltaGenerator, "_enqueue", _unknown_element)
        patch.setattr(st, "code", lambda body, *_given, **_more: self._write(*body.splitlines()))
        patch.setattr(st, "pydeck_chart", self._map)
        patch.setattr(st.components.v2, "component", lambda *_given, **_more: self._legend)
        for name in _DRAWN:
            patch.setattr(st, name, getattr(self, name))
        for name in _CHOOSERS:
            patch.setattr(st, name, self._chooser)
        for name in _FIELDS:
            patch.setattr(st, name, self._field)
        for name in _IGNORED:
            patch.setattr(st, name, lambda *_given, **_more: None)
        for name in _BOXES:
            patch.setattr(st, name, lambda *_given, **_more: _Box(self))

    def _write(self, *lines):
        title = f"tab {' > '.join(self.inside)}" if self.inside else "page"
        self.parts.setdefault(title, []).extend(lines)

    def _headline_frame(self, provenance):
        self._write(*(f"warning: {warning}" for warning in provenance.caveats))
        self._write(*filter(None, [provenance.notice, *provenance.doubts]))

    def _remembered_choice(self, widget, label, options, key, **more):
        self.choices[key] = Choice(list(options), list(self.inside))
        return _remembered_choice(widget, label, options, key, **more)

    def _field(self, label, value=None, *, key=None, **_more):
        value = self.session.get(key, value)
        self._write(row_line([f"[{_unescaped(label)}]", value]))
        return value

    def _chooser(self, label, options, index=0, format_func=str, *, key=None, **_more):
        options = list(options)
        value = self.session.get(key, None if index is None else options[index])
        shown = None if value is None else format_func(value)
        self._write(row_line([f"[{_unescaped(label)}]", shown, list(map(format_func, options))]))
        return value

    def slider(self, label, min_value=None, max_value=None, value=None, *_given, key=None, **_more):
        value = self.session.get(key, value)
        self._write(row_line([f"[{_unescaped(label)}]", value, [min_value, max_value]]))
        return value

    number_input = slider

    def button(self, label, key=None, **_more):
        self._write(f"[{_unescaped(label)}]")
        return key in self.pressed

    def columns(self, spec, **_more):
        count = spec if isinstance(spec, int) else len(spec)
        return [_Box(self) for _column in range(count)]

    def tabs(self, titles, **_more):
        return [_Box(self, title, self.open_tabs is None or title in self.open_tabs) for title in titles]

    def html(self, markup, **_more):
        if "tb-chart-title" not in markup:  # it is written with its chart
            self._write(*html_lines(markup))

    def dataframe(self, data, column_config=None, **_more):
        table = data.to_pandas() if isinstance(data, pa.Table) else pd.DataFrame(data)
        self._write(*table_lines(table.rename(columns=partial(_heading, column_config or {}))))
        return data

    data_editor = dataframe

    def plotly_chart(self, figure, alt, **_more):
        self._write(f"chart: {alt}")
        for trace in figure["data"]:
            self._write(row_line(trace[name] for name in _CHART_DATA if name in trace))
            for name in ("error_x", "error_y"):
                if name in trace:
                    self._write(row_line([name, trace[name].get("arrayminus"), trace[name].get("array")]))
        for shape in figure["layout"].get("shapes", ()):
            self._write(row_line(shape.get(name) for name in ("type", "x0", "x1", "y0", "y1")))

    def _map(self, deck, **_more):
        drawn = deck.to_json()
        for classes in dict.fromkeys(re.findall(r'\(\\"(\w+)\\"\)\[properties', drawn)):
            self._write(f"map classes: {' '.join(classes)}")
        for picture in re.findall(r"base64,([\w+/=]+)", drawn):
            counts = Image.open(io.BytesIO(base64.b64decode(picture))).getcolors()
            self._write(row_line(["map pixels, and their class", *counts]))

    def _legend(self, data, **_more):
        keys = [title for _colour, title in data["keys"]]
        marks = [row_line([name, data["marks"][name]]) for name in _MARKS if data["marks"][name]]
        self._write(
            row_line([f"map: {data['title']}", data["about"], data["labels"], keys, *marks]), row_line(data["tips"])
        )
        look = {"illustrative": data["illustrative"], "can be fitted": data["offersFit"]}
        self._write(row_line(["map colours", data["colours"], *(name for name, holds in look.items() if holds)]))


def _unknown_element(_container, kind, *_given, **_more):
    pytest.fail(f"The page draws a {kind}, which tests/baselines/screen.py does not write down yet.")


def _unescaped(label):
    return label.replace("\\", "").replace("\u2060", "")


def _heading(column_config, name):
    column = column_config.get(name) or name
    return column if isinstance(column, str) else column.get("label") or name
