"""Arrays of integers that never overflow: int64 while there is room, and Python's own integers beyond."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

BATCH = 2**16  # items whose temporaries stay in the processor's cache


def batches(count: int, size: int = BATCH) -> Iterator[slice]:
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def integer_array(values: Sequence[int] | Array) -> Array:
    """The integers as int64 if they all fit, and otherwise as objects."""
    try:
        return np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.asarray(values, dtype=object)


def magnitude(values: Array) -> int:
    """The greatest absolute value, or 0."""
    return max(int(values.max(initial=0)), -int(values.min(initial=0)))


def with_room(values: Array, largest: int) -> Array:
    """The values in a type that holds them, and any result, if none passes `largest` in absolute value."""
    return values.astype(np.int64 if largest < 2**63 else object, copy=False)


def exact_sum(values: Array) -> int:
    return int(with_room(values, magnitude(values) * len(values)).sum())
