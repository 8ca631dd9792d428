"""The best lines of every size, from one run that adds a line at a time, and the proofs along that run."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, zip_longest
from typing import NamedTuple

from .._base.columns import WordField
from .._base.control import Control
from .._certificate.rational import modulo
from .._certificate.records import Certificate, Objective
from .._certificate.sizes import Changes, Sizes, totals_of
from .._certificate.solution import Solution
from .._engine.outcome import Outcome
from .._engine.sizes import Visit, grow_set
from .._model.integers import Array
from .edmonds import Found, Goal, Snapshot, search
from .enough import bound_on_minors
from .objectives import edges_of
from .parity import certificate_for
from .primes import primes_in_order
from .proofs import Answer, answer_of, thinned


class _Curve(NamedTuple):
    changes: Changes
    totals: list[int]
    last: Answer


def best_of_each_size(sizes: Sizes, control: Control) -> tuple[Changes, Solution]:
    """The changes from each best set to the next, and the last of those sets with its certificate."""
    problem = sizes.problem
    if (ends := edges_of(problem)) is not None:
        found = _match(sizes, ends, sizes.most, None, control, logged=True)
        changes, certificate = _logged_changes(found), _matching_certificate(sizes, found)
    else:
        rational = problem.field.is_rational
        curves = _over_rationals(sizes, control) if rational else [_curve(sizes, None, control)]
        changes, certificate = curves[0].changes, _certificate(sizes, [curve.last for curve in curves])
    lines = certificate.lines or ()
    return changes, Solution(lines, problem._total(lines), certificate)


def prove_each_size(
    sizes: Sizes, changes: Changes, prime: int | None, take: Callable[[Certificate], object], control: Control
) -> None:
    """Make a run again, and hand over the certificates that cover all its sizes but the last."""
    wanted = _sizes_to_prove(list(totals_of(changes, sizes.costs)), _floors(sizes))

    def visit(size: int, _: tuple[int, ...], outcome: Callable[[], Outcome]) -> None:
        if size in wanted:
            wanted.remove(size)
            take(_certificate(sizes, [_answer(sizes, size, outcome(), prime)]))

    if (ends := edges_of(sizes.problem)) is not None:
        start = None
        for size in sorted(wanted):
            found = _match(sizes, ends, size, start, control)
            take(_matching_certificate(sizes, found))
            start = found.snapshot
    elif wanted:
        _run(sizes, max(wanted), prime, visit, control)


def _floors(sizes: Sizes) -> list[int]:
    """By size, up to the most lines that fit in the rows: the cost if any lines were independent."""
    return list(accumulate(sorted(sizes.costs)[: sizes.most], initial=0))


def _sizes_to_prove(totals: list[int], floors: list[int]) -> set[int]:
    """The duals that reach size k + 1 prove the whole straight piece of the curve through k and k + 1."""
    wanted, slope = set(), None
    for size in range(1, len(totals) - 1):
        if totals[size] != floors[size] and totals[size] - totals[size - 1] != slope:
            wanted.add(size + 1)
            slope = totals[size + 1] - totals[size]
    return wanted - {len(floors) - 1}  # a run that fills the rows ends with those duals


def _over_rationals(sizes: Sizes, control: Control) -> list[_Curve]:
    """The curves modulo enough primes, each of which is at every size the best of all that were tried."""
    bound, primes = bound_on_minors(sizes.instance.columns), primes_in_order()
    curves = [_curve(sizes, next(primes), control)]
    best, floors = curves[0].totals, _floors(sizes)
    while not curves or (
        best != floors and math.prod(curve.last.proofs[0].prime or 1 for curve in curves) <= bound
    ):
        curves.append(_curve(sizes, next(primes), control))
        best = [min(a, b) for a, b in zip_longest(best, curves[-1].totals, fillvalue=math.inf)]  # type: ignore[misc]
        curves = [curve for curve in curves if curve.totals == best]
    return curves


def _curve(sizes: Sizes, prime: int | None, control: Control) -> _Curve:
    steps: dict[int, tuple[int, ...]] = {}
    outcome = _run(sizes, sizes.most, prime, lambda size, change, _: steps.update({size: change}), control)
    changes = tuple(steps.values())
    return _Curve(
        changes, list(totals_of(changes, sizes.costs)), _answer(sizes, len(changes), outcome, prime)
    )


def _run(sizes: Sizes, size: int, prime: int | None, visit: Visit, control: Control) -> Outcome:
    field, matrix = sizes.problem.field._arithmetic, sizes.instance.columns
    if prime is not None:
        field, matrix = WordField(prime), modulo(matrix, prime)
    return grow_set(field, matrix, sizes.instance.weights, control, visit, size=size, reward=_reward(sizes))


def _reward(sizes: Sizes) -> int:
    """A line that costs so much more is past the ceiling."""
    return 1 + 2 * sizes.instance.costs.reach


def _match(
    sizes: Sizes, ends: Array, size: int, start: Snapshot | None, control: Control, *, logged: bool = False
) -> Found:
    rows, goal = sizes.problem.shape[0], Goal(reward=_reward(sizes), size=size)
    return search(rows, ends, sizes.instance.weights, goal, control, start, logged=logged)


def _logged_changes(found: Found) -> Changes:
    assert found.log is not None
    changes, toggled = [], set[int]()
    for line in found.log.tolist():
        if line < 0:
            changes.append(tuple(sorted(toggled)))
            toggled.clear()
        else:
            toggled ^= {line}
    return tuple(changes)


def _matching_certificate(sizes: Sizes, found: Found) -> Certificate:
    objective, lines = Objective(sizes.maximize, len(found.lines)), tuple(found.lines.tolist())
    return Certificate(sizes.problem.field.name, objective, lines, (), _matching=found.prices.proof(None))


def _answer(sizes: Sizes, size: int, outcome: Outcome, prime: int | None) -> Answer:
    instance = sizes.of(size)
    return thinned(instance, answer_of(instance, outcome, prime)[0])


def _certificate(sizes: Sizes, answers: Sequence[Answer]) -> Certificate:
    lines, proofs = answers[0].lines or (), tuple(answer.proofs[0] for answer in answers)
    return certificate_for(sizes.problem, Objective(sizes.maximize, len(lines)), lines, proofs)
