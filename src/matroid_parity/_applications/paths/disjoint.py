"""Mader's S-paths, and the openly disjoint and edge-disjoint paths that reduce to them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import combinations, count
from typing import Any, Literal, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._base.limits import MAX_EDGE_PAIRS, check_limit
from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..shared.arguments import as_list
from ..shared.checks import demand, distinct
from ..shared.graph import EdgeWeight, Graph, Node
from ..shared.question import Posed
from ..shared.result import OnProgress
from .packing import Links, Piece, packing_problem, pieces_of
from .routes import PackingQuestion, PathPacking, checked_count, proper_edges


def shortest_disjoint_paths(
    G: Any,
    classes: Iterable[Iterable[Node] | Node],
    k: int | None = None,
    disjoint: Literal["vertex", "inner", "edge"] = "vertex",
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> PathPacking:
    """`k` disjoint paths of the least total length, each between terminals of two different classes.

    `G` is an undirected networkx graph or multigraph. Each item of `classes` is a collection of terminals,
    or a node of `G`, which is then a class of its own. No path has a terminal inside. With `k=None` there
    are as many paths as possible. `disjoint` says what two paths may not share:

    - "vertex": any node;
    - "inner": an edge, or any node but a terminal;
    - "edge": an edge.

    `weight` names the edge attribute that holds the lengths; a missing length is 1. Raises `Infeasible` if
    there are fewer than `k` such paths, and `InvalidInput` for a negative length, an unknown terminal or
    a terminal in two classes.

    >>> import networkx as nx
    >>> shortest_disjoint_paths(nx.cycle_graph(5), [0, 2], disjoint="inner").paths
    ((0, 1, 2), (0, 4, 3, 2))
    """
    control = Control(time_limit, progress)
    return DisjointPathsQuestion(G, classes, k, disjoint, weight).solve(control)


class DisjointPathsQuestion(PackingQuestion):
    def __init__(self, G: Any, classes: Any, k: Any, disjoint: str, weight: EdgeWeight = "weight") -> None:
        self.k = checked_count(k)
        if not isinstance(disjoint, str) or disjoint not in _REDUCTIONS:
            raise InvalidInput(f"disjoint must be 'vertex', 'inner' or 'edge', not {describe(disjoint)}")
        self.disjoint = disjoint
        self.kind = f"{_REDUCTIONS[disjoint][1]} paths between terminals of different classes"
        self.graph = Graph(G, weight)
        self.graph.refuse_negative_lengths()
        self.terminals = self.class_of = _classes(G, self.graph, classes)

    def pose(self, control: Control) -> Posed:
        class_of = self.class_of
        reduced = _REDUCTIONS[self.disjoint][0](self.graph, class_of, control)
        # The projective line over GF(p) has p + 1 directions, one for each class.
        prime = _prime_from(max(class_of.values(), default=0))
        directions = {
            node: (1, class_of[terminal] - 1) if class_of[terminal] else (0, 1)
            for node, terminal in reduced.terminals.items()
        }
        problem, objective = packing_problem(reduced.links, directions, prime, self.k, control)
        return Posed(problem, objective, reduced)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> PathPacking:
        reduced: _Reduced = posed.meaning
        pieces = pieces_of(reduced.links, reduced.terminals, solution)
        return self.packing(posed, solution, list(map(reduced.restore, pieces)))

    def check(self, result: PathPacking, optimum: Fraction, control: Control) -> None:
        if self.disjoint == "edge":  # the line graph has an inner node for each edge, and doubles all lengths
            paths = self.checked_paths(result, optimum / 2, len(proper_edges(self.graph)[0]))
        else:
            paths = self.checked_paths(result, optimum, len(self.graph.nodes) - len(self.terminals))
            own = slice(None) if self.disjoint == "vertex" else slice(1, -1)
            demand(distinct(node for nodes, _ in paths for node in nodes[own]), "two paths share a node")
        for nodes, _ in paths:
            demand(self.class_of[nodes[0]] != self.class_of[nodes[-1]], "a path has both ends in one class")


def _classes(G: Any, graph: Graph, classes: Any) -> dict[int, int]:
    """The number of each terminal's class."""
    if isinstance(classes, Mapping):
        raise InvalidInput("classes must be a collection of classes of terminals, not a dict")
    members = [
        graph.numbers([item] if item in G or _is_atom(item) else item, "terminal")
        for item in as_list(classes, "the classes")
    ]
    class_of: dict[int, int] = {}
    for number, terminals in enumerate(sorted(filter(None, members))):
        for terminal in terminals:
            if class_of.setdefault(terminal, number) != number:
                raise InvalidInput(f"{graph.node_name(terminal)} is a terminal of two classes")
    return class_of


def _is_atom(item: object) -> bool:
    return isinstance(item, str | bytes) or not isinstance(item, Iterable)


def _prime_from(least: int) -> int:
    return next(n for n in count(max(2, least)) if all(n % d for d in range(2, math.isqrt(n) + 1)))


class _Reduced(NamedTuple):
    """A graph whose vertex-disjoint paths stand for the paths that are wanted."""

    links: Links
    terminals: dict[int, int]  # to the user's terminal that each one copies
    edges: list[tuple[int, ...]]  # for each link, the user's edges in it

    def restore(self, piece: Piece) -> Piece:
        start, end = sorted((self.terminals[piece.start], self.terminals[piece.end]))
        return Piece(start, end, [edge for link in piece.links for edge in self.edges[link]])


def _same_graph(graph: Graph, class_of: dict[int, int], control: Control) -> _Reduced:
    edges, links = proper_edges(graph)
    return _Reduced(links, {terminal: terminal for terminal in sorted(class_of)}, list(zip(edges)))


def _split_terminals(graph: Graph, class_of: dict[int, int], control: Control) -> _Reduced:
    """Each edge at a terminal gets its own copy of that terminal."""
    edges, links = proper_edges(graph)
    is_inner = ~np.isin(np.arange(links.size), list(class_of))
    copied, first = ~is_inner[links.ends], links.size - len(class_of)
    terminals = dict(enumerate(links.ends[copied].tolist(), first))
    ends = (np.cumsum(is_inner) - 1)[links.ends]
    ends[copied] = list(terminals)
    return _Reduced(Links(first + len(terminals), ends, links.lengths), terminals, list(zip(edges)))


def _line_graph(graph: Graph, class_of: dict[int, int], control: Control) -> _Reduced:
    """A node in the middle of each edge, linked to those that it meets in a non-terminal.

    Each half of an edge has the whole edge's length, so every path is twice as long as in `graph`.
    """
    proper, links = proper_edges(graph)
    nodes, terminals, ends = count(), {}, []
    edges: list[tuple[int, ...]] = []
    meeting: dict[int, dict[int, int]] = {}  # by node: the middle of each of its edges
    for edge, pair in zip(proper, links.ends.tolist(), strict=True):
        middle = next(nodes)
        for end in pair:
            if end in class_of:
                terminals[copy := next(nodes)] = end
                ends.append((copy, middle))
                edges.append((edge,))
            else:
                meeting.setdefault(end, {})[edge] = middle
    pairs = sum(math.comb(len(middles), 2) for middles in meeting.values())
    check_limit(pairs, MAX_EDGE_PAIRS, "pairs of edges that meet in a non-terminal", "edge-disjoint paths")
    for middles in meeting.values():
        control.check()
        ends += combinations(middles.values(), 2)
        edges += combinations(middles, 2)
    lengths = [sum(map(graph.weights.exact.__getitem__, some)) for some in edges]
    return _Reduced(Links(next(nodes), np.array(ends, np.int64).reshape(-1, 2), lengths), terminals, edges)


_REDUCTIONS = {
    "vertex": (_same_graph, "vertex-disjoint"),
    "inner": (_split_terminals, "openly disjoint"),
    "edge": (_line_graph, "edge-disjoint"),
}
