"""The field of a problem, and the conversion of entries into it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from numpy.typing import NDArray

from .._base.columns import Arithmetic, ObjectField, WordField
from .._errors import InvalidInput
from .custom import Custom, is_sympy_domain, portable_element, portable_source
from .finite import Finite, field_of, finite_field, flint_context, parse_finite_field
from .numbers import (
    describe,
    exact_value,
    format_number,
    is_finite,
    is_instance,
    is_integer,
    parse_number,
    plain_number,
)

_WORD_ORDERS_BELOW = 2**63
_RATIONAL_NAMES = ("q", "qq", "rational", "rationals")


class Field:
    """The field over which columns are independent or not. It is immutable and can be pickled.

    `definition` is one of:

    - `"Q"`, the rationals;
    - a prime power, as an integer or a name: `2`, `2**61 - 1`, `256`, `"GF(2^8)"`;
    - a galois field class, or a python-flint `fmpz_mod_ctx` or `fq_default_ctx`;
    - a SymPy domain that is a field, such as `QQ.algebraic_field(sqrt(2))` or `QQ.frac_field(x)`;
    - a type or function that turns an integer into an element with exact `+`, `-`, `*`, `/` and `==`.

    GF(p^k) is built on the Conway polynomial unless `modulus` gives a monic irreducible polynomial: as
    text, as a galois, python-flint or SymPy polynomial, or as the integer with its base-p digits.

    >>> Field(256)
    Field('GF(2^8)')
    >>> Field(256, modulus=0x11B)
    Field('GF(2^8) mod x^8 + x^4 + x^3 + x + 1')
    """

    __slots__ = ("_arithmetic", "_characteristic", "_kind")

    _kind: Finite | Custom | None  # None is Q
    _characteristic: int
    _arithmetic: Arithmetic

    def __init__(self, definition: Any = "Q", *, modulus: Any = None) -> None:
        kind = _kind_of(definition, modulus)
        arithmetic: Arithmetic
        if kind is None:
            characteristic, arithmetic = 0, ObjectField(Fraction(0), Fraction(1))
        elif isinstance(kind, Custom):
            characteristic = kind.checked_characteristic()
            arithmetic = ObjectField(kind.convert(0), kind.convert(1))
        elif kind.order < _WORD_ORDERS_BELOW:
            characteristic, arithmetic = kind.prime, WordField(*kind)
        else:
            characteristic, arithmetic = kind.prime, ObjectField(kind.element(0), kind.element(1))
        object.__setattr__(self, "_kind", kind)
        object.__setattr__(self, "_characteristic", characteristic)
        object.__setattr__(self, "_arithmetic", arithmetic)

    @property
    def name(self) -> str:
        """For Q and the finite fields, a name that `Field` reads back."""
        return "Q" if self._kind is None else self._kind.name

    @property
    def is_rational(self) -> bool:
        return self._kind is None

    @property
    def characteristic(self) -> int:
        """The characteristic. For a number type it is found by trial, and reads 0 if it is above 1,000."""
        return self._characteristic

    @property
    def order(self) -> int | None:
        """The number of elements; None for Q and for a number type."""
        return self._kind.order if isinstance(self._kind, Finite) else None

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Field is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Field is immutable")

    def __eq__(self, other: object) -> bool:
        return self._kind == other._kind if isinstance(other, Field) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.characteristic, self.order))

    def __copy__(self) -> Field:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Field, (portable_source(self._kind.source) if isinstance(self._kind, Custom) else self.name,)

    def __repr__(self) -> str:
        return f"Field({self.name if isinstance(self._kind, Custom) else repr(self.name)})"

    def __str__(self) -> str:
        return self.name

    def _coerce(self, value: Any, where: str = "entry") -> Any:
        """A user's entry as it is stored: an int or Fraction over Q, an int in a word field, or an object.

        Test the result against the zero of `_arithmetic`: not every element type has a truth value.
        """
        if type(value) is int:
            return self._from_rational(value, where)
        number = parse_number(value, where) if isinstance(value, str) else plain_number(value, where)
        if number is None:
            return self._from_object(value, where)
        if not is_finite(number):
            raise InvalidInput(f"{where}: an entry must be finite, not {describe(value)}")
        return self._from_rational(exact_value(number), where)

    def _equal(self, left: NDArray[Any], right: NDArray[Any]) -> bool:
        """Whether two arrays of one length hold the same stored elements."""
        if isinstance(self._kind, Custom):  # over GF(5)(t), SymPy tells 2t/2 from t, but knows its zero
            zero = self._kind.convert(0)
            return all(a - b == zero for a, b in zip(left, right, strict=True))
        return bool((left == right).all())

    def _portable(self, element: Any) -> Any:
        """A stored element as something that `_coerce` reads back. FLINT's elements do not pickle."""
        if self._kind is None:
            return element
        return self._kind.number(element) if isinstance(self._kind, Finite) else portable_element(element)

    def _encode(self, element: Any) -> int | str:
        """A stored element as a JSON value. Fractions and very long integers become strings."""
        if isinstance(self._kind, Custom):
            raise InvalidInput(f"elements of {self.name} have no file format; use pickle to store them")
        if self._kind is not None:
            return self._kind.number(element)
        value = exact_value(element) if isinstance(element, Fraction) else int(element)
        return (
            value if isinstance(value, int) and value.bit_length() < 1024 else format_number(value, "entry")
        )

    def _decode(self, value: Any, where: str = "entry") -> Any:
        """The stored element for a JSON value."""
        if isinstance(value, bool):
            raise InvalidInput(f"{where}: expected a number, not {str(value).lower()}")
        return self._coerce(value, where)

    def _from_rational(self, value: int | Fraction, where: str) -> Any:
        kind = self._kind
        if kind is None:
            return value
        if isinstance(kind, Custom):
            element = kind.from_rational(value, where)
            if element is not None:
                return element
        elif value.denominator % kind.prime:
            return self._from_number(kind, self._number_of(kind, value, where))
        raise InvalidInput(f"{where}: the denominator of {describe(value)} is zero in {self.name}")

    def _number_of(self, kind: Finite, value: int | Fraction, where: str) -> int:
        numerator, denominator, prime = value.numerator, value.denominator, kind.prime
        if kind.degree > 1 and denominator == 1:
            if abs(numerator) >= kind.order:
                raise InvalidInput(
                    f"{where}: {describe(value)} is not an element of {self.name}, "
                    f"whose elements are numbered from 0 to {describe(kind.order - 1)}"
                )
            return numerator if numerator >= 0 else int(kind.negative(-numerator))
        if kind.degree > 1 and max(abs(numerator), denominator) >= prime:
            raise InvalidInput(
                f"{where}: the fraction {describe(value)} is ambiguous in {self.name}, "
                f"where the integers from {prime} up stand for polynomials"
            )
        return numerator * pow(denominator, -1, prime) % prime

    def _from_number(self, kind: Finite, number: int) -> Any:
        return number if isinstance(self._arithmetic, WordField) else kind.element(number)

    def _from_object(self, value: Any, where: str) -> Any:
        kind = self._kind
        if isinstance(kind, Custom):
            return kind.from_object(value, where)
        if kind is not None and is_instance(value, "flint", "fq_default"):
            try:
                return self._from_number(kind, _number_of_fq(kind, value))
            except (TypeError, ValueError):
                raise InvalidInput(f"{where}: {value} belongs to a field other than {self.name}") from None
        home = field_of(value) if getattr(value, "ndim", 0) == 0 and not callable(value) else None
        if home is None or not hasattr(value, "__int__"):
            raise InvalidInput(
                f"{where}: {describe(value)} is not an element of {self.name}; "
                "entries that are not rational numbers need a `field` that holds them"
            )
        if home != kind:
            raise InvalidInput(f"{where}: the entry belongs to {home.name}, but the field is {self.name}")
        return self._from_number(home, int(value))


def as_field(field: Any) -> Field:
    return field if isinstance(field, Field) else Field(field)


def _number_of_fq(kind: Finite, element: Any) -> int:
    """Raises TypeError or ValueError for an element of another field."""
    if kind.degree > 1:
        return kind.number(flint_context(kind).one() * element)
    if [int(digit) for digit in (element * 0 - 1).to_list()] != [kind.prime - 1]:
        raise ValueError
    return kind.number(element)


def _kind_of(definition: Any, modulus: Any) -> Finite | Custom | None:
    if is_integer(definition) or is_instance(definition, "flint", "fmpz"):
        return finite_field(int(definition), modulus)
    if isinstance(definition, str) and definition.strip().lower() not in _RATIONAL_NAMES:
        return parse_finite_field(definition, modulus)
    if modulus is not None:
        raise InvalidInput(f"field: a modulus goes with an order such as 256, not {describe(definition)}")
    if isinstance(definition, Field):
        return definition._kind
    if isinstance(definition, str) or is_instance(definition, "sympy.polys.domains", "RationalField"):
        return None
    if (finite := field_of(definition)) is not None:
        return finite
    if callable(definition) or is_sympy_domain(definition):
        return Custom(definition)
    raise InvalidInput(f'field: expected "Q", a prime power or a number type, not {describe(definition)}')
