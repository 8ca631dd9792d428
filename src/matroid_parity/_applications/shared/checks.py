"""What the checks of results are written in. No decoder uses any of it."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._errors import InvalidCertificate
from ..._model.numbers import describe, exact_value, is_integer
from ..._model.weights import Weights, exact_weight

if TYPE_CHECKING:
    from .graph import Graph


def demand(condition: object, failure: str) -> None:
    if not condition:
        raise InvalidCertificate(f"result: {failure}")


def distinct(items: Iterable[Hashable]) -> bool:
    listed = list(items)
    return len(set(listed)) == len(listed)


def count_cycles(edges: Iterable[Sequence[int]]) -> int:
    """How many edges close a cycle with those before them. A loop does, and so does a parallel edge."""
    above: dict[int, int] = {}

    def root(node: int) -> int:
        while node in above:
            above[node] = above.get(above[node], above[node])
            node = above[node]
        return node

    cycles = 0
    for u, v in edges:
        u, v = root(u), root(v)
        if u == v:
            cycles += 1
        else:
            above[u] = v
    return cycles


def is_forest(edges: Iterable[Sequence[int]]) -> bool:
    return not count_cycles(edges)


def chosen_numbers(numbers: Collection[Any], count: int, thing: str) -> list[int]:
    """The numbers that a result gives, of distinct things among `count`."""
    for number in numbers:
        if not (is_integer(number) and 0 <= number < count):
            raise InvalidCertificate(f"result: there is no {thing} {describe(number)}")
    demand(distinct(numbers), f"a {thing} is chosen twice")
    return list(map(int, numbers))


def chosen_nodes(graph: Graph, nodes: Iterable[Any]) -> list[int]:
    """The numbers of the distinct nodes that a result names."""
    numbers = [graph.number(node, "its member") for node in nodes]
    demand(distinct(numbers), "a node is listed twice")
    return numbers


def edge_numbers(graph: Graph, edges: Collection[Any]) -> list[int]:
    """The numbers of the edges that a result names, either way round if the graph is undirected."""
    ends = [graph.number(node, "the end") for edge in edges for node in (edge[0], edge[1])]
    u, v = np.array(ends, np.int64).reshape(-1, 2).T
    count = np.int64(len(graph.nodes))
    wanted = np.concatenate((u * count + v, v * count + u))
    near = np.flatnonzero(np.isin(graph.tails * count + graph.heads, wanted)).tolist()  # name only these
    number_of = dict(zip(graph.named_edges(near), near, strict=True))
    if not graph.directed:
        number_of |= {(v, u, *key): number for (u, v, *key), number in number_of.items()}
    try:
        return [number_of[tuple(edge)] for edge in edges]
    except KeyError as error:
        raise InvalidCertificate(f"result: {describe(error.args[0])} is not an edge of the graph") from None


def exact_total(weights: Weights, chosen: Sequence[int]) -> Fraction:
    values = weights.array[np.array(chosen, np.int64)].tolist()
    return Fraction(sum(values if weights.kind is int else map(exact_value, values)))


def demand_weight(claimed: object, weights: Weights, chosen: Sequence[int], optimum: Fraction) -> None:
    """The `chosen` things weigh exactly `optimum`, and `claimed` is that total in the user's type."""
    demand(exact_total(weights, chosen) == optimum, "what it chooses does not weigh the proved optimum")
    demand(
        exact_weight(claimed, "weight") == exact_value(weights.total(chosen)),
        "its weight is not the total of what it chooses",
    )
