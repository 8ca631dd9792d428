"""What the checks of results are written in. No decoder uses any of it."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Sequence
from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, Context, Decimal, localcontext
from fractions import Fraction
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._errors import InvalidCertificate
from ..._model.integers import Array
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
    try:
        u, v = (
            np.fromiter(map(graph.index.__getitem__, map(itemgetter(end), edges)), np.int64) for end in (0, 1)
        )
    except (KeyError, TypeError):
        u, v = np.array([[graph.number(edge[end], "the end") for edge in edges] for end in (0, 1)])
    wanted, given = _pair_keys(graph, u, v), _pair_keys(graph, graph.tails, graph.heads)
    residues = np.zeros(16 * len(wanted) + 1, dtype=bool)  # a sieve, which spares sorting all the edges
    residues[wanted % len(residues)] = True
    near = np.flatnonzero(residues[given % len(residues)])
    if len(near) and graph._keys is None and set(map(len, edges)) == {2}:
        near = near[np.argsort(given[near], kind="stable")]
        found = near[np.searchsorted(given[near], wanted, side="right") - 1]
        if np.array_equal(given[found], wanted):
            numbers: list[int] = found.tolist()
            return numbers
    number_of = dict(zip(graph.named_edges(near.tolist()), near.tolist(), strict=True))
    if not graph.directed:
        number_of |= {(v, u, *key): number for (u, v, *key), number in number_of.items()}
    try:
        return [number_of[tuple(edge)] for edge in edges]
    except KeyError as error:
        raise InvalidCertificate(f"result: {describe(error.args[0])} is not an edge of the graph") from None


def _pair_keys(graph: Graph, tails: Array, heads: Array) -> Array:
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    return tails * np.int64(len(graph.nodes)) + heads


def exact_total(weights: Weights, chosen: Sequence[int]) -> Fraction:
    values = weights.array[np.array(chosen, np.int64)]
    if weights.kind is int:
        return Fraction(sum(values.tolist()))
    if values.dtype.kind == "f":
        return _total_of_doubles(values.astype(float))
    if set(map(type, values)) <= {Decimal, int}:
        return _decimal_total(values)
    return Fraction(sum(map(exact_value, values.tolist())))


def _total_of_doubles(doubles: Array) -> Fraction:
    """No two decimals of 15 digits round to one double. So a double prints as any such that rounds to it."""
    places = 15 - len(str(int(abs(doubles).max(initial=0))))
    if places < 0:
        return _decimal_total(map(repr, doubles.tolist()))
    digits = np.rint(doubles * 10**places)
    short = digits / 10**places == doubles  # both terms are exact, and the quotient is rounded once
    total = Fraction(sum(digits[short].astype(np.int64).tolist()), 10**places)
    return total + _decimal_total(map(repr, doubles[~short].tolist()))


def _decimal_total(values: Iterable[Any]) -> Fraction:
    with localcontext(Context(prec=MAX_PREC, Emin=MIN_EMIN, Emax=MAX_EMAX)):
        return Fraction(sum(map(Decimal, values)))


def demand_weight(claimed: object, weights: Weights, chosen: Sequence[int], optimum: Fraction) -> None:
    """The `chosen` things weigh exactly `optimum`, and `claimed` is that total in the user's type."""
    demand(exact_total(weights, chosen) == optimum, "what it chooses does not weigh the proved optimum")
    demand(
        exact_weight(claimed, "weight") == exact_value(weights.total(chosen)),
        "its weight is not the total of what it chooses",
    )
