"""The shape of every application: pose, decode and check. The library and the command both go through it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np

from ..._base.columns import Columns
from ..._base.control import Control
from ..._certificate.records import Certificate, Objective, certificate_of
from ..._certificate.solution import Solution
from ..._errors import Infeasible, InvalidCertificate
from ..._model.problem import Problem
from .checks import exact_total
from .result import Origin, PosedProblem, Result

R = TypeVar("R", bound=Result)


class Posed(NamedTuple):
    problem: Problem
    objective: Objective
    meaning: Any = None  # what the lines stand for; only `decode` sees it
    spanning: bool = False  # only a base that spans every row is an answer
    method: Literal["auto", "parity"] = "auto"

    def takes(self, earlier: Problem) -> bool:
        """Whether a proof for the `earlier` problem can be the `start` of a search for this one."""
        ours, theirs = self.problem._columns, earlier._columns
        return ours is theirs or (
            ours.rows == theirs.rows
            and np.array_equal(ours.starts, theirs.starts)
            and np.array_equal(ours.indices, theirs.indices)
        )

    def meant_by(self, solution: Solution) -> list[Any]:
        """What the chosen lines stand for, if `meaning` maps the lines that stand for something."""
        return [self.meaning[line] for line in solution.lines if line in self.meaning]


class Question(ABC, Generic[R]):
    """The checked input of one call.

    The result keeps it for `check`. So it can be pickled, and holds nothing that the user can change.
    """

    @abstractmethod
    def pose(self, control: Control) -> Posed:
        """The parity problem. Stored certificates rely on it: it is the same in every process and release."""

    @abstractmethod
    def decode(self, posed: Posed, solution: Solution, control: Control) -> R:
        """The result, in the user's terms."""

    @abstractmethod
    def check(self, result: R, optimum: Fraction, control: Control) -> None:
        """Demand that each field of `result` is true, and that it attains the posed problem's `optimum`.

        `result.solution` is already verified. A check calls nothing that `decode` does.
        """

    def obstacle(self) -> str:
        """Why there is no answer, once that is proved."""
        return "there is no solution"

    def check_refusal(self, certificate: Certificate, control: Control) -> None:
        """Demand that a verified proof of infeasibility also holds for the lines that `pose` left out."""
        return

    # These three are for the rules of a `Changeable` question.
    def ruled(self, posed: Posed) -> Posed:
        """What `pose` gave, with the lines that the rules require and forbid."""
        return posed

    def refusal(self) -> str:
        """The obstacle, or the rules that cannot hold."""
        return self.obstacle()

    def check_rules(self, result: R) -> None:
        """Demand that the result obeys the rules."""

    def witness(self) -> Any:
        """What a search of the application's own has found, as JSON for the command's certificate."""
        return None

    def as_of(self, version: int) -> Question[R]:
        """The question that poses as the release did that wrote this version of the command's certificate."""
        return self

    def recall(self, witness: Any) -> Question[R]:
        """The question that poses and decodes from a stored witness, with no search. It is not trusted."""
        if witness is not None:
            raise InvalidCertificate("witness: this question takes none")
        return self

    def solve(self, control: Control) -> R:
        posed = self.ruled(self.pose(control))
        return self.answer(posed, self.search(posed, control), control)

    def search(self, posed: Posed, control: Control, start: Certificate | None = None) -> Solution:
        """Run the engine, or raise `Infeasible` with the obstacle and a proof.

        `start` is a proof for the same matrix, under any weights and rules, from which the search goes on.
        """
        from ..._solve.objectives import solve  # not at the top, since verifying loads no engine

        control.check()
        short = None
        try:
            solution = solve(posed.problem, posed.objective, control, None, method=posed.method, start=start)
            if _falls_short(posed, solution.lines):
                short = solution
                solve(_with_full_rank(posed.problem), posed.objective, control, None)
        except Infeasible as error:
            assert error.problem is not None
            origin = Origin(self, posed.objective, certificate_of(short or error))
            raise Infeasible(self.refusal(), error.certificate, PosedProblem(error.problem, origin)) from None
        return solution

    def answer(self, posed: Posed, solution: Solution, control: Control) -> R:
        """The decoded result, whose problem remembers this question."""
        problem = PosedProblem(posed.problem, Origin(self, posed.objective, solution.certificate))
        return self.decode(posed._replace(problem=problem), solution, control)

    def confirm(self, certificates: Sequence[Certificate], control: Control) -> R:
        """The result that a stored proof gives, verified and checked, or `Infeasible` if it proves that."""
        from ..._verify import verify

        posed = self.ruled(self.pose(control))
        if not certificates:
            raise InvalidCertificate(f"objective: the proof for a {posed.objective} is missing")
        certificate, lines = certificates[0], certificates[0].lines
        control.report("verifying", 0, 0)
        verify(posed.problem, certificate, objective=posed.objective, time_limit=control.remaining())
        if lines is None or _falls_short(posed, lines):
            self.check_refusal(certificate, control)
            raise Infeasible(self.refusal())  # any further proofs only told more of the cause
        if len(certificates) > 1:
            raise InvalidCertificate("objective: there are proofs for problems that these files do not pose")
        result = self.answer(posed, Solution(lines, posed.problem._total(lines), certificate), control)
        self.audit(result, control)
        return result

    def audit(self, result: R, control: Control) -> None:
        """Run `check` on a result whose solution is verified. Its other fields may hold anything."""
        optimum = exact_total(result.problem._weights, result.solution.lines)
        try:
            self.check(result, optimum, control)
            self.check_rules(result)
        except (TypeError, ValueError, LookupError, AttributeError, OverflowError) as error:
            raise InvalidCertificate(f"result: it is malformed: {error}") from error


def _falls_short(posed: Posed, lines: Sequence[int]) -> bool:
    return posed.spanning and 2 * len(lines) < posed.problem.shape[0]


def _with_full_rank(problem: Problem) -> Problem:
    """`problem` with a line of each unit vector and a zero column.

    Such lines are in no base, so they raise the rank and allow nothing new. If the columns spanned too
    little, the solver now proves that no base exists.
    """
    rows, starts, indices, values = problem._columns
    units = np.arange(rows, dtype=indices.dtype)
    matrix = Columns(
        rows,
        np.concatenate((starts, starts[-1] + 1 + units.repeat(2))),
        np.concatenate((indices, units)),
        np.concatenate((values, np.full(rows, problem.field._coerce(1), values.dtype))),
    )
    return Problem(matrix, np.pad(problem._weights.array, (0, rows)), field=problem.field)
