"""Words and figures on the page. Users' text is escaped here, so a name is never read as HTML or Markdown."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from markupsafe import Markup

from pages.components.frame.state import bound
from tbmodel.common import formats
from tbmodel.common.provenance import Provenance, Source
from tbmodel.common.translation import language
from tbmodel.common.usual_names import source_notes
from tbmodel.results.measures import Term

_Option = TypeVar("_Option")


def html(template: str, *values: object) -> None:
    st.html(str(Markup(template).format(*values)))


def joined(template: str, rows: Iterable[Sequence[object]]) -> Markup:
    return Markup("").join(Markup(template).format(*row) for row in rows)


def explanation_of(title: str) -> str:
    """What the glossary says of a title, if anything."""
    return title.explanation if isinstance(title, Term) else ""


def term(title: str) -> Markup:
    """A title, whose explanation shows when it is pointed at, pressed or reached by keyboard."""
    explanation = explanation_of(title)
    if not explanation:
        return Markup("{}").format(title)
    return Markup('<dfn class="tb-term" tabindex="0" aria-description="{}">{}</dfn>').format(explanation, title)


def with_terms(rows: Iterable[Sequence[str]]) -> list[Sequence[str]]:
    """Rows that begin with a title, ready for `joined`."""
    return [(term(title), *rest) for title, *rest in rows]


def plain(text: str) -> str:
    """For labels, which Streamlit reads as Markdown. Word joiners stop it from making links, emoji and arrows."""
    text = re.sub(r"(?<=[:@<])(?=\S)|(?<=-)(?=[->])|(?<=>)(?==)|(?<=www)(?=\.)", "\u2060", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)


def paragraph(text: str) -> None:
    html('<p class="tb-text">{}</p>', text)


def small(text: str) -> None:
    if text:
        html('<p class="tb-small">{}</p>', text)


def heading(text: str) -> None:
    html('<h2 class="tb-heading">{}</h2>', text)


def notice(kind: str, lines: Iterable[object]) -> None:
    """`kind` is error, warning, note or illustrative."""
    if items := [(str(line),) for line in lines if line]:
        html(
            '<div class="tb-notice tb-{}" role="{}">{}</div>',
            kind,
            "alert" if kind == "error" else "note",
            joined("<p>{}</p>", items),
        )


def banner(kind: str, line: str) -> None:
    """A notice that keeps to one line on a phone, and opens when it is pressed."""
    if line:
        html('<details class="tb-notice tb-banner tb-{}"><summary>{}</summary></details>', kind, line)


def figures(items: Iterable[tuple[str, str, str]]) -> None:
    """Headline figures, each as (what it is, the figure, its range or a remark)."""
    boxes = joined("<div><dt>{}</dt><dd><b>{}</b> <span>{}</span></dd></div>", with_terms(items))
    html('<dl class="tb-figures">{}</dl>', boxes)


def definitions(items: Iterable[tuple[str, str]]) -> None:
    html('<table class="tb-list">{}</table>', joined("<tr><th>{}</th><td>{}</td></tr>", items))


def sources_table(sources: Iterable[tuple[str, Source]]) -> None:
    listed = list(sources)
    notes = source_notes(source.note for _title, source in listed)
    rows = []
    for (title, source), note in zip(listed, notes, strict=True):
        rows.append((title, source.label.name.lower(), source.label.wording, note))
    labelled_rows(rows)


def labelled_rows(rows: Iterable[tuple[str, str, str, str]]) -> None:
    """Each row is (title, the kind of its label, the label, a note)."""
    html(
        '<table class="tb-list">{}</table>',
        joined('<tr><th>{}</th><td><span class="tb-label tb-{}">{}</span> {}</td></tr>', rows),
    )


def lazy_tabs(key: str, views: Mapping[str, Callable[[], None]]) -> None:
    """Tabs of which only the open one is drawn."""
    for tab, view in zip(
        st.tabs(list(views), key=f"{key}-{language()}", on_change="rerun"), views.values(), strict=True
    ):
        if tab.open:
            with tab:
                view()


def open_tab(key: str) -> str | None:
    """The title of the open one of some `lazy_tabs`, even before they are drawn. None until one is chosen."""
    title: str | None = st.session_state.get(f"{key}-{language()}")
    return title


def sources_and_method(provenance: Provenance, method: Iterable[tuple[str, str]]) -> None:
    sources_table(provenance.sources)
    definitions(method)


def spanned(
    title: str, value: float, low: float, high: float, style: Callable[[float], str] = formats.estimate
) -> tuple[str, str, str]:
    return title, style(value), f"({formats.span(low, high, style)})" if high > low else ""


def ranged_figure(
    title: str, row: Any, key: str, style: Callable[[float], str] = formats.estimate
) -> tuple[str, str, str]:
    return spanned(title, row[key], row.get(f"{key}_lo", row[key]), row.get(f"{key}_hi", row[key]), style)


def remembered_choice(
    widget: Callable[..., Any], label: str, options: Mapping[_Option, str], key: str, **more: Any
) -> _Option:
    """A choice of view, which outlasts a change of page or of language."""
    values = list(options)
    kept = st.session_state.get(f"choice-{key}")
    now = values[values.index(kept)] if kept in values else values[0]
    widget(label, values, format_func=options.__getitem__, **bound(key, now, partial(choose, key)), **more)
    return now


def choose(key: str, value: object) -> None:
    """Set a `remembered_choice`."""
    st.session_state[f"choice-{key}"] = value
