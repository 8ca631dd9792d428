"""Questions about the pairs of a matroid's elements. Those with large capacities are solved in rounds."""

from __future__ import annotations

import copy
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Self

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Certificate
from ..._certificate.solution import Solution
from ..._errors import Infeasible, InvalidCertificate
from ..._model.integers import Array
from ..._model.problem import Problem
from ..shared.checks import demand, exact_total
from ..shared.question import Posed, Question, R
from ..shared.rules import NO_RULES, Rules
from .model import Model


class Centre(NamedTuple):
    """Lines around which a round is posed. It allows every answer that differs by two elements a block.

    Lines that are the best of those answers are the best of all; docs/matroids.md has the proof.
    """

    lines: Array
    is_short: bool = False  # they are too few, and the round is to prove that there cannot be one more


class MatroidQuestion(Question[R]):
    """The model's lines keep their numbers in the problem, and any extra lines follow them."""

    rules: Rules = NO_RULES
    centre: Centre | None = None

    @abstractmethod
    def model(self) -> Model:
        """It leaves the rules out."""

    @abstractmethod
    def result_of(self, problem: Problem, solution: Solution, lines: list[int]) -> R:
        """`decode`, given the model's lines in the solution."""

    @abstractmethod
    def check_lines(self, result: R, lines: list[int], optimum: Fraction) -> None:
        """`check`, given the model's lines that are proved optimal, and independent in each linear part."""

    def pose(self, control: Control) -> Posed:
        return self._pose(self.model(), control)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> R:
        return self.result_of(posed.problem, solution, _own_lines(posed, solution).tolist())

    def check(self, result: R, optimum: Fraction, control: Control) -> None:
        model, solved = self.model(), result.solution.lines
        count = len(model.weights)
        lines = [line for line in solved if line < count]
        demand(len(solved) - len(lines) == self._duties(model), "an extra line is missing from its solution")
        if self.centre is not None:
            is_centre = not self.centre.is_short and lines == self.centre.lines.tolist()
            demand(is_centre, "the problem was posed around another answer")
        self.check_lines(result, lines, exact_total(model.weights, lines))

    def reposes(self) -> bool:
        model = self.model()
        return self.centre is not None or model.has_large_blocks or bool(len(model.shared))

    def solve(self, control: Control) -> R:
        """Centre each round on the answer of the last, until that stays. Any earlier centre is a start."""
        model = self.model()
        if not model.has_large_blocks or self._rules_clash(model):
            question = self._around(None)
            return question.answer(*question._round(model, control), control)
        lines = np.zeros(0, dtype=np.int64) if self.centre is None else self.centre.lines
        while True:
            question = self._around(Centre(lines))
            try:
                posed, solution = question._round(model, control)
            except Infeasible:
                lines = self._enough(model, lines, control)
                continue
            if np.array_equal(found := _own_lines(posed, solution), lines):
                return question.answer(posed, solution, control)
            lines = found

    def witness(self) -> Any:
        if self.centre is None:
            return None
        return {"short" if self.centre.is_short else "centre": self.centre.lines.tolist()}

    def recall(self, witness: Any) -> Self:
        if witness is None:
            return self._around(None)
        count = len(self.model().weights)
        if not (isinstance(witness, dict) and list(witness) in (["centre"], ["short"])):
            raise InvalidCertificate('witness: it must have one member, "centre" or "short"')
        (lines,) = witness.values()
        if not (isinstance(lines, list) and all(type(line) is int and 0 <= line < count for line in lines)):
            raise InvalidCertificate("witness: it must list the numbers of lines")
        return self._around(Centre(np.unique(np.array(lines, dtype=np.int64)), "short" in witness))

    def confirm(self, certificates: Sequence[Certificate], control: Control) -> R:
        try:
            return super().confirm(certificates, control)
        except Infeasible:
            if self.centre is None or self.centre.is_short:
                raise
            raise InvalidCertificate("witness: there may be an answer that is far from its centre") from None

    def _enough(self, model: Model, lines: Array, control: Control) -> Array:
        """As many lines as the objective needs, or more. Raises `Infeasible` if there are not so many."""
        size = -1
        while True:
            posed, solution = self._around(Centre(lines))._round(model.asking(None), control)
            found = _own_lines(posed, solution)
            if not model.needs_more_than(len(found)):
                return found
            if len(found) == size:
                self._around(Centre(lines, is_short=True))._round(model, control)
                raise AssertionError("a largest set has grown")
            lines, size = found, len(found)

    def _round(self, model: Model, control: Control) -> tuple[Posed, Solution]:
        posed = self.ruled(self._pose(model, control))
        return posed, self.search(posed, control)

    def _pose(self, model: Model, control: Control) -> Posed:
        """Its `meaning` is the number of the model's own lines."""
        return self._posed_model(model).written_out(control)._replace(meaning=len(model.weights))

    def _posed_model(self, model: Model) -> Model:
        if self.centre is None and not (len(model.shared) or (self.rules and model.has_large_blocks)):
            return model
        if self._rules_clash(model):  # with extra lines, a duty would give way instead
            return model.only(_array(self.rules.require))
        lines = None if self.centre is None else self.centre.lines
        if self.centre is not None and self.centre.is_short:
            self._demand_short(model, self.centre.lines)
            model = model.asking(len(self.centre.lines) + 1)
        return model.extended(model.stand_ins(lines, self.rules), lines)

    def _demand_short(self, model: Model, lines: Array) -> None:
        """That no set near these lines is larger proves that there is no answer, if they are a valid set."""
        held = set(lines.tolist())
        obeys = self.rules.require <= held and self.rules.forbid.isdisjoint(held)
        if not (obeys and model.needs_more_than(len(lines)) and model.allows(lines)):
            raise InvalidCertificate("witness: its lines are not an independent set that falls short")

    def _rules_clash(self, model: Model) -> bool:
        return bool(self.rules.require) and not model.allows(_array(self.rules.require))

    def _duties(self, model: Model) -> int:
        return model.stand_ins(None if self.centre is None else self.centre.lines, self.rules).duties

    def _around(self, centre: Centre | None) -> Self:
        question = copy.copy(self)
        question.centre = centre
        return question


def _own_lines(posed: Posed, solution: Solution) -> Array:
    lines = np.array(solution.lines, dtype=np.int64)
    own: Array = lines[lines < posed.meaning]
    return own


def _array(lines: frozenset[int]) -> Array:
    return np.array(sorted(lines), dtype=np.int64)
