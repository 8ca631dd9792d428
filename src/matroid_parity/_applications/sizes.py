"""The whole curve of weight against the number of lines. docs/sizes.md says how each point is proved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from .._base.control import Control
from .._certificate.records import Certificate, Objective
from .._certificate.sizes import Changes, Sizes, totals_of
from .._certificate.solution import Solution
from .._errors import InvalidCertificate, InvalidInput
from .._json.certificate import certificate_document, parse_certificate
from .._model.arguments import checked_count
from .._model.problem import Problem
from .._model.weights import as_weight, exact_weight
from .reposed import with_a_line_for_each_item
from .shared.arguments import check_flag
from .shared.checks import demand
from .shared.question import Posed, Question
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class WeightCurve(Result):
    """`weights[k]` is the best weight of k independent lines, for each possible k. `solution` is the last."""

    weights: tuple[Number, ...]
    _changes: Changes = field(repr=False, compare=False)

    def lines(self, size: int) -> tuple[int, ...]:
        """The numbers of `size` independent lines that weigh `weights[size]`, ascending."""
        if checked_count(size, "size") > len(self._changes):
            raise InvalidInput(f"size is {size}, but at most {len(self._changes)} lines are independent")
        chosen: set[int] = set()
        for change in self._changes[:size]:
            chosen.symmetric_difference_update(change)
        return tuple(sorted(chosen))


def weight_by_size(
    problem: Problem, *, maximize: bool = False, time_limit: float | None = None, progress: OnProgress = None
) -> WeightCurve:
    """The least weight of k independent lines, or with `maximize` the greatest, for every possible k.

    One run finds them all. The result stores a proof of its last point only: `verify` has the engine make
    that run again for the others, and checks each proof as it comes.

    >>> import matroid_parity as mp
    >>> problem = mp.Problem.from_matroid(mp.Matroid.uniform("abcd", 4), ["ab", "bc", "cd"], [3, 1, 4])
    >>> curve = mp.weight_by_size(problem)
    >>> curve.weights, curve.lines(1), curve.lines(2)
    ((0, 1, 7), (1,), (0, 2))
    """
    control = Control(time_limit, progress)
    if not isinstance(problem, Problem):
        raise InvalidInput(f"problem must be a Problem(matrix, weights), not {type(problem).__name__}")
    check_flag(maximize, "maximize")
    return CurveQuestion(with_a_line_for_each_item(problem, control), bool(maximize)).solve(control)


@dataclass(frozen=True)
class CurveQuestion(Question[WeightCurve]):
    problem: Problem
    maximize: bool
    changes: Changes = ()
    primes: tuple[int | None, ...] = ()  # of the runs that can be made again
    stored: tuple[Certificate, ...] = ()  # or else their proofs, from a file

    def solve(self, control: Control) -> WeightCurve:
        from .._solve.sizes import best_of_each_size

        control.check()
        changes, solution = best_of_each_size(Sizes(self.problem, self.maximize), control)
        primes = tuple(proof.prime for proof in solution.certificate._proofs) or (None,)
        found = replace(self, changes=changes, primes=primes)
        return found.answer(found.pose(control), solution, control)

    def pose(self, control: Control) -> Posed:
        return Posed(self.problem, Objective(self.maximize, len(self.changes)))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> WeightCurve:
        given = self.problem._weights
        totals = totals_of(self.changes, given.scaled().tolist())
        weights = tuple(as_weight(Fraction(total, given.denominator), given.kind) for total in totals)
        return WeightCurve(posed.problem, solution, weights, self.changes)

    def check(self, result: WeightCurve, optimum: Fraction, control: Control) -> None:
        from .._verify.sizes import CurveChecker

        sizes = Sizes(self.problem, self.maximize)
        checker = CurveChecker(sizes, result._changes, result.solution.certificate, control)
        given = self.problem._weights
        unit = Fraction(-1 if self.maximize else 1, given.denominator)
        for claimed, cost in zip(result.weights, checker.totals, strict=True):
            true = exact_weight(as_weight(cost * unit, given.kind), "weight")
            demand(exact_weight(claimed, "weight") == true, "a weight is not the total of its lines")
        self._prove(sizes, checker.take, control)
        checker.finish()

    def obstacle(self) -> str:
        """Every problem has a curve, if only that of the empty set."""
        raise InvalidCertificate(f"witness: its last set, of {len(self.changes)} lines, cannot exist")

    def witness(self) -> Any:
        proofs: list[Certificate] = []
        self._prove(Sizes(self.problem, self.maximize), proofs.append, Control())
        return {"changes": self.changes, "certificates": list(map(certificate_document, proofs))}

    def recall(self, witness: Any) -> CurveQuestion:
        count = self.problem.shape[1] // 2
        match witness:
            case {"changes": [*changes], "certificates": [*proofs]} if all(
                isinstance(change, list) and all(type(line) is int and 0 <= line < count for line in change)
                for change in changes
            ):
                stored = (
                    parse_certificate(proof, f"witness: certificate {i}") for i, proof in enumerate(proofs)
                )
                return replace(self, changes=tuple(map(tuple, changes)), stored=tuple(stored))
        raise InvalidCertificate('witness: expected "changes", lists of line numbers, and "certificates"')

    def _prove(self, sizes: Sizes, take: Callable[[Certificate], object], control: Control) -> None:
        for certificate in self.stored:
            take(certificate)
        for prime in self.primes:
            from .._solve.sizes import prove_each_size

            prove_each_size(sizes, self.changes, prime, take, control)
