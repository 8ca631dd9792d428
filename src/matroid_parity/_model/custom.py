"""Fields whose elements are the user's own Python objects."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any

from .._errors import InvalidInput
from .numbers import describe, is_instance

_CHARACTERISTICS_TRIED = 1000


@dataclass(frozen=True)
class Custom:
    """A field given by a SymPy domain, or by a type or function that turns an integer into an element."""

    source: Any

    @property
    def name(self) -> str:
        return str(getattr(self.source, "__name__", self.source))

    @property
    def convert(self) -> Callable[[Any], Any]:
        return self.source.convert if is_sympy_domain(self.source) else self.source  # type: ignore[no-any-return]

    def from_rational(self, value: int | Fraction, where: str) -> Any:
        """The element, or None if the denominator is zero here."""
        numerator = self.from_object(value.numerator, where)
        if value.denominator == 1:
            return numerator
        denominator = self.from_object(value.denominator, where)
        return None if denominator == self.convert(0) else numerator / denominator

    def from_object(self, value: object, where: str) -> Any:
        one = self.convert(1)
        try:  # the product refuses an element of another field that has the same type
            return one * (value if type(value) is type(one) else self.convert(value))
        except Exception as error:  # the user's type may raise anything
            raise InvalidInput(f"{where}: {describe(value)} is not an element of {self.name}") from error

    def checked_characteristic(self) -> int:
        """Try the arithmetic out. Return the characteristic if it is small, and otherwise 0."""
        try:
            zero, one = self.convert(0), self.convert(1)
            # Sums of ones, as the type may number its elements: then convert(2) need not be 1 + 1.
            multiples = list(accumulate([one] * _CHARACTERISTICS_TRIED, initial=zero))
            characteristic = next((n for n, value in enumerate(multiples) if n and value == zero), 0)
            fault = self._fault(multiples, characteristic)
        except Exception as error:  # the user's type may raise anything
            raise InvalidInput(
                f"field: {self.name} must make elements with +, -, *, / and == from integers ({error})"
            ) from error
        if fault:
            raise InvalidInput(f"field: {self.name} is not an exact field: {fault}")
        return int(self.source.characteristic()) if is_sympy_domain(self.source) else characteristic

    def _fault(self, multiples: list[Any], characteristic: int) -> str | None:
        zero, one = multiples[:2]
        if is_sympy_domain(self.source) and not self.source.is_Field:
            return "it is only a ring"
        if is_instance(one, "sympy", "Expr"):
            return "equal expressions may compare unequal; use a domain, such as QQ.frac_field(x)"
        if characteristic == 1 or any(characteristic % d == 0 for d in range(2, characteristic)):
            return f"{characteristic} is zero in it, and is not a prime"
        tiny = one
        for factor in (3, 7):
            if factor != characteristic:
                tiny = tiny / multiples[factor]
        for _ in range(10):
            tiny = tiny * tiny
        if tiny == zero or not ((one + tiny) - one - tiny == zero and tiny * (one / tiny) - one == zero):
            return "its arithmetic rounds"
        return None


@dataclass
class _Call:
    """Is unpickled as the result of a call. It stands in for the domains that SymPy 1.14 fails to pickle."""

    function: Any
    arguments: tuple[Any, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


def portable_source(source: Any) -> Any:
    """A value that is unpickled as this number type or domain."""
    kind: Any = type(source)
    if is_instance(source, "sympy.polys.domains", "FractionField", "PolynomialRing"):
        return _Call(kind, (portable_source(source.domain), source.symbols, source.order))
    if is_instance(source, "sympy.polys.domains", "FiniteField"):
        return _Call(kind, (int(source.mod), source.sym))
    if is_instance(source, "sympy.polys.domains", "AlgebraicField"):
        return _Call(partial(kind, alias=source.ext.alias), (source.dom, *source.orig_ext))
    if is_instance(source, "sympy.polys.agca.extensions", "FiniteExtension"):
        modulus = source.modulus
        return _Call(_extension, (modulus.as_expr(), modulus.gen, portable_source(modulus.domain)))
    return source


def _extension(modulus: Any, symbol: Any, domain: Any) -> Any:
    from sympy import Poly
    from sympy.polys.agca.extensions import FiniteExtension

    return FiniteExtension(Poly(modulus, symbol, domain=domain))


def portable_element(element: Any) -> Any:
    """A value that can be pickled, and that `from_object` turns back into the element."""
    in_a_domain = is_instance(element, "sympy.polys.domains.domainelement", "DomainElement")
    return element.parent().to_sympy(element) if in_a_domain else element


def is_sympy_domain(value: object) -> bool:
    return is_instance(value, "sympy.polys.domains.domain", "Domain")
