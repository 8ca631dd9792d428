"""The field over which some matroids can all be written, and the entries that they need in it."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate, count
from math import isqrt
from operator import mul
from typing import Any

import numpy as np

from ..._base.columns import Columns, ObjectField
from ..._errors import InvalidInput
from ..._model.custom import Custom
from ..._model.entries import exact_array, object_array
from ..._model.fields import Field
from ..._model.finite import Finite, digits, flint_context
from ..._model.integers import Array


def common_field(fields: Iterable[Field | None]) -> Field | None:
    """The one field that is named, if any."""
    named = [field for field in fields if field is not None]
    for field in named[1:]:
        if field != named[0]:
            raise InvalidInput(
                f"a linear matroid over {named[0]} cannot be combined with one over {field}; "
                "give both the same `field`"
            )
    return named[0] if named else None


def roomy_field(field: Field | None, points: int) -> Field:
    """`field` or an extension of it, or by default a prime field, for a Cauchy matrix on so many points."""
    if field is None:
        return Field(next(n for n in count(max(2, points)) if all(n % d for d in range(2, isqrt(n) + 1))))
    order = field.order
    if order is None or field.characteristic >= points or order > points:
        return field
    return Field(order ** len(digits(points, order)))


def cauchy_entries(field: Field, points: int) -> Array:
    """Elements h such that the matrix h[i + j], with up to `points` rows and columns together, has no
    singular square submatrix: it is a Cauchy matrix, up to the scale of its columns."""
    kind, steps = field._kind, range(1, points)
    if isinstance(kind, Finite) and kind.prime >= points:
        return exact_array([pow(step, -1, kind.prime) for step in steps])
    if isinstance(kind, Finite):
        one = kind.element(1)
        tried = (list(accumulate([kind.element(number)] * len(steps), mul)) for number in count(kind.prime))
        powers = next(powers for powers in tried if one not in powers)
        return exact_array([kind.number(one / (one - power)) for power in powers])
    assert isinstance(field._arithmetic, ObjectField)
    zero, one = field._arithmetic
    multiples = list(accumulate([one] * len(steps)))
    if zero in multiples:
        raise InvalidInput(
            f"a uniform matroid or a block of {points:,} elements needs a larger characteristic than that of "
            f"{field}, a number type, which cannot be extended"
        )
    return object_array([one / multiple for multiple in multiples])


def signs_in(field: Field, negative: Array) -> Array:
    """1, and -1 where `negative`."""
    if not isinstance(field._kind, Custom):
        return np.where(negative, -1, 1)
    zero, one = field._kind.convert(0), field._kind.convert(1)  # a number type need not read -1
    return object_array([one, zero - one])[negative.astype(np.int64)]


def embedded(matrix: Columns, field: Field, extension: Field) -> Columns:
    """The same matrix over an extension of its field. Entries are the numbers of elements."""
    small, large = field._kind, extension._kind
    if small == large or not isinstance(small, Finite) or not isinstance(large, Finite) or small.degree == 1:
        return matrix
    from flint import fq_default_poly_ctx

    polynomial: Any = fq_default_poly_ctx(flint_context(large))
    root = min((root for root, _ in polynomial(list(small.modulus)).roots()), key=large.number)
    images = [large.number(polynomial(digits(number, small.prime))(root)) for number in range(small.order)]
    return matrix._replace(values=np.array(images)[matrix.values])
