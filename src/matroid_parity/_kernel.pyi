"""The C++ kernel: the matrix C* (kernel/matrix) and the state of the search (kernel/search)."""

import enum
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

class Storage(enum.Enum):
    auto = 0
    sparse = 1
    dense = 2

class Tableau:
    """C* as a bipartite graph between the base and the other vertices; see kernel/matrix/tableau.hpp."""

    def in_base(self, v: int, /) -> bool: ...
    def neighbours(self, v: int, /) -> list[int]: ...
    def adjacent(self, u: int, v: int, /) -> bool: ...
    def pivot(self, u: int, v: int, /) -> None: ...
    def add_copy(self, copy: int, source: int, kept: Sequence[int], /) -> None: ...
    def drop(self, v: int, /) -> None: ...

class WordTableau(Tableau):
    @property
    def rank(self) -> int: ...
    @property
    def is_dense(self) -> bool: ...
    def to_columns(
        self, vertices: Sequence[int], /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], NDArray[np.uint64]]: ...

class ObjectTableau(Tableau):
    @property
    def rank(self) -> int: ...
    @property
    def is_dense(self) -> bool: ...
    def to_columns(
        self, vertices: Sequence[int], /
    ) -> tuple[NDArray[np.int64], NDArray[np.int32], list[Any]]: ...

def word_tableau(
    prime: int,
    modulus: Sequence[int],
    rows: int,
    starts: NDArray[np.int64],
    indices: NDArray[np.int32],
    values: NDArray[np.uint64],
    order: NDArray[np.int32],
    storage: Storage,
    check: Callable[[], object],
    /,
) -> WordTableau:
    """Eliminates without the GIL, which it takes now and then to handle signals and call `check`."""

def object_tableau(
    zero: Any,
    one: Any,
    rows: int,
    starts: NDArray[np.int64],
    indices: NDArray[np.int32],
    values: Sequence[Any],
    order: NDArray[np.int32],
    check: Callable[[], object],
    /,
) -> ObjectTableau: ...
