"""Disjoint paths whose labels do not multiply to the identity."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import Any

from ..._base.control import Control
from ..._certificate.solution import Solution
from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..shared.checks import demand, distinct
from ..shared.graph import EdgeWeight, Graph, Node
from ..shared.question import Posed
from ..shared.result import OnProgress
from .groups import Group, as_group
from .packing import Piece, packing_problem, pieces_of
from .routes import PackingQuestion, PathPacking, checked_count, proper_edges


def shortest_nonzero_paths(
    G: Any,
    terminals: Iterable[Node],
    group: Group | int,
    k: int | None = None,
    label: Hashable = "label",
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> PathPacking:
    """`k` vertex-disjoint paths of the least total length, each between two terminals and non-zero.

    A path is non-zero if the product of its labels is not the identity of `group`, which is a `Group`, or
    an integer n for Z_n. No path has a terminal inside. With `k=None` there are as many as possible.

    Paths may use an edge of `G` in either direction. In a directed graph, going against the edge inverts
    its label. In an undirected graph, every label must be its own inverse. `label` and `weight` name edge
    attributes: a missing label is the identity, and a missing length is 1.

    Raises `Infeasible` if there are fewer than `k` such paths, and `InvalidInput` for a negative length,
    an unknown terminal or a label outside the group.

    >>> import networkx as nx
    >>> G = nx.cycle_graph(5)
    >>> nx.set_edge_attributes(G, 1, "label")
    >>> shortest_nonzero_paths(G, [0, 2], 2).paths  # with an odd number of edges
    ((0, 4, 3, 2),)
    """
    control = Control(time_limit, progress)
    return NonzeroPathsQuestion(G, terminals, group, k, label, weight).solve(control)


class NonzeroPathsQuestion(PackingQuestion):
    kind = "vertex-disjoint non-zero paths between terminals"

    def __init__(
        self,
        G: Any,
        terminals: Any,
        group: Any,
        k: Any,
        label: Hashable = "label",
        weight: EdgeWeight = "weight",
    ) -> None:
        self.k = checked_count(k)
        group = as_group(group)
        self.graph = Graph(G, weight, allow_directed=True)
        self.graph.refuse_negative_lengths()
        self.terminals = self.graph.numbers(terminals, "terminal")
        self.elements = _elements(G, self.graph, group, label)
        self.group = group._without_labels()

    def pose(self, control: Control) -> Posed:
        graph = self.graph
        representation = self.group._represent(list(self.elements.values()))
        matrix_of = dict(zip(self.elements, representation.matrices, strict=True))
        directions = dict.fromkeys(self.terminals, representation.direction)

        edges, links = proper_edges(graph)
        matrices = {}
        for link, (edge, head) in enumerate(zip(edges, links.ends[:, 1].tolist(), strict=True)):
            control.check()
            if matrix := matrix_of.get(edge):
                if not graph.directed and not representation.is_own_inverse(matrix):
                    raise InvalidInput(
                        f"the label of {graph.edge_name(edge)} is not its own inverse, so it needs a "
                        "direction; pass a DiGraph or a MultiDiGraph"
                    )
                matrices[link] = (representation.turned(matrix), (0, 0)) if head in directions else matrix

        links = links._replace(matrices=matrices)
        problem, objective = packing_problem(links, directions, representation.field, self.k, control)
        return Posed(problem, objective, (links, edges))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> PathPacking:
        links, edges = posed.meaning
        pieces = pieces_of(links, self.terminals, solution)
        restored = [Piece(start, end, [edges[link] for link in used]) for start, end, used in pieces]
        return self.packing(posed, solution, restored)

    def check(self, result: PathPacking, optimum: Fraction, control: Control) -> None:
        paths = self.checked_paths(result, optimum, len(self.graph.nodes) - len(self.terminals))
        demand(distinct(node for nodes, _ in paths for node in nodes), "two paths share a node")
        for nodes, edges in paths:
            steps = [
                (self.elements[edge], bool(self.graph.tails[edge] == node))
                for node, edge in zip(nodes, edges, strict=False)
                if edge in self.elements
            ]
            demand(not self.group._is_identity(steps), "the labels of a path multiply to the identity")


def _elements(G: Any, graph: Graph, group: Group, label: Hashable) -> dict[int, Any]:
    """The group element of each edge that has a label."""
    if not isinstance(label, Hashable):
        raise InvalidInput(f"label must be the name of an edge attribute, not {describe(label)}")
    attributes = G.edges
    elements = {}
    for number, edge in enumerate(graph.edges):
        if label in attributes[edge]:
            where = f"the label of {graph.edge_name(number)}"
            elements[number] = group._element(attributes[edge][label], where)
    if graph.edges and not elements:
        raise InvalidInput(f"no edge has the attribute {describe(label)}, which should hold the labels")
    return elements
