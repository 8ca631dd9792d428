"""Weights: checked, scaled to integers, and summed without rounding."""

from __future__ import annotations

import decimal
import math
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from .._base.limits import MAX_WEIGHT_BITS
from .._errors import InvalidInput
from .entries import exact_array, object_array
from .floats import EXACT_BITS, Scale, as_doubles
from .frames import column_cells, frame_cells
from .integers import FEW, Array, exact_sum, extremes, integer_array
from .numbers import (
    Number,
    describe,
    exact_ratio,
    exact_value,
    is_finite,
    is_instance,
    is_table,
    plain_number,
)

Weight = Number

_KINDS = {"i": int, "f": float}
_TINY = 1e-200  # if all doubles are smaller, the factor that scales them may not be a double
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


class Weights:
    """The weights of numbered things, in one array: of int64 or doubles where they allow it, else of objects.

    An array of those two types is kept, not copied. `name` tells an error message which thing is at fault.
    """

    def __init__(
        self, given: Sequence[Any] | Array, name: Callable[[int], str] = "weights[{}]".format
    ) -> None:
        values = _numbers(given)
        are_doubles = values.dtype.kind == "f"
        self._ends = extremes(values) if are_doubles else ()  # the least and the greatest double
        if not all(map(math.isfinite, self._ends)):
            number = int(np.isfinite(values).argmin())
            plain_weight(values[number], name(number))
        # The array alone does not tell which of its doubles were integers.
        mixed = (
            are_doubles
            and not isinstance(given, np.ndarray)
            and not set(map(type, given)) <= {float, np.float64}
        )
        self._source: Sequence[Any] | Array = values
        if mixed or values.dtype == object:
            self._source = _plain_weights(given, name)
            values = exact_array(self._source)
        self.array = values
        self.kind: type = _KINDS.get(values.dtype.kind) or weight_type(self._source)  # that of a total

    def __len__(self) -> int:
        return len(self.array)

    def __reduce__(self) -> tuple[Any, ...]:
        return Weights, (self._source,)

    def take(self, numbers: Array) -> Weights:
        """The weights with these numbers, converting none again.

        The denominator is kept, so each weight that is not whole must be taken at least once.
        """
        taken, (integers, denominator) = Weights([]), self._integers
        taken.array, taken.kind = self.array[numbers], self.kind
        taken._source = taken.array if self._source is self.array else object_array(self._source)[numbers]
        taken._integers = None if integers is None else integers[numbers], denominator
        if integers is None:
            taken._scale = self._scale
        return taken

    @cached_property
    def given(self) -> list[Any]:
        """The weights as Python's own numbers."""
        return self._source.tolist() if isinstance(self._source, np.ndarray) else list(self._source)

    @cached_property
    def exact(self) -> list[int | Fraction]:
        return self.given if self.kind is int else list(map(exact_value, self.given))

    def total(self, numbers: Iterable[int]) -> Weight:
        """The exact sum of some of the weights, in their type."""
        places = numbers if isinstance(numbers, np.ndarray) else np.fromiter(numbers, dtype=np.int64)
        if self.array.dtype == object:
            return total_weight(self.array[places], self.kind)
        if self.kind is int:
            return exact_sum(self.array[places])
        whole = self if "_integers" in vars(self) else Weights(self.array[places])
        total = exact_sum(whole.scaled(places if whole is self else slice(None)))
        if self.kind is float and total.bit_length() < 1000:
            return total / whole.denominator  # rounded once
        return as_weight(Fraction(total, whole.denominator), self.kind)

    @property
    def denominator(self) -> int:
        """The least common one. The *scaled* weights are the weights times this."""
        return self._integers[1]

    def scaled(self, numbers: Array | slice = slice(None)) -> Array:
        """Some of the scaled weights, exactly."""
        integers = self._integers[0]
        if integers is not None:
            return integers[numbers]
        if self.least_shift:
            return self._scale.times(self.array[numbers])
        return self.rounded(0, numbers)

    def rounded(self, shift: int, numbers: Array | slice) -> Array:
        """Some scaled weights over 2^shift, as int64 and off by less than 1; so exact if the shift is 0.

        The shift is at least `least_shift`.
        """
        integers, denominator = self._integers
        if integers is None:
            return np.asarray(np.rint(self.array[numbers] * (denominator / 2**shift)), dtype=np.int64)
        return np.asarray(integers[numbers] >> shift, dtype=np.int64)

    @cached_property
    def extremes(self) -> tuple[int, int]:
        """The least and the greatest scaled weight; zeros if there are none."""
        integers = self._integers[0]
        if integers is not None:
            return extremes(integers)
        least, greatest = self._scale.listed(np.array(self._ends or extremes(self.array)))
        return least, greatest

    @cached_property
    def least_shift(self) -> int:
        bits = EXACT_BITS if self._integers[0] is None else 63
        return max(0, max(map(abs, self.extremes)).bit_length() - bits)

    @cached_property
    def _integers(self) -> tuple[Array | None, int]:
        """The scaled weights, unless they are doubles to be scaled on demand; and the denominator."""
        values = self.array
        if self.kind is int:
            return values, 1
        if values.dtype.kind != "f":
            return _over_common_denominator(self.given)
        on_demand = len(values) > FEW and max(map(abs, self._ends or extremes(values))) > _TINY
        return None if on_demand else self._scale.times(values), self._scale.denominator

    @cached_property
    def _scale(self) -> Scale:
        return Scale(self.array)


def _numbers(given: Sequence[Any] | Array) -> Array:
    """An array of int64 or doubles with the same meaning, or else one of objects."""
    if isinstance(given, np.ndarray) and not is_instance(given, "numpy.ma", "MaskedArray"):
        values, kind = np.asarray(given), given.dtype.kind
        if kind in "bi" or (kind == "u" and values.max(initial=0) < 2**63):
            return values.astype(np.int64, copy=False)
        if kind == "f" and values.itemsize <= 8:
            narrow = values.itemsize < 8 and np.isfinite(values).all()
            return as_doubles(values) if narrow else values.astype(np.float64, copy=False)
        return object_array(values)
    return exact_array(given)


def _plain_weights(given: Sequence[Any] | Array, name: Callable[[int], str]) -> list[Weight]:
    if set(map(type, given)) <= {int}:
        return list(given)
    try:
        return [plain_weight(value, "a weight") for value in given]
    except InvalidInput:
        # Naming each thing costs more than reading its weight, so it waits for a failure.
        return [plain_weight(value, name(number)) for number, value in enumerate(given)]


def checked_weights(weights: Any, count: int) -> Weights:
    """A copy of the user's weights for `count` lines; all 1 if `weights` is None."""
    if weights is None:
        return Weights(np.broadcast_to(np.int64(1), count))
    if not isinstance(weights, Weights):
        weights = weight_column(weights)
        weights = (
            weights.copy() if isinstance(weights, np.ndarray) else ordered_items(weights, count, "weights")
        )
    if len(weights) != count:
        raise InvalidInput(
            f"weights: expected one for each of the {count:,} lines, but there are {len(weights):,}"
        )
    return weights if isinstance(weights, Weights) else Weights(weights)


def weight_column(weights: Any) -> Any:
    """An array, a Series or a table of one column as a flat array; any other collection as it is."""
    if is_table(weights):  # to iterate over it would give the labels of its columns
        if len(weights.columns) != 1:
            raise InvalidInput(
                f"weights: this table has {len(weights.columns):,} columns; pass the one with the weights"
            )
        return frame_cells(weights)[:, 0]
    if isinstance(weights, np.ndarray):
        if weights.ndim != 1:
            raise InvalidInput(f"weights: expected one dimension, not the shape {weights.shape}")
        return weights
    return column_cells(weights) if is_instance(weights, "pandas", "Series", "Index") else weights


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


def _over_common_denominator(weights: list[Weight]) -> tuple[Array, int]:
    # A short decimal such as 1e9999 is a long integer, so estimate from below before making any.
    exponents = [weight.adjusted() for weight in weights if type(weight) is Decimal and weight]
    places = max(0, -1 - min(exponents, default=0))
    _check_bits(3 * (sum(exponent for exponent in exponents if exponent > 0) + places * len(weights)))
    ratios = list(map(exact_ratio, weights))
    common = 1
    for denominator in {denominator for _, denominator in ratios}:
        common = math.lcm(common, denominator)
        _check_bits(common.bit_length() * len(ratios))
    return integer_array([numerator * (common // denominator) for numerator, denominator in ratios]), common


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
            return exact_value(total)
    return Fraction(total) if kind is Fraction else int(total)


def _check_bits(bits: int) -> None:
    if bits > MAX_WEIGHT_BITS:
        raise InvalidInput(
            f"weights: on a common denominator they are past the limit of {MAX_WEIGHT_BITS:,} bits "
            "in all; scale them, or round them to a few decimals"
        )
