"""Points with a metric. This defines their distances; the search and the checker each bound them alone."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.integers import Array, batches
from ..._model.numbers import describe, is_instance

EARTH_RADIUS = 6371.0088  # the mean, in kilometres
NORMS = {"hamming": 0, "cityblock": 1, "euclidean": 2, "sqeuclidean": 2, "chebyshev": math.inf}
BY_DIFFERENCES = (*NORMS, "seuclidean", "mahalanobis")  # the origin does not matter to these

_ALIASES = {"s": "seuclidean", "se": "seuclidean", "mah": "mahalanobis", "mahal": "mahalanobis"}
_ALIASES |= {"js": "jensenshannon", "cos": "cosine", "co": "correlation", "minkowski": "euclidean"}
_DEPENDENT = 1e-7  # a column is a mix of the earlier ones if they leave less than this share of its length
_MANY_TURNS = 3600  # degrees


class Space:
    """The distances are those of SciPy's `metric`, or along the Earth for "haversine".

    "correlation" becomes the "cosine" of centred rows. "seuclidean" and "mahalanobis" become "euclidean",
    of the `whitened` differences.
    """

    def __init__(self, points: Array, metric: str, names: Sequence[Any] | None = None) -> None:
        """With `names`, the points are a table's rows: their spread is as in `pdist`, and a constant or
        dependent column is passed over. Otherwise it is as in `cdist`, and such a column is refused."""
        self.points, self.metric, self._names = points, metric, names
        self.noun = "point" if names is None else "row"
        self.whitening: Array | None = None  # a factor for each column, or a matrix
        if metric == "dice":  # the one metric that could be negative
            for row, column in np.argwhere((points < 0) | (points > 1))[:1]:
                raise InvalidInput(
                    f"{self._name(row)} must be from 0 to 1 for dice, not {points[row, column]}"
                )
        if len(points) > 1:
            with np.errstate(all="ignore"):
                self._prepare()
        else:  # there is no pair to measure, and no spread
            self.metric = "cityblock"

    def __len__(self) -> int:
        return len(self.points)

    def _name(self, row: int) -> str:
        return f"points[{row}]" if self._names is None else f"row {describe(self._names[row])}"

    def _prepare(self) -> None:
        points, metric = self.points, self.metric
        if metric == "haversine":
            if points.shape[1] != 2 or np.abs(points[:, 0]).max() > 90:
                raise InvalidInput("haversine takes a latitude, from -90 to 90, and a longitude, in degrees")
        elif metric in ("cosine", "correlation"):
            if metric == "correlation":
                self.points, self.metric = points - points.mean(axis=1, keepdims=True), "cosine"
            lengths = np.linalg.norm(self.points, axis=1)
            for row in np.flatnonzero(~((lengths > 1e-150) & (lengths < 1e150)))[:1]:
                raise InvalidInput(f"{self._name(row)} has no direction in doubles, so no {metric} distance")
        elif metric in ("seuclidean", "mahalanobis"):
            self.whitening, self.metric = self._whitening(), "euclidean"

    def _whitening(self) -> Array:
        """It calls no BLAS, whose last bits vary between machines: a stored proof needs the same doubles."""
        is_table = self._names is not None
        freedom = len(self) - (1 if is_table else 0.5)  # cdist estimates from both its arguments together
        columns = np.ascontiguousarray((self.points - self.points[0]).T)  # a far origin would swamp the mean
        scales = np.ldexp(1.0, -np.frexp(np.abs(columns).max(axis=1))[1])  # exact, and keeps squares in range
        columns *= scales[:, None]
        columns -= columns.mean(axis=1, keepdims=True)
        variances = (columns**2).sum(axis=1) / freedom
        usable = (variances > 0) & (scales > 1e-290) & (scales < 1e290)
        for column in np.flatnonzero(~usable & (columns.any(axis=1) | (not is_table)))[:1]:
            cause = "which is 0" if variances[column] == 0 else "which is past the range of doubles"
            raise InvalidInput(f"{self.metric} divides by the variance of column {column}, {cause}")
        factors: Array = np.where(usable, 1 / np.sqrt(variances), 0)
        if self.metric == "seuclidean":
            return np.asarray(factors * scales)
        columns *= factors[:, None]
        mixes, kept = np.diag(factors * scales), []
        for j, column in enumerate(columns):  # Gram and Schmidt's method; `mixes` takes the same steps
            spread = math.sqrt((column**2).sum() / freedom)
            if spread > _DEPENDENT:
                kept.append(j)
                column /= spread
                mixes[j] /= spread
                shares = (columns[j + 1 :] * column).sum(axis=1, keepdims=True) / freedom
                columns[j + 1 :] -= shares * column
                mixes[j + 1 :] -= shares * mixes[j]
            elif not is_table:
                raise InvalidInput("mahalanobis needs columns that are linearly independent, once centred")
        return np.ascontiguousarray(mixes[kept or [0]].T)

    def whitened(self, differences: Array) -> Array:
        """A row's result does not depend on the other rows, as it might in a product by BLAS."""
        if self.whitening is None:
            return differences
        if self.whitening.ndim == 1:
            return np.asarray(differences * self.whitening)
        total = np.zeros((self.whitening.shape[1], len(differences)))
        for column, shares in zip(np.ascontiguousarray(differences.T), self.whitening, strict=True):
            total += shares[:, None] * column
        return total.T

    def between(self, first: Array, second: Array) -> Array:
        """The distance from each of some points to each of some others."""
        from scipy.spatial.distance import cdist

        if self.whitening is not None or self.metric == "haversine":
            return self.of_pairs(first.repeat(len(second)), np.tile(second, len(first))).reshape(
                len(first), -1
            )
        metric: Any = self.metric
        distances: Array = cdist(self.points[first], self.points[second], metric)
        if metric == "jensenshannon":  # its last bit depends on the order
            distances = np.maximum(distances, cdist(self.points[second], self.points[first], metric).T)
        return distances

    def of_pairs(self, tails: Array, heads: Array) -> Array:
        """The distance from each tail to its head, which must be finite."""
        measure: Callable[[Array, Array], Array]
        width = self.points.shape[1]
        if self.metric in NORMS or self.metric == "haversine":
            measure, size = self._directly, max(256, 2**15 // width)
        else:  # cdist has no such form, so take small diagonals
            measure, size = lambda u, v: self.between(u, v).diagonal(), max(8, 128 // math.isqrt(width + 2))
        distances = np.empty(len(tails))
        with np.errstate(all="ignore"):
            for batch in batches(len(tails), size):
                distances[batch] = measure(tails[batch], heads[batch])
        for k in np.flatnonzero(~np.isfinite(distances))[:1]:
            u, v = sorted((tails[k], heads[k]))
            raise InvalidInput(
                f"the distance of {self._name(u)} and {self._name(v)} is {distances[k]}; it must be finite"
            )
        return distances

    def _directly(self, tails: Array, heads: Array) -> Any:
        from scipy.spatial.distance import cdist

        first, second = self.points.take(tails, axis=0), self.points.take(heads, axis=0)
        if self.metric == "haversine":
            return great_circles(first, second)
        differences = self.whitened(first - second)
        return cdist(np.zeros((1, differences.shape[1])), np.ascontiguousarray(differences), self.metric)[0]


def great_circles(first: Array, second: Array) -> Any:
    """Kilometres between places, whose last axis has the latitude and the longitude in degrees."""
    # Whole turns come off exactly, before a difference or a product can round the rest away.
    first, second = (
        np.where(np.abs(ends) > _MANY_TURNS, np.fmod(ends, 360), ends) for ends in (first, second)
    )
    north, east = (np.sin(np.radians(second[..., axis] - first[..., axis]) / 2) ** 2 for axis in (0, 1))
    haversine = north + np.cos(np.radians(first[..., 0])) * np.cos(np.radians(second[..., 0])) * east
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def checked_metric(metric: Any) -> str:
    """The name that `Space` knows it by."""
    from scipy.spatial.distance import cdist

    if not isinstance(metric, str):
        raise InvalidInput(f"metric must be a name from SciPy's cdist, not {describe(metric)}")
    name = metric.lower().removeprefix("test_")  # SciPy's plain twin of a metric
    try:
        if name != "haversine":
            cdist([[0, 1], [1, 0], [3, 3]], [[1, 1], [0, 0]], name)
    except ValueError:
        raise InvalidInput(f"metric: SciPy's cdist knows no {describe(metric)}") from None
    return _ALIASES.get(name, name)


def longitude_first(labels: Sequence[Any]) -> bool:
    """Do the labels of two columns say so?"""
    words = [set(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", str(x)).lower())) for x in labels]
    east, north = {"lon", "lng", "long", "longitude"}, {"lat", "latitude"}
    return len(words) == 2 and bool(words[0] & east or words[1] & north) and not words[0] & north


def checked_space(points: Any, metric: Any) -> Space:
    """A space on a copy of the user's points."""
    metric = checked_metric(metric)
    try:
        given = np.asanyarray(points)
        if given.dtype == object and is_instance(points, "pandas", "DataFrame"):
            given = np.where(points.isna(), math.nan, given)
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
    if (
        metric == "haversine"
        and is_instance(points, "pandas", "DataFrame")
        and longitude_first(points.columns)
    ):
        coordinates = coordinates[:, ::-1].copy()
    return Space(coordinates, metric)
