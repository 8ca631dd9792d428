"""TSPLIB 95 instances, as complete graphs or, with an EDGE_DATA_SECTION, as the graphs that they list."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES, MAX_TSPLIB_COORDINATE, check_limit
from ..._model.numbers import describe
from ..text.source import Number, Source
from .data import Edge, GraphData

Floats = NDArray[np.float64]
Point = tuple[Number, ...]


def _nearest(values: Any) -> Any:
    return np.floor(values + 0.5)


def _squares(a: Floats, b: Floats) -> Any:
    return ((a - b) ** 2).sum(axis=1)


def _geographical(a: Floats, b: Floats) -> Any:
    """Kilometres between points given as DDD.MM, with the constants of the published optima."""
    start, ends = (3.141592 * (np.trunc(p) + 5.0 * (p - np.trunc(p)) / 3.0) / 180.0 for p in (a, b))
    q1, q2 = np.cos(start[..., 1] - ends[:, 1]), np.cos(start[..., 0] - ends[:, 0])
    q3 = np.cos(start[..., 0] + ends[:, 0])
    return np.floor(6378.388 * np.arccos(np.clip(0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3), -1, 1)) + 1.0)


# TSPLIB defines each distance by a computation in doubles, rounded to an integer.
_DISTANCES: dict[str, Callable[[Floats, Floats], Any]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda a, b: _nearest(np.sqrt(_squares(a, b)))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda a, b: _nearest(np.abs(a - b).sum(axis=1))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda a, b: _nearest(np.abs(a - b).max(axis=1))),
    "CEIL_2D": lambda a, b: np.ceil(np.sqrt(_squares(a, b))),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squares(a, b) / 10.0)),
    "GEO": _geographical,
}

# The columns that row i of n lists. A triangle by columns is the opposite triangle by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(1, n + 1),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n + 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(1, i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n + 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(1, i + 1)),
}

_SECTIONS = {"NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "EDGE_DATA", "FIXED_EDGES", "DEPOT", "DEMAND"}
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*(:?)\s*(.*)")
_KEYS = {"NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"}


def parse_tsplib(source: Source) -> GraphData:
    file = _File(source)
    data = GraphData(range(1, file.nodes + 1), (), name=file.keys.get("NAME", (0, ""))[1])
    data.arcs = "TYPE" in file.keys and file.choice("TYPE", ("TSP", "ATSP", "HCP", "CVRP")) == "ATSP"
    listed = "EDGE_DATA" in file.sections or "EDGE_DATA_FORMAT" in file.keys
    unweighted = listed and "EDGE_WEIGHT_TYPE" not in file.keys
    rule = None if unweighted else file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *_DISTANCES))
    points = []
    if rule in _DISTANCES:
        points = file.points("NODE_COORD", 3 if rule.endswith("3D") else 2)
        data.edges = _measured_edges(points, _DISTANCES[rule], _listed_pairs(file) if listed else None)
        data.arcs = False
    elif rule is None:
        data.edges = [(u, v, {}) for u, v in _listed_pairs(file)]
    elif listed:
        raise source.error(file.keys["EDGE_WEIGHT_TYPE"][0], "EXPLICIT weights need a complete graph")
    else:
        data.edges = _explicit_edges(file, data.arcs)
    if rule == "GEO":
        points = [point[::-1] for point in points]  # the file gives the latitude first
    if "DISPLAY_DATA" in file.sections:
        points = file.points("DISPLAY_DATA", 2)
    elif not points and "NODE_COORD" in file.sections:
        points = file.points("NODE_COORD", None)
    for node, point in enumerate(points, 1):
        data.node_attributes[node]["pos"] = point
    data.simple = not listed
    if listed:
        data.edges = list(data.edges)
    if "FIXED_EDGES" in file.sections:
        source.warn(file.sections["FIXED_EDGES"][0], "the fixed edges are read as ordinary edges")
    return data


class _File:
    """The line and value of each key, and the line and numbered rows of each section."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.keys: dict[str, tuple[int, str]] = {}
        self.sections: dict[str, tuple[int, list[tuple[int, str]]]] = {}
        rows = None
        lines = source.lines()
        for line, text in lines:
            text = text.strip()
            if not text or text[0] in "#%":
                continue
            match = _KEYWORD.match(text)
            key = match[1].upper() if match else ""
            if key == "EOF":
                if extra := next((number for number, more in lines if more.strip()[:1] not in "#%"), None):
                    source.warn(extra, "the text after EOF is ignored")
                break
            if key.endswith("_SECTION"):
                rows = self._open_section(line, key, text[len(key) :].lstrip(": \t"))
            elif match and (match[2] or key in _KEYS):
                if key in self.keys and key != "COMMENT":
                    raise source.error(line, f"{key[:40]} is given twice")
                self.keys[key], rows = (line, match[3]), None
            elif rows is not None:
                rows.append((line, text))
            elif self.keys:  # before the first key, it is a title
                raise source.unexpected(line, "'KEY: value' or a section", [text])
        self.nodes = self._dimension()

    def _open_section(self, line: int, key: str, rest: str) -> list[tuple[int, str]]:
        name = key.removesuffix("_SECTION")
        if name not in _SECTIONS:
            raise self.source.error(line, f"the section {describe(key)} is not supported")
        if name in self.sections:
            raise self.source.error(line, f"a second {key}")
        self.sections[name] = line, [(line, rest)] if rest else []
        if "DIMENSION" in self.keys:
            self._dimension()  # refuses too large a graph before its data is read
        return self.sections[name][1]

    def _dimension(self) -> int:
        line, text = self._key("DIMENSION")
        nodes = self.source.count(line, text, "nodes", MAX_GRAPH_NODES)
        if "EDGE_DATA_FORMAT" not in self.keys:
            pairs = nodes * (nodes - 1) // 2
            check_limit(pairs, MAX_GRAPH_EDGES, "edges of the complete graph", self.source.place(line))
        return nodes

    def _key(self, key: str) -> tuple[int, str]:
        if key not in self.keys:
            line = min((line for line, _ in self.sections.values()), default=self.source.last_line)
            raise self.source.error(line, f"the header has no line '{key}: ...'")
        return self.keys[key]

    def choice(self, key: str, known: tuple[str, ...]) -> str:
        line, text = self._key(key)
        value = "".join(text.upper().split()[:1])  # a remark may follow
        if value not in known:
            raise self.source.unexpected(line, f"{key} to be one of {', '.join(known)}", [text])
        return value

    def rows(self, section: str) -> list[tuple[int, str]]:
        if section not in self.sections:
            cause = f"the file ends with no {section}_SECTION; it may be truncated"
            raise self.source.error(self.source.last_line, cause)
        return self.sections[section][1]

    def words(self, section: str) -> Iterator[tuple[int, str]]:
        return ((line, word) for line, text in self.rows(section) for word in text.split())

    def points(self, section: str, dimensions: int | None) -> list[Point]:
        source = self.source
        points: dict[int, Point] = {}
        for line, text in self.rows(section):
            words = text.split()
            if len(words) - 1 not in ((dimensions,) if dimensions else (2, 3)):
                raise source.unexpected(line, f"a node and {dimensions or 2} coordinates", words)
            node = source.index(line, words[0], "node", self.nodes)
            if node in points:
                raise source.error(line, f"node {node} already has coordinates")
            points[node] = tuple(source.number(line, word) for word in words[1:])
            if not all(-MAX_TSPLIB_COORDINATE <= x <= MAX_TSPLIB_COORDINATE for x in points[node]):
                raise source.error(line, f"a coordinate is past the limit of {MAX_TSPLIB_COORDINATE:,}")
        source.check_count(self.keys["DIMENSION"][0], self.nodes, len(points), "nodes")
        return [points[node] for node in range(1, self.nodes + 1)]


def _measured_edges(
    points: list[Point], distance: Callable[[Floats, Floats], Any], pairs: list[tuple[int, int]] | None
) -> Iterator[Edge]:
    places = np.array(points, dtype=np.float64)
    if pairs is None:
        nodes = list(range(1, len(points) + 1))  # every edge shares these objects
        for u in nodes[:-1]:
            lengths = distance(places[u - 1], places[u:]).astype(np.int64).tolist()
            yield from ((u, v, {"weight": length}) for v, length in zip(nodes[u:], lengths, strict=True))
    elif pairs:
        tails, heads = np.array(pairs).T - 1
        lengths = distance(places[tails], places[heads]).astype(np.int64).tolist()
        yield from ((u, v, {"weight": length}) for (u, v), length in zip(pairs, lengths, strict=True))


def _explicit_edges(file: _File, arcs: bool) -> Iterator[Edge]:
    source, n = file.source, file.nodes
    layout = file.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX",) if arcs else tuple(_LAYOUTS))
    columns = _LAYOUTS[layout]
    weights = [source.number(line, word) for line, word in file.words("EDGE_WEIGHT")]
    expected = sum(len(columns(u, n)) for u in range(1, n + 1))
    source.check_count(file.keys["DIMENSION"][0], expected, len(weights), f"weights for {layout}")
    mirrored = layout == "FULL_MATRIX" and not arcs
    cells = ((u, v) for u in range(1, n + 1) for v in columns(u, n))
    for (u, v), weight in zip(cells, weights, strict=True):
        if mirrored and u > v:
            if weight != weights[(v - 1) * n + u - 1]:
                cause = f"the weights from {u} to {v} and back differ, but the TYPE is not ATSP"
                raise source.error(file.sections["EDGE_WEIGHT"][0], cause)
        elif u != v:
            yield u, v, {"weight": weight}


def _listed_pairs(file: _File) -> list[tuple[int, int]]:
    """The edges of the EDGE_DATA_SECTION. Each list of nodes ends with -1, and so does the section."""
    source = file.source
    by_node = file.choice("EDGE_DATA_FORMAT", ("EDGE_LIST", "ADJ_LIST")) == "ADJ_LIST"
    lists: list[list[int]] = [[]]
    line = 0
    for line, word in file.words("EDGE_DATA"):
        if word == "-1":
            lists.append([])
        else:
            lists[-1].append(source.index(line, word, "node", file.nodes))
    if len(lists) < 2 + by_node or any(lists[-1 - by_node :]):
        raise source.error(line or source.last_line, "the edges do not end with -1; they may be truncated")
    if by_node:
        pairs = ((nodes[0], v) for nodes in lists for v in nodes[1:])
        return list(dict.fromkeys((min(pair), max(pair)) for pair in pairs))
    if len(lists[0]) % 2 or any(lists[1:]):
        raise source.error(line, "expected pairs of nodes, and then one -1")
    return list(pairwise(lists[0]))[::2]
