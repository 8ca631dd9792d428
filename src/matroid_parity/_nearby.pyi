"""The search for pairs of points that are near, or underpriced. The C++ is in the folder `nearby/`."""

from collections.abc import Callable, Sequence

from ._model.integers import Array

class Search:
    def __init__(
        self,
        rows: Array,
        gaps: Sequence[float],
        reach: float,
        norm: float,
        shape: int,
        factor: float,
        blur: float,
        slack: float,
        /,
    ) -> None:
        """Each row has a place, and then a mark for each gap. The last five arguments are the `Metric`."""

    def order(self) -> Array:
        """The point at each position of the tree. Near points tend to be close in it."""

    def set_duals(
        self,
        potentials: Array,
        innermost: Array,
        starts: Array,
        parents: Array,
        duals: Array,
        exponent: int,
        ceiling: float,
        /,
    ) -> Array:
        """The nodes come kind by kind, from `starts`. Returns both `Extremes` of each kind in turn.

        An integer is a row of two doubles.
        """

    def begin_round(self, room: Array, onward: bool, /) -> None:
        """By position, how often a point may be found. With `onward`, each looks only at later positions."""

    def passes_over_some(self) -> bool:
        """Whether a point has run out of room in this round."""

    def partners(
        self, positions: Array, wanted: Array, distances: Array | None, check: Callable[[], object], /
    ) -> tuple[Array, Array]:
        """For the point at each position, how many partners it has found; and all those, the best first."""
