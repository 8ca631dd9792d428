"""From a user's graph to a Steiner tree, by way of a cheapest hypertree on the terminals."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..._base.control import Control
from ..._certificate.solution import Solution
from ..._model.weights import as_weight
from ..shared.arguments import name_some
from ..shared.checks import demand, demand_weight, edge_numbers, is_forest
from ..shared.forests import Components
from ..shared.graph import Edge, EdgeWeight, Graph, Node
from ..shared.lines import NO_ROW, Lines, ones
from ..shared.question import Posed, Question
from ..shared.result import Number, OnProgress, Result
from .ascent import dual_ascent
from .improve import improve
from .network import Link, Network, total_length
from .triples import Triples, terminal_forest, useful_triples

_Star = tuple[int, list[int], int]  # a centre, the terminals that shortest paths join it to, and their cost


@dataclass(frozen=True)
class SteinerTree(Result):
    """A tree that joins the terminals, with `lower_bound <= optimum <= weight`.

    `hypertree_weight` is the least cost of joining the terminals by pieces that each hold two or three of
    them. It is at most 5/3 of the optimum, and it is what `solution` proves. `decoded_weight` is the weight
    of the tree made from those pieces, before local search: `weight <= decoded_weight <= hypertree_weight`.
    """

    edges: tuple[Edge, ...]
    weight: Number
    hypertree_weight: Number
    decoded_weight: Number
    lower_bound: Number


def steiner_tree(
    G: Any,
    terminals: Iterable[Node],
    weight: EdgeWeight = "weight",
    *,
    time_limit: float | None = None,
    progress: OnProgress = None,
) -> SteinerTree:
    """A tree in `G` that joins `terminals` and weighs at most 5/3 of the lightest such tree.

    This is the method of Prömel and Steger, followed by local search. With up to three terminals the tree
    is a lightest one, and with fewer than two it has no edges.

    `G` is an undirected networkx graph or multigraph. `weight` names the edge attribute that holds the
    lengths; a missing length is 1. Raises `Infeasible` if the terminals are not in one component, and
    `InvalidInput` for a negative length or an unknown terminal.

    >>> import networkx as nx
    >>> tree = steiner_tree(nx.star_graph(4), [1, 2, 3])
    >>> tree.edges, tree.weight
    (((0, 1), (0, 2), (0, 3)), 3)
    """
    control = Control(time_limit, progress)
    return SteinerQuestion(G, terminals, weight).solve(control)


class SteinerQuestion(Question[SteinerTree]):
    def __init__(self, G: Any, terminals: Any, weight: EdgeWeight = "weight") -> None:
        self.graph = Graph(G, weight)
        self.graph.refuse_negative_lengths()
        self.terminals = self.graph.numbers(terminals, "terminal")

    def pose(self, control: Control) -> Posed:
        lengths, denominator = self.graph.weights.scaled().tolist(), self.graph.weights.denominator
        network = Network(len(self.graph.nodes), self.graph.ends(), lengths, control)
        pairs, triples = _pieces(network, self.terminals)
        lines, pair_of_line = _hypertree_lines(self.terminals, pairs, triples, denominator)
        return lines.cheapest_base((network, denominator, pairs, triples, pair_of_line))

    def decode(self, posed: Posed, solution: Solution, control: Control) -> SteinerTree:
        graph, required = self.graph, self.terminals
        network, denominator, pairs, triples, pair_of_line = posed.meaning
        chosen = np.array(solution.lines, np.int64)
        ends, centres, costs = (part.tolist() for part in triples.take(chosen[chosen < len(triples.costs)]))
        stars = list(zip(centres, ends, costs, strict=True))
        stars += _as_stars(pairs[pair_of_line[line]] for line in solution.lines if line in pair_of_line)
        hypertree = sum(cost for _, _, cost in stars)
        decoded = _tree_of_stars(network, required, stars)

        if len(required) <= 3:  # a lightest tree is itself a hypertree
            best, bound = decoded, hypertree
        else:
            best, bound = _best_tree_and_bound(network, required, pairs, decoded)
            bound = max(bound, -(-3 * hypertree // 5))  # rounded up, as the lengths are integers

        kind = graph.weights.kind

        def in_users_type(length: int) -> Number:
            return as_weight(Fraction(length, denominator), kind)

        edges = sorted(map(network.edge_number, best))
        return SteinerTree(
            posed.problem,
            solution,
            edges=graph.named_edges(edges),
            weight=graph.weights.total(edges),
            hypertree_weight=in_users_type(hypertree),
            decoded_weight=in_users_type(total_length(decoded)),
            lower_bound=in_users_type(bound),
        )

    def check(self, result: SteinerTree, optimum: Fraction, control: Control) -> None:
        edges = edge_numbers(self.graph, result.edges)
        nodes = {*self.terminals, *(self.graph.index[node] for edge in result.edges for node in edge[:2])}
        demand(is_forest(edge[:2] for edge in result.edges), "the tree holds a cycle")
        demand(len(edges) >= len(nodes) - 1, "the tree does not join the terminals")
        length = Fraction(sum(self.graph.weights.exact[edge] for edge in edges))
        demand(length <= optimum, "the tree is heavier than the proved hypertree")
        demand_weight(result.weight, self.graph.weights, edges, length)

    def obstacle(self) -> str:
        components = Components(len(self.graph.nodes), self.graph.ends())
        (first, *others), nodes = self.terminals, self.graph.nodes
        apart = [nodes[other] for other in others if components.find(other) != components.find(first)]
        return (
            f"the terminals are not connected: no path leads from {name_some([nodes[first]])} "
            f"to {name_some(apart)}"
        )


def _pieces(network: Network, terminals: list[int]) -> tuple[list[Link], Triples]:
    """The pairs and triples to choose from. If the terminals are apart, the pairs alone show it."""
    if len(terminals) < 2:
        return [], Triples.none(network)
    nearest = network.regions(terminals)
    pairs = terminal_forest(network, nearest)
    connected = len(pairs) == len(terminals) - 1
    return pairs, useful_triples(network, nearest, pairs) if connected else Triples.none(network)


def _hypertree_lines(
    terminals: list[int], pairs: list[Link], triples: Triples, denominator: int
) -> tuple[Lines, dict[int, int]]:
    """Over GF(2), with a row for each terminal but the first. The triples come first, then the pairs."""

    def rows(nodes: Any) -> Any:
        places = np.searchsorted(terminals, nodes)
        return np.where(places == 0, NO_ROW, places - 1)

    def unscaled(lengths: list[int]) -> list[Any]:
        return lengths if denominator == 1 else [Fraction(length, denominator) for length in lengths]

    lines = Lines(max(0, len(terminals) - 1))
    # Any corner of a triple could be the one in both columns. With the terminal nearest to the centre, the
    # engine is several times faster where triples abound.
    corners = rows(triples.terminals)
    lines.add_many(corners[:, [0, 1]], corners[:, [0, 2]], unscaled(triples.costs.tolist()))
    vectors = [ones(*ends) for ends in rows([pair[1:] for pair in pairs]).tolist()]
    return lines, lines.singles(vectors, unscaled([pair[0] for pair in pairs]))


def _as_stars(pairs: Iterable[Link]) -> list[_Star]:
    return [(u, [v], length) for length, u, v in pairs]


def _tree_of_stars(network: Network, terminals: list[int], stars: list[_Star]) -> list[Link]:
    """A tree that is no heavier than `stars`, which join the terminals."""
    nodes: set[int] = set()
    for done, star in enumerate(stars):
        network.control.report("decoding", done, len(stars))
        nodes |= network.nodes_between(*star)
    return network.tree_on(nodes, set(terminals))


def _best_tree_and_bound(
    network: Network, terminals: list[int], pairs: list[Link], decoded: list[Link]
) -> tuple[list[Link], int]:
    """Local search from `decoded` and from two other trees, until one of them meets the bound."""
    bound, tight = dual_ascent(network, terminals)
    starts = [decoded, _tree_of_stars(network, terminals, _as_stars(pairs))]  # the usual 2-approximation
    if tight.issuperset(terminals):
        starts.append(network.tree_on(tight, set(terminals)))
    starts.sort(key=total_length)
    best = starts[0]
    for number, start in enumerate(starts):
        if total_length(best) > bound and start not in starts[:number]:
            best = min(best, improve(network, set(terminals), start), key=total_length)
    return best, bound
