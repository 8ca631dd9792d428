"""Maximum genus: the most pairs of adjacent edges that can be deleted without cutting the graph (Xuong)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, groupby, pairwise
from typing import Any

import numpy as np

from .._base.collector import collector_paused
from .._base.control import Control
from .._certificate.solution import Solution
from .._model.integers import Array, batches
from .._model.sparse import ramps, starts_of
from .shared.checks import count_cycles, demand, edge_numbers
from .shared.cycles import cycle_space
from .shared.graph import Edge, Graph, Node
from .shared.lines import Lines
from .shared.question import Posed, Question
from .shared.result import OnProgress, Result

_MOST_EDGES_PAIRED_DIRECTLY = 7  # up to this degree d, all d(d - 1)/2 pairs are no more than 3d lines
_HANDLES_AT_ONCE = 64


@dataclass(frozen=True)
class Embedding(Result):
    """A cellular embedding in an orientable surface of the given genus.

    `rotation[u]` lists the edges around u in cyclic order, as (u, v) or in a multigraph (u, v, key).
    A loop is listed twice.
    """

    genus: int
    rotation: dict[Node, tuple[Edge, ...]]


def maximum_genus(G: Any, *, time_limit: float | None = None, progress: OnProgress = None) -> Embedding:
    """An embedding of the undirected graph `G`, with every face a disc, of the greatest orientable genus.

    Loops and parallel edges count. Each component gets a surface of its own, and their genera add up.
    """
    control = Control(time_limit, progress)
    with collector_paused():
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
        ends = self.graph.ends()
        space = cycle_space(len(self.graph.nodes), ends, control)
        around = [[2 * e + (ends[e][0] != node) for e in edges] for node, edges in enumerate(space.useful)]
        lines = Lines(space.vectors.rows)
        vectors = lines.define(space.vectors).repeat(2)  # by dart, as in `_embed`
        meaning: dict[int, int] = {}  # the dart that a column stands for
        for is_low, nodes in groupby(around, lambda darts: len(darts) <= _MOST_EDGES_PAIRED_DIRECTLY):
            if is_low:
                paired = [dart for darts in nodes for pair in combinations(darts, 2) for dart in pair]
                meaning.update(enumerate(paired, 2 * lines.add(vectors[paired]).start))
            else:
                for darts in nodes:
                    offers = lines.any_subset(vectors[darts], [0] * len(darts), parity=0)
                    meaning.update({2 * line: darts[place] for line, place in offers.items()})
        lines.slack(range(space.vectors.rows), weight=1)
        return lines.cheapest_base(meaning)

    def decode(self, posed: Posed, solution: Solution, control: Control) -> Embedding:
        graph = self.graph
        node_of: list[int] = graph.end_array().ravel().tolist()
        columns = [2 * line + side for line in solution.lines for side in (0, 1)]
        handles = [posed.meaning[column] for column in columns if column in posed.meaning]
        names = [dart for edge in graph.edges for dart in (edge, (edge[1], edge[0], *edge[2:]))]
        rotations = _embed(len(graph.nodes), node_of, handles, control)
        rotation = {
            node: tuple([names[dart] for dart in darts])
            for node, darts in zip(graph.nodes, rotations, strict=True)
        }
        return Embedding(posed.problem, solution, len(handles) // 2, rotation)

    def check(self, result: Embedding, optimum: Fraction, control: Control) -> None:
        """Traces the faces. By Euler's formula, a component has 1 + cycles - 2 * genus of them."""
        graph, rotation = self.graph, result.rotation
        demand(rotation.keys() == graph.index.keys(), "the rotation does not list the graph's nodes")
        demand(all(edge[0] == u for u in rotation for edge in rotation[u]), "an edge is at the wrong node")
        around = [rotation[u] for u in graph.nodes]
        numbers = np.array(edge_numbers(graph, [edge for edges in around for edge in edges]), dtype=np.int64)
        degrees = np.fromiter(map(len, around), np.int64)
        nodes, twins = np.arange(len(around)).repeat(degrees), np.argsort(numbers, kind="stable")
        twice = np.array_equal(numbers[twins], np.arange(len(graph.tails)).repeat(2))
        at_ends = np.array_equal(nodes[twins], np.sort(graph.end_array()).ravel())
        demand(twice and at_ends, "an edge is not listed once at each end")
        after = starts_of(degrees)[nodes] + (ramps(degrees) + 1) % degrees[nodes]
        turns = zip(twins.tolist(), after[twins.reshape(-1, 2)[:, ::-1]].ravel().tolist(), strict=True)
        faces, cycles = count_cycles(turns), count_cycles(graph.ends())
        parts = np.count_nonzero(degrees) - len(graph.tails) + cycles  # a node with no edge adds nothing
        demand(faces == parts + cycles - 2 * result.genus, "the rotation has another genus")
        demand(cycles - 2 * result.genus == optimum, "its genus is not the proved optimum")


def _embed(count: int, node_of: list[int], handles: list[int], control: Control) -> list[list[int]]:
    """The darts around each node. Darts 2e and 2e + 1 are the ends of edge e, and `handles` holds two darts
    at one node for each handle. A face leads from dart d to the one after d ^ 1.

    A spanning tree has one face, and each handle keeps it so. Further edges cannot lower the genus.
    """
    paired = {dart // 2 for dart in handles}
    unpaired = [dart for dart in range(len(node_of)) if dart // 2 not in paired]
    rotations, face = _embed_forest(count, node_of, unpaired)
    in_forest = set(chain.from_iterable(rotations))
    spare = [dart for dart in unpaired if dart not in in_forest]
    for dart in chain(_keeping_one_face(np.array(face), node_of, handles, control), spare):
        rotations[node_of[dart]].append(dart)
    return rotations


def _embed_forest(count: int, node_of: list[int], darts: list[int]) -> tuple[list[list[int]], list[int]]:
    """A spanning forest of these darts, and the order in which its faces pass the nodes' first darts."""
    leaving: list[list[int]] = [[] for _ in range(count)]
    for dart in darts:
        leaving[node_of[dart]].append(dart)
    rotations: list[list[int]] = [[] for _ in range(count)]
    seen, face = [False] * count, []
    for root in range(count):
        stack, seen[root] = [] if seen[root] else [root], True
        while stack:
            face.append(node := stack.pop())
            for dart in leaving[node]:
                if not seen[child := node_of[dart ^ 1]]:
                    seen[child] = True
                    stack.append(child)
                    rotations[node].append(dart)
                    rotations[child].append(dart ^ 1)
            rotations[node].reverse()  # the children as the stack gives them back, and then the parent
    return rotations, face


def _keeping_one_face(face: Array, node_of: list[int], handles: list[int], control: Control) -> Iterator[int]:
    """The darts of the handles, in the order in which to put each last at its node.

    If the face runs v X a Y b Z, then adding va before vb leaves the one face v X b Z a Y. The nodes that a
    batch does not touch only ride along, so they move once for all of it.
    """
    for batch in batches(len(handles), 2 * _HANDLES_AT_ONCE):
        control.report("embedding", batch.start // 2, len(handles) // 2)
        darts = handles[batch]
        cuts = np.flatnonzero(np.isin(face, [node_of[dart ^ end] for dart in darts for end in (0, 1)]))
        marks = face[cuts].tolist()
        runs = {mark: face[i:j] for mark, (i, j) in zip(marks, pairwise([*cuts, len(face)]), strict=True)}
        for x, y in zip(darts[::2], darts[1::2], strict=True):
            v, a, b = (marks.index(node_of[dart]) for dart in (x, x ^ 1, y ^ 1))
            if (a - v) % len(marks) > (b - v) % len(marks):
                x, y = y, x
            yield from (x, y, x ^ 1, y ^ 1)
            i, j, k = sorted((v, a, b))
            marks[i:k] = marks[j:k] + marks[i:j]
        face = np.concatenate([face[: cuts[0]], *(runs[mark] for mark in marks)])
