"""Integers to minimise, which stand for an objective's sign, `size="max"`, `require` and `forbid`.

This is part of the certificate format, and the one part of it in which the versions differ.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._model.integers import Array, batches, exact_sum, magnitude, with_room
from .._model.problem import Problem
from .._model.weights import Weights
from .records import VERSION, Objective

COARSE_BITS = 58  # four times a coarse cost, and a few sums of such, fit in an int64
_BLUR = 6  # a weight, a reward and a penalty are each rounded, either way


@dataclass(frozen=True)
class Costs:
    """The costs of some lines. Long ones are kept to their leading bits, and made exact on demand:

        coarse[i] << shift  <=  exact(i)  <=  (coarse[i] + blur) << shift

    If `shift` is 0 then so is `blur`, and `coarse` holds the costs themselves.
    """

    ceiling: int  # independent lines obey `require` and `forbid` exactly when they cost at most this
    reach: int  # neither the ceiling nor the cost of independent lines passes this in absolute value
    _weights: Weights
    _objective: Objective
    _reward: int
    _penalty: int
    _numbers: Array | None = None  # the problem's number for each line, if they differ

    def __len__(self) -> int:
        return len(self._weights if self._numbers is None else self._numbers)

    def numbers(self, lines: Array | slice) -> Array:
        """The problem's numbers for these lines."""
        if self._numbers is not None:
            return self._numbers[lines]
        return np.arange(*lines.indices(len(self))) if isinstance(lines, slice) else lines

    def only(self, lines: Array) -> Costs:
        return dataclasses.replace(self, _numbers=self.numbers(lines))

    def exact(self, lines: Array | slice = slice(None)) -> Array:
        """The costs of these lines: int64 if they are below 2^58, and otherwise objects."""
        if not self.shift:
            return self.coarse_of(lines)
        numbers = lines if self._numbers is None else self._numbers[lines]
        costs = self._adjusted(with_room(self._weights.scaled(numbers), self.largest), numbers, 0)
        return with_room(costs, magnitude(costs) << 63 - COARSE_BITS)

    def of(self, lines: Sequence[int] | Array) -> int:
        return exact_sum(self.exact(np.asarray(lines, dtype=np.int64)))

    @cached_property
    def largest(self) -> int:
        """A bound on each cost and on its parts."""
        return max(map(abs, self._weights.extremes)) + abs(self._reward) + self._penalty

    @cached_property
    def shift(self) -> int:
        return max(self._weights.least_shift, self.largest.bit_length() - COARSE_BITS)

    @property
    def blur(self) -> int:
        return _BLUR if self.shift else 0

    @cached_property
    def coarse(self) -> Array:
        coarse = np.empty(len(self), dtype=np.int64)
        for batch in batches(len(self)):
            coarse[batch] = self.coarse_of(batch)
        return coarse

    def coarse_of(self, lines: Array | slice) -> Array:
        """`coarse[lines]`, without making the rest."""
        numbers = lines if self._numbers is None else self._numbers[lines]
        costs = self._adjusted(self._weights.rounded(self.shift, numbers), numbers, self.shift)
        if self.shift:
            costs -= _BLUR // 2
        return costs

    def negative(self) -> Array:
        """By line: does it cost less than 0?"""
        negative = self.coarse < 0
        if self.blur:
            close = np.flatnonzero(negative & (self.coarse >= -self.blur))
            negative[close] = self.exact(close) < 0
        return negative

    def least(self, count: int) -> int:
        """The total of the `count` cheapest lines, or of all if they are fewer."""
        if not (count := min(count, len(self))):
            return 0
        last = np.partition(self.coarse, count - 1)[count - 1]
        return exact_sum(np.sort(self.exact(np.flatnonzero(self.coarse <= last + self.blur)))[:count])

    @cached_property
    def _marks(self) -> Array:
        """By the problem's line: -1 if it is required, and 1 if it is forbidden."""
        marks = np.zeros(len(self._weights), dtype=np.int8)
        marks[list(self._objective.require)] -= 1
        marks[list(self._objective.forbid)] += 1
        return marks

    def _adjusted(self, weights: Array, numbers: Array | slice, shift: int) -> Array:
        reward = self._reward >> shift
        costs: Array = -reward - weights if self._objective.maximize else weights - reward
        if self._penalty:
            costs += self._marks[numbers].astype(costs.dtype) * (self._penalty >> shift)
        return costs


def costs_of(problem: Problem, objective: Objective, version: int = VERSION) -> Costs:
    weights, is_max = problem._weights, objective.size == "max"
    least, greatest = weights.extremes
    if objective.maximize:
        least, greatest = -greatest, -least
    if version == 1:
        signed = Costs(0, 0, weights, Objective(objective.maximize), 0, 0)
        total = exact_sum(np.abs(signed.exact()))
        reward = is_max * (1 + total)
        spread = reward * len(weights) - exact_sum(signed.exact()) if is_max else total
    else:
        most = min(problem._columns.rows // 2, len(weights))  # lines that can be independent
        reward = is_max * (1 + greatest + most * (greatest - least))
        spread = most * max(abs(least - reward), abs(greatest - reward))
    marked = len(objective.require) + len(objective.forbid)
    penalty = 2 * spread + 1 if marked else 0
    ceiling = spread - penalty * len(objective.require)
    return Costs(ceiling, spread + penalty * marked, weights, objective, reward, penalty)
