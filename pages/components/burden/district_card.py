"""The card beside the map: one district's figures and reasons, or the leading districts when none is chosen."""

import math

import numpy as np
from markupsafe import Markup

from pages.components.widgets import text
from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.shared.areas import Areas
from tbmodel.results.burden import story
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.burden.notifications import Point
from tbmodel.results.burden.shading import Shading

_FULL_BAR = np.log(2)
_LEADERS = 10
_MOST_PERIODS = 36


def district_card(estimates: Estimates, row: int) -> None:
    areas = estimates.areas
    where = [areas.provinces[row], _("{n} people", n=formats.count(areas.population.array[row]))]
    if estimates.provenance.is_illustrative:
        where.append(_("illustrative"))
    figures = text.with_terms(story.district_facts(estimates, row))
    facts = text.joined("<tr><th>{}</th><td><b>{}</b></td><td>{}</td></tr>", figures)
    remarks = [(remark,) for remark in story.district_remarks(estimates, row)]
    summary, reasons = estimates.reasons(row)
    bars = [(title, detail, _bar(multiplier), formats.change(multiplier - 1)) for title, detail, multiplier in reasons]
    text.html(
        '<section class="tb-card"><h2>{}</h2><p class="tb-small">{}</p><p class="tb-likely">{}</p><table>{}</table>'
        "{}<h3>{}</h3><table>{}</table>{}</section>",
        areas.names[row],
        " · ".join(filter(None, where)),
        story.likely_sentence(estimates.districts.iloc[row]),
        facts,
        text.joined('<p class="tb-remark">{}</p>', remarks),
        summary,
        text.joined('<tr><th>{}<small>{}</small></th><td class="tb-bar">{}</td><td>{}</td></tr>', bars),
        _trend(estimates.notifications.trend(row) if estimates.notifications else []),
    )


def _bar(multiplier: float) -> Markup:
    width = 50 * min(abs(np.log(multiplier)) / _FULL_BAR, 1)
    side = "up" if multiplier > 1 else "down"
    start = 50 if multiplier > 1 else 50 - width
    return Markup('<i class="tb-{}" style="margin-left:{:.0f}%;width:{:.0f}%"></i>').format(side, start, max(width, 1))


def _trend(points: list[Point]) -> Markup:
    """A column for each period, and a gap where there is no figure."""
    points = points[-_MOST_PERIODS:]
    known = [point for point in points if not math.isnan(point.people)]
    if len(known) < 2:
        return Markup("")
    tallest = max(max(point.people for point in known), 1)

    def caption(point: Point) -> str:
        return f"{point.title}: {formats.count(point.people)}"

    columns = []
    for point in points:
        is_blank = math.isnan(point.people)
        columns.append(
            ("tb-blank" if is_blank else "", caption(point), 100 if is_blank else 100 * point.people / tallest)
        )
    return Markup(
        '<h3>{}</h3><div class="tb-trend" role="img" aria-label="{}">{}</div>'
        '<p class="tb-small tb-ends"><span>{}</span><span>{}</span></p>'
    ).format(
        _("Notifications over time"),
        "; ".join(map(caption, points)),
        text.joined('<i class="{}" title="{}" style="height:{:.0f}%"></i>', columns),
        caption(points[0]),
        caption(points[-1]),
    )


def leaders_card(areas: Areas, shading: Shading, rows: list[int], *, lowest: bool = False) -> None:
    known = [row for row in rows if np.isfinite(shading.values[row])]
    leaders = sorted(known, key=lambda row: shading.values[row], reverse=not lowest)[:_LEADERS]
    hint = _("Choose a district to see its figures and the reasons for them.")
    if len(known) > 1 and np.allclose(shading.values[known], shading.values[known[0]]):
        leaders = []
        hint = f"{_('Every district has the same value, so none can be ranked.')} {hint}"
    text.html(
        '<section class="tb-card"><h2>{}</h2><p class="tb-small">{}</p><table>{}</table><p class="tb-small">{}</p>'
        "</section>",
        _("Lowest districts") if lowest else _("Highest districts"),
        shading.title,
        text.joined("<tr><th>{}</th><td>{}</td></tr>", [(areas.names[row], shading.texts[row]) for row in leaders]),
        hint,
    )
