"""Exact brute force for every objective, with its own arithmetic. It uses no solver of the package.

optimum(problem)                               the least weight of a parity base, or None
optimum(problem, size="any", maximize=True)    the greatest weight of independent lines
is_independent(problem, lines), rank(problem)
"""

from fractions import Fraction
from functools import cache
from itertools import zip_longest


class ObjectArithmetic:
    def __init__(self, zero):
        self.zero = zero

    def cross(self, a, b, c, d):
        """a*b - c*d, which is all that elimination without division needs."""
        return a * b - c * d


class NumberedArithmetic:
    """GF(prime^k) on integers whose base-`prime` digits are coefficients."""

    zero = 0

    def __init__(self, prime, modulus=()):
        self.prime, self.modulus = prime, modulus
        self.product = cache(self.product)

    def digits(self, number):
        return [number // self.prime**place % self.prime for place in range(len(self.modulus) - 1)]

    def product(self, a, b):
        """The coefficients of a*b, by Horner's rule."""
        left, total = self.digits(a), self.digits(0)
        for digit in reversed(self.digits(b)):
            shifted = zip_longest([0, *total], self.modulus, left, fillvalue=0)
            total = [(s - total[-1] * m + digit * x) % self.prime for s, m, x in shifted][:-1]
        return total

    def cross(self, a, b, c, d):
        if not self.modulus:
            return (a * b - c * d) % self.prime
        pairs = zip(self.product(a, b), self.product(c, d), strict=True)
        return sum((x - y) % self.prime * self.prime**place for place, (x, y) in enumerate(pairs))


def dense_columns(problem):
    """The arithmetic, and the columns as lists, with line l at 2l and 2l + 1."""
    stored, field = problem._columns, problem.field._arithmetic
    if hasattr(field, "prime"):
        arithmetic = NumberedArithmetic(field.prime, field.modulus)
    else:
        arithmetic = ObjectArithmetic(0 if problem.field.is_rational else field.zero)
    columns = [[arithmetic.zero] * stored.rows for _ in range(stored.width)]
    values = stored.values.tolist()
    for number, column in enumerate(columns):
        for index in range(stored.starts[number], stored.starts[number + 1]):
            column[stored.indices[index]] = values[index]
    return arithmetic, columns


def extended(arithmetic, echelon, columns):
    """The echelon form, a list of (pivot row, vector), grown by those columns that are independent of it."""
    echelon = list(echelon)
    for column in columns:
        for row, vector in echelon:
            if column[row] != arithmetic.zero:
                pairs = zip(column, vector, strict=True)
                column = [arithmetic.cross(x, vector[row], y, column[row]) for x, y in pairs]
        pivot = next((row for row, x in enumerate(column) if x != arithmetic.zero), None)
        if pivot is not None:
            if isinstance(arithmetic, ObjectArithmetic):  # scaling keeps the entries from growing
                scale = Fraction(column[pivot]) if type(column[pivot]) is int else column[pivot]
                column = [x / scale for x in column]
            echelon.append((pivot, column))
    return echelon


def rank(problem, lines=None):
    """The rank of the columns of these lines; by default, of the matrix."""
    arithmetic, columns = dense_columns(problem)
    if lines is not None:
        columns = [columns[2 * line + side] for line in lines for side in (0, 1)]
    return len(extended(arithmetic, [], columns))


def is_independent(problem, lines):
    return rank(problem, lines) == 2 * len(lines)


def independent_sets(problem):
    """Every independent set of lines, as a sorted tuple."""
    arithmetic, columns = dense_columns(problem)
    stack = [((), [])]
    while stack:
        lines, echelon = stack.pop()
        yield lines
        if len(echelon) + 2 <= problem.shape[0]:
            for line in range(lines[-1] + 1 if lines else 0, len(columns) // 2):
                grown = extended(arithmetic, echelon, columns[2 * line : 2 * line + 2])
                if len(grown) == len(echelon) + 2:
                    stack.append(((*lines, line), grown))


def exact(weight):
    """A weight as a Fraction; a float is the decimal that it prints as."""
    return Fraction(repr(weight) if isinstance(weight, float) else weight)


def optimum(problem, size="base", *, maximize=False, require=(), forbid=()):
    """The best total weight as a Fraction, or None if there is no solution.

    `size` is "base", "any" or None, "max", or a number of lines. A base spans the whole matrix, forbidden
    lines too; "max" is the most lines that `require` and `forbid` allow.
    """
    allowed = [
        lines
        for lines in independent_sets(problem)
        if set(require) <= set(lines) and not set(forbid) & set(lines)
    ]
    if size == "base":
        size = Fraction(rank(problem), 2)
    elif size == "max":
        size = max(map(len, allowed), default=0)
    weights = [exact(weight) for weight in problem.weights]
    totals = [
        sum((weights[line] for line in lines), Fraction())
        for lines in allowed
        if size in ("any", None) or len(lines) == size
    ]
    return (max if maximize else min)(totals, default=None)
