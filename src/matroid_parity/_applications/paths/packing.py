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

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._certificate.solution import Solution
from ..._model.problem import Problem
from ..shared.forests import Components
from ..shared.lines import Exact, Lines
from .groups import Matrix, Row

IDENTITY: Matrix = ((1, 0), (0, 1))


class Link(NamedTuple):
    tail: int
    head: int
    length: Exact
    matrix: Matrix = IDENTITY
    arrival: Row | None = None  # the head's direction times `matrix`; None if that is the direction itself


class Piece(NamedTuple):
    """A tree of links that holds two terminals. Links off the path between them have length 0."""

    start: int
    end: int
    links: list[int]


def packing_problem(
    size: int,
    links: Sequence[Link],
    directions: Mapping[int, Row],
    field: Any,
    k: int | None,
    control: Control,
) -> tuple[Problem, Objective]:
    """Ask for the shortest `k` paths, or as many as possible, among nodes 0..size-1. No link is a loop.

    The terminals are the keys of `directions`. Link i is line i.
    """
    lines = Lines(field=field)
    rows = [lines.add_rows(1 if node in directions else 2) for node in range(size)]
    inner = [own for own in rows if len(own) == 2]

    for done, link in enumerate(links):
        if done % 1024 == 0:
            control.report("reduction", done, len(links))
        leaving = [directions[link.tail]] if link.tail in directions else IDENTITY
        arriving = [link.arrival or directions[link.head]] if link.head in directions else link.matrix
        block = dict(zip([*rows[link.tail], *rows[link.head]], [*leaving, *arriving], strict=True))
        first, second = ({row: entries[side] for row, entries in block.items()} for side in (0, 1))
        lines.add(first, second, link.length)
    lines.add_many([own[0] for own in inner], [own[1] for own in inner])

    objective = Objective(size="max" if k is None else len(inner) + min(k, len(directions) + 1))
    return lines.problem(), objective


def pieces_of(size: int, links: Sequence[Link], terminals: Iterable[int], solution: Solution) -> list[Piece]:
    chosen = [line for line in solution.lines if line < len(links)]
    components = Components(size)
    for link in chosen:
        components.join(links[link].tail, links[link].head)
    ends: dict[int, list[int]] = {}
    for terminal in sorted(terminals):
        ends.setdefault(components.find(terminal), []).append(terminal)
    pieces = {root: Piece(pair[0], pair[1], []) for root, pair in ends.items() if len(pair) == 2}
    for link in chosen:
        if piece := pieces.get(components.find(links[link].tail)):
            piece.links.append(link)
    return list(pieces.values())
