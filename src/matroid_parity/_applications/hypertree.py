"""Spanning trees of hypergraphs whose edges have two or three nodes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from .._base.control import Control
from .._errors import InvalidInput
from .._model.numbers import describe
from .shared.arguments import NodeNumbers, as_list, as_sequence, listed_weights
from .shared.forests import cheapest_forest, disconnection, tree_rows
from .shared.graph import Node
from .shared.lines import Exact, Lines, ones
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class Hypertree(Result):
    """The numbers of the chosen hyperedges, and their total weight."""

    edges: tuple[int, ...]
    weight: Number


def min_spanning_hypertree(
    hyperedges: Iterable[Iterable[Node]],
    weights: Iterable[Any] | None = None,
    *,
    nodes: Iterable[Node] = (),
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> Hypertree:
    """The lightest hyperedges, of 2 or 3 nodes each, that join all nodes without a cycle.

    The tree spans the nodes of all hyperedges, and any further `nodes`. A node repeated in a hyperedge
    counts once. Weights may have any sign. Raises `Infeasible` if there is no such tree.
    """
    control = Control(time_limit, progress)
    numbers = NodeNumbers(nodes)
    members = [
        _members(hyperedge, f"hyperedge {number}", numbers)
        for number, hyperedge in enumerate(as_sequence(hyperedges, "hyperedges"))
    ]
    costs = listed_weights(weights, len(members), "hyperedge")

    def obstacle() -> str:
        cause = disconnection(numbers, (link for edge in members for link in pairwise(edge)))
        if cause is None and len(numbers) % 2 == 0 and all(len(edge) != 2 for edge in members):
            cause = f"a tree of triples has an odd number of nodes, and here there are {len(numbers)}"
        return f"no spanning hypertree: {cause or 'every choice that joins all nodes has a cycle'}"

    solved, chosen = cheapest_hyperforest(members, costs.exact, tree_rows(len(numbers)), control, obstacle)
    return Hypertree(solved.problem, solved.solution, tuple(chosen), costs.total(chosen))


def cheapest_hyperforest(
    members: Sequence[Sequence[int]],
    weights: Sequence[Exact],
    node_rows: tuple[list[int], int],
    control: Control,
    obstacle: str | Callable[[], str] = "no spanning hyperforest",
) -> tuple[Result, list[int]]:
    """The solved problem, and the numbers of the cheapest hyperedges that span the rows of the nodes.

    Triple abc is the line of the edges ab and ac. Of the 2-edges, only a minimum spanning forest is
    needed: it can replace any other at no greater cost.
    """
    rows, count = node_rows
    lines = Lines(count)
    meaning = {}
    for number, edge in enumerate(members):
        if len(edge) == 3:
            a, b, c = (rows[node] for node in edge)
            meaning[lines.add({a: 1, b: 1}, {a: 1, c: 1}, weights[number])] = number
    plain = [number for number, edge in enumerate(members) if len(edge) == 2]
    ends = [(members[number][0], members[number][1]) for number in plain]
    forest = cheapest_forest(len(rows), ends, [weights[number] for number in plain])
    singles = lines.singles(
        [ones(*(rows[node] for node in ends[edge])) for edge in forest],
        [weights[plain[edge]] for edge in forest],
    )
    meaning.update({line: plain[forest[single]] for line, single in singles.items()})
    solved = lines.cheapest_base(control, obstacle)
    return solved, sorted(meaning[line] for line in solved.solution.lines if line in meaning)


def _members(hyperedge: Any, where: str, numbers: NodeNumbers) -> list[int]:
    given = as_list(hyperedge, where)
    if len(given) not in (2, 3):
        raise InvalidInput(f"{where} must have 2 or 3 nodes, not {len(given)}: {describe(given)}")
    return sorted({numbers.number(node, where) for node in given})
