"""A problem by the paper's search, in its own field, from nothing or from an earlier optimum."""

from __future__ import annotations

import dataclasses
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from .._base.columns import ObjectField, WordField
from .._base.control import Control
from .._certificate.costs import Costs
from .._certificate.deferred import Deferred
from .._certificate.instance import Instance, instance_of
from .._certificate.rational import integer_matrix
from .._certificate.records import Certificate, Objective, Proof
from .._model.problem import Problem
from .again import solve_again
from .enough import bound_on_minors
from .margins import Margins
from .primes import FIRST_PRIME, solve_over_rationals
from .proofs import thinned
from .runs import Setting
from .sleeping import solve_instance


class _Earlier(NamedTuple):
    """The `_state` of a certificate: the last question that was solved on all its lines."""

    problem: Problem
    size: int | str
    margins: Margins
    needed: int = 0  # the lines that the latest answer since then needed awake

    def serves(self, problem: Problem, objective: Objective) -> bool:
        ours, theirs = self.problem._columns, problem._columns
        parts = ("starts", "indices", "values")
        return (
            self.size == objective.size
            and self.problem.field.name == problem.field.name
            and (ours is theirs or all(np.array_equal(getattr(ours, a), getattr(theirs, a)) for a in parts))
        )


def solve_by_parity(
    problem: Problem,
    objective: Objective,
    costs: Costs,
    control: Control,
    executor: Executor | None = None,
    start: Certificate | None = None,
) -> tuple[int, Certificate]:
    """The rank, and the certificate of the cheapest lines. They may cost more than the ceiling."""
    field = problem.field
    columns = integer_matrix(problem._columns) if field.is_rational else problem._columns
    instance = instance_of(columns, costs, objective)
    earlier: _Earlier | None = None if start is None else start._state
    if (setting := _one_field(problem, instance)) is None:
        rank, lines, _, found = solve_over_rationals(instance, control, executor)
        return rank, certificate_for(problem, objective, lines, found)
    if earlier and earlier.serves(problem, objective):
        scale = problem._weights.denominator, earlier.problem._weights.denominator
        if again := solve_again(setting, instance, earlier.margins, scale, earlier.needed, control):
            answer, earlier = again[0], earlier._replace(needed=again[1])
            plain = dataclasses.replace(costs)  # without the arrays that it has cached
            proofs = Deferred(lambda limit: solve_by_parity(problem, objective, plain, limit)[1]._proofs)
            certificate = certificate_for(problem, objective, answer.lines, ())
            return answer.rank, dataclasses.replace(certificate, _proofs=proofs, _state=earlier)
    answer, last = solve_instance(setting, instance, control)
    answer = thinned(instance, answer, getattr(setting.field, "degree", 1))
    if last.margins and answer.weight <= costs.ceiling:
        earlier = _Earlier(problem, objective.size, last.margins)
    certificate = certificate_for(problem, objective, answer.lines, answer.proofs)
    return answer.rank, dataclasses.replace(certificate, _state=earlier)


def _one_field(problem: Problem, instance: Instance) -> Setting | None:
    """The field that settles the instance and every part of it, if one does."""
    if not problem.field.is_rational:
        return Setting(problem.field._arithmetic)
    enough = bound_on_minors(instance.columns) < FIRST_PRIME
    return Setting(WordField(FIRST_PRIME), FIRST_PRIME) if enough else None


def certificate_for(
    problem: Problem, objective: Objective, lines: tuple[int, ...] | None, proofs: tuple[Proof, ...]
) -> Certificate:
    field = problem.field
    if field.order is not None and isinstance(field._arithmetic, ObjectField):
        # FLINT's elements can be neither pickled nor saved, but their numbers can.
        proofs = tuple(proof.with_values(field._encode) for proof in proofs)
    numbered = field.is_rational or field.order is not None
    return Certificate(field.name, objective, lines, proofs, numbered)
