"""Steiner tree instances in SteinLib's STP format, of which PACE 2018 uses a part, and PACE's answers."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES
from ..._base.text import printable
from ..._errors import InvalidInput
from ..._model.numbers import describe, format_number
from ..text.source import Source
from .data import Edge, GraphData

if TYPE_CHECKING:
    from ..._applications.steiner import SteinerTree

Lines = Iterator[tuple[int, list[str]]]

_HARMLESS_SECTIONS = {"comments", "tree decomposition"}


def parse_stp(source: Source) -> GraphData:
    lines = source.words()
    data, name = None, ""
    seen: set[str] = set()
    for line, words in lines:
        keyword, section = words[0].lower(), " ".join(words[1:]).lower()
        if keyword == "eof":
            break
        if keyword != "section":
            if seen:
                raise source.unexpected(line, "SECTION or EOF", words)
            continue  # the line that names the format, or a title
        if section in seen:
            raise source.error(line, f"a second section {describe(section)}")
        seen.add(section)
        body = _body(source, lines, section)
        if section == "comment":
            names = [" ".join(entry[1:]).strip('"') for _, entry in body if entry[0].lower() == "name"]
            name = "".join(names[:1])
        elif section == "graph":
            data = _graph(source, line, body)
        elif section in ("terminals", "coordinates"):
            if data is None:
                raise source.error(line, f"the section Graph must come before {section.title()}")
            if section == "terminals":
                data.terminals = _terminals(source, line, body, len(data.nodes)) + (data.terminals or [])
            else:
                _read_coordinates(source, body, data)
        elif sum(1 for _ in body) and section not in _HARMLESS_SECTIONS:
            source.warn(line, f"the section {describe(section)} is ignored")
    else:
        if "terminals" not in seen:
            raise source.error(source.last_line, "the file ends without EOF; it may be truncated")
    if data is None:
        raise source.error(source.last_line, "the file has no SECTION Graph")
    if extra := next(lines, None):
        source.warn(extra[0], "the text after EOF is ignored")
    data.name = name
    return data


def _body(source: Source, lines: Lines, section: str) -> Lines:
    for line, words in lines:
        keyword = words[0].lower()
        if keyword == "end":
            return
        if keyword in ("section", "eof"):
            raise source.unexpected(line, f"the END of the section {describe(section)}", words)
        yield line, words
    raise source.error(
        source.last_line, f"the file ends inside the section {describe(section)}; it may be truncated"
    )


def _graph(source: Source, start: int, body: Lines) -> GraphData:
    """`A u v there back` is a pair of opposite arcs. Files count it once or twice, as edges or as arcs."""
    counts: dict[str, tuple[int, int]] = {}  # the line and the value of Nodes, Edges and Arcs
    edges: list[Edge] = []
    arcs: list[Edge] = []
    roots: list[Hashable] = []
    two_way = 0
    for line, words in body:
        keyword = words[0].lower()
        if keyword in ("e", "a", "root") and "nodes" not in counts:
            raise source.unexpected(line, "'Nodes COUNT' first", words)
        if keyword in ("e", "a"):
            if len(words) != 4 and (keyword, len(words)) != ("a", 5):
                raise source.unexpected(line, f"'{keyword.upper()} u v weight'", words)
            nodes = counts["nodes"][1]
            u, v = source.index(line, words[1], "node", nodes), source.index(line, words[2], "node", nodes)
            (edges if keyword == "e" else arcs).append((u, v, {"weight": source.number(line, words[3])}))
            if len(words) == 5:
                arcs.append((v, u, {"weight": source.number(line, words[4])}))
                two_way += 1
        elif keyword in ("nodes", "edges", "arcs") and keyword not in counts:
            limit = MAX_GRAPH_NODES if keyword == "nodes" else MAX_GRAPH_EDGES
            counts[keyword] = line, source.count(line, " ".join(words[1:]), keyword, limit)
        elif keyword == "root" and len(words) == 2:
            roots.append(source.index(line, words[1], "node", counts["nodes"][1]))
        elif keyword != "optimal":  # some collections note the optimum here
            raise source.unexpected(line, "an edge such as 'E 1 2 5', or END", words)
    if "nodes" not in counts:
        raise source.error(start, "the section Graph has no line 'Nodes COUNT'")
    if arcs and not edges and "edges" in counts and "arcs" not in counts:
        counts["arcs"] = counts.pop("edges")
    for keyword, found, twice in (("edges", edges, 0), ("arcs", arcs, two_way)):
        if keyword not in counts:
            if found:
                raise source.error(start, f"the section Graph has no line '{keyword.title()} COUNT'")
        elif counts[keyword][1] != len(found) - twice:
            source.check_count(*counts[keyword], len(found), keyword)
    nodes_of_graph, mixed = source.numbers(counts["nodes"][1]), bool(edges and arcs)
    return GraphData(nodes_of_graph, edges + arcs, arcs=bool(arcs), mixed=mixed, terminals=roots or None)


def _terminals(source: Source, start: int, body: Lines, nodes: int) -> list[Hashable]:
    declared = None
    terminals: list[Hashable] = []
    roots: list[Hashable] = []
    for line, words in body:
        keyword = words[0].lower()
        if keyword == "terminals" and declared is None:
            declared = line, source.count(line, " ".join(words[1:]), "terminals", MAX_GRAPH_NODES)
        elif keyword in ("t", "root") and len(words) == 2:
            (terminals if keyword == "t" else roots).append(source.index(line, words[1], "node", nodes))
        elif keyword in ("tp", "rootp"):
            raise source.error(
                line, "terminals with prizes belong to another problem, which is not supported"
            )
        else:
            raise source.unexpected(line, "a terminal such as 'T 1', or END", words)
    if declared is None:
        raise source.error(start, "the section Terminals has no line 'Terminals COUNT'")
    if declared[1] != len({*terminals, *roots}):  # the count may take in the root
        source.check_count(*declared, len(terminals), "terminals")
    return terminals + roots


def _read_coordinates(source: Source, body: Lines, data: GraphData) -> None:
    """Each line opens with one D for each dimension."""
    for line, words in body:
        if words[0].lower().strip("d") or len(words) != len(words[0]) + 2:
            raise source.unexpected(line, "'DD node x y', or END", words)
        point = [source.number(line, word) for word in words[2:]]
        node = source.index(line, words[1], "node", len(data.nodes))
        data.node_attributes[node]["pos"] = tuple(point) if point[1:] else (point[0], 0)


def format_pace_answer(tree: SteinerTree) -> str:
    """A Steiner tree as PACE 2018 asks for it: the line "VALUE weight", then a line "u v" for each edge."""
    lines = [f"VALUE {format_number(tree.weight, 'the weight of the tree')}"]
    lines += [f"{_word(edge[0])} {_word(edge[1])}" for edge in tree.edges]
    return "\n".join(lines) + "\n"


def _word(node: Hashable) -> str:
    word = printable(node)
    if word.split() != [word]:
        raise InvalidInput(f"PACE's answer format cannot hold the node {describe(node)}: it is not one word")
    return word
