"""What one run of the engine returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.columns import Columns

DUAL_SCALE = 4  # with weights multiplied by this, every dual stays an integer


class Script(NamedTuple):
    """What `replay` needs of a run."""

    start: NDArray[np.bool_]  # the greedy base
    operations: list[int]  # see kernel/search/script.hpp
    vertices: NDArray[np.int32]  # the kernel's number for each vertex of the outcome
    starts: NDArray[np.int64]  # with `indices`, the pattern of the final C*
    indices: NDArray[np.int32]


@dataclass(frozen=True)
class Outcome:
    """The final state, in the paper's terms. Vertices 0..n-1 are the columns; buds and tips follow.

    If `feasible`, the base is a cheapest parity base, and (BT1), (DF1) to (DF3) hold for the weights times
    `DUAL_SCALE`. If not, either `rank` is odd, or the duals can move for ever in `direction`.
    """

    feasible: bool
    rank: int
    in_base: NDArray[np.bool_]  # B*, by vertex
    potentials: NDArray[Any]  # p, by vertex; like q, of int64 or of Python's integers
    innermost: NDArray[np.int64]  # by vertex: the smallest blossom that holds it, or -1
    parents: NDArray[np.int64]  # by blossom: a later blossom, or -1
    blossom_duals: NDArray[Any]  # q, by blossom
    direction: NDArray[np.int32]  # by vertex: 1 in a plus node, -1 in the Tutte set, otherwise 0
    tableau: Callable[[], Columns]  # C*, square over the vertices: column v, outside B*, has rows in B*
    script: Script | None = None

    def lines(self, count: int) -> NDArray[np.int64]:
        return np.flatnonzero(self.in_base[: 2 * count : 2])
