"""Tables in which each row is a pair of edges, and perhaps a weight."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import chain

from .._base.collector import collector_paused
from .._base.files import FilePath
from .text.columns import key_of, names_a_weight
from .text.headerless import drop_unknown_header
from .text.nodes import node_names
from .text.numerals import is_number
from .text.source import Number, Source, counted
from .text.tables import Header, Table

Pair = tuple[tuple[Hashable, Hashable], tuple[Hashable, Hashable]]

_END_NAMES = [
    names.split()
    for names in (
        *("u v x y", "a b c d", "u1 v1 u2 v2", "a1 b1 a2 b2", "node1 node2 node3 node4"),
        *("source1 target1 source2 target2", "from1 to1 from2 to2"),
    )
]


@collector_paused()
def read_pairs(path: FilePath, *, encoding: str | None = None) -> tuple[list[Pair], list[Number]]:
    """The pairs of edges in a table and their weights, as `min_spanning_tree_of_pairs` takes them.

    The columns are u,v,x,y for the edges (u, v) and (x, y), and then the weight, which is 1 if left out.
    """
    table = Table(Source.read(path, encoding), _judge)
    source = table.source
    if not table.rows:
        raise source.error(source.last_line, "the table has no pairs")
    if not table.header:
        drop_unknown_header(table, "u, v, x, y, weight")
    columns = _end_columns(table.header) or [0, 1, 2, 3]
    if table.header:
        weight = table.weight_column(columns)
    elif (width := table.common_width()) in (4, 5):
        weight = 4 if width == 5 else None
        table.weights = table.weights if weight is None else "weights from the fifth column"
    else:
        line, cells = table.rows[0]
        raise source.unexpected(line, "'u v x y' or 'u v x y weight'", cells)
    ends = [table.filled(column, "a node of this pair") for column in columns]
    nodes = node_names(source, chain.from_iterable(ends))
    pairs = [((nodes[u], nodes[v]), (nodes[x], nodes[y])) for u, v, x, y in zip(*ends, strict=True)]
    size = f"{counted(len(pairs), 'pair')} of edges on {counted(len(set(nodes.values())), 'node')}"
    source.report(size, table.weights)
    return pairs, [1] * len(pairs) if weight is None else table.numbers(weight, "the weight")


def _end_columns(names: list[str]) -> list[int] | None:
    keys = list(map(key_of, names))
    known = (ends for ends in _END_NAMES if all(keys.count(end) == 1 for end in ends))
    return next((list(map(keys.index, ends)) for ends in known), None)


def _judge(cells: list[str]) -> Header:
    if any(map(is_number, cells)) or _end_columns(cells) is None:
        return Header.NO
    return Header.YES if any(map(names_a_weight, cells)) else Header.MAYBE
