"""Points as the compiled search takes them: places whose gaps bound the distances from below."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...._model.integers import Array
from ...matching.space import EARTH_RADIUS, NORMS, Space

_SAME, _SQUARED, _ARC = range(3)


class Metric(NamedTuple):
    """As in nearby/search.hpp."""

    norm: float = 2
    shape: int = _SAME
    factor: float = 1
    blur: float = 1e-150  # squares underflow below it
    slack: float = 0


def places_of(space: Space) -> tuple[Array, Metric | None]:
    """With no metric, the places only put the points in order, and every pair must be measured."""
    points, name = space.points, space.metric
    rounding = (points.shape[1] + 8) * 2.0**-50
    if space.whitening is not None:
        centred, factors = points - points[0], np.abs(space.whitening)
        widest = np.abs(centred).max(axis=0)
        size = (widest * factors if factors.ndim == 1 else widest @ factors).sum()
        return space.whitened(centred), Metric(blur=rounding * size + 1e-150)
    if name == "hamming":
        return points, Metric(0, factor=1 / points.shape[1])
    if name in NORMS:
        return points, Metric(NORMS[name], _SQUARED if name == "sqeuclidean" else _SAME)
    if name == "cosine":
        directions = points / np.linalg.norm(points, axis=1, keepdims=True)
        return directions, Metric(shape=_SQUARED, factor=0.5, slack=2 * rounding)
    if name == "haversine":
        north, east = np.radians(np.fmod(points, 360).T)
        sphere = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
        return sphere, Metric(shape=_ARC, factor=2 * EARTH_RADIUS, blur=1e-13)
    return points, None
