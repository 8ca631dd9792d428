"""Fields whose elements are the user's own Python objects."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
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

    def from_rational(self, value: int | Fraction) -> Any:
        """The element, or None if the denominator is zero here."""
        numerator = self.convert(value.numerator)
        if value.denominator == 1:
            return numerator
        denominator = self.convert(value.denominator)
        return None if denominator == self.convert(0) else numerator / denominator

    def from_object(self, value: object, where: str) -> Any:
        one = self.convert(1)
        try:
            element = one * (value if type(value) is type(one) else self.convert(value))
        except Exception as error:  # the user's type may raise anything
            raise InvalidInput(f"{where}: {describe(value)} is not an element of {self.name}") from error
        return element

    def checked_characteristic(self) -> int:
        """Try the arithmetic out. Return the characteristic if it is small, and otherwise 0."""
        try:
            zero, one = self.convert(0), self.convert(1)
            characteristic = next((n for n in range(1, _CHARACTERISTICS_TRIED) if self.convert(n) == zero), 0)
            fault = self._fault(zero, one, characteristic)
        except Exception as error:  # the user's type may raise anything
            raise InvalidInput(
                f"field: {self.name} must make elements with +, -, *, / and == from integers ({error})"
            ) from error
        if fault:
            raise InvalidInput(f"field: {self.name} is not an exact field: {fault}")
        return int(self.source.characteristic()) if is_sympy_domain(self.source) else characteristic

    def _fault(self, zero: Any, one: Any, characteristic: int) -> str | None:
        if is_sympy_domain(self.source) and not self.source.is_Field:
            return "it is only a ring"
        if is_instance(one, "sympy", "Expr"):
            return "equal expressions may compare unequal; use a domain, such as QQ.frac_field(x)"
        if characteristic == 1 or any(characteristic % d == 0 for d in range(2, characteristic)):
            return f"{characteristic} is zero in it, and is not a prime"
        tiny = one
        for factor in (3, 7):
            if factor != characteristic:
                tiny = tiny / self.convert(factor**40)
        for _ in range(4):
            tiny = tiny * tiny
        if tiny == zero or (one + tiny) - one != tiny or tiny * (one / tiny) != one:
            return "its arithmetic rounds"
        return None


def is_sympy_domain(value: object) -> bool:
    return is_instance(value, "sympy.polys.domains.domain", "Domain")
