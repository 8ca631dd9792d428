"""All the answers of a question, best first, by Lawler's partition.

A region is the answers that obey some rules. All but its best drop a free item of the best, or else add to
it. Those items are *opened* one by one. The part of an item holds the answers that drop it and keep all that
are opened later; so it is a region in which only the earlier ones are free. A part is solved once its bound
is the least.

Items that are cheap to drop should be opened first, and most items never. So the region of a large answer is
solved with a *surcharge* on each unopened item. Those that are then dropped are opened; and once none is, to
drop any must cost the surcharge at least.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, NamedTuple

from ..._base.control import Control
from ..shared.result import OnProgress
from ..shared.rules import Rules
from .scouts import Scout, scout_for
from .trials import Cost, Trials

_FEW = 32  # so many free items are opened with no surcharge
_PATIENCE = 8  # surcharges in a row that open nothing, after which all items are opened


@dataclass
class _Given:
    """An answer that has been given, and its region. It holds no proof, and few of its items."""

    cost: Cost
    changed: frozenset[int]  # the items in just one of it and the first answer
    forbid: frozenset[int]
    opened: list[int]
    unopened: list[int]
    surcharge: Fraction = Fraction()  # the next to try, once there has been one
    fruitless: int = 0


class _Part(NamedTuple):
    """Answers that differ from a given one.

    Where sizes differ, subsets of answers are answers. So no addition gains, and the best is of one item.
    """

    given: _Given
    kind: str  # "drop" the item opened[place]; drop some "unopened" item; or "add" to it
    place: int = 0
    unwanted: frozenset[int] = frozenset()  # for "add": the additions that have been given


class Ranking(Iterator[Any]):
    """A step that runs out of time can be taken again."""

    def __init__(
        self, trials: Trials, rules: Rules, best: Any, time_limit: float | None, progress: OnProgress
    ) -> None:
        """`best` is the first answer, if it is known."""
        self._trials, self._rules, self._best = trials, rules, best
        self._limits = time_limit, progress
        self._first: frozenset[int] | None = None
        # By bound; then those that are solved, whose bound is their cost; then the latest.
        self._heap: list[tuple[Cost, bool, int, _Part]] = []
        self._turns = count(0, -1)

    def __next__(self) -> Any:
        return self.advance(Control(*self._limits))

    def advance(self, control: Control) -> Any:
        """The next answer, or `StopIteration`."""
        if self._first is None:
            return self._begin(control)
        latest: dict[int, Any] = {}  # the last result, by its part's turn
        while self._heap:
            control.check()
            bound, unsolved, turn, part = self._heap[0]
            if part.kind == "unopened":
                self._open_some(part.given, bound, control)
                continue
            rules, adding = self._rules_of(part), part.kind == "add"
            if not unsolved:
                result = latest.get(turn) or self._scout.solve(rules, adding, control)
                self._give(result, part, rules)
                return result
            sighting = self._scout.look(rules, adding, bound, control)
            heapq.heappop(self._heap)
            if sighting is not None:
                latest = {self._push(sighting.cost, part, solved=sighting.is_exact): sighting.result}
        raise StopIteration

    def _begin(self, control: Control) -> Any:
        if self._best is None:
            self._best = self._trials.attempt(self._rules, control, None)
        if self._best is None:
            raise StopIteration
        chosen = self._trials.chosen(self._best)
        free = [item for item in chosen if item not in self._rules.require]
        self._split(_Given(self._trials.cost(self._best), frozenset(), self._rules.forbid, [], free))
        self._first = frozenset(chosen)
        return self._best

    @cached_property
    def _scout(self) -> Scout:
        return scout_for(self._trials, self._best)

    def _items(self, given: _Given) -> frozenset[int]:
        assert self._first is not None
        return self._first ^ given.changed

    def _rules_of(self, part: _Part) -> Rules:
        given = part.given
        if part.kind == "add":
            return Rules(self._items(given), given.forbid | part.unwanted)
        kept = self._items(given).difference(given.opened[: part.place + 1])
        return Rules(kept, given.forbid | {given.opened[part.place]})

    def _give(self, result: Any, part: _Part, rules: Rules) -> None:
        """Replace the part, which is on top of the heap, by the parts that hold its other answers."""
        assert self._first is not None
        chosen, cost = frozenset(self._trials.chosen(result)), self._trials.cost(result)
        parent = part.given
        new = chosen - self._items(parent)
        free = [item for item in parent.opened[: part.place] if item in chosen] + sorted(new)
        heapq.heappop(self._heap)
        if part.kind == "add":
            self._push(cost, part._replace(unwanted=part.unwanted | new))
            free = []
        self._split(_Given(cost, chosen ^ self._first, rules.forbid, [], free))

    def _split(self, given: _Given) -> None:
        if given.unopened:
            self._push(given.cost, _Part(given, "unopened"))
        if self._trials.question.goal().size == "any":
            self._push(given.cost, _Part(given, "add"))

    def _open_some(self, given: _Given, bound: Cost, control: Control) -> None:
        """The part of the unopened items is on top of the heap. Open some, or raise its bound."""
        kept = self._kept_despite_surcharge(given, control)
        dropped = [item for item in given.unopened if item not in kept]
        given.unopened = [item for item in given.unopened if item in kept]
        heapq.heappop(self._heap)
        given.fruitless = 0 if dropped else given.fruitless + 1
        if not dropped:
            bound = given.cost + given.surcharge
            given.surcharge *= 2**given.fruitless
        if given.unopened:
            self._push(bound, _Part(given, "unopened"))
        for item in dropped:
            self._push(bound, _Part(given, "drop", len(given.opened)))
            given.opened.append(item)

    def _kept_despite_surcharge(self, given: _Given, control: Control) -> frozenset[int]:
        """The best answer of the region with the surcharge; or no items, if all are to be opened."""
        if len(given.unopened) <= _FEW or given.fruitless == _PATIENCE:
            return frozenset()
        given.surcharge = given.surcharge or self._first_surcharge(given)
        rules = Rules(self._items(given).difference(given.opened, given.unopened), given.forbid)
        return self._scout.kept(rules, given.cost, given.unopened, given.surcharge, control)

    def _first_surcharge(self, given: _Given) -> Fraction:
        """About what the cheapest of so many changes might cost."""
        weights = self._trials.question.weights_of(given.unopened)
        least, greatest = weights.extremes
        scale = Fraction(greatest - least or abs(least) or 1, weights.denominator * 4 * len(weights))
        return max(scale, Fraction(weights.kind is int))

    def _push(self, bound: Cost, part: _Part, *, solved: bool = False) -> int:
        turn = next(self._turns)
        heapq.heappush(self._heap, (bound, not solved, turn, part))
        return turn
