"""The checks of a tree and of its lower bound. They use nothing of the search."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..._base.control import Control
from ..._model.integers import magnitude, with_room
from ..shared.checks import demand, is_forest
from ..shared.graph import Graph
from .witness import Moats


def demand_steiner_tree(graph: Graph, terminals: list[int], edges: Sequence[int], name: str) -> None:
    ends = graph.end_array()[np.array(edges, np.int64)]
    nodes, degrees = np.unique(ends, return_counts=True)
    demand(is_forest(ends.tolist()), f"{name} holds a cycle")
    demand(len(edges) >= len({*nodes.tolist(), *terminals}) - 1, f"{name} does not join the terminals")
    demand(np.isin(nodes[degrees == 1], terminals).all(), f"a leaf of {name} is no terminal")


def proved_bound(graph: Graph, terminals: list[int], moats: Moats, control: Control) -> int:
    """The scaled length that no Steiner tree can be lighter than, by these moats.

    Direct a tree away from the root. Its path to a terminal descends in that terminal's moat by at least the
    difference of their depths. No arc descends by more than its length in all moats together. So the tree
    weighs at least the sum of those differences. Depths are at least 0, and 0 outside the moat.
    """
    demand(moats.depths.min(initial=0) >= 0, "a moat has a negative depth")
    tails, heads = np.concatenate((graph.tails, graph.heads)), np.concatenate((graph.heads, graph.tails))
    by_head = np.argsort(heads)
    tails, heads = tails[by_head], heads[by_head]
    first_arc = np.searchsorted(heads, np.arange(len(graph.nodes) + 1))
    depths = with_room(moats.depths, magnitude(moats.depths) * len(terminals))
    depth, descent = np.zeros(len(graph.nodes), depths.dtype), np.zeros(len(heads), depths.dtype)
    bound = 0
    for terminal, (start, end) in zip(terminals, pairwise([0, *np.cumsum(moats.sizes)]), strict=True):
        control.check()
        nodes = moats.nodes[start:end]
        depth[nodes] = depths[start:end]
        degrees = first_arc[nodes + 1] - first_arc[nodes]
        demand(degrees.sum() <= len(heads), "a moat repeats its nodes")  # or the arcs might fill the memory
        arcs = np.arange(degrees.sum()) + (first_arc[nodes + 1] - degrees.cumsum()).repeat(degrees)
        descent[arcs] += np.maximum(depth[heads[arcs]] - depth[tails[arcs]], 0)
        bound += int(depth[terminal]) - int(depth[terminals[moats.root]])
        depth[nodes] = 0
    lengths = np.tile(graph.weights.scaled(), 2)[by_head]
    demand((descent <= lengths).all(), "the moats of the lower bound descend by more than an edge's length")
    return bound
