"""The Data page's tabs for a project's own data: source labels, and splitting or merging districts."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from pages.components.frame import state
from pages.components.widgets import text
from pages.components.widgets.settings import undo_buttons
from tbmodel.common import formats
from tbmodel.common.problems import InputError
from tbmodel.common.provenance import Label, Source
from tbmodel.common.translation import _
from tbmodel.project import Project
from tbmodel.results.burden.titles import input_sources
from tbmodel.store import edits as editing
from tbmodel.store.redistricting import merge_districts, split_district


def sources_panel(project: Project) -> None:
    sources = input_sources(project.baseline)
    text.sources_table(
        [*sources.values(), *([(_("Boundaries"), project.boundaries.source)] if project.boundaries else [])]
    )
    with st.container(border=True):
        key = st.selectbox(
            _("Say where an input came from"),
            list(sources),
            None,
            lambda key: sources[key][0],
            placeholder=_("Choose an input"),
        )
        if key:
            title, source = sources[key]

            def relabel(new: Source) -> None:
                state.edit(lambda now: editing.with_source(now, key, new), f"{title}: {new.label.wording}, {new.note}")

            with st.container(horizontal=True):
                st.selectbox(
                    _("Label"),
                    list(Label),
                    format_func=lambda label: label.wording,
                    width=180,
                    **state.bound("source-label", source.label, lambda new: relabel(replace(source, label=new))),
                )
                st.text_input(
                    _("Publisher and year, or the rule"),
                    **state.bound("source-note", source.note, lambda new: relabel(replace(source, note=new))),
                )


def redistrict_panel(project: Project) -> None:
    areas = project.baseline.areas
    text.paragraph(_("National, regional and provincial totals stay the same. Either change can be undone."))
    with st.container(horizontal=True):
        undo_buttons()

    def name(code: str) -> str:
        return f"{areas.names[areas.position[code]]} ({code})"

    merging, splitting = st.columns(2, border=True)
    with merging:
        text.heading(_("Merge"))
        codes = st.multiselect(
            _("Districts to merge"),
            areas.ids,
            format_func=name,
            placeholder=_("Type a name"),
            select_all=False,
            key=f"merge-{len(areas)}",
        )
        with st.container(horizontal=True):
            new_code = st.text_input(_("New code"))
            new_name = st.text_input(_("New name"))
        description = _("Merged {old} into {new}", old=formats.listing(map(name, codes)), new=new_name)
        if st.button(_("Merge them"), disabled=len(codes) < 2):
            _attempt(lambda now: merge_districts(now, codes, new_code, new_name), description)
    with splitting:
        text.heading(_("Split"))
        code = st.selectbox(
            _("District to split"), areas.ids, None, name, placeholder=_("Type a name"), key=f"split-{len(areas)}"
        )
        if code:
            _split_form(code, areas.names[areas.position[code]], float(areas.population.array[areas.position[code]]))


def _split_form(code: str, name: str, population: float) -> None:
    count = st.number_input(_("Number of parts"), 2, 20, 2)
    parts = []
    for part in range(1, count + 1):
        with st.container(horizontal=True, wrap=False):
            new_code = st.text_input(_("Code"), f"{code}-{part}", key=f"part-code-{code}-{part}")
            new_name = st.text_input(_("Name"), f"{name} {part}", key=f"part-name-{code}-{part}")
            parts.append(
                (
                    new_code,
                    new_name,
                    st.number_input(
                        _("Population"),
                        1.0,
                        value=max(population // count, 1.0),
                        format="%.0f",
                        key=f"part-size-{code}-{part}-{count}",
                    ),
                )
            )
    text.small(
        _(
            "The populations are scaled to add up to {n}. The parts need new boundaries before they show on the map.",
            n=formats.count(population),
        )
    )
    if st.button(_("Split it")):
        _attempt(
            lambda now: split_district(now, code, parts),
            _("Split {old} into {new}", old=name, new=formats.listing(part[1] for part in parts)),
        )


def _attempt(change: Callable[[Project], Project], description: str) -> None:
    try:
        state.apply(change, description)
    except InputError as error:
        text.notice("error", error.problems)
    else:
        st.toast(text.plain(description), duration="long")
        st.rerun()
