"""Lists of edges in tables, with or without a header or a line of counts."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from difflib import get_close_matches
from itertools import chain

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES
from ..._model.numbers import describe
from ..text.columns import counts, is_numbering, key_of, listed, names_a_weight, words_of
from ..text.headerless import drop_unknown_header
from ..text.nodes import node_names, whole_number
from ..text.numerals import is_amount, is_number
from ..text.rows import BLANKS, TOP_ROWS, Row
from ..text.source import Source
from ..text.tables import Header, Table
from .data import Attributes, GraphData, group_label
from .streets import add_streets, street_columns

_END_NAMES = [
    *(("source", "target"), ("source", "destination"), ("source", "dest"), ("src", "dst"), ("src", "dest")),
    *(("from", "to"), ("origin", "destination"), ("start", "end"), ("tail", "head"), ("1", "2")),
    *(("u", "v"), ("i", "j"), ("a", "b")),
]
_BIPARTITE = "bipartite-edges"
_NODE_WORDS = re.compile(r"node|vertex|point|city|name|id$|^[nv](?=[12]$)")


def edge_list(table: Table, format: str | None, weight: str | None) -> GraphData:
    """`format` is one of `EDGE_FORMATS`, or None to tell them apart."""
    source = table.source
    if format == "counted-edges" or (format is None and not table.header and _has_counts(table)):
        _refuse_a_choice(table, weight)
        return _counted_edges(table)
    _split_interactions(table)
    known = bool(table.header)
    ends = _end_columns(table.header) if known else _take_other_header(table, format, weight)
    if ends is not None:
        chosen = [i for i, name in enumerate(table.header) if weight and words_of(name) == words_of(weight)]
        label = table.column(("label",), "the label")
        label = None if label in chosen else label
        free = {i: name for i, name in enumerate(table.header) if i not in (*ends, *chosen)}
        streets = street_columns(source, free) if source.streets else {}
        column = table.weight_column((*ends, label, *streets.values()), weight, has_option=True)
        _settle_sides(table, ends, None if known and format != _BIPARTITE else table.header, format)
        data = _edges(table, ends, column, label)
        add_streets(data, streets, table.texts)
        return data
    _refuse_a_choice(table, weight)
    _drop_row_numbers(table)
    header = drop_unknown_header(table, "source, target, weight", told=format is not None)
    width = table.common_width()
    if width not in (2, 3):
        raise source.error(
            table.rows[0][0],
            f"expected 'u v' or 'u v weight', not {table.shown(table.rows[0][1])}; "
            "a wider table needs a header that names the ends source and target",
        )
    spelt = (" ".join(cells).split() for _, cells in table.rows)
    if width == 2 and all(len(words) == 3 and is_number(words[2]) for words in spelt):
        cause = "a space could be part of a name, or come between cells; use one delimiter, or add a header"
        raise source.error(table.rows[0][0], cause)
    _settle_sides(table, (0, 1), header, format)
    return _edges(table, (0, 1), 2 if width == 3 else None, None)


def _settle_sides(table: Table, ends: tuple[int, int], header: list[str] | None, format: str | None) -> None:
    """Under a `header` such as worker,job, worker 1 need not be job 1."""
    if format != _BIPARTITE and (format or not header or _says_one_set(header)):
        return
    tails, heads = (table.filled(column, "a node of this edge") for column in ends)
    shared = set(tails).intersection(heads)
    sides = [header[end] for end in ends if end < len(header)] if header else []
    sides = sides if len(set(sides)) == 2 else ["row", "column"]
    if shared and format:
        prefixes = {end: f"{side} " for end, side in zip(ends, sides, strict=True)}
        table.rows = [
            (line, [prefixes.get(j, "") + cell for j, cell in enumerate(cells)]) for line, cells in table.rows
        ]
    elif any(map(is_number, shared)) or any(map(str.__eq__, tails, heads)):
        doubt = f"{describe(min(shared))} is read as one node under both {listed(sides)}"
        table.source.warn(None, f"{doubt}; give the format edges, or {_BIPARTITE} if those are two sets")


def _says_one_set(header: list[str]) -> bool:
    """Names such as gene1,gene2 do, and those that a program made up say nothing against it."""
    return bool(paired_columns(header)) or is_numbering(header) or any(map(is_number, header))


def refuse_mistyped_end(table: Table) -> None:
    """Under the header id,source,traget the first two columns are not the ends."""
    line, names = table.rows[0]
    keys = list(map(key_of, names))
    for pair in _END_NAMES:
        for known, lacking in (pair, pair[::-1]):
            if known in keys and lacking not in keys and len(lacking) > 3:
                for near in get_close_matches(lacking, keys, 1, 0.8):
                    if max(keys.index(known), keys.index(near)) > 1:
                        cause = (
                            f"no column is named {lacking}; is {describe(names[keys.index(near)])} mistyped?"
                        )
                        raise table.source.error(line, cause)


def _split_interactions(table: Table) -> None:
    """Cytoscape's table of edges has their ends only in its names, such as "A (binds) B"."""
    line, top = table.rows[0]
    if table.header or len(top) < 4 or not {"name", "interaction"} <= set(top):
        return
    table.take_header(line, top, table.rows[1:])
    names, kinds = table.texts(top.index("name")), table.texts(top.index("interaction"))
    rows: list[Row] = []
    for (line, cells), name, kind in zip(table.rows, names, kinds, strict=True):
        ends = name.split(f" ({kind}) ")
        if len(ends) != 2:
            raise table.source.unexpected(line, "a name such as 'A (interaction) B'", [name])
        rows.append((line, [*ends, *cells]))
    table.header, table.rows = ["source", "target", *("" if key == "name" else key for key in top)], rows


def _refuse_a_choice(table: Table, weight: str | None) -> None:
    if weight is not None:
        raise table.source.error(None, f"the table has no header, so no column is named {describe(weight)}")


def _drop_row_numbers(table: Table) -> None:
    """A column that counts, beside two of names, is the index of a table that was saved with no header."""
    top = [cells for _, cells in table.rows[:TOP_ROWS]]
    if all(cells[2:] and not any(map(is_amount, cells[1:3])) for cells in top) and counts(table.texts(0)):
        table.source.note("the first column numbers the rows")
        table.rows = [(line, cells[1:]) for line, cells in table.rows]


def _take_other_header(table: Table, format: str | None, weight: str | None) -> tuple[int, int] | None:
    """The ends under a header in unknown words, where the places of the columns alone would not serve."""
    names = table.rows[0][1]
    given = [i for i, name in enumerate(names) if name]
    if len(given) < 3 or not table.rows[1:]:
        return None
    numbered = weight is not None and weight in names and counts(list(filter(None, names)), [0])
    if any(map(is_amount, names)) and not numbered:
        return None
    first_two = given[0], given[1]
    ends = paired_columns(names) or (first_two if format or weight is not None else None)
    if ends is None or (ends == first_two and len(given) == 3 and weight is None):
        return None
    if not numbered and any(names[end] in table.texts(other)[1:] for end in ends for other in ends):
        return None
    table.take_header(*table.rows[0], table.rows[1:])
    table.source.note(f"ends in {describe(names[ends[0]])} and {describe(names[ends[1]])}")
    return ends


def paired_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The only two names that differ as an edge's ends do: gene1 and gene2, from_stop and to_stop."""
    places = {words_of(re.sub("(?=[12]$)", " ", name)): i for i, name in enumerate(names)}
    pairs = {
        (i, places[other])
        for words, i in places.items()
        for first, second in _END_NAMES
        if first in words and (other := tuple(second if w == first else w for w in words)) in places
    }
    return pairs.pop() if len(pairs) == 1 else None


def _end_columns(names: list[str]) -> tuple[int, int] | None:
    keys = ["" if is_number(name) else _NODE_WORDS.sub("", key_of(name)) for name in names]
    for first, second in _END_NAMES:
        if keys.count(first) == keys.count(second) == 1:
            return keys.index(first), keys.index(second)
    return None


def judge_edge_header(cells: list[str]) -> Header:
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
    data = listed_graph(table.source, tails, heads, attributes, () if label is None else table.texts(label))
    if label is not None and any(table.texts(label)):
        table.source.note(f"labels from column {label + 1}")
    data.weights = table.weights if table.header or weight is None else "weights from the third column"
    return data


def listed_graph(
    source: Source, tails: list[str], heads: list[str], attributes: list[Attributes], labels: Iterable[str]
) -> GraphData:
    """The graph with these columns of ends. The `labels`, if there are any, join the `attributes`."""
    for edge, text in zip(attributes, labels, strict=False):
        if text:
            edge["label"] = group_label(text)
    nodes = node_names(source, chain.from_iterable(zip(tails, heads, strict=True)))
    edges = [(nodes[u], nodes[v], edge) for u, v, edge in zip(tails, heads, attributes, strict=True)]
    return GraphData(list(dict.fromkeys(nodes.values())), edges, all_nodes=False, form="an edge list")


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
    return GraphData(nodes, data.edges, form="an edge list under its counts", weights=data.weights)
