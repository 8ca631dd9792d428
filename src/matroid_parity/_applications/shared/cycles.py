"""The cographic matroid of a graph over GF(2): edges are independent if deleting them cuts nothing."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..._base.columns import Columns
from ..._base.control import Control
from ..._base.limits import MAX_CYCLE_ENTRIES
from ..._errors import InvalidInput
from ..._model.sparse import starts_of
from .forests import Ends, breadth_first_forest, incident_edges


class CycleSpace(NamedTuple):
    """A row for each fundamental cycle of a spanning forest. An edge has a 1 in the cycles through it."""

    vectors: Columns  # by edge
    useful: list[list[int]]  # by node: one of its edges for each distinct non-zero vector


def cycle_space(count: int, edges: Sequence[Ends], control: Control) -> CycleSpace:
    incident = incident_edges(count, edges)
    depth, parent, parent_edge = breadth_first_forest(edges, incident)  # shallow, so the cycles are short
    in_forest = set(parent_edge)
    chords = [edge for edge in range(len(edges)) if edge not in in_forest]
    cycles: list[tuple[int, ...]] = [()] * len(edges)
    leaving: list[set[int]] = [set() for _ in range(count)]  # the chords with just one end in each subtree
    for row, chord in enumerate(chords):
        cycles[chord] = (row,)
        for end in edges[chord]:
            leaving[end] ^= {row}
    entries = 0
    for node in sorted(range(count), key=depth.__getitem__, reverse=True):
        control.check()
        if rows := leaving[node]:  # none leaves a whole tree
            cycles[parent_edge[node]] = tuple(sorted(rows))
            entries += len(rows)
            leaving[parent[node]] ^= rows
            rows.clear()
        if entries > MAX_CYCLE_ENTRIES:
            raise InvalidInput(
                f"the fundamental cycles of the graph have more than {MAX_CYCLE_ENTRIES:,} edges in all, "
                "which is the limit"
            )
    useful = [list({cycles[e]: e for e in around if cycles[e]}.values()) for around in incident]
    starts = starts_of(np.fromiter(map(len, cycles), np.int64))
    indices = np.fromiter(chain.from_iterable(cycles), np.int32, starts[-1])
    return CycleSpace(Columns(len(chords), starts, indices, np.ones(len(indices), np.int8)), useful)
