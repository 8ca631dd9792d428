"""Tells a user why streets make no single walk, and what would mend that. No proof rests on it."""

from __future__ import annotations

import numpy as np

from ..._model.integers import Array
from ..._model.numbers import describe
from ..shared.forests import cheapest_forest
from ..shared.graph import Graph

_NAMED_PIECES = 6
_NAMED_EDGES = 30


def describe_pieces(graph: Graph, tails: Array, roots: Array, source: int) -> str:
    """The piece of the source, and then the largest others. `tails` has an end of each required edge."""
    sizes = np.bincount(roots[tails], minlength=len(roots))
    others = [root for root in np.flatnonzero(sizes).tolist() if root != roots[source]]
    others.sort(key=lambda root: -sizes[root])

    def piece(node: int) -> str:
        size = sizes[roots[node]]
        return f"{size:,} required edge{'s' * int(size != 1)} at {graph.node_name(node)}"

    named = [f"{piece(source)} (the source)", *map(piece, others[: _NAMED_PIECES - 1])]
    rest = [f"and {len(others) + 1 - len(named):,} more"] * (len(others) >= len(named))
    return f"{len(others) + 1:,} pieces: {'; '.join(named + rest)}"


def describe_gaps(graph: Graph, served: Array, roots: Array, source: int) -> str:
    """`roots` gives the components of the `served` edges, all of which the source can reach."""
    connected = (roots[served] == roots[served[0, 0]]).all()
    fault = "do not touch the source" if connected else "are not connected"
    links = _links(graph, np.unique(np.append(served, source)), roots)
    names = ", ".join(map(describe, graph.named_edges(links[:_NAMED_EDGES])))
    rest = f" and {len(links) - _NAMED_EDGES:,} more" * (len(links) > _NAMED_EDGES)
    other_way = f"start at {graph.node_name(int(served[0, 0]))}" if connected else "walk one piece at a time"
    return (
        f"the required edges {fault}, which makes the problem NP-hard. There are "
        f"{describe_pieces(graph, served[:, 0], roots, source)}. "
        f"To join them, also require {names}{rest}; or {other_way}"
    )


def _links(graph: Graph, members: Array, roots: Array) -> list[int]:
    """The edges of short paths that join the pieces of these nodes.

    Each node goes to its nearest piece, and a lightest tree is made of the edges between those regions.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    count, scaled = len(graph.nodes), graph.weights.scaled()
    lengths = 1.0 + (scaled >> max(0, int(scaled.max()).bit_length() - 40)).astype(float)
    low, high = np.sort(graph.end_array().astype(np.int64)).T
    by_length = np.argsort(lengths, kind="stable")
    codes, firsts = np.unique((low * count + high)[by_length], return_index=True)
    edges = by_length[firsts]  # the shortest of each bundle of parallel ones
    low, high, lengths = low[edges], high[edges], lengths[edges]
    matrix = csr_array((lengths, (low.astype(np.int32), high.astype(np.int32))), shape=(count, count))
    distances, previous, nearest = dijkstra(
        matrix, directed=False, indices=members, return_predecessors=True, min_only=True
    )
    regions = np.where(nearest < 0, -1, roots[np.maximum(nearest, 0)])
    between = np.flatnonzero(regions[low] != regions[high])
    pairs = list(zip(regions[low[between]].tolist(), regions[high[between]].tolist(), strict=True))
    spans = (distances[low] + lengths + distances[high])[between].tolist()
    links = []
    for bridge in between[cheapest_forest(count, pairs, spans)].tolist():
        links.append(int(edges[bridge]))
        for end in (low[bridge], high[bridge]):
            node = int(end)
            while (before := int(previous[node])) >= 0:
                links.append(int(edges[codes.searchsorted(min(node, before) * count + max(node, before))]))
                previous[node], node = -1, before  # no edge is listed twice
    return links
