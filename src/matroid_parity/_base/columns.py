"""The plain matrix and field records that pass between the layers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class Columns(NamedTuple):
    """A matrix stored by columns: column j holds `values[k]` in row `indices[k]`, for k in
    `range(starts[j], starts[j + 1])`. Rows ascend within a column, and no value is zero."""

    rows: int
    starts: NDArray[np.int64]
    indices: NDArray[np.int32]
    values: NDArray[Any]

    @property
    def width(self) -> int:
        return len(self.starts) - 1


class WordField(NamedTuple):
    """GF(prime^degree) with fewer than 2^63 elements. Values are uint64, whose base-`prime` digits are
    coefficients. `modulus` is monic, with its constant term first; it is empty for a prime field."""

    prime: int
    degree: int = 1
    modulus: tuple[int, ...] = ()


class ObjectField(NamedTuple):
    """Any other field. Values are Python objects with exact +, -, *, / and ==."""

    zero: Any
    one: Any


Arithmetic = WordField | ObjectField
