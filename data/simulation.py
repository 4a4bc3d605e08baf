"""Seeded building blocks for the examples' illustrative values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
KM_PER_DEGREE = 111.2  # all three example countries are near the equator


def distances_km(points: Floats) -> Floats:
    distances: Floats = KM_PER_DEGREE * np.linalg.norm(points[:, None] - points[None], axis=2)
    return distances


def standardised(values: Floats) -> Floats:
    result: Floats = (values - values.mean()) / values.std()
    return result


def smooth_field(points: Floats, reach_km: float, random: np.random.Generator) -> Floats:
    """Standardised noise in which places within `reach_km` resemble each other."""
    kernel = np.exp(-distances_km(points) / reach_km)
    return standardised(kernel @ random.standard_normal(len(points)) / np.linalg.norm(kernel, axis=1))


def stretched(values: Floats, low: float, high: float) -> Floats:
    result: Floats = low + (high - low) * (values - values.min()) / np.ptp(values)
    return result
