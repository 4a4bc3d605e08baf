"""The arrows that show where an edit has moved cases."""

from collections.abc import Sequence

import numpy as np

from tbmodel.common import formats
from tbmodel.models.shared.uncertainty import Floats

_SMALLEST_ARROW = 3
_LARGEST_ARROW = 9
_LEAST_MOVE = 0.05  # of the largest; anything less gets no arrow
_MOST_FIGURES = 5  # each way; the browser writes the largest whose arrow is in view


def arrow_sizes(moved: Floats | None, rows: Sequence[int]) -> list[int]:
    """Sized against the largest move among `rows`, so that even a small edit shows. Nothing if no cases moved."""
    if moved is None:
        return []
    shown = _only(moved, rows)
    largest = np.abs(shown).max()
    if largest < 1e-6:
        return []
    share = np.abs(shown) / largest
    sizes = _SMALLEST_ARROW + (_LARGEST_ARROW - _SMALLEST_ARROW) * np.sqrt(share)
    signed: list[int] = (np.sign(shown) * sizes.round() * (share >= _LEAST_MOVE)).astype(int).tolist()
    return signed


def arrow_figures(moved: Floats | None, rows: Sequence[int]) -> list[tuple[int, str]]:
    """The largest gains, then the largest losses, by row. They change with every move, which the sizes may not."""
    if moved is None:
        return []
    shown = _only(moved, rows)
    order = np.argsort(-shown, kind="stable").tolist()
    gains = [row for row in order[:_MOST_FIGURES] if shown[row] >= 1]
    losses = [row for row in order[::-1][:_MOST_FIGURES] if shown[row] <= -1]
    return [(row, formats.signed_count(formats.round_estimate(shown[row]))) for row in gains + losses]


def _only(moved: Floats, rows: Sequence[int]) -> Floats:
    shown = np.zeros(len(moved))
    shown[list(rows)] = np.nan_to_num(moved[list(rows)])
    return shown
