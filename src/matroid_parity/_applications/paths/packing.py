"""Shortest vertex-disjoint admissible paths: the reduction behind every kind of path.

An inner node has two rows and a terminal has one. Each link carries an invertible 2×2 matrix, and each
terminal a direction f, which is a row vector. A path from s to t over links with matrices M1, ..., Mr is
admissible if f_t Mr ... M1 is no multiple of f_s.

A link is a line, and each inner node has an idle line that fills its two rows. In an independent set, a
component with n inner nodes has at most n lines, unless it is a tree with exactly two terminals and an
admissible path between them: then it has n + 1. So k paths take as many lines as inner nodes, plus k.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..._control import Control
from ..._errors import Infeasible
from ..._model.numbers import describe
from ..._solve import min_weight_parity_set
from ..forests import Components
from ..groups import Matrix, Row
from ..lines import Exact, Lines
from ..result import Result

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


def pack(
    size: int,
    links: Sequence[Link],
    directions: Mapping[int, Row],
    field: Any,
    k: int | None,
    control: Control,
    kind: str,
) -> tuple[Result, list[Piece]]:
    """The shortest `k` paths, or as many as possible, among nodes 0..size-1. No link is a loop.

    The terminals are the keys of `directions`. `kind` describes the paths in a message.
    """
    lines = Lines(field=field)
    rows = [lines.add_rows(1 if node in directions else 2) for node in range(size)]
    terminal_rows = [rows[terminal][0] for terminal in directions]
    inner = [own for own in rows if len(own) == 2]

    # For the most paths, each line earns more than all links together cost.
    bonus = 1 + sum(link.length for link in links) if k is None else 0
    for done, link in enumerate(links):
        if done % 1024 == 0:
            control.report("reduction", done, len(links))
        leaving = [directions[link.tail]] if link.tail in directions else IDENTITY
        arriving = [link.arrival or directions[link.head]] if link.head in directions else link.matrix
        block = dict(zip([*rows[link.tail], *rows[link.head]], [*leaving, *arriving], strict=True))
        first, second = ({row: entries[side] for row, entries in block.items()} for side in (0, 1))
        lines.add(first, second, link.length - bonus)
    lines.add_many([own[0] for own in inner], [own[1] for own in inner], [-bonus] * len(inner))

    if k is None:
        lines.slack(terminal_rows)
        result = lines.cheapest_base(control)
    else:
        try:
            result = _exactly(k, lines, terminal_rows, len(inner), control)
        except Infeasible as error:
            wanted = f"the graph has fewer than {describe(k)} {kind}" if k > 1 else f"the graph has no {kind}"
            raise Infeasible(wanted, error.certificate, error.problem) from None
    chosen = [line for line in result.solution.lines if line < len(links)]
    # Any paths beyond the k that were asked for cost nothing, and so do all the others then.
    return result, _pieces(size, links, chosen, sorted(directions))[:k]


def _exactly(k: int, lines: Lines, terminal_rows: list[int], inner: int, control: Control) -> Result:
    """A band over the unused terminals is small for few or for many paths, but quadratic in between.
    Then the number of lines is prescribed instead, which adds lines in proportion to the rows."""
    unused = len(terminal_rows) - 2 * k
    if 0 <= unused * (2 * k + 1) <= 3 * lines.rows:
        lines.band(terminal_rows, unused)
        return lines.cheapest_base(control)
    problem = lines.problem()
    size = inner + min(k, len(terminal_rows) + 1)
    solution = min_weight_parity_set(problem, size, time_limit=control.remaining(), progress=control.progress)
    return Result(problem, solution)


def _pieces(size: int, links: Sequence[Link], chosen: list[int], terminals: list[int]) -> list[Piece]:
    components = Components(size)
    for link in chosen:
        components.join(links[link].tail, links[link].head)
    ends: dict[int, list[int]] = {}
    for terminal in terminals:
        ends.setdefault(components.find(terminal), []).append(terminal)
    pieces = {root: Piece(pair[0], pair[1], []) for root, pair in ends.items() if len(pair) == 2}
    for link in chosen:
        if piece := pieces.get(components.find(links[link].tail)):
            piece.links.append(link)
    return list(pieces.values())
