"""The gaps in a district model's inputs, which a reader must know of before relying on it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tbmodel.common import formats
from tbmodel.common.translation import _, ngettext
from tbmodel.models.burden.inputs import BlankShares, BurdenInputs
from tbmodel.models.shared.areas import PER, Areas
from tbmodel.results.burden.titles import factor_title, prevalence_title, risk_title

COVERAGE_NEEDED = 0.95  # the paper admits a factor only if this share of districts have it
_PLAUSIBLE_RATES = (1, 3_000)
_NOTIFIED_TOLERANCE = 0.02


def input_caveats(inputs: BurdenInputs) -> list[str]:
    """Those that hold under any model."""
    checks = (
        _blank_shares,
        _blank_notifications,
        _mixed_notifications,
        _national_notifications,
        _implausible_total,
        _no_range,
    )
    return [caveat for check in checks for caveat in check(inputs)]


def subset_caveats(inputs: BurdenInputs) -> Iterator[str]:
    """Those that hold when the notifications do not update the estimates."""
    notified = float(np.nansum(inputs.areas.notified_used))
    if notified > inputs.incidence.value:
        yield _(
            "More people were notified ({notified}) than are estimated to fall ill ({cases}). Check the total "
            "incidence.",
            notified=formats.count(notified),
            cases=formats.count(inputs.incidence.value),
        )
    if not inputs.factors:
        yield _("No risk factor is in use, so every district has its region's rate; real rates vary far more.")


def _names_where(areas: Areas, chosen: NDArray[np.bool_]) -> list[str]:
    return [areas.names[row] for row in np.flatnonzero(chosen)]


def _blank_shares(inputs: BurdenInputs) -> Iterator[str]:
    is_blank = np.zeros(len(inputs.areas), dtype=bool)
    for factor in inputs.factors:
        is_blank |= np.isnan(factor.shares.array)
    blank = _names_where(inputs.areas, is_blank)
    if not blank:
        return
    yield ngettext(
        "{n} district has blank shares, {filled}: {names}.",
        "{n} districts have blank shares, {filled}: {names}.",
        len(blank),
        filled=_("counted as 0") if inputs.blank_shares is BlankShares.ZERO else _("filled with the region's average"),
        names=formats.listing(blank, 30),
    )
    for factor in inputs.factors:
        if (known := float(np.isfinite(factor.shares.array).mean())) < COVERAGE_NEEDED:
            yield _(
                "{factor} is known for {known} of districts. The method asks for 95%.",
                factor=factor_title(factor),
                known=formats.percent(np.floor(known * 100) / 100),
            )


def _blank_notifications(inputs: BurdenInputs) -> Iterator[str]:
    areas = inputs.areas
    blank = _names_where(areas, np.isnan(areas.notified_used))
    if len(blank) == len(areas):
        yield _(
            "There are no notifications, so the share found and notified and the people missed cannot be worked out."
        )
    elif blank:
        yield ngettext(
            "{n} district has no notifications and is left out of the share found and notified and the people missed: "
            "{names}.",
            "{n} districts have no notifications and are left out of the share found and notified and the people "
            "missed: {names}.",
            len(blank),
            names=formats.listing(blank),
        )


def _mixed_notifications(inputs: BurdenInputs) -> Iterator[str]:
    areas = inputs.areas
    names = _names_where(areas, areas.is_by_facility)
    if names and np.isfinite(areas.notified("domicile")).any():
        yield ngettext(
            "{n} district has no notifications by home address, so its figure by facility is used: {names}.",
            "{n} districts have no notifications by home address, so their figures by facility are used: {names}.",
            len(names),
            names=formats.listing(names),
        )


def _national_notifications(inputs: BurdenInputs) -> Iterator[str]:
    national = inputs.national_notified
    summed = float(np.nansum(inputs.areas.notified_used))
    if national and not summed:
        yield _(
            "Nationally {notified} people were notified, {share} of those estimated to fall ill.",
            notified=formats.count(national),
            share=formats.percent(national / inputs.incidence.value),
        )
    elif national and abs(summed / national - 1) > _NOTIFIED_TOLERANCE:
        yield _(
            "The districts' notifications add up to {summed}, but the national figure is {national}.",
            summed=formats.count(summed),
            national=formats.count(national),
        )


def _implausible_total(inputs: BurdenInputs) -> Iterator[str]:
    rate = inputs.incidence.value / inputs.areas.population.array.sum() * PER
    if not _PLAUSIBLE_RATES[0] <= rate <= _PLAUSIBLE_RATES[1]:
        yield _(
            "The total incidence is {rate} per 100,000, which is unlikely. It must be a number of people, not a rate, "
            "and populations must be people, not thousands.",
            rate=formats.two_decimals(rate),
        )


def _no_range(inputs: BurdenInputs) -> Iterator[str]:
    if inputs.incidence.lo is None:
        given = _(
            "The total who fall ill came with no range, so it was given the usual width of WHO's: {range}. You can "
            "change it in the weight editor.",
            range=formats.span(*inputs.ranged_incidence.ends),
        )
        updated = _("“SUBsET with notifications” updates that range, so it may show another.")
        yield f"{given} {updated}" if np.isfinite(inputs.areas.notified_used).any() else given
    titles = []
    if len(inputs.regions) > 1:
        titles += [prevalence_title(region.name) for region in inputs.regions if region.prevalence.lo is None]
    for factor in inputs.factors:
        titles += [risk_title(factor, risk.region) for risk in factor.risks if risk.rr.lo is None]
    if titles:
        yield _("The ranges are too narrow, because no range was given for: {inputs}.", inputs=formats.listing(titles))
