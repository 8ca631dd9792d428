"""`require` and `forbid` by the user's names, and all else that `Solver` needs of a question."""

from __future__ import annotations

import copy
import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Self

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._errors import InvalidInput
from ..._model.integers import magnitude
from ..._model.numbers import Number, describe, is_table
from ..._model.weights import Weights
from .arguments import as_list, name_some
from .checks import demand
from .graph import Graph
from .items import Edges, Items
from .question import Posed, Question, R
from .result import origin_of


@dataclass(frozen=True)
class Rules:
    """The numbers of the items that an answer must hold, and of those that it must not."""

    require: frozenset[int] = frozenset()
    forbid: frozenset[int] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.require or self.forbid)


NO_RULES = Rules()


class Changeable(Question[R]):
    """A question whose answer is a set of items, and weighs their total. Two answers differ in an item.

    If item j is line j, `pose` ignores the rules, and `ruled` adds them. Otherwise override `ruled`; or read
    `rules` in `pose`, and say so by `reposes`. Copies are shallow, so cache nothing that the rules or the
    weights change.
    """

    rules: Rules = NO_RULES  # a dataclass that calls `replace` must make this a field

    @abstractmethod
    def items(self) -> Items:
        """Called once for a whole run of changes, so it may build an index."""

    @abstractmethod
    def goal(self) -> Objective:
        """The direction, and the number of items: "base" if all answers have the same, else as for lines.

        With "any", every subset of an answer must be an answer.
        """

    @abstractmethod
    def weights_of(self, numbers: Sequence[int]) -> Weights:
        """The weights of some items."""

    def listed(self, result: Any) -> Sequence[Any]:
        """The names of a result's items."""
        names: Sequence[Any] = result.edges
        return names

    def by_lines(self) -> bool:
        """Whether the items are just the problem's lines, with their numbers and weights."""
        return False

    def chosen(self, result: R, items: Items) -> Sequence[int]:
        """Their numbers, for a result of this very question. Override it if there is a quicker way."""
        if self.by_lines():
            return result.solution.lines
        return [items.one(name, "its items") for name in self.listed(result)]

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        """The question with other weights for some items."""
        raise NotImplementedError

    def can_reweight(self) -> bool:
        return type(self).reweighted is not Changeable.reweighted

    def surcharged(self, numbers: Sequence[int], amount: Fraction) -> Self | None:
        """The question in which these items are worse by `amount`, or a little more; None if it cannot be.

        `ranked` finds by it which items are cheap to drop. Only the items of its answer are looked at.
        """
        if not self.can_reweight():
            return None
        weights, sign = self.weights_of(numbers), -1 if self.goal().maximize else 1
        values = weights.array
        worse: list[Any]
        if values.dtype == float and (largest := max(Fraction(abs(values).max()), amount)) < 1e300:
            worse = (values + sign * (float(amount) + 8 * math.ulp(largest))).tolist()
        elif weights.kind is int and amount < 1 and magnitude(values) < 10**9:
            # With six places, a float is still the decimal that it prints as.
            worse = ((values * 10**6 + sign * math.ceil(amount * 10**6)) / 10**6).tolist()
        else:
            step = math.ceil(amount) if weights.kind is int else amount
            worse = [weight + sign * step for weight in weights.exact]
        return self.reweighted(dict(zip(numbers, worse, strict=True)))

    def precision(self) -> Fraction:
        """The share of its weight by which an answer may miss the optimum. Distances are rounded."""
        return Fraction(0) if self.can_reweight() else Fraction(1, 10**9)

    def of_size(self, size: int) -> Self:
        """Where the goal's size is "any": the question for exactly so many items."""
        raise NotImplementedError

    def ruled(self, posed: Posed) -> Posed:
        if not self.rules:
            return posed
        require, forbid = tuple(self.rules.require), tuple(self.rules.forbid)
        return posed._replace(objective=replace(posed.objective, require=require, forbid=forbid))

    def reposes(self) -> bool:
        """Whether the problem depends on the rules or the answer. A `Solver` then goes through `again`."""
        return False

    def again(self, earlier: R, control: Control) -> R:
        """As `solve`, given a result of this question under other rules or weights."""
        return self.solve(control)

    def but(self, **members: Any) -> Self:
        """A shallow copy, with these members replaced."""
        changed = copy.copy(self)
        vars(changed).update(members)
        return changed

    def with_rules(self, require: Any, forbid: Any) -> Self:
        """The question under the user's `require=` and `forbid=`, besides the rules that it has."""
        if type(require) is type(forbid) is tuple and not (require or forbid):
            return self
        items = self.items()
        required = self.rules.require.union(items.one(name, "require") for name in _names(require, "require"))
        forbidden = self.rules.forbid.union(
            *(items.every(name, "forbid") for name in _names(forbid, "forbid"))
        )
        if both := required & forbidden:
            name = describe(items.named([min(both)])[0])
            raise InvalidInput(f"{items.noun} {name} is in both require and forbid")
        return self.but(rules=Rules(required, forbidden))

    def refusal(self) -> str:
        if not self.rules:
            return self.obstacle()
        items = self.items()
        parts = [
            f"{word} {items.noun}{'s' * (len(numbers) > 1)} {name_some(items.named(sorted(numbers)))}"
            for word, numbers in (("with", self.rules.require), ("without", self.rules.forbid))
            if numbers
        ]
        return f"there is no solution {' and '.join(parts)}"

    def check_rules(self, result: R) -> None:
        if self.rules:
            items = self.items()
            chosen = {items.one(name, "its items") for name in self.listed(result)}
            demand(self.rules.require <= chosen, f"a required {items.noun} is missing")
            demand(self.rules.forbid.isdisjoint(chosen), f"a forbidden {items.noun} is used")


def question_of(result: Any) -> Changeable[Any]:
    """The question that a result answers, or that an `Infeasible` error refutes."""
    origin = origin_of(result.problem)
    if origin is None or not isinstance(origin.question, Changeable):
        raise InvalidInput(
            f"Solver cannot change this {type(result).__name__}: "
            "it serves the functions that take require= and forbid="
        )
    return origin.question


class EdgesQuestion(Changeable[R]):
    """One whose items are the edges of its `graph`, with their weights."""

    graph: Graph

    def items(self) -> Edges:
        return Edges(self.graph)

    def weights_of(self, numbers: Sequence[int]) -> Weights:
        return some_weights(self.graph.weights, numbers)

    def reweighted(self, changes: Mapping[int, Number]) -> Self:
        graph = copy.copy(self.graph)
        graph.weights = changed_weights(graph.weights, changes)
        return self.but(graph=graph)


def _names(given: Any, what: str) -> list[Any]:
    if isinstance(given, str | bytes):
        raise InvalidInput(f"{what} must be a collection of items, not {describe(given)}")
    if is_table(given):  # to iterate over it would give the labels of its columns
        return list(zip(*(given[column] for column in given.columns), strict=True))
    return [] if given is None else as_list(given, what)


def some_weights(weights: Weights, numbers: Sequence[int]) -> Weights:
    return Weights(weights.array[list(numbers)])


def changed_weights(weights: Weights, changes: Mapping[int, Number]) -> Weights:
    """A copy, with other weights for some numbers. It is made at array speed if their type stays."""
    numbers, new = list(changes), Weights(list(changes.values()))
    old, values = weights.array, new.array
    mixed = {old.dtype.kind, values.dtype.kind} == {"i", "f"}
    if mixed and magnitude(old if old.dtype.kind == "i" else values) < 2**53:
        old, values = old.astype(float), values.astype(float)
    if old.dtype == values.dtype != object:
        array = old.copy()
        array[numbers] = values
        return Weights(array)
    given = list(weights.given)
    for number, weight in changes.items():
        given[number] = weight
    return Weights(given)
