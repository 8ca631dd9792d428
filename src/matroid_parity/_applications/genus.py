"""Maximum genus: the most pairs of adjacent edges that can be deleted without cutting the graph (Xuong)."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from .._base.control import Control
from .._certificate.solution import Solution
from .shared.checks import demand, edge_numbers
from .shared.cycles import cycle_space
from .shared.forests import Components, Ends
from .shared.graph import Edge, Graph, Node
from .shared.lines import Lines
from .shared.question import Posed, Question
from .shared.result import OnProgress, Result

_MOST_EDGES_PAIRED_DIRECTLY = 7  # up to this degree d, all d(d - 1)/2 pairs are no more than 3d lines


@dataclass(frozen=True)
class Embedding(Result):
    """A cellular embedding in an orientable surface of the given genus.

    `rotation[u]` lists the edges around u in cyclic order, as (u, v) or in a multigraph (u, v, key).
    A loop is listed twice.
    """

    genus: int
    rotation: dict[Node, tuple[Edge, ...]]


class _Handle(NamedTuple):
    """Two edges that meet at a node, and together raise the genus by one."""

    node: int
    first: int
    second: int


def maximum_genus(G: Any, *, time_limit: float | None = None, progress: OnProgress = None) -> Embedding:
    """An embedding of the undirected graph `G`, with every face a disc, of the greatest orientable genus.

    Loops and parallel edges count. Each component gets a surface of its own, and their genera add up.
    """
    control = Control(time_limit, progress)
    return GenusQuestion(Graph(G)).solve(control)


@dataclass(frozen=True)
class GenusQuestion(Question[Embedding]):
    graph: Graph

    def pose(self, control: Control) -> Posed:
        """Any two edges at a node form a handle, so it only matters which edges each node takes.

        A node of high degree therefore gets, in place of all its pairs, a chain that admits any even set of
        its edges. The fewer cycles are left over, the more handles there are. Most graphs leave very few, so
        asking for a base is much faster than growing a largest set from nothing.
        """
        space = cycle_space(len(self.graph.nodes), self.graph.ends(), control)
        lines = Lines(space.rows)
        meaning: dict[int, tuple[int, tuple[int, ...]]] = {}
        for node, edges in enumerate(space.useful):
            if len(edges) <= _MOST_EDGES_PAIRED_DIRECTLY:
                for e, f in combinations(edges, 2):
                    meaning[lines.add(space.vectors[e], space.vectors[f])] = node, (e, f)
            else:
                offers = lines.any_subset([space.vectors[e] for e in edges], [0] * len(edges), parity=0)
                meaning.update({line: (node, (edges[place],)) for line, place in offers.items()})
        lines.slack(range(space.rows), weight=1)
        return lines.cheapest_base(meaning)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Embedding:
        graph = self.graph
        taken: dict[int, list[int]] = {}
        for node, some in posed.meant_by(solution):
            taken.setdefault(node, []).extend(some)
        handles = [
            _Handle(node, e, f)
            for node, edges in taken.items()
            for e, f in zip(edges[::2], edges[1::2], strict=True)
        ]
        rotations = _embed(len(graph.nodes), graph.ends(), handles, control)
        rotation = {
            node: tuple(_edge_from(graph.edges[dart // 2], dart % 2) for dart in rotations.around(number))
            for number, node in enumerate(graph.nodes)
        }
        return Embedding(posed.problem, solution, len(handles), rotation)

    def check(self, result: Embedding, optimum: Fraction, control: Control) -> None:
        """Traces the faces. By Euler's formula, a component has 1 + cycles - 2 * genus of them."""
        import networkx as nx

        rotation, ends = result.rotation, self.graph.ends()
        demand(rotation.keys() == self.graph.index.keys(), "the rotation does not list the graph's nodes")
        demand(all(edge[0] == u for u in rotation for edge in rotation[u]), "an edge is at the wrong node")
        darts = [(u, place) for u in rotation for place in range(len(rotation[u]))]
        numbers = edge_numbers(self.graph, [rotation[u][place] for u, place in darts])
        twins: list[list[tuple[Node, int]]] = [[] for _ in ends]  # by edge: the places that list it
        for dart, edge in zip(darts, numbers, strict=True):
            twins[edge].append(dart)
        listed = [sorted(self.graph.index[u] for u, _ in pair) for pair in twins]
        demand(listed == list(map(sorted, ends)), "an edge is not listed once at each end")
        after = {(u, place): (u, (place + 1) % len(rotation[u])) for u, place in darts}
        turns = [(dart, after[twin]) for pair in twins for dart, twin in (pair, pair[::-1])]
        faces = nx.number_connected_components(nx.Graph(turns))
        parts = nx.number_connected_components(nx.Graph(ends))  # a node with no edge adds nothing
        cycles = len(ends) - sum(map(bool, rotation.values())) + parts
        demand(faces == parts + cycles - 2 * result.genus, "the rotation has another genus")
        demand(cycles - 2 * result.genus == optimum, "its genus is not the proved optimum")


def _edge_from(edge: Edge, end: int) -> Edge:
    return (edge[end], edge[1 - end], *edge[2:])


def _embed(count: int, ends: list[Ends], handles: list[_Handle], control: Control) -> _Rotations:
    """A spanning tree has one face, and each handle keeps it so. Further edges cannot lower the genus."""
    rotations = _Rotations(count, ends)
    paired = {edge for handle in handles for edge in (handle.first, handle.second)}
    forest = Components(count)
    spare = []
    for edge in range(len(ends)):
        if edge not in paired:
            if forest.join(*ends[edge]):
                rotations.add_edge(edge)
            else:
                spare.append(edge)
    for done, handle in enumerate(handles):
        control.report("embedding", done, len(handles))
        rotations.add_handle(handle)
    for edge in spare:
        rotations.add_edge(edge)
    return rotations


class _Rotations:
    """A growing rotation system. Darts 2e and 2e + 1 are the ends of edge e.

    A face leads from dart d to the successor of d ^ 1, so the corner just before d is in the face of d.
    """

    def __init__(self, count: int, ends: list[Ends]) -> None:
        self._node = [node for pair in ends for node in pair]
        self._next = list(range(2 * len(ends)))
        self._previous = list(range(2 * len(ends)))
        self._first = [-1] * count

    def around(self, node: int) -> list[int]:
        darts = [self._first[node]] if self._first[node] >= 0 else []
        while darts and self._next[darts[-1]] != darts[0]:
            darts.append(self._next[darts[-1]])
        return darts

    def add_edge(self, edge: int) -> None:
        for dart in (2 * edge, 2 * edge + 1):
            node = self._node[dart]
            if self._first[node] < 0:
                self._first[node] = dart
            else:
                self._insert(dart, before=self._first[node])

    def add_handle(self, handle: _Handle) -> None:
        """The first edge splits the only face in two. The second starts beside it, in whichever of the
        two does not hold its far end, and so joins them again."""
        self.add_edge(handle.first)
        beside, near = (2 * e + (self._node[2 * e] != handle.node) for e in (handle.first, handle.second))
        corner = self._first[self._node[near ^ 1]]
        same_face = self._share_face(beside, corner)
        self._insert(near ^ 1, before=corner)
        self._insert(near, before=self._next[beside] if same_face else beside)

    def _insert(self, dart: int, before: int) -> None:
        after = self._previous[before]
        self._next[after], self._next[dart] = dart, before
        self._previous[before], self._previous[dart] = dart, after

    def _share_face(self, one: int, other: int) -> bool:
        """Walks from both darts at once, so that the shorter walk settles it."""
        from_one, from_other = one, other
        while from_one != other and from_other != one:
            from_one, from_other = self._next[from_one ^ 1], self._next[from_other ^ 1]
            if from_one == one or from_other == other:
                return False
        return True
