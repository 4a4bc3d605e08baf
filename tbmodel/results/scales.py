"""Colour scales for maps: classes with round limits, in palettes that colour-blind readers can order."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from tbmodel.common import formats
from tbmodel.models.shared.uncertainty import Floats

# ColorBrewer (Cynthia Brewer, Apache 2.0): YlOrBr, Blues, Purples and RdBu.
BURDEN = ("#fff7bc", "#fee391", "#fec44f", "#fe9929", "#ec7014", "#cc4c02", "#993404", "#662506")
BLUES = ("#eff3ff", "#c6dbef", "#9ecae1", "#6baed6", "#3182bd", "#08519c")
PURPLES = ("#f2f0f7", "#dadaeb", "#bcbddc", "#9e9ac8", "#756bb1", "#54278f")
DIVERGING = ("#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7", "#fddbc7", "#f4a582", "#d6604d", "#b2182b")
OVER_100 = "#c51b7d"
NO_DATA = "#a3a3a3"
NO_DATA_CLASS = 9  # so that a class is always one digit

# The round numbers in each power of ten, finest first. A step is at least a fifth, since less is seldom real.
_LADDERS = ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
_CLOSE_LADDER = (1, 1.1, 1.2, 1.4, 1.6, 1.8, 2, 2.2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9)  # only on request
_SPANNED = (0.1, 0.98)  # nearer the top, since the worst districts are the ones to tell apart
_FEW_PEOPLE = (1, 2, 3, 5, 7, 10, 15)
_SHARE_STEPS = (5, 10, 15)  # in percentage points


@dataclass(frozen=True)
class Scale:
    """There is one more colour than there are limits. A value equal to a limit falls in the class below it."""

    limits: tuple[float, ...]
    colours: tuple[str, ...]
    labels: tuple[str, ...]
    names: tuple[str, ...] = ()  # of each colour, if the classes are kinds and not amounts
    # Gives classes for a part of the map, from its values. Limits that have a meaning of their own have none.
    refit: Callable[[Floats], "Scale"] | None = field(default=None, compare=False)

    @classmethod
    def of(
        cls, limits: Sequence[float], palette: Sequence[str], style: Callable[[float], str] = formats.number
    ) -> "Scale":
        picks = np.linspace(0, len(palette) - 1, len(limits) + 1).round().astype(int)
        return cls(tuple(limits), tuple(palette[index] for index in picks), tuple(map(style, limits)))

    @classmethod
    def of_classes(cls, colours: Mapping[str, str]) -> "Scale":
        """For values that number some named classes from 0."""
        limits = tuple(number + 0.5 for number in range(len(colours) - 1))
        return cls(limits, tuple(colours.values()), (), tuple(colours))

    def classes(self, values: Floats) -> NDArray[np.intp]:
        return np.where(np.isnan(values), NO_DATA_CLASS, np.searchsorted(self.limits, values))

    @property
    def palette(self) -> list[list[int]]:
        """Red, green and blue for each class number."""
        colours = [*self.colours, *[NO_DATA] * (NO_DATA_CLASS + 1 - len(self.colours))]
        return [list(bytes.fromhex(colour[1:])) for colour in colours]


def spread_scale(values: Floats, palette: Sequence[str] = BURDEN) -> Scale:
    """Round limits at least a fifth apart, so that values that lie close together look alike."""
    return refittable(_ladder_scale(values, palette, _LADDERS), palette)


def people_scale(values: Floats) -> Scale:
    """A difference of less than one person is not worth a colour."""
    scale = spread_scale(values)
    is_too_fine = scale.limits[0] < 1 and scale.limits[-1] <= _FEW_PEOPLE[-1]
    return Scale.of(_FEW_PEOPLE, BURDEN) if is_too_fine else scale


def refittable(scale: Scale, palette: Sequence[str] = BURDEN) -> Scale:
    """The same classes, which the reader may fit to a part of the map."""
    return replace(scale, refit=partial(_ladder_scale, palette=palette, ladders=(_CLOSE_LADDER, *_LADDERS)))


def _ladder_scale(values: Floats, palette: Sequence[str], ladders: Sequence[Sequence[float]]) -> Scale:
    """Successive rungs of the finest ladder that spans the values. Spare rungs go on both sides."""
    count = len(palette) - 1
    positive = values[np.isfinite(values) & (values > 0)]
    low, high = np.quantile(positive, _SPANNED) if len(positive) else (3.0, 300.0)
    for ladder in ladders:
        rungs = _rungs(ladder, high, count)
        spanned = int(((rungs >= low) & (rungs < high)).sum())
        if spanned <= count:
            break
    spare_above = max(count - spanned + 1, 0) // 2
    end = int(np.searchsorted(rungs, high)) + spare_above
    return Scale.of(rungs[end - count : end].tolist(), palette)


def _rungs(ladder: Sequence[float], near: float, powers: int) -> Floats:
    """The ladder's numbers, for some powers of ten on each side of `near`."""
    middle = int(np.floor(np.log10(near)))
    rungs = []
    for power in range(middle - powers - 1, middle + powers + 1):
        rungs += [float(f"{step}e{power}") for step in ladder]  # multiplying would give 0.30000000000000004
    return np.array(rungs)


def detection_scale(_values: Floats) -> Scale:
    return Scale.of((0.4, 0.5, 0.6, 0.7, 0.85, 1), (*BLUES, OVER_100), formats.percent)


def share_scale(values: Floats) -> Scale:
    """Round limits at least five points apart, for shares that may all lie close together."""
    count = len(BLUES) - 1
    known = values[np.isfinite(values)]
    low, high = 100 * np.quantile(known, (0.05, 0.95)) if len(known) else (0, 100)
    step = next((step for step in _SHARE_STEPS if step * (count + 1) >= high - low), _SHARE_STEPS[-1])
    centred = round((low + high) / 2 / step) - count // 2
    first = min(max(centred, 1), 99 // step - count + 1)
    limits = [(first + number) * step / 100 for number in range(count)]
    return replace(Scale.of(limits, BLUES, formats.percent), refit=share_scale)


def chance_scale(_values: Floats) -> Scale:
    return Scale.of((0.05, 0.25, 0.5, 0.75, 0.95), PURPLES, formats.percent)


def difference_scale(_values: Floats) -> Scale:
    return change_scale((0.05, 0.1, 0.25, 0.5))


def change_scale(steps: Sequence[float] = (0.005, 0.02, 0.05, 0.15)) -> Scale:
    limits = [*(-step for step in reversed(steps)), *steps]
    return Scale.of(limits, DIVERGING, lambda share: formats.change(share).replace(".0%", "%"))
