"""Numbers and lists as they are written for people."""

import math
from collections.abc import Callable, Iterable

from tbmodel.i18n import _

NO_VALUE = "–"


def round_estimate(value: float) -> float:
    """Two significant figures, which is all that ±30% supports; three after a leading 1 and from 100,000."""
    if not math.isfinite(value) or value == 0:
        return value
    magnitude = math.floor(math.log10(abs(value)))
    figures = 3 if abs(value) < 2 * 10.0**magnitude or magnitude >= 5 else 2
    return round(value, min(figures - 1 - magnitude, 1 if abs(value) < 10 else 0))


def count(value: float) -> str:
    return NO_VALUE if math.isnan(value) else f"{value:,.0f}"


def number(value: float) -> str:
    """A value as it was entered, without trailing zeros."""
    return NO_VALUE if math.isnan(value) else f"{value:,.10g}"


def estimate(value: float) -> str:
    return number(round_estimate(value))


def percent(share: float) -> str:
    if math.isnan(share):
        return NO_VALUE
    return f"{share * 100:.2g}%" if 0.0001 <= abs(share) < 0.095 else f"{share:,.0%}"


def chance(share: float) -> str:
    """Draws can never show certainty."""
    return "<1%" if share < 0.01 else ">99%" if share > 0.99 else NO_VALUE if math.isnan(share) else f"{share:.0%}"


def change(share: float) -> str:
    """A relative change with its sign, such as +4.2% or −15%."""
    text = f"{abs(share):.1%}" if abs(share) < 0.095 else f"{abs(share):,.0%}"
    if abs(share) < 0.0005:
        return "0%"
    return f"+{text}" if share > 0 else f"−{text}"


def span(low: float, high: float, style: Callable[[float], str] = estimate) -> str:
    return NO_VALUE if math.isnan(low) else f"{style(low)}–{style(high)}"


def with_range(value: float, low: float, high: float, style: Callable[[float], str] = estimate) -> str:
    return NO_VALUE if math.isnan(value) else f"{style(value)} ({span(low, high, style)})"


def listing(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    texts = [str(item) for item in items]
    if len(texts) <= most:
        return ", ".join(texts)
    return _("{items} and {n} more", items=", ".join(texts[:most]), n=count(len(texts) - most))
