"""The public `Solver`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from ..._base.control import Control
from ..._certificate.records import certificate_of
from ..._certificate.solution import Solution
from ..._errors import Infeasible, InvalidInput
from ..._model.numbers import describe, exact_value
from ..._model.problem import Problem
from ..._model.weights import as_weight, plain_weight
from ..shared.result import Number, OnProgress, Result, origin_of
from ..shared.rules import Changeable, Rules, question_of
from .parity import ParityQuestion
from .ranking import Ranking
from .trials import Trials


class Solver:
    """Changes a solved question, and solves it again from the proof that it has.

    It starts from the result of a function that takes `require` and `forbid`, or from a `Solution` and its
    `problem`; or from the `Infeasible` that such a function raised. It changes neither them nor the input.

    An *item* is what the result lists: an edge, a cell, an element or a line's number. It is required,
    forbidden or free, as the last call left it; at first, as the solved question had it.

    >>> import networkx as nx, matroid_parity as mp
    >>> G = nx.Graph()
    >>> G.add_weighted_edges_from([("a", "b", 1), ("c", "d", 2), ("a", "c", 4), ("b", "d", 5)])
    >>> solver = mp.Solver(mp.min_weight_perfect_matching(G))
    >>> solver.weight_range(("a", "b"))
    (-inf, 7)
    >>> [answer.weight for answer in solver.ranked()]
    [3, 9]
    >>> solver.forbid(("a", "b"))
    >>> solver.solve()
    Matching(edges=(('a', 'c'), ('b', 'd')), weight=9)
    """

    def __init__(self, result: Any, problem: Problem | None = None) -> None:
        self._original = _question_behind(result, problem)
        self._items = self._original.items()
        self._rules = self._original.rules
        self._weights: dict[int, Number] = {}
        self._reweighted = False  # since `_trials` was made
        self._result = result if isinstance(result, Result) else None  # of the question as it stands
        if isinstance(result, Solution):  # only a start, since nothing shows that it solves this problem
            assert problem is not None
            result = Result(problem, result)
        self._trials = Trials(self._original, self._items, result)

    def require(self, *items: Any) -> None:
        """Every answer must hold these items."""
        numbers = {self._items.one(item, "require") for item in items}
        self._set_rules(Rules(self._rules.require | numbers, self._rules.forbid - numbers))

    def forbid(self, *items: Any) -> None:
        """No answer may hold these items."""
        numbers = {number for item in items for number in self._items.every(item, "forbid")}
        self._set_rules(Rules(self._rules.require - numbers, self._rules.forbid | numbers))

    def release(self, *items: Any) -> None:
        """These items are neither required nor forbidden."""
        numbers = {number for item in items for number in self._items.every(item, "release")}
        self._set_rules(Rules(self._rules.require - numbers, self._rules.forbid - numbers))

    def set_weight(self, item: Any, weight: Any) -> None:
        """Give an item another weight. The distances of points and of rows cannot be set."""
        if not self._original.can_reweight():
            raise InvalidInput("set_weight: these weights are distances, which follow from the input")
        number, weight = self._weighed(item, "set_weight"), plain_weight(weight, "set_weight")
        self._result, self._reweighted = None, True
        self._weights[number] = weight

    @property
    def problem(self) -> Problem:
        """The problem as it stands, to verify a `Solution` against. An application is solved to find it."""
        question = self._current().question
        if isinstance(question, ParityQuestion):
            return question.problem
        try:
            problem: Problem = self._solved(Control()).problem
        except Infeasible as error:
            assert error.problem is not None
            return error.problem
        return problem

    def solve(self, *, time_limit: float | None = None, progress: OnProgress = None) -> Any:
        """The best answer to the question as it stands, as a result of the type that the solver was given.

        Raises `Infeasible` or `TimeLimit`, after which the solver is still usable.
        """
        return self._shown(self._solved(Control(time_limit, progress)))

    def weight_range(
        self, item: Any, *, time_limit: float | None = None, progress: OnProgress = None
    ) -> tuple[Number, Number]:
        """The least and the greatest weight of `item` at which the answer of `solve()` is still optimal.

        The other weights stay as they are. One end is infinite, or both are. Where the weights are floats, a
        finite end is the last float within the exact range.
        """
        control = Control(time_limit, progress)
        number = self._weighed(item, "weight_range")
        best, trials, rules = self._solved(control), self._current(), self._rules
        if number in rules.require or number in rules.forbid:
            return -math.inf, math.inf
        held = number in trials.chosen(best)
        flipped = (
            Rules(rules.require, rules.forbid | {number})
            if held
            else Rules(rules.require | {number}, rules.forbid)
        )
        rival = trials.of(trials.question).attempt(flipped, control, best)
        if rival is None:
            return -math.inf, math.inf
        direction = trials.sign if held else -trials.sign  # in which the weight helps the rival
        (weight,) = trials.question.weights_of([number]).exact
        end = weight + direction * max(0, trials.cost(rival) - trials.cost(best))
        shown = _in_type(end, type(trials.weight(best)), direction)
        return (-math.inf, shown) if direction > 0 else (shown, math.inf)

    def ranked(self, *, time_limit: float | None = None, progress: OnProgress = None) -> Iterator[Any]:
        """All the answers to the question as it stands, best first, each once, and lazily.

        Each is a result that `verify` accepts: it is the best under further rules, which shut out the answers
        before it. With `size="max"`, only the largest sets are answers. Later changes to the solver do not
        affect the iterator. `time_limit` is for each answer, and after a `TimeLimit` the iterator can go on.
        """
        Control(time_limit, progress)  # refuses bad arguments now
        trials = self._current()
        ranking = Ranking(trials.of(trials.question), self._rules, self._result, time_limit, progress)
        return map(self._shown, ranking)

    def _weighed(self, item: Any, where: str) -> int:
        """The number of an item that has a weight. A cell that is not allowed has none."""
        number = self._items.one(item, where)
        self._original.weights_of([number])
        return number

    def _set_rules(self, rules: Rules) -> None:
        if rules != self._rules:
            self._result, self._rules = None, rules

    def _current(self) -> Trials:
        if self._reweighted:
            self._trials = self._trials.of(self._original.reweighted(self._weights))
            self._reweighted = False
        return self._trials

    def _solved(self, control: Control) -> Any:
        if self._result is None:
            self._result = self._current().solve(self._rules, control)
        return self._result

    def _shown(self, result: Result) -> Any:
        return result.solution if isinstance(self._original, ParityQuestion) else result


def _question_behind(result: Any, problem: Any) -> Changeable[Any]:
    if isinstance(result, Infeasible) and problem is None and origin_of(result.problem) is None:
        problem = result.problem
    if isinstance(result, Solution) or (isinstance(result, Infeasible) and problem is not None):
        return _parity_question(result, problem)
    if not isinstance(result, Result | Infeasible):
        raise InvalidInput(f"Solver takes a result, or a Solution and its problem, not {describe(result)}")
    if problem is not None and problem != result.problem:
        raise InvalidInput("this result answers another problem; Solver(result) needs none")
    return question_of(result)


def _parity_question(answer: Solution | Infeasible, problem: Any) -> ParityQuestion:
    if not isinstance(problem, Problem):
        raise InvalidInput(
            f"a Solution needs its Problem, as in Solver(solution, problem), not {describe(problem)}"
        )
    certificate = certificate_of(answer)
    objective, lines = certificate.objective, certificate.lines or ()
    named = (*objective.require, *objective.forbid, *lines)
    if certificate.field != problem.field.name or max(named, default=-1) >= len(problem._weights):
        raise InvalidInput("this solution is not one of that problem")
    return ParityQuestion(problem, objective)


def _in_type(end: int | Fraction, kind: type, outward: int) -> Number:
    shown = as_weight(end, kind if end.denominator == 1 or kind is not int else Fraction)
    if isinstance(shown, float) and (exact_value(shown) - end) * outward > 0:
        return math.nextafter(shown, -outward * math.inf)
    return shown
