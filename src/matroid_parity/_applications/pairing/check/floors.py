"""The checker's own lower bounds on distances, from coordinates in which a metric is a norm."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...._model.integers import Array
from ...matching.space import EARTH_RADIUS, NORMS, Space

_EPSILON = 2.0**-52
_NAMES = {0: "hamming", 1: "cityblock", 2: "euclidean", np.inf: "chebyshev"}


class Floors:
    """Each bound is lowered by more than rounding can move it, or the distance, so it holds in doubles."""

    def __init__(self, space: Space) -> None:
        self._space, points, metric = space, space.points, space.metric
        self._known = metric in (*NORMS, "cosine", "haversine")
        self._norm = NORMS.get(metric, 2)
        self._relative = 4 * (points.shape[1] + 8) * _EPSILON  # a sum of so many terms errs by less
        self._absolute = 1e-150  # the squares of smaller offsets underflow
        self.coordinates = points
        if space.whitening is not None:
            offsets = points - points.min(axis=0)
            product = np.multiply if space.whitening.ndim == 1 else np.matmul
            self.coordinates = product(offsets, space.whitening)
            self._absolute += self._relative * product(offsets.max(axis=0), np.abs(space.whitening)).sum()
        elif metric == "cosine":
            self.coordinates = points / np.sqrt((points * points).sum(axis=1))[:, None]
        elif metric == "haversine":
            latitudes, longitudes = np.fmod(points, 360).T * (np.pi / 180)
            circles = np.cos(latitudes) * [np.sin(longitudes), np.cos(longitudes)]
            self.coordinates = np.column_stack([*circles, np.sin(latitudes)])
            self._absolute = 1e-13  # a difference of up to 20 turns is rounded

    def to_box(self, some: Array, low: Array, high: Array) -> Any:
        """From each row of coordinates to any point between two corners."""
        if not self._known:
            return np.zeros(len(some))
        offsets = some - np.minimum(np.maximum(some, low), high)
        return self._between(np.zeros((1, len(low))), offsets)[0]

    def block(self, first: Array, second: Array) -> Any:
        """From each of some points to each of some others."""
        if not self._known:
            return np.nan_to_num(self._space.between(first, second), nan=0, posinf=0)
        return self._between(self.coordinates[first], self.coordinates[second])

    def _between(self, some: Array, others: Array) -> Any:
        from scipy.spatial.distance import cdist

        lengths = cdist(some, others, _NAMES[self._norm])
        lengths *= 1 - self._relative
        lengths -= self._absolute
        np.maximum(lengths, 0, out=lengths)
        if self._space.metric == "haversine":
            return 2 * EARTH_RADIUS * np.arcsin(np.minimum(lengths / 2, 1))
        if self._space.metric == "cosine":
            return np.maximum(lengths * lengths / 2 - 2 * self._relative, 0)
        return lengths * lengths if self._space.metric == "sqeuclidean" else lengths
