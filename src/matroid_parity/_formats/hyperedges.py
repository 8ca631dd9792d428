"""Tables of hyperedges, each with two or three nodes and perhaps a weight."""

from __future__ import annotations

import re
from collections.abc import Hashable
from itertools import chain

from .._base.collector import collector_paused
from .._base.files import FilePath
from .text.columns import key_of, names_a_weight
from .text.headerless import drop_unknown_header
from .text.nodes import node_names
from .text.numerals import Numerals, is_amount, is_number
from .text.source import Number, Source, counted
from .text.tables import Header, Table

_NODE_COLUMN = re.compile(
    r"[abcijkuvwxyz]|(?:node|vertex|member|n|v)[0-3abc]|first|second|third|source|target"
)
_LIST_COLUMNS = ("nodes", "members", "hyperedge")


@collector_paused()
def read_hyperedges(
    path: FilePath, *, encoding: str | None = None
) -> tuple[list[tuple[Hashable, ...]], list[Number]]:
    """The hyperedges in a table and their weights, as `min_spanning_hypertree` takes them.

    The header is such as a,b,c,weight, and a pair leaves one cell empty. Without a header, each row is two
    or three nodes and then the weight. If there are no weights, all are 1.
    """
    table = Table(Source.read(path, encoding), _judge)
    if not table.rows:
        raise table.source.error(table.source.last_line, "the table has no hyperedges")
    table.refuse_totals()
    if not table.header:
        drop_unknown_header(table, "a, b, c, weight")
    members, weights = _by_header(table) if table.header else _by_position(table)
    for (line, _), names in zip(table.rows, members, strict=True):
        if len(names) not in (2, 3):
            raise table.source.error(line, f"a hyperedge has two or three nodes, but this has {len(names)}")
    nodes = node_names(table.source, chain.from_iterable(members))
    size = f"{counted(len(members), 'hyperedge')} on {counted(len(set(nodes.values())), 'node')}"
    table.source.report(size, table.weights)
    return [tuple(nodes[name] for name in names) for names in members], weights or [1] * len(members)


def _node_columns(names: list[str]) -> list[int]:
    columns = [i for i, name in enumerate(names) if _NODE_COLUMN.fullmatch(key_of(name))]
    return [i for i in columns if len(columns) <= 3 or key_of(names[i]) != "w"]


def _judge(cells: list[str]) -> Header:
    listed = any(key_of(cell) in _LIST_COLUMNS for cell in cells)
    columns = _node_columns(cells)
    if any(map(is_number, cells)) or not (listed or len(columns) > 1):
        return Header.NO
    weighted = any(names_a_weight(cell) for i, cell in enumerate(cells) if i not in columns)
    return Header.YES if weighted or listed else Header.MAYBE


def _by_header(table: Table) -> tuple[list[list[str]], list[Number]]:
    listed = table.column(_LIST_COLUMNS, "the nodes")
    columns = _node_columns(table.header) if listed is None else [listed]
    weight = table.weight_column(columns)
    for column in columns:
        if (
            weight is None
            and key_of(table.header[column]) == "w"
            and any(map(is_number, table.texts(column)))
        ):
            raise table.source.error(
                table.header_line, "w could be a node or the weight; name it c or weight"
            )
    if listed is None:
        members = [list(filter(None, names)) for names in zip(*map(table.texts, columns), strict=True)]
    else:
        members = [re.findall(r"[^\s,;|]+", text) for text in table.texts(listed)]
    return members, [] if weight is None else table.numbers(weight, "the weight")


def _by_position(table: Table) -> tuple[list[list[str]], list[Number]]:
    rows = [list(filter(None, cells)) for _, cells in table.rows]
    lasts = ["".join(cells[-1:]) for cells in rows]
    if max(map(len, rows)) < 4:
        if not any(map(is_amount, lasts)):
            return rows, []
        if all(is_number(cell) for cells in rows for cell in cells):
            if min(map(len, rows)) < 3:
                return rows, []
            raise table.source.error(
                table.rows[0][0],
                "three numbers could be a triple or a weighted pair; add the header a,b,c or a,b,weight",
            )
    read = Numerals(table.source, table.delimiter, lasts).read
    weights = [read(line, text, "the weight") for (line, _), text in zip(table.rows, lasts, strict=True)]
    table.weights = "weights from the last cell of each row"
    return [cells[:-1] for cells in rows], weights
