"""DIMACS graphs: `p edge n m`, then `e u v [weight]`; also arcs, and PACE's bare `u v` lines."""

from __future__ import annotations

from collections.abc import Iterator

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES
from ..text.source import Source
from .data import Edge, GraphData, weighted
from .directions import one_way_only

_NOT_GRAPHS = {"cnf", "wcnf", "sat", "min", "max"}  # formulas and flows
_PARAMETERS = {"d", "x"}  # of the generator that made the graph


def parse_dimacs(source: Source) -> GraphData:
    lines = (line for line in source.words() if line[1][0][0] not in "cC%")
    header, problem, nodes, declared = _problem_line(source, lines)
    edges: list[Edge] = []
    data = GraphData(source.numbers(nodes), edges)
    form = None  # the letter and the length of the first edge's line
    for line, words in lines:
        if words[0].isdigit():
            words.insert(0, "e")
        kind = words[0].lower()
        if kind in ("e", "a") and len(words) in (3, 4):
            form = form or (kind, len(words))
            if form != (kind, len(words)):
                expected = f"'{form[0]} u v{' weight' * (form[1] - 3)}', like the first edge"
                raise source.unexpected(line, expected, words)
            u, v = source.index(line, words[1], "node", nodes), source.index(line, words[2], "node", nodes)
            edges.append((u, v, weighted(source.number(line, words[3]) if len(words) == 4 else None)))
        elif kind == "n" and len(words) == 3:
            node = source.index(line, words[1], "node", nodes)
            data.node_attributes[node]["weight"] = source.number(line, words[2])
        elif kind == "v" and len(words) >= 4:
            node = source.index(line, words[1], "node", nodes)
            data.node_attributes[node]["pos"] = tuple(source.number(line, word) for word in words[2:])
        elif kind == "f":
            source.note("the lines 'f', which list colours, are ignored")
        elif kind not in _PARAMETERS and (problem, kind, len(words)) != ("asn", "n", 2):
            raise source.unexpected(line, "an edge such as 'e 1 2 5'", words)
    if len(edges) <= declared or len(one_way_only(edges) or edges) != declared:  # both ways may count as one
        source.check_count(header, declared, len(edges), "edges")
    # The arcs of an assignment problem only tell its two sides apart.
    data.arcs = form is not None and form[0] == "a" and problem != "asn"
    return data


def _problem_line(source: Source, lines: Iterator[tuple[int, list[str]]]) -> tuple[int, str, int, int]:
    """Its line number, the problem's name, and the numbers of nodes and edges. A title may come first."""
    for line, words in lines:
        if words[0].lower() == "p":
            if len(words) != 4:
                raise source.unexpected(line, "'p edge NODES EDGES'", words)
            if words[1].lower() in _NOT_GRAPHS:
                raise source.error(line, f"a DIMACS {words[1]!r} problem is not a weighted graph")
            nodes = source.count(line, words[2], "nodes", MAX_GRAPH_NODES)
            return line, words[1].lower(), nodes, source.count(line, words[3], "edges", MAX_GRAPH_EDGES)
        if words[0].lower() in ("e", "a", "n", "v") and words[1:] and words[1].isdigit():
            raise source.unexpected(line, "'p edge NODES EDGES' first", words)
    raise source.error(source.last_line, "the file ends without the line 'p edge NODES EDGES'")
