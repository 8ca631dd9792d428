"""A table that gives the nodes of a graph their weights, positions and classes, or marks the terminals."""

from __future__ import annotations

from collections.abc import Hashable

from ..._model.numbers import describe
from ..text.columns import key_of
from ..text.nodes import NodeFinder, whole_number
from ..text.numerals import is_number
from ..text.source import Source, counted
from ..text.tables import Header, Table
from .data import GraphData
from .streets import DEGREES

_NODE_NAMES = ("node", "nodes", "nodeid", "vertex", "id", "name", "joint")  # in order of preference
_COLUMNS = "weight, x, y, terminal, class, capacity or degree"
_TRUTH = {
    **dict.fromkeys(("1", "1.0", "true", "yes", "y", "t", "x"), True),
    **dict.fromkeys(("", "0", "0.0", "false", "no", "n", "f"), False),
}


def truth_value(source: Source, line: int, text: str) -> bool:
    if text.lower() not in _TRUTH:
        raise source.error(line, f"expected 1 or 0, true or false, or yes or no, not {describe(text)}")
    return _TRUTH[text.lower()]


def add_node_table(source: Source, data: GraphData) -> None:
    """What the table gives replaces what the graph's own file gave."""
    table = Table(source, _judge)
    if not table.header:
        raise source.error(1, f"expected a header with the column node, and {_COLUMNS}")
    if not table.rows:
        raise source.error(source.last_line, "the table has no nodes")
    table.refuse_totals()
    keys = list(map(key_of, table.header))
    key = keys.index(next(name for name in _NODE_NAMES if name in keys))
    nodes = _nodes(table, key, data)
    x = table.column(("x", "lon", "lng", "long", "longitude"), "x")
    y = table.column(("y", "lat", "latitude"), "y")
    terminal = table.column(("terminal", "terminals", "isterminal"), "the mark of a terminal")
    group = table.column(("class",), "the class")
    limits = {name: keys.index(name) for name in ("capacity", "degree") if name in keys}
    weight = table.weight_column((key, x, y, terminal, group, *limits.values()))
    if (x is None) != (y is None):
        raise source.error(table.header_line, "a position needs both of the columns x and y")
    if not limits and all(column is None for column in (x, terminal, group, weight)):
        raise source.error(table.header_line, f"none of the columns is {_COLUMNS}")
    if weight is not None:
        for node, value in zip(nodes, table.numbers(weight, "the weight"), strict=True):
            data.node_attributes[node]["weight"] = value
    if x is not None and y is not None:
        for node, *point in zip(nodes, table.numbers(x, "x"), table.numbers(y, "y"), strict=True):
            data.node_attributes[node]["pos"] = tuple(point)
        data.crs = data.crs if keys[x] == "x" else DEGREES
    if group is not None:
        for node, text in zip(nodes, table.texts(group), strict=True):
            if text:
                data.node_attributes[node]["class"] = text
    for name, column in limits.items():
        for node, text in zip(nodes, table.texts(column), strict=True):
            if text:  # other text is kept, so that only a problem that needs the number refuses it
                data.node_attributes[node][name] = text if (count := whole_number(text)) is None else count
    if terminal is not None:
        marks = zip(nodes, table.rows, table.texts(terminal), strict=True)
        data.terminals = [node for node, (line, _), text in marks if truth_value(source, line, text)]
    source.report(f"a table of {counted(len(nodes), 'node')}", table.weights)


def _judge(cells: list[str]) -> Header:
    named = any(key_of(cell) in _NODE_NAMES for cell in cells)
    return Header.YES if named and len(cells) > 1 and not any(map(is_number, cells)) else Header.NO


def _nodes(table: Table, column: int, data: GraphData) -> list[Hashable]:
    """The node of each row. A list of edges cannot hold a node without edges, so the table may add it."""
    known = set(data.nodes)
    numbered = any(isinstance(node, int) for node in data.nodes[:1])
    finder = NodeFinder(known, data.names)
    nodes: dict[Hashable, int] = {}
    for (line, _), text in zip(table.rows, table.filled(column, "the node"), strict=True):
        node = finder.find(text)
        if node is None and not data.all_nodes:
            node = whole_number(text) if numbered else text
        if node is None:
            raise table.source.error(line, f"{describe(text)} is not a node of the graph")
        if nodes.setdefault(node, line) != line:
            raise table.source.error(line, f"the node {describe(text)} is already on line {nodes[node]}")
    if added := [node for node in nodes if node not in known]:
        table.source.warn(
            nodes[added[0]], f"{describe(added[0])} is in no edge, so it is added as a lone node"
        )
        data.nodes = [*data.nodes, *added]
    return list(nodes)
