"""Arrays of integers that never overflow: int64 while there is room, and Python's own integers beyond."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

BATCH = 2**16  # items whose temporaries stay in the processor's cache
FEW = 128  # items that Python handles sooner than NumPy starts to


def batches(count: int, size: int = BATCH) -> Iterator[slice]:
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def integer_array(values: Sequence[int] | Array) -> Array:
    """The integers as int64 if they all fit, and otherwise as objects."""
    try:
        return np.asarray(values, dtype=np.int64)
    except OverflowError:
        return np.asarray(values, dtype=object)


def extremes(values: Array) -> tuple[Any, Any]:
    """The least and the greatest, as Python's numbers; zeros if there are none. A NaN shows in both."""
    if values.size > FEW:
        least, greatest = np.array([values.min(), values.max()], dtype=values.dtype).tolist()
        return least, greatest
    return (values.item(values.argmin()), values.item(values.argmax())) if values.size else (0, 0)


def magnitude(values: Array) -> int:
    """The greatest absolute value, or 0."""
    least, greatest = extremes(values)
    return max(int(greatest), -int(least))


def with_room(values: Array, largest: int) -> Array:
    """The values in a type that holds them, and any result, if none passes `largest` in absolute value."""
    return values.astype(np.int64 if largest < 2**63 else object, copy=False)


def exact_sum(values: Array) -> int:
    if values.ndim == 1 and len(values) <= FEW:
        return int(sum(values.tolist()))
    return int(with_room(values, magnitude(values) * len(values)).sum())
