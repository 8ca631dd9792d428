"""Finite fields: their names, their moduli, and the numbering of their elements."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from .._base.limits import MAX_FIELD_BITS
from .._errors import InvalidInput
from .conway import conway_polynomial
from .numbers import describe, is_instance, is_integer, parse_number

_TRIAL_DIVISION_BELOW = 2**32  # small orders are settled without loading FLINT

_POWER = r"([0-9]+)(?:\^([0-9]+))?(?:([+-])([0-9]+))?"
_NAME = re.compile(rf"(?:(?:gf|f)_?)?(\()?{_POWER}(?(1)\))(?:mod(.+))?")
_TERM = re.compile(r"([+-])(?:([0-9]+)\*?)?(?:([a-z])(?:\^([0-9]+))?)?")


class Finite(NamedTuple):
    """GF(prime^degree). `modulus` is monic, with its constant term first; it is empty for a prime field.

    An element's number has its coefficients as base-`prime` digits.
    """

    prime: int
    degree: int = 1
    modulus: tuple[int, ...] = ()

    @property
    def order(self) -> int:
        return int(self.prime**self.degree)

    @property
    def name(self) -> str:
        if self.degree == 1:
            return f"GF({self.prime})"
        name = f"GF({self.prime}^{self.degree})"
        if self.modulus == conway_polynomial(self.prime, self.degree):
            return name
        return f"{name} mod {_format_polynomial(self.modulus)}"

    def negative(self, number: Any) -> Any:
        """The number of -x, given the number of x; or the same for an array of them."""
        if self.prime == 2:
            return number
        total = number * 0
        for place in range(self.degree):
            unit = self.prime**place
            total += (self.prime - number // unit % self.prime) % self.prime * unit
        return total

    def element(self, number: int) -> Any:
        """The python-flint element with this number."""
        return flint_context(self)(number if self.degree == 1 else digits(number, self.prime))

    def number(self, element: Any) -> int:
        """The number of a python-flint element."""
        if not hasattr(element, "to_list"):
            return int(element)
        total = 0
        for coefficient in reversed(element.to_list()):
            total = total * self.prime + int(coefficient)
        return total


@cache
def flint_context(field: Finite) -> Any:
    import flint

    if field.degree == 1:
        return flint.fmpz_mod_ctx(field.prime)
    return flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(field.prime)(list(field.modulus)))


def digits(number: int, base: int) -> list[int]:
    """The digits of a number that is not negative, the least significant first."""
    found = []
    while number:
        number, digit = divmod(number, base)
        found.append(digit)
    return found


def finite_field(order: int, modulus: object = None) -> Finite:
    """The field with `order` elements, on `modulus` or else the Conway polynomial."""
    if order > 2**MAX_FIELD_BITS:
        raise _too_large(describe(order))
    prime, degree = _prime_power(order)
    name = Finite(prime).name if degree == 1 else f"GF({prime}^{degree})"
    if modulus is not None:
        coefficients = _checked_modulus(modulus, prime, degree, name)
        return Finite(prime, degree, coefficients if degree > 1 else ())
    if degree == 1:
        return Finite(prime)
    conway = conway_polynomial(prime, degree)
    if conway is None:
        raise InvalidInput(
            f"field: no Conway polynomial is known for {name}; choose an irreducible modulus of degree "
            f'{degree}, as in "{name} mod x^{degree} + ..."'
        )
    return Finite(prime, degree, conway)


def parse_finite_field(text: str, modulus: object = None) -> Finite:
    """Read `7`, `GF(7)`, `GF(2^61-1)`, `GF(2^8)` or `GF(2^8) mod x^8 + x^4 + x^3 + x + 1`."""
    match = _NAME.fullmatch(_squeezed(text))
    if not match or re.search(r"[0-9]\s+[0-9]", text):
        raise InvalidInput(
            f'field: {describe(text)} is not the name of a field, such as "Q", "GF(2)" or "GF(2^8)"'
        )
    _, base_text, exponent_text, sign, offset, named_modulus = match.groups()
    if named_modulus and modulus is not None:
        raise InvalidInput(f"field: {describe(text)} already names a modulus")
    base, exponent = _whole(base_text), _whole(exponent_text or "1")
    if max(base.bit_length() - 1, 1) * exponent > MAX_FIELD_BITS:
        raise _too_large(describe(text))
    order = base**exponent + (_whole(sign + offset) if sign else 0)
    return finite_field(order, named_modulus or modulus)


def field_of(value: Any) -> Finite | None:
    """The finite field that another library's matrix, element or field object carries, if any."""
    if is_instance(value, "galois", "FieldArray"):
        value = type(value)
    if isinstance(value, type) and hasattr(value, "irreducible_poly"):
        return finite_field(int(value.order), int(value.irreducible_poly))  # type: ignore[attr-defined]
    if is_instance(value, "flint", "fq_default_ctx"):
        return finite_field(int(value.order()), value.modulus() if value.degree() > 1 else None)
    if is_instance(value, "flint", "nmod", "nmod_mat", "fmpz_mod_mat", "fmpz_mod_ctx"):
        return _integers_modulo(int(value.modulus()))
    if is_instance(value, "flint", "fmpz_mod"):
        return _integers_modulo(int(value * 0 - 1) + 1)
    if is_instance(value, "sympy.polys.domains", "FiniteField"):
        return _integers_modulo(int(value.mod))
    if is_instance(value, "sympy.polys.matrices", "DomainMatrix"):
        return field_of(value.domain)
    return None


def _integers_modulo(modulus: int) -> Finite:
    if modulus <= 2**MAX_FIELD_BITS and _prime_power(modulus)[1] > 1:
        raise InvalidInput(f"field: the integers modulo {describe(modulus)} are not a field")
    return finite_field(modulus)


@cache
def _prime_power(order: int) -> tuple[int, int]:
    if 2 <= order < _TRIAL_DIVISION_BELOW:
        prime = next((d for d in range(2, math.isqrt(order) + 1) if order % d == 0), order)
        degree = len(digits(order, prime)) - 1
        if prime**degree == order:
            return prime, degree
    elif order >= 2:
        import flint

        base, degree = flint.fmpz(order), 1
        while base.is_perfect_power():
            root = next(k for k in range(2, base.bit_length() + 1) if base.root(k) ** k == base)
            base, degree = base.root(root), degree * root
        if base.is_probable_prime():  # Baillie-PSW: proved below 2^64, and with no known exception
            return int(base), degree
    shown = describe(order)
    name = f"GF({shown})" if shown.lstrip("-").isdecimal() else "the field"
    raise InvalidInput(f"field: {name} does not exist, as {shown} is not a power of a prime")


def _checked_modulus(modulus: Any, prime: int, degree: int, name: str) -> tuple[int, ...]:
    if is_integer(modulus):
        in_range = 0 <= modulus < prime ** (degree + 1)
        terms = dict(enumerate(digits(int(modulus), prime))) if in_range else {}
    else:
        polynomial = modulus.as_expr() if is_instance(modulus, "sympy", "Poly") else modulus
        terms = _parse_polynomial(str(polynomial), prime)
    if max(terms, default=0) != degree or terms[degree] != 1:
        raise InvalidInput(
            f"field: the modulus of {name} must be monic of degree {degree}, not {describe(modulus)}"
        )
    coefficients = tuple(terms.get(power, 0) for power in range(degree + 1))
    if degree > 1 and not _is_irreducible(coefficients, prime):
        raise InvalidInput(
            f"field: the modulus {_format_polynomial(coefficients)} is reducible over GF({prime}), "
            f"so it does not define {name}"
        )
    return coefficients


@cache
def _is_irreducible(coefficients: tuple[int, ...], prime: int) -> bool:
    import flint

    return bool(flint.fmpz_mod_poly_ctx(prime)(list(coefficients)).is_irreducible())


def _parse_polynomial(text: str, prime: int) -> dict[int, int]:
    """The nonzero coefficients modulo `prime`, by power."""
    terms: dict[int, int] = {}
    variables = set()
    for term in re.split(r"(?<=.)(?=[+-])", _squeezed(text)):
        match = _TERM.fullmatch(term if term.startswith(("+", "-")) else f"+{term}")
        if match and match[3]:
            variables.add(match[3])
        if not match or not (match[2] or match[3]) or len(variables) > 1:
            raise InvalidInput(
                f'field: the modulus {describe(text)} is not a polynomial such as "x^2 + 2*x + 2"'
            )
        power = _whole(match[4] or "1") if match[3] else 0
        terms[power] = (terms.get(power, 0) + _whole(match[1] + (match[2] or "1"))) % prime
    return {power: coefficient for power, coefficient in terms.items() if coefficient}


def _format_polynomial(coefficients: Iterable[int]) -> str:
    terms = []
    for power, coefficient in enumerate(coefficients):
        variable = "x" if power == 1 else f"x^{power}"
        if coefficient and power:
            terms.append(variable if coefficient == 1 else f"{coefficient}*{variable}")
        elif coefficient:
            terms.append(str(coefficient))
    return " + ".join(reversed(terms))


def _squeezed(text: str) -> str:
    return "".join(text.lower().split()).replace("**", "^")


def _whole(text: str) -> int:
    return int(parse_number(text, "field"))


def _too_large(shown: str) -> InvalidInput:
    return InvalidInput(f"field: {shown} is past the limit of 2^{MAX_FIELD_BITS} elements")
