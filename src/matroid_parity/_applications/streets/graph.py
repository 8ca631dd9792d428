"""One edge for each street, from a map that holds a two-way street as two arcs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ..._base.collector import collector_paused
from ..._errors import InvalidInput
from ..._model.numbers import describe
from ..._model.weights import plain_weight
from ..shared.arguments import check_flag, warn_caller
from .shapes import Shape, is_blank, position_of, shape_of
from .tags import flag, name_of, restored, ways_of

# Lengths of one street, summed in either order or rounded to millimetres. This only tells arcs apart.
_SAME_LENGTH = 1e-6
_MILLIMETRE = 0.0011


class Arc(NamedTuple):
    tail: Hashable
    head: Hashable
    key: Hashable  # or None
    attributes: dict[Any, Any]  # its own copy, with a "weight"


@collector_paused()
def street_graph(G: Any, *, undirected: bool = False) -> Any:
    """A networkx `MultiGraph` with one edge for each street of an OSMnx graph, and its length as "weight".

    `G` comes from OSMnx, or from any reader of the GraphML that it saves. The two arcs of a two-way street
    become one edge, with the attributes of the shorter. Parallel streets and loops are kept. Lists, numbers
    and truth values that were saved as text are restored, and nodes get a "pos".

    A one-way street becomes an edge too, with "oneway" true, and a tour may walk it the wrong way. A warning
    says so, unless `undirected` says that this is meant.

    >>> import networkx as nx
    >>> arcs = nx.MultiDiGraph([("a", "b", {"length": "80.5"}), ("b", "a", {"length": "80.5"})])
    >>> list(street_graph(arcs).edges(data="weight"))
    [('a', 'b', 80.5)]
    """
    import networkx as nx

    if not isinstance(G, nx.Graph):
        raise InvalidInput(f"expected a networkx graph, not {type(G).__name__}")
    check_flag(undirected, "undirected")
    streets = list(_arcs(G))
    if G.is_directed():
        streets = one_for_each_street(streets, directed=True)
    if (doubt := one_way_streets(streets)) and not undirected:
        warn_caller(f"{doubt}, but a tour may walk them both ways; pass undirected=True if that is meant")
    graph = nx.MultiGraph()
    graph.graph.update(G.graph)
    return map_of(graph, G.nodes(data=True), streets)


def _arcs(G: Any) -> Iterator[Arc]:
    for tail, head, *key, given in G.edges(keys=True, data=True) if G.is_multigraph() else G.edges(data=True):
        attributes = restored(given)
        length = attributes.get("length", attributes.get("weight"))
        if type(length) is not float or not math.isfinite(length):
            where = f"edge {describe((tail, head, *key))}"
            if is_blank(length):
                raise InvalidInput(f"{where} has no length")
            length = plain_weight(length, where)
        attributes["weight"] = length
        yield Arc(tail, head, key[0] if key else None, attributes)


def one_for_each_street(arcs: list[Arc], *, directed: bool) -> list[Arc]:
    """One arc of each two that are a street's directions, and all others, in their order.

    If they are `directed`, an arc that is left alone is one-way. Otherwise they are the rows of a table,
    which may list a street once or twice.
    """
    numbers: dict[Hashable, int] = {}
    bundles = defaultdict(list)  # of arcs that may be two-way, between the same ends, on the same ways
    for place, (tail, head, _, attributes) in enumerate(arcs):
        if not flag(attributes, "oneway", (tail, head)):
            u, v = numbers.setdefault(tail, len(numbers)), numbers.setdefault(head, len(numbers))
            bundles[(u, v) if u < v else (v, u), ways_of(attributes)].append(place)
    kept: list[Arc | None] = list(arcs)
    paired, unequal = bytearray(len(arcs)), []
    for bundle in bundles.values():
        for shorter, longer in _opposites(arcs, bundle, directed):
            one, other = arcs[shorter], arcs[longer]
            if flag(other.attributes, "required", other[:2]):
                one.attributes["required"] = True
            if not _as_long(one, other):
                unequal.append(one)
            # The first of the two gives its place and its key, so that rounding changes neither.
            first, second = sorted((shorter, longer))
            kept[first], kept[second], paired[first] = one._replace(key=arcs[first].key), None, True
    for arc, has_opposite in zip(kept, paired, strict=True):
        if directed and arc is not None and not has_opposite and arc.tail != arc.head:
            arc.attributes["oneway"] = True
    if unequal:
        warn_caller(
            f"{len(unequal):,} of the streets, such as {_named(unequal[0])}, are longer in one direction "
            "than in the other; each counts as its shorter direction"
        )
    return [arc for arc in kept if arc is not None]


def _opposites(arcs: list[Arc], bundle: list[int], directed: bool) -> Iterator[tuple[int, int]]:
    """Pairs of places, the shorter arc first: of one shape and length, and then any that say "two-way"."""
    bundle.sort(key=lambda place: arcs[place].attributes["weight"])
    start = arcs[bundle[0]].tail
    waiting: dict[tuple[Hashable, Shape], list[int]] = defaultdict(list)  # by tail and shape
    for place in bundle:
        arc = arcs[place]
        shape = shape_of(arc.attributes)
        mates = waiting[arc.head, shape[::-1]] or waiting[arc.head, shape]
        if mates and _as_long(arcs[mates[-1]], arc):
            yield mates.pop(), place
        else:
            waiting[arc.tail, shape].append(place)
    if not directed or not any(waiting.values()):
        return
    alone = {place for places in waiting.values() for place in places}
    rest = [p for p in bundle if p in alone and flag(arcs[p].attributes, "oneway", arcs[p][:2]) is False]
    if start == arcs[bundle[0]].head:  # either direction of a loop is a whole street, unless the map says so
        back = {place for place in rest if arcs[place].attributes.get("reversed") is True}
    else:
        back = {place for place in rest if arcs[place].tail != start}
    for pair in zip([p for p in rest if p not in back], [p for p in rest if p in back], strict=False):
        shorter, longer = sorted(pair, key=lambda place: arcs[place].attributes["weight"])
        yield shorter, longer


def _as_long(one: Arc, other: Arc) -> bool:
    a, b = one.attributes["weight"], other.attributes["weight"]
    if a == b:
        return True
    try:
        return math.isclose(a, b, rel_tol=_SAME_LENGTH, abs_tol=_MILLIMETRE * (min(a, b) >= 1))
    except OverflowError:
        return False


def one_way_streets(streets: list[Arc]) -> str | None:
    """Says how many there are, if any."""
    found = [arc for arc in streets if flag(arc.attributes, "oneway", arc[:2])]
    if not found:
        return None
    some = "1 street is" if len(found) == 1 else f"{len(found):,} streets are"
    return f"{some} one-way (oneway), {'such as' if found[1:] else 'namely'} {_named(found[0])}"


def _named(arc: Arc) -> str:
    name = name_of(arc.attributes)
    return f"{describe(name) if name else 'that'} from {describe(arc.tail)} to {describe(arc.head)}"


def map_of(graph: Any, nodes: Iterable[tuple[Hashable, Mapping[Any, Any]]], streets: list[Arc]) -> Any:
    """Fill an empty graph. A street keeps its key, unless another between its ends has taken that."""
    graph.add_nodes_from((node, _placed(restored(given))) for node, given in nodes)
    later = []
    for tail, head, key, attributes in streets:
        if key is None or graph.has_edge(tail, head, key):
            later.append((tail, head, attributes))
        else:
            graph.add_edge(tail, head, key)
            graph.get_edge_data(tail, head, key).update(attributes)
    graph.add_edges_from(later)
    return graph


def _placed(attributes: dict[Any, Any]) -> dict[Any, Any]:
    if "pos" not in attributes and (position := position_of(attributes)) is not None:
        attributes["pos"] = position
    return attributes
