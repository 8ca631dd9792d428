"""Gammoid parity: pairs of nodes that disjoint paths reach from a set of sources."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base.control import Control
from .shared.arguments import as_sequence, as_two, listed_weights
from .shared.graph import Graph, Node
from .shared.lines import Lines
from .shared.result import Number, OnProgress, Result


@dataclass(frozen=True)
class LinkedPairs(Result):
    """The numbers of the chosen pairs, and their total weight.

    `paths[2 * i]` and `paths[2 * i + 1]` list the nodes from a source to each node of pair `lines[i]`.
    """

    lines: tuple[int, ...]
    paths: tuple[tuple[Node, ...], ...]
    weight: Number


def max_weight_linked_pairs(
    D: Any,
    sources: Iterable[Node],
    pairs: Iterable[Any],
    weights: Iterable[Any] | None = None,
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> LinkedPairs:
    """The heaviest pairs of nodes of `D` such that node-disjoint paths lead from `sources` to all of them.

    A source reaches itself by a path of one node. The edges of an undirected graph lead both ways.
    """
    control = Control(time_limit, progress)
    graph = Graph(D, allow_directed=True)
    starts = graph.numbers(sources, "source")
    targets = [
        graph.number(node, f"in pair {line},")
        for line, pair in enumerate(as_sequence(pairs, "pairs"))
        for node in as_two(pair, f"pair {line}", "nodes")
    ]
    gains = listed_weights(weights, len(targets) // 2, "pair")
    arcs = [(u, v) for u, v in graph.ends() if u != v]
    arcs = list(dict.fromkeys(arcs if graph.directed else arcs + [(v, u) for u, v in arcs]))

    # The rows are matched in twos. An unused node matches its entry to its exit, and a chosen pair matches
    # the exits of its nodes. From the entries that this leaves, arcs chain back to the entries of sources.
    lines = Lines(2 * len(graph.nodes))
    entries, exits = np.arange(lines.rows).reshape(-1, 2).T
    pair_lines = lines.add_many(exits[targets[::2]], exits[targets[1::2]], [-gain for gain in gains.exact])
    lines.add_many(entries, exits)
    arc_lines = lines.add_many(exits[[u for u, _ in arcs]], entries[[v for _, v in arcs]])
    lines.slack(entries[starts].tolist())
    solved = lines.cheapest_base(control)

    base = set(solved.solution.lines)
    previous = {v: u for line, (u, v) in zip(arc_lines, arcs, strict=True) if line in base}
    chosen = tuple(line for line in pair_lines if line in base)
    paths = tuple(_path_to(targets[2 * pair + side], previous, graph) for pair in chosen for side in (0, 1))
    return LinkedPairs(solved.problem, solved.solution, chosen, paths, gains.total(chosen))


def _path_to(target: int, previous: dict[int, int], graph: Graph) -> tuple[Node, ...]:
    path = [target]
    while path[-1] in previous:
        path.append(previous[path[-1]])
    return tuple(graph.nodes[node] for node in reversed(path))
