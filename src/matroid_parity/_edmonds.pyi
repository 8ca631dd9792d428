"""Edmonds' search and its pricer, from kernel/matching/.

Each comes once for each type of dual, from the narrowest to the widest, and raises OverflowError if its type
is too narrow. Duals come back as an array if they are of 64 bits, and otherwise as a list.
"""

from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

class Fault(RuntimeError):
    """The answer failed its audit."""

class _Search(Protocol):
    def __call__(
        self,
        rows: int,
        ends: NDArray[np.int32],
        costs: NDArray[Any],
        needed: NDArray[np.bool_] | None,
        cap: int | None,
        size: int | None,
        start: Sequence[Any] | None,
        is_logged: bool,
        report: Callable[[int], object],
        /,
    ) -> tuple[NDArray[np.int64], tuple[Any, ...], tuple[Any, Any] | None, NDArray[np.int32] | None]:
        """The matching's edges; the snapshot; the y and z of a ray, or None; and the log of goals.hpp.

        `start` is a snapshot, followed by the edges that are new since or have another cost.
        The matching covers the `needed` rows, or else there is a cap; with a size, the search gives up there.
        """

class _Pricer:
    def __init__(self, duals: Sequence[Any], /) -> None:
        """From y, z and the parents of all nodes."""
    def underpriced(
        self, ends: NDArray[np.int32], costs: NDArray[Any], shift: int, /
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]: ...

def shortlist(
    rows: int, ends: NDArray[np.int32], lines: NDArray[np.int64] | None, keys: NDArray[Any], quota: int, /
) -> NDArray[np.int64]:
    """Of these lines, or of all: for each row the `quota` of least key, and one at random. Ascending."""

searches: Sequence[_Search]
pricers: Sequence[type[_Pricer]]
