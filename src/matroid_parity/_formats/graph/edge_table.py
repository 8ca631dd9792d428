"""Graphs in tables: lists of edges, with or without a header or a line of counts, and adjacency matrices."""

from __future__ import annotations

import re
from collections.abc import Hashable
from itertools import chain

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES
from ..._model.numbers import describe
from ..matrix.table import adjacency_graph, has_names, is_symmetric_and_hollow
from ..text.numerals import is_number
from ..text.rows import BLANKS
from ..text.source import Source
from ..text.tables import Header, Table, key_of, names_a_weight, node_names, whole_number
from .data import Attributes, GraphData, group_label

_END_NAMES = [
    *(("source", "target"), ("source", "destination"), ("source", "dest"), ("src", "dst"), ("src", "dest")),
    *(("from", "to"), ("origin", "destination"), ("start", "end"), ("tail", "head"), ("1", "2")),
    *(("u", "v"), ("i", "j"), ("a", "b")),
]
_NODE_WORDS = re.compile(r"node|vertex|point|city|name|id$|^[nv](?=[12]$)")
_PYTHON_ATTRIBUTES = re.compile(r"[ \t]\{([^{}\n]*)\}[ \t]*$", re.MULTILINE)
_PYTHON_WEIGHT = re.compile(r"'weight': (?:[\w.]+\('?)?([^,()']+)")


def parse_graph_table(source: Source, format: str | None, weight: str | None) -> GraphData:
    """`format` is "edges", "counted-edges" or "adjacency", or None to tell them apart."""
    if source.text.rstrip().endswith("}"):  # networkx writes `u v {'weight': 3}`
        source = Source(source.name, _PYTHON_ATTRIBUTES.sub(_python_weight, source.text))
    table = Table(source, (lambda cells: Header.NO) if format == "adjacency" else _judge)
    if not table.rows:
        raise source.error(source.last_line, "the table has no edges")
    if format in (None, "adjacency") and (format or _is_adjacency_matrix(table)):
        return adjacency_graph(table)
    if table.header and format != "counted-edges":
        ends = _end_columns(table.header)
        assert ends is not None
        label = table.column(("label",), "the label")
        return _edges(table, ends, table.weight_column(weight, (*ends, label)), label)
    if weight is not None:
        raise source.error(None, f"the table has no header, so no column is named {describe(weight)}")
    if format == "counted-edges" or (format is None and _has_counts(table)):
        return _counted_edges(table)
    table.drop_unknown_header("source, target, weight")
    width = table.common_width()
    if width not in (2, 3):
        raise source.error(
            table.rows[0][0],
            f"expected 'u v' or 'u v weight', not {table.shown(table.rows[0][1])}; "
            "a wider table needs a header such as source,target,weight",
        )
    spelt = (" ".join(cells).split() for _, cells in table.rows)
    if width == 2 and all(len(words) == 3 and is_number(words[2]) for words in spelt):
        cause = "a space could be part of a name, or come between cells; use one delimiter, or add a header"
        raise source.error(table.rows[0][0], cause)
    return _edges(table, (0, 1), 2 if width == 3 else None, None)


def _python_weight(attributes: re.Match[str]) -> str:
    weight = _PYTHON_WEIGHT.search(attributes[1])
    return f" {weight[1]}" if weight else ""


def _end_columns(names: list[str]) -> tuple[int, int] | None:
    keys = ["" if is_number(name) else _NODE_WORDS.sub("", key_of(name)) for name in names]
    for first, second in _END_NAMES:
        if keys.count(first) == keys.count(second) == 1:
            return keys.index(first), keys.index(second)
    return None


def _judge(cells: list[str]) -> Header:
    if any(map(is_number, cells)) or _end_columns(cells) is None:
        return Header.NO
    return (
        Header.YES if any(names_a_weight(cell) or key_of(cell) == "label" for cell in cells) else Header.MAYBE
    )


def _edges(table: Table, ends: tuple[int, int], weight: int | None, label: int | None) -> GraphData:
    tails, heads = (table.filled(column, "a node of this edge") for column in ends)
    attributes: list[Attributes]
    if weight is None:
        attributes = [{} for _ in tails]
    else:
        attributes = [{"weight": value} for value in table.numbers(weight, "the weight")]
    if label is not None:
        for edge, text in zip(attributes, table.texts(label), strict=True):
            if text:
                edge["label"] = group_label(text)
    nodes = node_names(table.source, chain.from_iterable(zip(tails, heads, strict=True)))
    edges = [(nodes[u], nodes[v], edge) for u, v, edge in zip(tails, heads, attributes, strict=True)]
    return GraphData(list(dict.fromkeys(nodes.values())), edges, all_nodes=False)


def _is_adjacency_matrix(table: Table) -> bool:
    if has_names(table):
        return True
    size = len(table.rows)
    if table.header or size < 2 or any(len(cells) != size for _, cells in table.rows):
        return False
    matrix = [cells for _, cells in table.rows]
    if size > 3:
        return all(map(is_number, chain.from_iterable(matrix)))
    if is_symmetric_and_hollow(matrix):
        raise table.source.error(
            table.rows[0][0], "this could be a list of edges or a matrix; give the format, edges or adjacency"
        )
    return False


def _has_counts(table: Table) -> bool:
    """Whether the first row is `n m`, as in programming contests. Above unweighted edges it may be one."""
    source, (line, first), rest = table.source, table.rows[0], table.rows[1:]
    if len(first) != 2 or not all(cell.isdigit() and whole_number(cell) is not None for cell in first):
        return False
    if rest and all(len(cells) > 2 for _, cells in rest[:2]):
        return True
    n, m = map(int, first)
    nodes = {whole_number(cell) for _, cells in rest for cell in cells}
    if table.delimiter != BLANKS or not all(node is not None and 0 <= node <= n for node in nodes):
        return False
    if source.suffix == ".in" or (m == len(rest) and m > n):
        return True
    if m != len(rest):
        if m > len(rest) and (m > n or n not in nodes) and len(nodes) > n // 2:
            source.warn(line, f"read as an edge; if it declares {m:,} edges, the file is truncated")
        return False
    if {0, n} <= nodes:
        return False
    raise source.error(
        line,
        "this could be an edge or the numbers of nodes and edges; give the format, edges or counted-edges",
    )


def _counted_edges(table: Table) -> GraphData:
    """The line `n m`, then `u v [weight [label]]`. Nodes are counted from 0, unless node n occurs."""
    source, (start, first) = table.source, table.rows.pop(0)
    if len(first) != 2:
        raise source.unexpected(start, "the numbers of nodes and edges", first)
    n = source.count(start, first[0], "nodes", MAX_GRAPH_NODES)
    source.check_count(
        start, source.count(start, first[1], "edges", MAX_GRAPH_EDGES), len(table.rows), "edges"
    )
    width = table.common_width() if table.rows else 2
    if width not in (2, 3, 4):
        raise source.unexpected(table.rows[0][0], "'u v' or 'u v weight'", table.rows[0][1])
    data = _edges(table, (0, 1), 2 if width > 2 else None, 3 if width > 3 else None)
    used: set[Hashable] = set(data.nodes)
    nodes = range(1, n + 1) if n in used and 0 not in used else range(n)
    for line, cells in table.rows:
        for cell in cells[:2]:
            node = whole_number(cell)
            if node is None or node not in nodes:
                known = f"{nodes.start} to {nodes.stop - 1:,}"
                raise source.error(line, f"{describe(cell)} is not one of the {n:,} nodes, {known}")
    return GraphData(nodes, data.edges)
