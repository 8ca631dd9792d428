"""Points with a metric: their distances, a block at a time, and a bound on those between boxes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.integers import Array, batches
from ..._model.numbers import describe

EARTH_RADIUS = 6371.0088  # the mean, in kilometres

_ALIASES = {"s": "seuclidean", "se": "seuclidean", "mah": "mahalanobis", "mahal": "mahalanobis"}
_ALIASES |= {"js": "jensenshannon"}
_NORMS = {"cityblock": 1, "euclidean": 2, "minkowski": 2, "sqeuclidean": 2, "chebyshev": math.inf}
_WORST_CONDITION = 1e6  # past it, rounding in a Mahalanobis distance might pass the margin
_MARGIN = 1e-6  # relative


class Space:
    """The distances are those of `cdist(points, points, metric)`, or along the Earth for "haversine".

    Each point also has a *place*. If `bounded`, a distance grows with the `norm` between two places.
    """

    def __init__(self, points: Array, metric: str) -> None:
        self.points, self.metric = points, _ALIASES.get(metric, metric)
        self._options: dict[str, Array] = {}
        with np.errstate(all="ignore"):
            places = self._transformed() if len(points) > 1 else None
        self.bounded = places is not None or self.metric in _NORMS
        self.norm = _NORMS.get(self.metric, 2)
        self.places = points if places is None else places
        # Rounding moves places by less than this, and squares underflow below it.
        size = 0 if places is None else np.abs(places).max() * math.sqrt(points.shape[1] + 10)
        self._blur = 1e-7 * size + 1e-150

    def __len__(self) -> int:
        return len(self.points)

    def _transformed(self) -> Array | None:
        """Places whose Euclidean distances decide the metric's."""
        points, metric = self.points, self.metric
        if metric == "haversine":
            if points.shape[1] != 2 or np.abs(points[:, 0]).max() > 90:
                raise InvalidInput("haversine takes a latitude, from -90 to 90, and a longitude, in degrees")
            north, east = np.radians(points.T)
            return np.column_stack(
                [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
            )
        if metric in ("cosine", "correlation"):
            centred = points - points.mean(axis=1, keepdims=True) if metric == "correlation" else points
            lengths = np.linalg.norm(centred, axis=1, keepdims=True)
            for row in np.flatnonzero(~((lengths > 1e-150) & (lengths < 1e150)))[:1]:
                raise InvalidInput(f"points[{row}] has no direction in doubles, so no {metric} distance")
            return np.asarray(centred / lengths)
        if metric not in ("seuclidean", "mahalanobis"):
            return None
        both = np.vstack([points, points])  # cdist estimates from its two arguments together
        variances = np.var(both, axis=0, ddof=1)
        for column in np.flatnonzero(~((variances > 0) & np.isfinite(variances)))[:1]:
            raise InvalidInput(f"{metric} divides by the variance of column {column}, {variances[column]}")
        scaled: Array = (points - points.mean(axis=0)) / np.sqrt(variances)
        if metric == "seuclidean":
            self._options = {"V": variances}
            return scaled
        spreads, axes = np.linalg.eigh(np.atleast_2d(np.cov(np.vstack([scaled, scaled]).T)))
        if spreads[0] < 1e-14 * spreads[-1]:
            raise InvalidInput("mahalanobis needs columns that are linearly independent, once centred")
        self._options = {"VI": np.linalg.inv(np.atleast_2d(np.cov(both.T))).T.copy()}
        return scaled @ axes / np.sqrt(spreads) if spreads[-1] < _WORST_CONDITION * spreads[0] else None

    def at_least(self, offsets: Array) -> Any:
        """For each row: no two points are nearer than this, if their places differ so much on each axis."""
        if not self.bounded:
            return np.zeros(len(offsets))
        with np.errstate(over="ignore"):
            gaps: Array = (np.linalg.norm(offsets, self.norm, axis=1) * (1 - _MARGIN) - self._blur).clip(0)
            if self.metric == "haversine":
                return 2 * EARTH_RADIUS * np.arcsin((gaps / 2).clip(max=1))
            if self.metric in ("cosine", "correlation"):
                return gaps**2 / 2
            return gaps**2 if self.metric == "sqeuclidean" else gaps

    def between(self, first: Array, second: Array) -> Array:
        """The distance from each of some points to each of some others."""
        distances: Array = self._measured(self.points[first], self.points[second])
        if self.metric == "jensenshannon":  # its last bit depends on the order
            distances = np.maximum(distances, self._measured(self.points[second], self.points[first]).T)
        if not math.isfinite(distances.max(initial=0)):
            distances[first[:, None] == second] = 0
            for row, column in np.argwhere(~np.isfinite(distances))[:1]:
                raise InvalidInput(
                    f"the {self.metric} distance of points[{first[row]}] and points[{second[column]}] is "
                    f"{distances[row, column]}; it must be finite"
                )
        return distances

    def of_pairs(self, pairs: Array) -> Array:
        """The distance within each row of two points. cdist has no such form, so take small diagonals."""
        distances = np.empty(len(pairs))
        for batch in batches(len(pairs), max(8, 128 // math.isqrt(self.points.shape[1] + 2))):
            distances[batch] = self.between(*pairs[batch].T).diagonal()
        return distances

    def _measured(self, first: Array, second: Array) -> Any:
        from scipy.spatial.distance import cdist

        if self.metric == "haversine":
            return great_circles(first[:, None], second)
        return cdist(first, second, self.metric, **self._options)


def great_circles(first: Array, second: Array) -> Any:
    """Kilometres between places, whose last axis has the latitude and the longitude in degrees."""
    north, east = (np.sin(np.radians(second[..., axis] - first[..., axis]) / 2) ** 2 for axis in (0, 1))
    haversine = north + np.cos(np.radians(first[..., 0])) * np.cos(np.radians(second[..., 0])) * east
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def checked_space(points: Any, metric: Any) -> Space:
    """A space on a copy of the user's points."""
    from scipy.spatial.distance import cdist

    if not isinstance(metric, str):
        raise InvalidInput(f"metric must be a name from SciPy's cdist, not {describe(metric)}")
    try:
        if metric.lower() != "haversine":
            cdist([[0, 1], [1, 0]], [[1, 1], [0, 0]], metric)
    except ValueError:
        raise InvalidInput(f"metric: SciPy's cdist knows no {describe(metric)}") from None
    try:
        given = np.asanyarray(points)
        if given.dtype.kind not in "biufO":
            raise TypeError(f"their type is {given.dtype}")
        coordinates = np.array(np.ma.filled(given.astype(np.float64), math.nan), order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InvalidInput(f"points must be rows of real numbers, all of one length: {error}") from None
    if coordinates.shape == (0,):
        coordinates = coordinates[:, None]
    if coordinates.ndim != 2 or not coordinates.shape[1]:
        raise InvalidInput(
            f"points must have a row of coordinates each, not the shape {coordinates.shape}; "
            "for numbers on a line, pass np.reshape(numbers, (-1, 1))"
        )
    for row, column in np.argwhere(~np.isfinite(coordinates))[:1]:
        raise InvalidInput(f"points[{row}][{column}] must be finite, not {coordinates[row, column]}")
    if metric.lower() == "dice":  # the one metric that could be negative
        for row, column in np.argwhere((coordinates < 0) | (coordinates > 1))[:1]:
            raise InvalidInput(f"points[{row}][{column}] must be from 0 to 1 for dice")
    return Space(coordinates, metric.lower())
