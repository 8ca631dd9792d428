"""Shortest vertex-disjoint admissible paths: the reduction behind every kind of path.

An inner node has two rows and a terminal has one. Each link carries an invertible 2×2 matrix, and each
terminal a direction f, which is a row vector. A path from s to t over links with matrices M1, ..., Mr is
admissible if f_t Mr ... M1 is no multiple of f_s.

A link is a line, and each inner node has an idle line that fills its two rows. In an independent set, a
component with n inner nodes has at most n lines, unless it is a tree with exactly two terminals and an
admissible path between them: then it has n + 1. So k paths take as many lines as inner nodes, plus k.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._model.entries import exact_array
from ..._model.integers import Array
from ..._model.problem import Problem
from ..._model.sparse import starts_of
from ..shared.forests import Components
from ..shared.lines import NO_ROW, Exact, Lines
from .groups import Matrix, Row

IDENTITY: Matrix = ((1, 0), (0, 1))


class Links(NamedTuple):
    """A graph on the nodes 0..size-1, with no loops."""

    size: int
    ends: Array  # by link: its tail and its head
    lengths: Sequence[Exact]
    # Of the links that do not carry the identity. Into a terminal, the first row is its direction times that.
    matrices: Mapping[int, Matrix] = {}


class Piece(NamedTuple):
    """A tree of links that holds two terminals. Links off the path between them have length 0."""

    start: int
    end: int
    links: list[int]


def packing_problem(
    links: Links, directions: Mapping[int, Row], field: Any, k: int | None, control: Control
) -> tuple[Problem, Objective]:
    """Ask for the shortest `k` paths, or as many as possible.

    The terminals are the keys of `directions`. Link i is line i.
    """
    control.report("reduction", 0, len(links.ends))
    blocks = [IDENTITY, *((row, (0, 0)) for row in directions.values()), *links.matrices.values()]
    entries = exact_array([entry for block in blocks for row in block for entry in row]).reshape(-1, 2, 2)
    own_block = np.zeros(links.size, dtype=np.int64)
    own_block[list(directions)] = 1 + np.arange(len(directions))
    block_at = own_block[links.ends]
    block_at[list(links.matrices), 1] = np.arange(1 + len(directions), len(blocks))

    inner = own_block == 0
    starts = starts_of(1 + inner)
    rows = np.column_stack([starts[:-1], np.where(inner, starts[:-1] + 1, NO_ROW)])
    lines = Lines(int(starts[-1]), field)
    sides = [lines.sums(rows[links.ends], entries[block_at, :, side]) for side in (0, 1)]
    lines.add(np.column_stack(sides), links.lengths)
    idle = lines.add_many(*rows[inner].T)

    objective = Objective(size="max" if k is None else len(idle) + min(k, len(directions) + 1))
    return lines.problem(), objective


def pieces_of(links: Links, terminals: Iterable[int], solution: Solution) -> list[Piece]:
    chosen = [line for line in solution.lines if line < len(links.ends)]
    joined = links.ends[chosen].tolist()
    components = Components(links.size, joined)
    ends: dict[int, list[int]] = {}
    for terminal in sorted(terminals):
        ends.setdefault(components.find(terminal), []).append(terminal)
    pieces = {root: Piece(pair[0], pair[1], []) for root, pair in ends.items() if len(pair) == 2}
    for link, (tail, _) in zip(chosen, joined, strict=True):
        if piece := pieces.get(components.find(tail)):
            piece.links.append(link)
    return list(pieces.values())
