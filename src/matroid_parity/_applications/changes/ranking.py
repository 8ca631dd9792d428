"""All the answers of a question, best first, by Lawler's partition.

A region is the answers that obey some rules. All but its best drop a free item of the best, or else add to
it. Those items are *opened* one by one. The part of an item holds the answers that drop it and keep all that
are not opened before it; so it is a region in which only the earlier ones are free. A part is solved once its
bound is the least.

Items that are cheap to drop should be opened first, and most items never. So the region of a large answer is
solved with a *surcharge* on each item. Those that are then dropped become *suspects*, and bear it no longer;
once none is dropped, to drop any other must cost the surcharge at least. The region is solved without each
suspect, which is opened when that cost is the least.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import Any, Literal, NamedTuple

from ..._base.control import Control
from ..shared.result import OnProgress
from ..shared.rules import Rules
from .scouts import Frame, Query, Scout, scout_for
from .trials import Cost, Trials

_FEW = 20  # so many free items, times the speed of the scout, are opened at once
_PATIENCE = 8  # surcharges in a row that find nothing, after which, with no end in sight, all are suspects


@dataclass
class _Given:
    """An answer that has been given, and its region. It holds no proof, and as a rule few of its items."""

    cost: Cost
    changed: frozenset[int]  # the items in just one of it and the first answer
    forbid: frozenset[int]
    free: Sequence[int]
    unsuspected: Sequence[int]
    opened: list[int] = field(default_factory=list)
    is_open: set[int] = field(default_factory=set)
    surcharge: Cost = 0  # the next to try, once there has been one
    fruitless: int = 0


class _Part(NamedTuple):
    """Answers that differ from a given one. They

    - drop the item that was opened as number `place`, and keep those that were not opened before it; or
    - drop a "suspect", the one of `items`; once solved, `items` are all that the best of them drops; or
    - drop some "unsuspected" item; or
    - "add" to it, but none of the `items`. Subsets of answers are answers, so the best adds one item.
    """

    given: _Given
    kind: Literal["drop", "suspect", "unsuspected", "add"]
    place: int = 0
    items: Sequence[int] = ()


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
        self._framed: tuple[_Given, int, Frame] | None = None
        self._turns = count(0, -1)

    def __next__(self) -> Any:
        return self.advance(Control(*self._limits))

    def advance(self, control: Control) -> Any:
        """The next answer, or `StopIteration`. Each step works on the top of the heap, and then pops it."""
        if self._first is None:
            return self._begin(control)
        latest: dict[int, Any] = {}  # the last result, by its part's turn
        while self._heap:
            control.check()
            bound, unsolved, turn, part = self._heap[0]
            if part.kind == "unsuspected":
                self._find_suspects(part.given, bound, control)
            elif part.kind == "suspect" and (not unsolved or part.items[0] in part.given.is_open):
                heapq.heappop(self._heap)
                self._open(part.given, part.items, bound)
            elif unsolved:
                latest = self._look(part, bound, control)
            else:
                result = latest.get(turn) or self._scout.solve(self._query(part), control)
                self._give(result, part)
                return result
        raise StopIteration

    @cached_property
    def _scout(self) -> Scout:
        return scout_for(self._trials, self._best)

    def _begin(self, control: Control) -> Any:
        if self._best is None:
            self._best = self._trials.attempt(self._rules, control, None)
        if self._best is None:
            raise StopIteration
        chosen = self._trials.chosen(self._best)
        free = [item for item in chosen if item not in self._rules.require]
        self._split(_Given(self._trials.cost(self._best), frozenset(), self._rules.forbid, free, free))
        self._first = frozenset(chosen)
        return self._best

    def _frame(self, given: _Given) -> Frame:
        """The parts of one answer tend to come in a row, so the last frame is kept."""
        assert self._first is not None
        if self._framed is None or self._framed[0] is not given or self._framed[1] != len(given.opened):
            order = given.opened + [item for item in given.free if item not in given.is_open]
            frame = Frame(given.cost, self._first ^ given.changed, order, given.forbid)
            self._framed = given, len(given.opened), frame
        return self._framed[2]

    def _query(self, part: _Part) -> Query:
        frame = self._frame(part.given)
        if part.kind == "drop":
            return Query(frame, part.place + 1, [frame.order[part.place]])
        adding = part.kind == "add"
        return Query(frame, 0 if adding else len(frame.order), part.items, adding)

    def _look(self, part: _Part, bound: Cost, control: Control) -> dict[int, Any]:
        sighting = self._scout.look(self._query(part), bound, control)
        if sighting is not None and sighting.is_exact and part.kind == "suspect":
            held = self._scout.held(sighting)
            part = part._replace(items=[item for item in part.given.free if item not in held])
        heapq.heappop(self._heap)
        if sighting is None:
            return {}
        return {self._push(sighting.cost, part, solved=sighting.is_exact): sighting.result}

    def _give(self, result: Any, part: _Part) -> None:
        """Replace the part by the parts that hold its other answers."""
        assert self._first is not None
        chosen, cost = frozenset(self._trials.chosen(result)), self._trials.cost(result)
        query = self._query(part)
        new = sorted(chosen - query.frame.held)
        free = [item for item in part.given.opened[: part.place] if item in chosen] + new
        heapq.heappop(self._heap)
        if part.kind == "add":
            self._push(cost, part._replace(items=[*part.items, *new]))
            free = []
        self._split(_Given(cost, chosen ^ self._first, part.given.forbid.union(query.without), free, free))

    def _split(self, given: _Given) -> None:
        if len(given.free) > _FEW * self._scout.speed:
            self._push(given.cost, _Part(given, "unsuspected"))
        else:
            self._open(given, given.free, given.cost)
        if self._trials.question.goal().size == "any":
            self._push(given.cost, _Part(given, "add"))

    def _open(self, given: _Given, items: Sequence[int], bound: Cost) -> None:
        for item in items:
            if item not in given.is_open:
                self._push(bound, _Part(given, "drop", len(given.opened)))
                given.opened.append(item)
                given.is_open.add(item)

    def _find_suspects(self, given: _Given, bound: Cost, control: Control) -> None:
        """Find some, or else raise the bound on dropping any other item."""
        part, kept = _Part(given, "unsuspected"), frozenset[int]()
        widest = self._scout.widest()
        if given.fruitless < _PATIENCE or widest < math.inf:
            given.surcharge = given.surcharge or self._first_surcharge(given)
            kept = self._scout.kept(self._frame(given), given.unsuspected, given.surcharge, control)
        suspects = [item for item in given.unsuspected if item not in kept]
        given.unsuspected = [item for item in given.unsuspected if item in kept]
        heapq.heappop(self._heap)
        given.fruitless = 0 if suspects else given.fruitless + 1
        if not suspects:
            bound = self._trials.rounded_up(given.cost + given.surcharge)
            given.surcharge *= 2**given.fruitless
        if given.unsuspected and bound - given.cost <= widest:
            self._push(bound, part)
        for item in suspects:
            self._push(bound, _Part(given, "suspect", items=[item]))

    def _first_surcharge(self, given: _Given) -> Cost:
        """About what the cheapest of so many changes might cost."""
        weights = self._trials.question.weights_of(given.free)
        least, greatest = weights.extremes
        scale = Fraction(greatest - least or abs(least) or 1, weights.denominator * 4 * len(weights))
        return (
            math.ceil(scale)
            if scale > 1
            else Fraction(2) ** (scale.numerator.bit_length() - scale.denominator.bit_length())
        )

    def _push(self, bound: Cost, part: _Part, *, solved: bool = False) -> int:
        turn = next(self._turns)
        heapq.heappush(self._heap, (bound, not solved, turn, part))
        return turn
