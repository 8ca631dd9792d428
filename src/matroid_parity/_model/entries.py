"""Arrays of entries: converted into a field, and gathered into columns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.columns import Columns, ObjectField, WordField
from .._errors import InvalidInput
from .fields import Field
from .finite import Finite
from .integers import Array
from .numbers import exact_value, is_instance, plain_number
from .sparse import starts_of

Place = Callable[[int], str]  # names the entry at an index, for a message

_INTEGER_TYPES = {int, bool, np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32}


def object_array(values: Sequence[Any] | Array) -> Array:
    """A flat array of exactly these objects, even if they are sequences themselves."""
    return np.fromiter(values, dtype=object, count=len(values))


def exact_array(values: Sequence[Any] | Array) -> Array:
    """An int64 or float64 array if that loses nothing, and otherwise an array of the objects."""
    types = set(map(type, values))
    with suppress(OverflowError):
        if types <= _INTEGER_TYPES:
            return np.fromiter(values, dtype=np.int64, count=len(values))
        if types <= {int, float, np.float64}:
            floats = np.fromiter(values, dtype=np.float64, count=len(values))
            if int not in types or np.abs(floats).max() < 2**53:
                return floats
    return object_array(values)


def coerced_columns(columns: Columns, field: Field, place: Place | None = None) -> Columns:
    """`columns` with its values converted into the field, less those that become zero."""
    rows, starts, indices, values = columns

    def cell(index: int) -> str:
        return f"matrix[{indices[index]}][{np.searchsorted(starts, index, side='right') - 1}]"

    values = coerced_values(values, field, place or cell)
    if values.dtype == object and isinstance(field._arithmetic, ObjectField):
        zero = 0 if field.is_rational else field._arithmetic.zero
        kept = np.array([value != zero for value in values.tolist()], dtype=bool)
    else:
        kept = values != 0
    if not kept.all():
        starts = np.concatenate(([0], np.cumsum(kept)))[starts]
        indices, values = indices[kept], values[kept]
    return Columns(
        int(rows),
        np.ascontiguousarray(starts, dtype=np.int64),
        np.ascontiguousarray(indices, dtype=np.int32),
        np.ascontiguousarray(values),
    )


def coerced_values(values: Array, field: Field, place: Place) -> Array:
    """The values as the field stores them. The result may be `values` itself."""
    if values.dtype == object:
        values = exact_array(values.tolist())
    integers = _as_int64(values)
    if integers is not None and field.is_rational:
        return integers
    if integers is not None and isinstance(field._arithmetic, WordField):
        reduced = _reduced(integers, Finite(*field._arithmetic))
        if reduced is not None:
            return reduced
    if values.dtype.kind not in "biufOU":
        raise InvalidInput(f"matrix: entries of type {values.dtype} are not exact real numbers")
    if values.dtype == object:
        return _stored(_coerced_each(values.tolist(), field, place), field)
    distinct, first, inverse = np.unique(values, return_index=True, return_inverse=True)
    items = list(distinct) if distinct.dtype.kind == "f" else distinct.tolist()
    return _stored(_coerced_each(items, field, lambda index: place(int(first[index]))), field)[inverse]


def sorted_entries(width: int, rows: Array, columns: Array) -> tuple[Array, Array, Array]:
    """For entries in any order: the stable order by column and row, the positions in that order where a new
    cell begins, and the column starts among those cells."""
    keys = columns.astype(np.int64) << 32 | rows
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    firsts = np.flatnonzero(np.diff(keys, prepend=-1))
    return order, firsts, starts_of(np.bincount(keys[firsts] >> 32, minlength=width))


def columns_from_entries(shape: tuple[int, int], rows: Array, columns: Array, values: Array) -> Columns:
    """Gather entries that lie within `shape`. Those of one cell are summed exactly, as plain numbers."""
    order, firsts, starts = sorted_entries(shape[1], rows, columns)
    values = values[order]
    if len(firsts) < len(values):
        values = _summed(values, firsts)
    return Columns(shape[0], starts, rows[order[firsts]].astype(np.int32), values)


def _as_int64(values: Array) -> Array | None:
    """The values as int64, if they are whole and fit."""
    kind = values.dtype.kind
    if not len(values) or kind in "bi" or (kind == "u" and int(values.max()) < 2**63):
        return values.astype(np.int64, copy=False) if len(values) else np.zeros(0, dtype=np.int64)
    if kind == "f":
        printed_in_full = 2.0 ** min(np.finfo(values.dtype).nmant, 62)
        if -printed_in_full <= values.min() and values.max() <= printed_in_full:
            integers = values.astype(np.int64)
            return integers if np.array_equal(integers, values) else None
    return None


def _reduced(integers: Array, field: Finite) -> Array | None:
    """The numbers of these elements of a word field, or None if some integer names no element."""
    low, high = int(integers.min(initial=0)), int(integers.max(initial=0))
    if low >= 0 and high < field.order:
        return integers.view(np.uint64)
    if field.degree == 1:
        multiples = integers // field.prime  # NumPy vectorises //, but not %; wrapping below cancels out
        multiples *= field.prime
        np.subtract(integers, multiples, out=multiples)
        return multiples.view(np.uint64)
    if max(-low, high) >= field.order:
        return None
    negatives: Array = field.negative(np.abs(integers))
    return np.where(integers < 0, negatives, integers).view(np.uint64)


def _coerced_each(values: list[Any], field: Field, place: Place) -> list[Any]:
    known: dict[tuple[type, Any], Any] = {}
    elements: list[Any] = []
    try:
        for value in values:
            kind = type(value)
            if kind is not Fraction and _is_key(value):
                if (kind, value) not in known:
                    known[kind, value] = field._coerce(value, "")
                elements.append(known[kind, value])
            else:
                elements.append(field._coerce(value, ""))
    except InvalidInput as error:
        reason = str(error).removeprefix(": ")
        raise InvalidInput(f"{place(len(elements))}: {reason}") from error.__cause__
    return elements


def _is_key(value: object) -> bool:
    """Whether equal values of this type can be hashed, and are surely the same element."""
    if type(value) is Decimal:
        return value.is_finite()
    return type(value) in (int, float, str) or is_instance(value, "sympy", "Expr")


def _stored(elements: list[Any], field: Field) -> Array:
    if isinstance(field._arithmetic, WordField):
        return np.array(elements, dtype=np.uint64)
    return exact_array(elements) if field.is_rational else object_array(elements)


def _summed(values: Array, firsts: Array) -> Array:
    """The sums of the runs that begin at `firsts`, without rounding or overflow. Truth values are or-ed."""
    if values.dtype == bool:
        return np.logical_or.reduceat(values, firsts)
    if values.dtype.kind not in "iufO" or (values.dtype.kind == "f" and not np.isfinite(values).all()):
        return np.add.reduceat(values, firsts)  # refused later, by cell
    integers = _as_int64(values)
    if integers is not None and max(-int(integers.min()), int(integers.max())) * len(values) < 2**63:
        return np.add.reduceat(integers, firsts)
    numbers = [plain_number(value, "matrix") for value in values]
    exact = [value if n is None else exact_value(n) for value, n in zip(values, numbers, strict=True)]
    return np.add.reduceat(object_array(exact), firsts)
