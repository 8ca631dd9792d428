"""What the answers of all applications have in common."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from ..._base.control import Progress
from ..._certificate.records import Certificate, Objective
from ..._certificate.solution import Solution
from ..._model.numbers import Number as Number
from ..._model.problem import Problem

if TYPE_CHECKING:
    from .question import Question

OnProgress = Callable[[Progress], object] | None


class Origin(NamedTuple):
    """The question behind a parity problem, and the proof that settled it."""

    question: Question[Any]
    objective: Objective
    certificate: Certificate


class PosedProblem(Problem):
    """A problem that remembers its origin. It shares the data of `problem`, equals it and pickles as it.

    The origin rides here, and not in a field of the result, so that it follows into any record that is
    built or copied from a result's public fields.
    """

    _origin: Origin

    def __init__(self, problem: Problem, origin: Origin) -> None:
        vars(self).update(vars(problem), _origin=origin)


def origin_of(problem: object) -> Origin | None:
    return problem._origin if isinstance(problem, PosedProblem) else None


@dataclass(frozen=True)
class Result:
    """The parity problem behind an answer, and its solution. `verify(r.problem, r)` checks every field."""

    problem: Problem = field(repr=False, compare=False)
    solution: Solution = field(repr=False, compare=False)

    def __getstate__(self) -> tuple[dict[str, Any], Origin | None]:
        return vars(self), origin_of(self.problem)

    def __setstate__(self, state: tuple[dict[str, Any], Origin | None]) -> None:
        members, origin = state
        vars(self).update(members)
        if origin is not None:
            vars(self)["problem"] = PosedProblem(self.problem, origin)
