"""The cographic matroid of a graph over GF(2): edges are independent if deleting them cuts nothing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..._base.control import Control
from ..._base.limits import MAX_CYCLE_ENTRIES
from ..._errors import InvalidInput
from .forests import Ends, breadth_first_forest, incident_edges


class CycleSpace(NamedTuple):
    """A row for each fundamental cycle of a spanning forest. An edge has a 1 in the cycles through it."""

    rows: int
    vectors: list[dict[int, int]]  # by edge
    useful: list[list[int]]  # by node: one of its edges for each distinct non-zero vector


def cycle_space(count: int, edges: Sequence[Ends], control: Control) -> CycleSpace:
    incident = incident_edges(count, edges)
    depth, parent, parent_edge = breadth_first_forest(edges, incident)  # shallow, so the cycles are short
    in_forest = set(parent_edge)
    chords = [edge for edge in range(len(edges)) if edge not in in_forest]
    vectors: list[dict[int, int]] = [{} for _ in edges]
    entries = 0
    for row, chord in enumerate(chords):
        control.check()
        vectors[chord][row] = 1
        u, v = edges[chord]
        while u != v:
            if depth[u] < depth[v]:
                u, v = v, u
            vectors[parent_edge[u]][row] = 1
            u = parent[u]
            entries += 1
        if entries > MAX_CYCLE_ENTRIES:
            raise InvalidInput(
                f"the fundamental cycles of the graph have more than {MAX_CYCLE_ENTRIES:,} edges in all, "
                "which is the limit"
            )
    useful = [list({tuple(vectors[e]): e for e in around if vectors[e]}.values()) for around in incident]
    return CycleSpace(len(chords), vectors, useful)
