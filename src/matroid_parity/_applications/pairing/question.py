"""The question that points and tables share: pair a pool at the least total distance."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Certificate, Objective
from ..._certificate.solution import Solution
from ..._errors import Infeasible, InvalidCertificate, InvalidInput
from ..._model.integers import Array
from ..._model.problem import unit_problem
from ..._model.weights import Weights
from ..shared.items import Items, Pairs
from ..shared.question import Posed, Question, R
from ..shared.result import Origin, PosedProblem, origin_of
from ..shared.rules import NO_RULES, Changeable, Rules
from .check.cover import check_least, check_none, check_rules
from .findings import Findings
from .pool import Nodes, Pool


@dataclass(frozen=True)
class PoolQuestion(Changeable[R]):
    pool: Pool
    found: Findings = field(default_factory=Findings)
    rules: Rules = NO_RULES

    @abstractmethod
    def record(self, posed: Posed, solution: Solution, pairs: Array, distances: Array) -> R:
        """The result for these rows of two rows."""

    @abstractmethod
    def check_record(self, result: R, pairs: Array, distances: Array) -> None:
        """Demand that its fields are true, given the rows and the distances of its edges."""

    def named(self, pairs: Array) -> tuple[tuple[Any, Any], ...]:
        names = self.pool.names
        return tuple((names[u], names[v]) for u, v in pairs.tolist())

    def _nodes(self) -> Nodes:
        return Nodes(self.pool, self.rules, spares=self.found.size is None)

    def pose(self, control: Control) -> Posed:
        nodes, (ends, ruler, size) = self._nodes(), self.found
        tails, heads = ends.T
        costs = nodes.costs(ruler, tails, heads, nodes.distances(tails, heads))
        problem = unit_problem(nodes.count, ends.ravel(), Weights(costs))
        return Posed(problem, Objective(False, "base" if size is None else size), nodes)

    def ruled(self, posed: Posed) -> Posed:
        return posed

    def decode(self, posed: Posed, solution: Solution, control: Control) -> R:
        pairs = posed.meaning.pairs(self.found.ends[list(solution.lines)])
        return self.record(posed, solution, pairs, self.pool.space.of_pairs(*pairs.T))

    def check(self, result: R, optimum: Fraction, control: Control) -> None:
        number_of = {name: number for number, name in enumerate(self.pool.names)}
        ends = [number_of[end] for u, v in self.listed(result) for end in (u, v)]
        pairs = np.array(ends, dtype=np.int64).reshape(-1, 2)
        distances = check_rules(self.pool, pairs)
        self.check_record(result, pairs, distances)
        check_least(
            Nodes(self.pool, self.rules), self.found.ruler, distances, result.solution.certificate, control
        )

    def check_refusal(self, certificate: Certificate, control: Control) -> None:
        check_none(Nodes(self.pool, self.rules, spares=True), certificate, control)

    def refusal(self) -> str:
        size, fault = self.pool.size, Nodes(self.pool, self.rules).fault
        lack = f"no {'pairing' if size is None else f'matching of size {size}'}"
        if fault:
            return f"{lack}: {fault}"
        return super().refusal() if self.rules else f"{lack} obeys the rules"

    def witness(self) -> Any:
        return self.found.document()

    def recall(self, witness: Any) -> Question[R]:
        question = replace(self, found=Findings.parse(witness))
        if question.found.ends.max(initial=-1) >= question._nodes().count:
            raise InvalidCertificate("witness: a line has an end that is no node")
        return question

    def solve(self, control: Control) -> R:
        return self._solve(None, control)

    def again(self, earlier: R, control: Control) -> R:
        origin = origin_of(earlier.problem)
        assert origin is not None and isinstance(origin.question, PoolQuestion)
        return self._solve((origin.question.found, earlier.solution), control)

    def _solve(self, start: tuple[Findings, Solution] | None, control: Control) -> R:
        from .search.solve import closest, refute, shortfall  # here, since verifying loads no solver

        nodes, why = Nodes(self.pool, self.rules), None
        if not nodes.fault:
            found, problem, solution = outcome = closest(nodes, start, control)
            if (why := shortfall(nodes, outcome)) is None:
                posed = Posed(problem, solution.certificate.objective, nodes)
                return replace(self, found=found).answer(posed, solution, control)
        found, problem, certificate = refute(Nodes(self.pool, self.rules, spares=True), control)
        origin = Origin(replace(self, found=found), Objective(), certificate)
        raise Infeasible(self.refusal() + (why or ""), certificate, PosedProblem(problem, origin))

    def items(self) -> Items:
        return Pairs(self.pool.names)

    def goal(self) -> Objective:
        return Objective(False, "max" if self.pool.size is None else self.pool.size)

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return Weights(
            self.pool.space.of_pairs(*np.divmod(np.array(numbers, np.int64), len(self.pool.names)))
        )

    def surcharged(self, numbers: Sequence[int], amount: Fraction) -> Self:
        return replace(self, pool=replace(self.pool, surcharge=(numbers, float(amount))))

    def reposes(self) -> bool:
        return True


def total(distances: Array) -> float:
    try:
        return math.fsum(distances.tolist())
    except OverflowError:
        raise InvalidInput("the total distance of the pairs is past the range of doubles") from None
