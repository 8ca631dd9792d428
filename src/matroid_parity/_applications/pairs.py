"""Graphic matroid parity: trees and forests whose edges come in pairs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from .._base.control import Control
from .._errors import Infeasible
from .shared.arguments import NodeNumbers, as_sequence, as_two, listed_weights
from .shared.forests import Ends, disconnection, tree_rows
from .shared.graph import Node
from .shared.lines import Lines, Size, ones
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class ForestOfPairs(Result):
    """The numbers of the chosen pairs, whose edges hold no cycle, and their total weight."""

    lines: tuple[int, ...]
    weight: Number


def min_spanning_tree_of_pairs(
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    nodes: Iterable[Node] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> ForestOfPairs:
    """The lightest choice of pairs ((u, v), (x, y)) whose edges form a spanning tree.

    The tree spans the ends of all edges, and any further `nodes`. Raises `Infeasible` if there is none.
    """
    control = Control(time_limit, progress)
    numbers = NodeNumbers(nodes)
    edges, lines = _build(pairs, weights, numbers)

    def obstacle() -> str:
        parity = f"it would have {lines.rows} edges, an odd number" if lines.rows % 2 else None
        cause = disconnection(numbers, edges) or parity or "every choice that joins all nodes has a cycle"
        return f"no spanning tree is made of pairs: {cause}"

    return _decode(lines.cheapest_base(control, obstacle))


def max_weight_forest_of_pairs(
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    size: Size = None,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> ForestOfPairs:
    """The heaviest choice of pairs ((u, v), (x, y)) whose edges hold no cycle.

    It has any number of pairs, exactly `size`, or with `size="max"` as many as possible.
    """
    control = Control(time_limit, progress)
    _, lines = _build(pairs, weights, NodeNumbers())
    try:
        return _decode(lines.heaviest_set(control, size))
    except Infeasible as error:
        raise Infeasible(f"no forest is made of {size} pairs", error.certificate, error.problem) from None


def _build(pairs: Any, weights: Any, numbers: NodeNumbers) -> tuple[Sequence[Ends], Lines]:
    edges = [
        numbers.edge(edge, f"an edge of pair {line}")
        for line, pair in enumerate(as_sequence(pairs, "pairs"))
        for edge in as_two(pair, f"pair {line}", "edges")
    ]
    costs = listed_weights(weights, len(edges) // 2, "pair")
    rows, count = tree_rows(len(numbers))
    vectors = [ones(rows[u], rows[v]) for u, v in edges]
    lines = Lines(count)
    for first, second, cost in zip(vectors[::2], vectors[1::2], costs.given, strict=True):
        lines.add(first, second, cost)
    return edges, lines


def _decode(solved: Result) -> ForestOfPairs:
    return ForestOfPairs(solved.problem, solved.solution, solved.solution.lines, solved.solution.weight)
