"""From what the proofs show to what the certificate claims about the user's problem."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .._base.columns import Arithmetic, Columns, WordField
from .._base.control import Control
from .._certificate.costs import Costs, costs_of
from .._certificate.instance import Instance, instance_of
from .._certificate.rational import integer_matrix, minor_bound, modulo
from .._certificate.records import Certificate, Objective, Proof, certificate_of
from .._certificate.solution import Solution
from .._errors import Infeasible, InvalidCertificate, InvalidInput
from .._model.numbers import describe
from .._model.problem import Problem
from .._model.sparse import Array, take_lines
from .._model.weights import exact_weight
from . import matching, shape
from .algebra import Algebra, algebra_of
from .layout import layout_of
from .lift import holds_over_integers
from .linear import independent
from .proof import Finding, check
from .shape import demand


def verify(
    problem: Problem, answer: object, *, objective: Objective | None = None, time_limit: float | None = None
) -> None:
    """The public `verify`, for the parity problem alone: an application's result stands for its solution."""
    if not isinstance(problem, Problem):
        raise InvalidInput(f"verify takes a Problem first, not {type(problem).__name__}")
    if not isinstance(objective, Objective | None):
        raise InvalidInput(f"objective must be an Objective, not {type(objective).__name__}")
    control = Control(time_limit)
    certificate = certificate_of(answer)
    demand(
        certificate.field == problem.field.name,
        "field",
        f"the certificate is over {describe(certificate.field)}, but the problem over {problem.field.name!r}",
    )
    shape.check_claim(certificate, problem._columns.width // 2)
    if objective is not None and objective != certificate.objective:
        raise InvalidCertificate(
            f"objective: the certificate is for a {certificate.objective}, not for a {objective}"
        )
    _check_answer(problem, getattr(answer, "solution", answer), certificate.lines)

    objective, proofs = certificate.objective, certificate._proofs
    costs = costs_of(problem, objective, certificate._version)
    if certificate._matching is not None:
        demand(not proofs, "shape", "the certificate holds two kinds of proof")
        finding = matching.check(problem._columns, costs, objective, certificate._matching, control)
        if certificate.lines is not None:
            _check_feasible(objective, certificate.lines, finding.rank)
            matching.check_disjoint(problem._columns, np.array(certificate.lines, dtype=np.int64))
        _check_bound(certificate, costs, finding.bound)
        return
    demand(proofs, "shape", "the certificate holds no proof")
    columns = integer_matrix(problem._columns) if problem.field.is_rational else problem._columns
    instance = instance_of(columns, costs, objective)
    if len(proofs) > 1:
        # Each prime but the last is needed to pass the bound, and has more than one bit.
        most = minor_bound(instance.columns).bit_length() + 1
        demand(len(proofs) <= most, "size", "there are more proofs than the matrix could need")
    fields = fields_of(problem, proofs)
    finding = _weakest(
        [finding_of(problem, instance, *pair, control) for pair in zip(fields, proofs, strict=True)]
    )
    if certificate.lines is not None:
        _check_feasible(objective, certificate.lines, finding.rank)
        lines = np.array(certificate.lines, dtype=np.int64)
        if not np.isin(lines, _lines_in_base(instance, proofs[0])).all():
            check_independent(problem, columns, lines, proofs[0], control)
    _check_bound(certificate, costs, finding.bound)
    if problem.field.is_rational:
        _check_enough_primes(certificate, costs, instance, finding.rank, control)


def finding_of(
    problem: Problem, instance: Instance, field: Arithmetic, proof: Proof, control: Control
) -> Finding:
    control.check()
    shape.check_proof(proof, instance)
    algebra, layout = algebra_of(field), layout_of(instance, proof, field)
    values = algebra.load(_elements(problem, field, layout.tableau.values))
    demand(algebra.nonzero(values).all(), "shape", "C* stores a zero")
    layout = layout._replace(
        matrix=_load(algebra, layout.matrix, proof), tableau=layout.tableau._replace(values=values)
    )
    return check(algebra, instance, layout, proof, control)


def check_independent(
    problem: Problem, columns: Columns, lines: Array, proof: Proof, control: Control
) -> None:
    """Some lines of `columns` are independent over the field of a proof that has passed."""
    algebra = algebra_of(problem.field._arithmetic if proof.prime is None else WordField(proof.prime))
    chosen = _load(algebra, take_lines(columns, lines), proof)
    demand(independent(algebra, chosen, control), "lines", "the columns of the lines are dependent")


def _check_answer(problem: Problem, answer: object, lines: tuple[int, ...] | None) -> None:
    if isinstance(answer, Infeasible):
        demand(lines is None, "lines", "the error carries the certificate of a solution")
    elif not isinstance(answer, Certificate):
        if not isinstance(answer, Solution):
            raise InvalidInput(f"verify cannot check the claim of a {type(answer).__name__}")
        demand(tuple(answer.lines) == lines, "lines", "the solution's lines are not those of its certificate")
        try:
            weight = exact_weight(answer.weight, "weight")
        except InvalidInput:
            weight = None
        equal = weight == exact_weight(problem._total(lines or ()), "weight")
        demand(equal, "weight", "the solution's weight is not the total of its lines")


def fields_of(problem: Problem, proofs: Sequence[Proof]) -> list[Arithmetic]:
    """The field of each proof."""
    primes = [proof.prime for proof in proofs]
    if not problem.field.is_rational:
        demand(primes == [None], "shape", "a problem over this field takes one proof, with no prime")
        return [problem.field._arithmetic]
    from flint import fmpz

    fields: list[Arithmetic] = []
    for index, prime in enumerate(primes):
        if type(prime) is not int or not 2 < prime < 2**63 or not fmpz(prime).is_prime():
            raise InvalidCertificate(f"primes: the modulus of proof {index} is not an odd prime below 2^63")
        fields.append(WordField(prime))
    demand(len(set(primes)) == len(primes), "primes", "a prime is used twice")
    return fields


def _elements(problem: Problem, field: Arithmetic, values: Array) -> Array:
    """The values of a tableau, checked to lie in the field."""
    if isinstance(field, WordField):
        in_field = not len(values) or (
            values.dtype != object and values.min() >= 0 and int(values.max()) < field.prime**field.degree
        )
        demand(in_field, "shape", "an entry of C* is not an element of the field")
        return values
    try:
        return np.fromiter(map(problem.field._coerce, values.tolist()), dtype=object, count=len(values))
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InvalidCertificate(f"shape: an entry of C* is not an element of the field: {error}") from error


def _load(algebra: Algebra, matrix: Columns, proof: Proof) -> Columns:
    return algebra.loaded(matrix if proof.prime is None else modulo(matrix, proof.prime))


def _weakest(findings: list[Finding]) -> Finding:
    demand(len({rank for rank, *_ in findings}) == 1, "primes", "the primes disagree on the rank")
    bounds = [bound for _, bound, _ in findings if bound is not None]
    return Finding(findings[0].rank, min(bounds, default=None))


def _lines_in_base(instance: Instance, proof: Proof) -> Array:
    """The problem's lines that the proof has already shown to be independent."""
    awake = instance.costs if proof.sleep is None else instance.costs.only(proof.sleep.awake)
    basic = proof.duals.basic[: 2 * len(awake)]
    return awake.numbers(np.flatnonzero(basic[0::2] & basic[1::2]))


def _check_feasible(objective: Objective, lines: tuple[int, ...], rank: int) -> None:
    demand(set(objective.require) <= set(lines), "lines", "a required line is missing")
    demand(set(objective.forbid).isdisjoint(lines), "lines", "a forbidden line is used")
    if objective.size == "base":
        demand(2 * len(lines) == rank, "lines", f"{len(lines)} lines are not a base, as the rank is {rank}")
    elif isinstance(objective.size, int):
        demand(len(lines) == objective.size, "lines", "the number of lines is not the objective's size")


def _check_bound(certificate: Certificate, costs: Costs, bound: int | None) -> None:
    if certificate.lines is None:
        failure = "the proof does not rule out every solution"
    else:
        failure = "the lines weigh more than the proof's bound, so they are not shown to be optimal"
    demand(_settles(certificate, costs, bound), "bound", failure)


def _settles(certificate: Certificate, costs: Costs, bound: int | None) -> bool:
    """Whether the claim follows from this lower bound on the solutions."""
    if bound is None:
        return certificate.lines is None
    return bound > costs.ceiling if certificate.lines is None else costs.of(certificate.lines) <= bound


def _check_enough_primes(
    certificate: Certificate, costs: Costs, instance: Instance, rank: int, control: Control
) -> None:
    """Over Q the rank cannot pass the number of rows, nor a solution weigh less than the floor. Failing
    that, no minor may vanish modulo all the primes, or else the first proof must hold over the integers."""
    if rank == instance.columns.rows and _settles(certificate, costs, instance.floor()):
        return
    product = math.prod(proof.prime or 1 for proof in certificate._proofs)
    bound = minor_bound(instance.columns)
    demand(
        product > bound or holds_over_integers(instance, certificate._proofs[0], control),
        "primes",
        f"their product, of {product.bit_length()} bits, does not pass the bound on the matrix's minors, "
        f"of {bound.bit_length()} bits",
    )
