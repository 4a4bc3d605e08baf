"""A place's figures in words, shared by the dashboard and the printed profile."""

import math

import pandas as pd

from tbmodel.common import formats
from tbmodel.common.translation import _
from tbmodel.models.burden.explain import notable_inflow
from tbmodel.results.burden.estimates import Estimates
from tbmodel.results.measures import Fact, Term, Use, district_measures, named, range_term

_MOST_QUERIES = 2


def burden_sentence(place: str, figures: pd.Series) -> str:
    cases = formats.people(figures["cases"])
    if not figures["missed"] > 0:
        return _("About {cases} people fall ill with TB each year in {place}.", cases=cases, place=place)
    return _(
        "About {cases} people fall ill with TB each year in {place}; about {missed} are missed.",
        cases=cases,
        place=place,
        missed=formats.people(figures["missed"]),
    )


def likely_sentence(figures: pd.Series) -> str:
    """What is likely in one district, and how sure that is."""
    cases = formats.people(figures["cases"])
    if math.isnan(figures["missed"]):
        return _(
            "Probably about {cases} people fall ill here each year, but with no notifications it could be anything "
            "from {low} to {high}.",
            cases=cases,
            low=formats.people(figures["cases_lo"]),
            high=formats.people(figures["cases_hi"]),
        )
    if figures["missed_hi"] == 0:
        return _("It notifies more than the {cases} people who are estimated to fall ill here each year.", cases=cases)
    high = formats.people(figures["missed_hi"])
    if figures["missed"] == 0:
        return _(
            "It notifies more than the {cases} people who are estimated to fall ill here each year, but up to {high} "
            "could still be missed.",
            cases=cases,
            high=high,
        )
    return _(
        "Probably about {missed} of the {cases} people who fall ill here each year are missed; it could be as few as "
        "{low} or as many as {high}.",
        missed=formats.people(figures["missed"]),
        cases=cases,
        low=formats.count(formats.round_estimate(figures["missed_lo"])),
        high=high,
    )


def fact(name: str, figures: pd.Series) -> Fact:
    """One district measure of a place, with its range."""
    return named(name, district_measures()).fact(figures)


def headline_facts(figures: pd.Series) -> list[Fact]:
    measure = named("cases", district_measures())
    title = Term.of(_("Fall ill each year (95% range)"), f"{measure.explanation} {range_term().explanation}")
    cases = measure.fact(figures)._replace(title=title)
    return [cases, fact("rate", figures), fact("detection", figures), fact("missed", figures)]


def district_facts(estimates: Estimates, row: int) -> list[Fact]:
    """The figures on a district's card."""
    figures = estimates.districts.iloc[row]
    return [measure.fact(figures) for measure in estimates.measures(Use.CARD) if not math.isnan(figures[measure.name])]


def district_remarks(estimates: Estimates, row: int) -> list[str]:
    """What a reader must know before believing one district's figures."""
    figures = estimates.districts.iloc[row]
    inflow = notable_inflow(estimates.areas)[row]
    remarks = []
    if estimates.notifications:
        queries, _count = estimates.notifications.queries([row], _MOST_QUERIES)
        remarks += [query.sentence for query in queries if query.is_in_use]
    remarks += estimates.remarks(row)
    if inflow > 0:
        remarks.append(
            _(
                "Treats its neighbours' patients: its facilities notify {n} more people than live here with notified "
                "TB.",
                n=formats.count(inflow),
            )
        )
    if inflow < 0:
        remarks.append(
            _("Its patients travel: at least {n} of them are notified in other districts.", n=formats.count(-inflow))
        )
    if figures["cdr_domicile"] > 1:
        remarks.append(
            _(
                "Above 100%: more residents are notified than the estimate. It may be too low here, or some may be "
                "counted twice or wrongly diagnosed."
            )
        )
    elif figures["detection"] > 1:
        remarks.append(over_100_explanation())
    if math.isnan(figures["missed"]):
        remarks.append(_("There are no notifications for this district."))
    return remarks


def over_100_explanation() -> str:
    return _(
        "More than 100% found and notified is not a mistake in the sums: patients may come from other districts, or "
        "the estimate may be too low."
    )
