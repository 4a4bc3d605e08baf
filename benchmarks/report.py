"""Printing each figure beside its budget."""

from collections.abc import Sequence

import numpy as np

from benchmarks.client import Answer

missed: list[str] = []


def figure(
    name: str, value: float, unit: str = "", at_most: float | None = None, at_least: float | None = None
) -> None:
    budget = f"≤ {at_most:g}" if at_most is not None else f"≥ {at_least:g}" if at_least is not None else ""
    is_met = (at_most is None or value <= at_most) and (at_least is None or value >= at_least)
    if not is_met:
        missed.append(name)
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.4g}"
    print(f"| {name} | {shown} {unit} | {budget} {'' if is_met else 'MISSED'} |", flush=True)


def moves(name: str, answers: Sequence[Answer], milliseconds: float, kilobytes: float | None = None) -> None:
    if any(answer.errors for answer in answers):
        raise RuntimeError(f"{name}: the page showed an error")
    times = [answer.milliseconds for answer in answers]
    figure(f"{name}: server time, median of {len(times)}", float(np.median(times)), "ms")
    figure(f"{name}: server time, 95th percentile", float(np.quantile(times, 0.95)), "ms", milliseconds)
    figure(f"{name}: sent, at most", max(answer.kilobytes for answer in answers), "kB", kilobytes)
