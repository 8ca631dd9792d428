"""A second opinion on the optimum, from the Pfaffian of Lemma 2.1. It shares no code with the engine.

Take a row base of the matrix, of r rows, and let line l have the columns a and b. Eliminating the block
D(θ) from the paper's Φ(θ) leaves the skew-symmetric r × r matrix

    M(θ) = Σ τ_l θ^w_l (a bᵀ - b aᵀ),      with  Pf M(θ) = Σ ± det A[B] Π τ_l θ^w_l,

summed over the parity bases B and multiplied over their lines. So the degree in the lemma becomes the lowest
power of θ in Pf M, and that power is the optimum. A trial draws the τ at random from a finite field F and
finds the lowest power by elimination over power series.

A trial can only miss terms. It does so if the τ are a root of the optimum's coefficient, or of Pf M(1).
Both have degree r/2 in the τ, so by Schwartz-Zippel this has probability at most r/|F|.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from .._base.control import Control
from .._base.limits import MAX_SERIES_LENGTH, MAX_SERIES_TERMS, check_limit
from .._errors import Infeasible, InvalidInput
from .._model.finite import Finite, digits
from .._model.numbers import describe, is_integer
from .._model.problem import Problem
from .._model.weights import Weight, as_weight

_ERROR_BITS = 40  # the answer is wrong with probability below 2^-40
_TABLE_ORDER = 2**16  # fields this small multiply by table look-up, ten times as fast
_PRIME_BITS = 62
_FIRST_PRECISION = 8

Vector = dict[int, Any]
Triangle = list[list[Any]]  # a skew-symmetric matrix of series: row i holds the entries (i, j) for j < i


class _Image(NamedTuple):
    """The problem's columns, carried into a finite field with room for random choices."""

    field: Any  # a python-flint fq_default_ctx
    polynomials: Any  # its fq_default_poly_ctx
    columns: list[Vector]


def algebraic_optimum(
    problem: Problem, seed: int | None = None, *, time_limit: float | None = None
) -> Weight:
    """The least weight of a parity base, by a randomised method that is independent of the solvers.

    It is wrong with probability below 2^-40. It gives no lines and no certificate, and its time grows with
    the weights: after subtracting the least and dividing by their common factor, they may be up to 100,000.

    Args:
        problem: A problem over Q or a finite field, of any rank.
        seed: Fixes the random choices; by default they differ from call to call.
        time_limit: Seconds after which to raise `TimeLimit`.

    Raises:
        Infeasible: No parity base was found. This error has no certificate.
        InvalidInput: The weights or the matrix are too large for this method, or the field is a number type.

    >>> algebraic_optimum(Problem([[1, 0, 1, 0], [0, 1, 1, 1]], [3, 2], field=2))
    2
    """
    control = Control(time_limit)
    _check_arguments(problem, seed)
    generator = random.Random(None if seed is None else int(seed))
    weights = problem._weights.scaled().tolist()
    least = min(weights, default=0)
    unit = math.gcd(*(weight - least for weight in weights)) or 1
    powers = [(weight - least) // unit for weight in weights]
    _check_size(max(powers, default=0), MAX_SERIES_LENGTH, "steps from the least weight to the greatest")

    # A prime that lowers the rank may also lower the optimum, so the greatest rank comes first.
    best: tuple[int, float] = (0, math.inf)
    certainty = 0.0
    image, precision = None, _FIRST_PRECISION
    while certainty < _ERROR_BITS + 1:
        if image is None or problem.field.is_rational:
            image = _on_row_base(_image(problem, generator), control)
        rank = len({row for column in image.columns for row in column})
        power, precision = _trial(image, rank, powers, precision, generator, control)
        best = min(best, (-rank, power))
        certainty += _trial_certainty(problem, image, rank)
    rank, power = -best[0], best[1]
    if math.isinf(power):
        raise Infeasible(
            "no parity base exists, by a randomised test that gives no certificate", None, problem
        )
    total = Fraction(int(power) * unit + least * (rank // 2), problem._weights.denominator)
    return as_weight(total, problem._weights.kind)


def _check_arguments(problem: object, seed: object) -> None:
    if not isinstance(problem, Problem):
        raise InvalidInput(f"expected a Problem, not {describe(problem)}")
    if not problem.field.is_rational and problem.field.order is None:
        raise InvalidInput(f"algebraic_optimum works over Q and finite fields, not {problem.field}")
    if seed is not None and not is_integer(seed):
        raise InvalidInput(f"seed must be an integer or None, not {describe(seed)}")


def _check_size(amount: int, limit: int, what: str) -> None:
    try:
        check_limit(amount, limit, what, "algebraic_optimum")
    except InvalidInput as error:
        raise InvalidInput(f"{error}; min_weight_parity_base has no such limit") from None


def _trial_certainty(problem: Problem, image: _Image, rank: int) -> float:
    """-log2 of a bound on the chance that one trial fails."""
    if problem.field.is_rational:
        # The prime must also not divide one base's minor, or a denominator. Those have under 2^40 bits in
        # any matrix that fits in memory, so under 2^35 factors among the more than 2^55 primes drawn from.
        return 19
    return math.log2(int(image.field.order())) - math.log2(max(rank, 1))


def _image(problem: Problem, generator: random.Random) -> _Image:
    import flint

    stored, kind = problem._columns, problem.field._kind
    values = stored.values.tolist()
    if isinstance(kind, Finite):
        field, embed = _extension(kind, min(problem.shape))
        numbers = [kind.number(value) for value in values]
        images = {number: embed(number) for number in set(numbers)}
        elements = [images[number] for number in numbers]
    else:
        field = flint.fq_default_ctx(_random_prime({value.denominator for value in values}, generator))
        elements = [field(value.numerator) / field(value.denominator) for value in values]
    rows = stored.indices.tolist()
    columns = [
        dict(zip(rows[start:end], elements[start:end], strict=True))
        for start, end in pairwise(stored.starts.tolist())
    ]
    return _Image(field, flint.fq_default_poly_ctx(field), columns)


def _random_prime(denominators: set[int], generator: random.Random) -> int:
    import flint

    while True:
        candidate = generator.randrange(2 ** (_PRIME_BITS - 1), 2**_PRIME_BITS)
        if flint.fmpz(candidate).is_prime() and all(number % candidate for number in denominators):
            return candidate


def _extension(base: Finite, rank_bound: int) -> tuple[Any, Callable[[int], Any]]:
    """An extension with over 8 * `rank_bound` elements, and the map from an element's number into it."""
    import flint

    factor = 1
    while base.order ** (factor + 1) <= _TABLE_ORDER or base.order**factor <= 8 * rank_bound:
        factor += 1
    field: Any
    degree = base.degree * factor
    if factor == 1 and degree > 1 and base.order > _TABLE_ORDER:
        field = flint.fq_default_ctx(modulus=flint.fmpz_mod_poly_ctx(base.prime)(list(base.modulus)))
        return field, lambda number: field(digits(number, base.prime))
    if degree > 1 and base.prime**degree <= _TABLE_ORDER:
        field = flint.fq_default_ctx(base.prime, degree, fq_type="FQ_ZECH")
    else:
        field = flint.fq_default_ctx(base.prime, degree, check_prime=False)
    if base.degree == 1:
        return field, field
    polynomials: Any = flint.fq_default_poly_ctx(field)
    root = min((root for root, _ in polynomials(list(base.modulus)).roots()), key=lambda x: x.to_list())
    return field, lambda number: polynomials(digits(number, base.prime))(root)


def _on_row_base(image: _Image, control: Control) -> _Image:
    """Keep a base of the rows, renumbered from 0. A row is held as a polynomial, for FLINT to subtract."""
    rows: dict[int, Vector] = {}
    for number, column in enumerate(image.columns):
        for row, value in column.items():
            rows.setdefault(row, {})[number] = value
    width = len(image.columns)
    _check_size(min(len(rows), width) * width, MAX_SERIES_TERMS, "entries in dense form")
    zero = image.field.zero()
    pivots: dict[int, Any] = {}
    kept: dict[int, int] = {}
    for row, entries in rows.items():
        control.check()
        vector = image.polynomials([entries.get(number, zero) for number in range(max(entries) + 1)])
        while vector.degree() in pivots:
            vector -= pivots[vector.degree()] * vector.leading_coefficient()
        if not vector.is_zero():
            pivots[vector.degree()] = vector.monic()
            kept[row] = len(kept)
    columns = [{kept[row]: value for row, value in column.items() if row in kept} for column in image.columns]
    return image._replace(columns=columns)


def _trial(
    image: _Image, rank: int, powers: list[int], precision: int, generator: random.Random, control: Control
) -> tuple[float, int]:
    """The lowest power of θ in Pf M for one choice of the τ, which is infinite if Pf M(1) is zero; and the
    precision for the next trial to start from."""
    if rank % 2:
        return math.inf, precision
    prime, order = int(image.field.prime()), int(image.field.order())
    draws = [generator.randrange(order) for _ in powers]
    taus = [image.field(draw if order == prime else digits(draw, prime)) for draw in draws]

    def lowest_power(powers: list[int], precision: int) -> tuple[int, int] | None:
        _check_size(rank * rank // 2 * precision, MAX_SERIES_TERMS, "terms of power series")
        return _lowest_power(_skew_matrix(image, rank, taus, powers, precision, control), precision, control)

    if lowest_power([0] * len(powers), 1) is None:
        return math.inf, precision
    while (found := lowest_power(powers, precision)) is None:  # it ends, because Pf M is not zero
        precision *= 2
    return found


def _skew_matrix(
    image: _Image, rank: int, taus: list[Any], powers: list[int], precision: int, control: Control
) -> Triangle:
    """M(θ) modulo θ^precision."""
    zero = image.polynomials.zero()
    matrix = [[zero] * row for row in range(rank)]
    for line, (tau, power) in enumerate(zip(taus, powers, strict=True)):
        if power >= precision:
            continue
        monomial = image.polynomials([tau]).left_shift(power)
        for i, a in image.columns[2 * line].items():
            control.check()
            term = monomial * a
            for j, b in image.columns[2 * line + 1].items():
                if i > j:
                    matrix[i][j] += term * b
                elif i < j:
                    matrix[j][i] -= term * b
    return matrix


def _lowest_power(matrix: Triangle, precision: int, control: Control) -> tuple[int, int] | None:
    """The lowest power of θ in the Pfaffian of a matrix known modulo θ^precision, and the least precision
    that shows it; None if `precision` is too little.

    Once the common power of θ is divided out, some entry is a unit, and a pivot on it loses no precision.
    """
    total, needed = 0, 1
    while matrix:
        control.check()
        shift, p, q = _least_entry(matrix, precision)
        if shift == precision:
            return None
        if shift:
            matrix = [[entry.right_shift(shift) for entry in row] for row in matrix]
            precision -= shift
            needed += shift
            total += shift * (len(matrix) // 2)
        matrix = _schur_complement(matrix, p, q, precision, control)
    return total, needed


def _least_entry(matrix: Triangle, precision: int) -> tuple[int, int, int]:
    """The lowest power in any entry, and that entry's place; `precision` if all are zero."""
    best = (precision, 0, 0)
    for i, row in enumerate(matrix):
        for j, entry in enumerate(row):
            if not entry.is_zero():
                best = min(best, (entry.length() - entry.reverse().length(), i, j))
                if best[0] == 0:
                    return best
    return best


def _schur_complement(matrix: Triangle, p: int, q: int, precision: int, control: Control) -> Triangle:
    """Eliminate rows and columns p > q. The Pfaffian changes by the factor ± M[p][q], which is a unit."""
    rest = [i for i in range(len(matrix)) if i not in (p, q)]
    inverse = matrix[p][q].inverse_series_trunc(precision)
    u = [(matrix[i][p] if i > p else -matrix[p][i]).mul_low(inverse, precision) for i in rest]
    v = [matrix[i][q] if i > q else -matrix[q][i] for i in rest]
    complement = []
    for index, i in enumerate(rest):
        control.check()
        row = [matrix[i][j] for j in rest[:index]]
        for factor, others in ((-u[index], v), (v[index], u)):
            if not factor.is_zero():
                row = [x + factor.mul_low(y, precision) for x, y in zip(row, others, strict=False)]
        complement.append(row)
    return complement
