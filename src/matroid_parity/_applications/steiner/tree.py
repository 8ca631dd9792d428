"""From a user's graph to a Steiner tree, by way of a cheapest hypertree on the terminals."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ..._control import Control, Progress
from ..._model.weights import as_weight, integer_weights, plain_weight, weight_type
from ..graph import Edge, EdgeWeight, Graph, Node, name_some
from ..lines import NO_ROW, Lines, ones
from ..result import Number, Result
from .improve import improve
from .network import Link, Network, adjacency, nodes_of, total_length
from .triples import Triples, terminal_forest, useful_triples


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
    progress: Callable[[Progress], object] | None = None,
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
    graph = Graph(G, weight)
    graph.refuse_negative_lengths()
    required = graph.numbers(terminals, "terminal")
    lengths, denominator = integer_weights(tuple(graph.weights.exact))
    kind = weight_type(plain_weight(given, "weight") for given in graph.weights.given)
    network = Network(len(graph.nodes), graph.ends(), lengths, control)

    pairs: list[Link] = []
    triples = Triples.none(network)
    if len(required) > 1:
        nearest = network.regions(required, network.beyond)
        pairs = terminal_forest(network, nearest)
        if len(pairs) == len(required) - 1:
            triples = useful_triples(network, nearest, pairs)

    lines, pair_of_line = _hypertree_lines(required, pairs, triples, denominator)
    result = lines.cheapest_base(control, lambda: _disconnection(graph, required, pairs))
    chosen_pairs = [pairs[pair_of_line[line]] for line in result.solution.lines if line in pair_of_line]
    chosen_triples = [line for line in result.solution.lines if line < len(triples.costs)]
    hypertree = total_length(chosen_pairs) + sum(triples.costs[chosen_triples].tolist())

    legs = [(int(triples.centres[t]), end) for t in chosen_triples for end in triples.terminals[t].tolist()]
    decoded = _tree_of_paths(network, set(required), legs + [pair[1:] for pair in chosen_pairs])
    best = improve(network, set(required), decoded)
    bound = _lower_bound(
        len(required), pairs, hypertree, everything_is_required=len(required) == network.size
    )
    if chosen_triples and total_length(best) > bound:
        # The classical 2-approximation is a second start, and sometimes ends lighter.
        classical = _tree_of_paths(network, set(required), [pair[1:] for pair in pairs])
        best = min(best, improve(network, set(required), classical), key=total_length)

    def in_users_type(length: int) -> Number:
        return as_weight(Fraction(length, denominator), kind)

    return SteinerTree(
        result.problem,
        result.solution,
        edges=tuple(graph.edges[edge] for edge in sorted(map(network.edge_number, best))),
        weight=in_users_type(total_length(best)),
        hypertree_weight=in_users_type(hypertree),
        decoded_weight=in_users_type(total_length(decoded)),
        lower_bound=in_users_type(bound),
    )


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
    corners = rows(triples.terminals)
    lines.add_many(corners[:, [0, 1]], corners[:, [0, 2]], unscaled(triples.costs.tolist()))
    vectors = [ones(*ends) for ends in rows([pair[1:] for pair in pairs]).tolist()]
    return lines, lines.singles(vectors, unscaled([pair[0] for pair in pairs]))


def _tree_of_paths(network: Network, terminals: set[int], ends: list[tuple[int, int]]) -> list[Link]:
    """A tree that is no heavier than the shortest paths between `ends`, which join the terminals."""
    nodes: set[int] = set()
    for done, (start, end) in enumerate(ends):
        network.control.report("decoding", done, len(ends))
        path = network.path([start], [end], network.beyond)
        assert path is not None
        nodes |= nodes_of(path)
    return network.tree_on(nodes, terminals)


def _lower_bound(terminals: int, pairs: list[Link], hypertree: int, *, everything_is_required: bool) -> int:
    """No Steiner tree is lighter than this. Lengths are integers, so fractions are rounded up."""
    if terminals <= 3 or everything_is_required:
        return hypertree
    # A walk around the best tree has twice its length, and is a tour of the terminals. Without its longest
    # step, which is no shorter than the longest of the pairs, the tour is a spanning tree of them.
    tour = total_length(pairs) + pairs[-1][0]
    return max(-(-3 * hypertree // 5), -(-tour // 2))


def _disconnection(graph: Graph, terminals: list[int], pairs: list[Link]) -> str:
    neighbours = adjacency(pairs)
    reached = {terminals[0]}
    stack = [terminals[0]]
    while stack:
        fresh = neighbours.get(stack.pop(), {}).keys() - reached
        reached |= fresh
        stack += fresh
    apart = [graph.nodes[terminal] for terminal in terminals if terminal not in reached]
    return (
        f"the terminals are not connected: no path leads from {name_some([graph.nodes[terminals[0]]])} "
        f"to {name_some(apart)}"
    )
