"""Groups of edge labels, shown as 2×2 matrices in which only the identity keeps a certain direction."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ..._base.columns import WordField
from ..._base.limits import MAX_FIELD_BITS, MAX_GROUP_ORDER, check_limit
from ..._errors import InvalidInput
from ..._model.fields import Field, as_field
from ..._model.finite import Finite
from ..._model.numbers import describe, is_integer

Row = tuple[Any, Any]
Matrix = tuple[Row, Row]
Steps = list[tuple[Any, bool]]  # the elements along a path, and whether it follows their edges forwards

_LARGEST_WORD_SUM = 2**62  # a prime just above this still fits a machine word


class Representation(NamedTuple):
    """Some labels as matrices, whose entries are values that `field` stores."""

    field: Field
    direction: Row
    matrices: list[Matrix]

    def turned(self, matrix: Matrix) -> Row:
        """The direction times `matrix`."""
        (x, y), (a, b), (c, d) = (_operands(self.field, row) for row in (self.direction, *matrix))
        return _stored(self.field, x * a + y * c), _stored(self.field, x * b + y * d)

    def is_own_inverse(self, matrix: Matrix) -> bool:
        """Whether the square of `matrix` is scalar: it has trace zero, or is itself scalar."""
        (a, b), (c, d) = (_operands(self.field, row) for row in matrix)
        zero = a - a
        return bool(a + d == zero or (a == d and b == c == zero))


class Group(ABC):
    """The group that the labels of `shortest_nonzero_paths` come from. Its static methods make one.

    >>> Group.dihedral(4)
    Group.dihedral(4)
    """

    @staticmethod
    def cyclic(n: int) -> Group:
        """Z_n, the integers modulo `n` under addition. A label is any integer."""
        return _Cyclic(_checked_order(n))

    @staticmethod
    def integers() -> Group:
        """The integers under addition. A label is an integer of any size."""
        return _Integers()

    @staticmethod
    def elementary_abelian(p: int, r: int) -> Group:
        """(Z_p)^r for a prime `p`. A label is a sequence of `r` integers."""
        p, r = _checked_order(p, "p"), _checked_order(r, "r")
        if not _is_prime(p):
            raise InvalidInput(f"group: p must be a prime, not {p}")
        check_limit(math.ceil(r * math.log2(p)), MAX_FIELD_BITS, "bits in an element", "group")
        return _ElementaryAbelian(p, r)

    @staticmethod
    def dihedral(n: int) -> Group:
        """The 2n symmetries of a polygon with corners 0..n-1. A label is a pair `(j, reflects)`.

        It moves corner i to j - i if `reflects`, and otherwise to j + i. A path applies its labels in turn.
        """
        return _Dihedral(_checked_order(n))

    @staticmethod
    def from_matrices(
        matrices: Mapping[Any, Any] | Callable[[Any], Any], direction: Sequence[Any], field: Any = "Q"
    ) -> Group:
        """Your own group: `matrices` maps each label to an invertible 2×2 matrix over `field`.

        A path whose labels have the matrices M1, ..., Mr counts as non-zero if the row vector `direction`
        times Mr ... M1 is no multiple of `direction`. That means "not the identity" if only the identity
        keeps the direction, which is not checked. Matrices matter only up to a scalar factor.
        """
        if not (isinstance(matrices, Mapping) or callable(matrices)):
            raise InvalidInput(f"group: matrices must be a mapping or a function, not {describe(matrices)}")
        field = as_field(field)
        x, y = (
            field._coerce(entry, "group: direction")
            for entry in _items(direction, 2, "group: the direction must be two entries")
        )
        if _operands(field, (x, y)) == _operands(field, (field._coerce(0),) * 2):
            raise InvalidInput(f"group: the direction must not be zero in {field}")
        return _Matrices(matrices, _portable(field, (x, y)), field)

    @abstractmethod
    def _element(self, label: Any, where: str) -> Any:
        """The checked form of a label. `where` opens the message of an error."""

    @abstractmethod
    def _represent(self, elements: list[Any]) -> Representation:
        """Matrices that tell the identity from every other product of `elements` along a path."""

    @abstractmethod
    def _is_identity(self, steps: Steps) -> bool:
        """Multiplies in the group itself, with no use of `_represent`."""

    def _without_labels(self) -> Group:
        """The group, less anything of the user's that only `_element` needs."""
        return self


def as_group(group: Any) -> Group:
    if isinstance(group, Group):
        return group
    if is_integer(group):
        return Group.cyclic(group)
    raise InvalidInput(f"group must be a Group, or an integer n for Z_n, not {describe(group)}")


@dataclass(frozen=True)
class _Integers(Group):
    def __repr__(self) -> str:
        return "Group.integers()"

    def _element(self, label: Any, where: str) -> int:
        return _integer(label, where)

    def _represent(self, elements: list[int]) -> Representation:
        # Modulo a prime above this, neither a path's sum nor a doubled label vanishes by accident.
        bound = 2 * sum(map(abs, elements))
        field = Field(_first_prime(bound + 1) if bound < _LARGEST_WORD_SUM else "Q")
        return _shears(field, elements)

    def _is_identity(self, steps: Steps) -> bool:
        return _signed_sum(steps) == 0


@dataclass(frozen=True)
class _Cyclic(Group):
    n: int

    def __repr__(self) -> str:
        return f"Group.cyclic({self.n})"

    def _element(self, label: Any, where: str) -> int:
        return _integer(label, where) % self.n

    def _represent(self, elements: list[int]) -> Representation:
        if _is_prime(self.n):
            return _shears(Field(self.n), elements)
        prime = _first_prime(self.n + 1, step=self.n)
        root = _root_of_unity(self.n, prime)
        return _representation(Field(prime), (1, 1), [((pow(root, j, prime), 0), (0, 1)) for j in elements])

    def _is_identity(self, steps: Steps) -> bool:
        return _signed_sum(steps) % self.n == 0


@dataclass(frozen=True)
class _ElementaryAbelian(Group):
    p: int
    r: int

    def __repr__(self) -> str:
        return f"Group.elementary_abelian({self.p}, {self.r})"

    def _element(self, label: Any, where: str) -> int:
        digits = _items(label, self.r, f"{where} must be {self.r} integers")
        return sum(_integer(digit, where) % self.p * self.p**place for place, digit in enumerate(digits))

    def _represent(self, elements: list[int]) -> Representation:
        from flint import fq_default_ctx

        # Only the field's addition is used, so any modulus serves where no Conway polynomial is known.
        return _shears(Field(fq_default_ctx(self.p, self.r)), elements)

    def _is_identity(self, steps: Steps) -> bool:
        # Modulo p, a quotient by a power of p is the digit in that place.
        places = ([(x // self.p**place, forwards) for x, forwards in steps] for place in range(self.r))
        return all(_signed_sum(digits) % self.p == 0 for digits in places)


@dataclass(frozen=True)
class _Dihedral(Group):
    n: int

    def __repr__(self) -> str:
        return f"Group.dihedral({self.n})"

    def _element(self, label: Any, where: str) -> tuple[int, bool]:
        expected = f"{where} must be a pair (j, reflects) of an integer and a truth value"
        j, reflects = _items(label, 2, expected)
        if not (is_integer(reflects) or isinstance(reflects, bool | np.bool_)) or reflects not in (0, 1):
            raise InvalidInput(f"{expected}, not {describe(label)}")
        return _integer(j, where) % self.n, bool(reflects)

    def _represent(self, elements: list[tuple[int, bool]]) -> Representation:
        # Corner i is the column (root^i, 1). A reflection keeps (1, y) only if y² is a power of the root.
        prime = _first_prime(3 * self.n + 1, step=self.n)
        root = _root_of_unity(self.n, prime)
        y = next(y for y in count(2) if pow(y, 2 * self.n, prime) != 1)
        powers = [(pow(root, j, prime), reflects) for j, reflects in elements]
        matrices = [((0, z), (1, 0)) if reflects else ((z, 0), (0, 1)) for z, reflects in powers]
        return _representation(Field(prime), (1, y), matrices)

    def _is_identity(self, steps: Steps) -> bool:
        corner, mirrored = 0, False
        for (j, reflects), forwards in steps:
            corner = j - corner if reflects else corner + (j if forwards else -j)
            mirrored ^= reflects
        return corner % self.n == 0 and not mirrored


@dataclass(frozen=True, eq=False)
class _Matrices(Group):
    matrices: Mapping[Any, Any] | Callable[[Any], Any]
    direction: Row
    field: Field

    def __repr__(self) -> str:
        return f"<Group of 2×2 matrices over {self.field}>"

    def _element(self, label: Any, where: str) -> Matrix:
        if isinstance(self.matrices, Mapping):
            try:
                given = self.matrices[label]
            except (KeyError, TypeError):
                raise InvalidInput(f"{where} is {describe(label)}, which has no matrix") from None
        else:
            given = self.matrices(label)
        expected = f"{where} must have a 2×2 matrix"
        rows = _items(given.tolist() if hasattr(given, "tolist") else given, 2, expected)
        (a, b), (c, d) = (
            [self.field._coerce(entry, where) for entry in _items(row, 2, expected)] for row in rows
        )
        top, bottom = _operands(self.field, (a, b)), _operands(self.field, (c, d))
        if top[0] * bottom[1] == top[1] * bottom[0]:
            raise InvalidInput(f"{where} has a matrix that is not invertible over {self.field}")
        return _portable(self.field, (a, b)), _portable(self.field, (c, d))

    def _represent(self, elements: list[Matrix]) -> Representation:
        return _representation(self.field, self.direction, elements)

    def _is_identity(self, steps: Steps) -> bool:
        def operands(row: Row) -> Row:
            return _operands(self.field, (self.field._coerce(row[0]), self.field._coerce(row[1])))

        x, y = first = operands(self.direction)
        for matrix, forwards in reversed(steps):
            (a, b), (c, d) = map(operands, matrix)
            x, y = (x * a + y * c, x * b + y * d) if forwards else (x * d - y * c, y * a - x * b)
        return bool(x * first[1] - y * first[0] == x - x)

    def _without_labels(self) -> Group:
        return _Matrices({}, self.direction, self.field)


def _signed_sum(steps: Steps) -> int:
    return sum(element if forwards else -element for element, forwards in steps)


def _portable(field: Field, row: Row) -> Row:
    """Stored values in a form that can be pickled, and that the field reads back."""
    return field._portable(row[0]), field._portable(row[1])


def _shears(field: Field, elements: list[int]) -> Representation:
    """The additive group of `field`."""
    return _representation(field, (0, 1), [((1, 0), (element, 1)) for element in elements])


def _representation(field: Field, direction: Row, matrices: Sequence[Matrix]) -> Representation:
    def stored(row: Row) -> Row:
        return field._coerce(row[0]), field._coerce(row[1])

    return Representation(field, stored(direction), [(stored(top), stored(low)) for top, low in matrices])


def _operands(field: Field, row: Row) -> Row:
    """Stored values as objects that have the field's arithmetic."""
    if isinstance(field._arithmetic, WordField):
        finite = Finite(*field._arithmetic)
        return finite.element(row[0]), finite.element(row[1])
    return row


def _stored(field: Field, operand: Any) -> Any:
    return Finite(*field._arithmetic).number(operand) if isinstance(field._arithmetic, WordField) else operand


def _checked_order(value: Any, name: str = "n") -> int:
    if not is_integer(value) or value < 1:
        raise InvalidInput(f"group: {name} must be an integer, at least 1, not {describe(value)}")
    if value > MAX_GROUP_ORDER:
        raise InvalidInput(f"group: {name} = {describe(value)} is past the limit of {MAX_GROUP_ORDER:,}")
    return int(value)


def _integer(value: Any, where: str) -> int:
    if not is_integer(value) and not isinstance(value, bool | np.bool_):
        raise InvalidInput(f"{where} needs an integer, not {describe(value)}")
    return int(value)


def _items(given: Any, length: int, expected: str) -> list[Any]:
    is_array = isinstance(given, np.ndarray) and given.ndim > 0
    if isinstance(given, str) or not (is_array or isinstance(given, Sequence)) or len(given) != length:
        raise InvalidInput(f"{expected}, not {describe(given)}")
    return list(given)


def _is_prime(number: int) -> bool:
    from flint import fmpz

    return bool(fmpz(number).is_prime())


def _first_prime(start: int, step: int = 1) -> int:
    return next(filter(_is_prime, count(start, step)))


def _root_of_unity(order: int, prime: int) -> int:
    """An element of exactly this multiplicative order, which divides `prime` - 1."""
    from flint import fmpz

    shorter = [order // int(factor) for factor, _ in fmpz(order).factor()]
    roots = (pow(base, (prime - 1) // order, prime) for base in count(1))
    return next(root for root in roots if all(pow(root, power, prime) != 1 for power in shorter))
