"""Weights: checked, scaled to integers, and summed without rounding."""

from __future__ import annotations

import decimal
import math
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.limits import MAX_WEIGHT_BITS
from .._errors import InvalidInput
from .numbers import Number, describe, exact_ratio, exact_value, is_finite, plain_number

Weight = Number

_UNROUNDED = decimal.Context(prec=decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def plain_weight(value: object, where: str) -> Weight:
    """`value` as a finite int, Fraction, Decimal or float."""
    number = plain_number(value, where)
    if number is None:
        raise InvalidInput(f"{where}: a weight must be a real number, not {describe(value)}")
    if not is_finite(number):
        raise InvalidInput(
            f"{where}: a weight must be finite, not {describe(value)}; "
            "to rule a choice out, leave it out or pass its line to `forbid`"
        )
    return number


def exact_weight(value: object, where: str) -> int | Fraction:
    """The exact value of a weight. A float is the decimal that it prints as."""
    return value if type(value) is int else exact_value(plain_weight(value, where))


def checked_weights(weights: Any, count: int) -> tuple[Weight, ...]:
    """One plain weight for each of `count` lines; all 1 if `weights` is None."""
    if weights is None:
        return (1,) * count
    if isinstance(weights, np.ndarray):
        if weights.ndim != 1:
            raise InvalidInput(f"weights: expected one dimension, not the shape {weights.shape}")
        _check_count(len(weights), count)
        if weights.dtype.kind in "iu" or weights.dtype == np.float64:
            weights = weights.tolist()
    values = tuple(ordered_items(weights, count, "weights"))
    _check_count(len(values), count)
    types = set(map(type, values))
    if types <= {int} or (types == {float} and all(map(math.isfinite, values))):
        return values
    return tuple(plain_weight(value, f"weights[{line}]") for line, value in enumerate(values))


def ordered_items(items: Any, expected: int, name: str) -> Sequence[Any]:
    """`items` as a sequence. An iterator, which may be endless, is read only a step past `expected`."""
    if isinstance(items, str | bytes | Mapping | Set) or not np.iterable(items):
        raise InvalidInput(f"{name}: expected a sequence with an item for each line, not {describe(items)}")
    if isinstance(items, list | tuple):
        return items
    taken = [item for _, item in zip(range(expected + 1), items, strict=False)]
    if len(taken) > expected:
        raise InvalidInput(f"{name}: expected one for each of the {expected:,} lines, but there are more")
    return taken


def integer_weights(weights: tuple[Weight, ...]) -> tuple[tuple[int, ...], int]:
    """The weights times their least common denominator, and that denominator."""
    if weight_type(weights) is int:
        return weights, 1  # type: ignore[return-value]
    # A short decimal such as 1e9999 is a long integer, so estimate from below before making any.
    exponents = [weight.adjusted() for weight in weights if type(weight) is Decimal and weight]
    places = max(0, -1 - min(exponents, default=0))
    _check_bits(3 * (sum(exponent for exponent in exponents if exponent > 0) + places * len(weights)))
    ratios = list(map(exact_ratio, weights))
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        _check_bits(common.bit_length() * len(ratios))
    return tuple(numerator * (common // denominator) for numerator, denominator in ratios), common


def weight_type(weights: Iterable[Weight]) -> type:
    """The type of a sum of plain weights. In a mixture, the more exact of the fractional types wins."""
    types = set(map(type, weights))
    return next((kind for kind in (Fraction, Decimal, float) if kind in types), int)


def total_weight(values: Iterable[Any], kind: type | None = None) -> Weight:
    """The exact sum, in the values' type or in `kind`. A sum of floats is rounded once, at the end."""
    weights = [plain_weight(value, "weight") for value in values]
    kind = kind or weight_type(weights)
    if kind is Decimal:  # summed as decimals, so that 1.50 + 1.50 is 3.00
        with decimal.localcontext(_UNROUNDED):
            return sum((Decimal(repr(w) if isinstance(w, float) else w) for w in weights), Decimal())  # type: ignore[arg-type]
    return as_weight(sum(map(exact_value, weights)), kind)


def as_weight(total: int | Fraction, kind: type) -> Weight:
    """An exact sum of weights of type `kind`, in that type. Past a float's range it stays exact."""
    if kind is Decimal:
        digits = total.numerator.bit_length() + total.denominator.bit_length()
        context = decimal.Context(prec=digits, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)
        return context.divide(total.numerator, total.denominator)
    if kind is float:
        try:
            return float(total)
        except OverflowError:
            return total
    return Fraction(total) if kind is Fraction else int(total)


def _check_bits(bits: int) -> None:
    if bits > MAX_WEIGHT_BITS:
        raise InvalidInput(
            f"weights: on a common denominator they are past the limit of {MAX_WEIGHT_BITS:,} bits "
            "in all; scale them, or round them to a few decimals"
        )


def _check_count(given: int, count: int) -> None:
    if given != count:
        raise InvalidInput(f"weights: expected one for each of the {count:,} lines, but there are {given:,}")
