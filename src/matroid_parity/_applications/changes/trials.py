"""Solves one question under many rules and weights, each time from the last proof."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from ..._base.control import Control
from ..._certificate.records import certificate_of
from ..._errors import Infeasible
from ..._model.integers import exact_sum
from ..._model.numbers import exact_value
from ..shared.items import Items
from ..shared.question import Posed
from ..shared.rules import Changeable, Rules, question_of

Cost = int | Fraction  # a total weight, with the sign that makes less better


class Trials:
    """Nothing changes before a solve has ended, so an interruption does no harm."""

    def __init__(self, question: Changeable[Any], items: Items, last: Any) -> None:
        """`last` is a result, or an `Infeasible` error, of the question under any rules and weights."""
        self.question, self.items = question, items
        self.sign = -1 if question.goal().maximize else 1
        self._last = last

    def of(self, question: Changeable[Any]) -> Trials:
        """Trials that go on from here, for a question with the same items. They leave these as they are."""
        trials = Trials(question, self.items, self._last)
        if question is self.question and "posed" in vars(self):
            trials.posed = self.posed
        return trials

    @cached_property
    def posed(self) -> Posed:
        return self.question.pose(Control())

    def solve(self, rules: Rules, control: Control) -> Any:
        question = self.question.but(rules=rules)
        if not question.reposes():
            posed = question.ruled(self.posed)
            start = certificate_of(self._last) if posed.takes(self._last.problem) else None
            result = question.answer(posed, question.search(posed, control, start), control)
        elif isinstance(self._last, Infeasible):
            result = question.solve(control)
        else:
            result = question.again(self._last, control)
        self._last = result
        return result

    def attempt(self, rules: Rules, control: Control, like: Any) -> Any:
        """The best answer under these rules, or None. For size "max", one smaller than `like` is none."""
        try:
            result = self.solve(rules, control)
        except Infeasible:
            return None
        if like is None or self.question.goal().size != "max":
            return result
        return None if len(self.question.listed(result)) < len(self.question.listed(like)) else result

    def chosen(self, result: Any) -> Sequence[int]:
        return question_of(result).chosen(result, self.items)

    def weight(self, result: Any) -> Any:
        return getattr(result, "weight", result.solution.weight)

    def rounded_up(self, bound: Cost) -> Cost:
        """A lower bound on a cost, made tighter if all weights are integers."""
        return math.ceil(bound) if type(self.weight(self._last)) is int else bound

    def cost(self, result: Any) -> Cost:
        weight = self.weight(result)
        if not isinstance(weight, float):
            return self.sign * exact_value(weight)
        weights = self.question.weights_of(self.chosen(result))  # their sum as a float is rounded
        return self.sign * Fraction(exact_sum(weights.scaled()), weights.denominator)
