"""TSPLIB 95 instances, as complete graphs or, with an EDGE_DATA_SECTION, as the graphs that they list."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES, MAX_TSPLIB_COORDINATE, check_limit
from ..._errors import InvalidInput
from ..._model.integers import batches
from ..._model.numbers import describe
from ..text.codes import Coded, Scan
from ..text.rows import BLANKS
from ..text.source import Number, Source
from ..text.wide import WideRow
from .arrays import EdgeArrays, EdgeTable
from .data import Edge, GraphData

Floats = NDArray[np.float64]
Distance = Callable[[Floats, Floats], Any]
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
_DISTANCES: dict[str, Distance] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda a, b: _nearest(np.sqrt(_squares(a, b)))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda a, b: _nearest(np.abs(a - b).sum(axis=1))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda a, b: _nearest(np.abs(a - b).max(axis=1))),
    "CEIL_2D": lambda a, b: np.ceil(np.sqrt(_squares(a, b))),
    "ATT": lambda a, b: np.ceil(np.sqrt(_squares(a, b) / 10.0)),
    "GEO": _geographical,
}

# Whether row i lists column j. A triangle by columns is the opposite triangle by rows.
_LAYOUTS: dict[str, Callable[[Any, Any], Any]] = {
    "FULL_MATRIX": lambda i, j: i + j >= 0,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), np.less),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), np.greater),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.less_equal),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.greater_equal),
}

_BATCH = 64  # rows that are joined, since each may be short
_SYMMETRIC_TYPES = {"TSP", "HCP", "CVRP"}
_SECTIONS = {"NODE_COORD", "DISPLAY_DATA", "EDGE_WEIGHT", "EDGE_DATA", "FIXED_EDGES"}
_ROUTING_SECTIONS = {"DEPOT", "DEMAND"}
_KEYWORD = re.compile(r"([A-Za-z_]+)\s*(:?)\s*(.*)")
_KEYS = {"NAME", "TYPE", "COMMENT", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"}


def parse_tsplib(source: Source) -> GraphData:
    file = _File(source)
    data = GraphData(source.numbers(file.nodes), [], name=file.keys.get("NAME", (0, ""))[1])
    listed = "EDGE_DATA" in file.sections or "EDGE_DATA_FORMAT" in file.keys
    unweighted = listed and "EDGE_WEIGHT_TYPE" not in file.keys
    rule = None if unweighted else file.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *_DISTANCES))
    points = []
    if rule in _DISTANCES:
        points = file.points("NODE_COORD", 3 if rule.endswith("3D") else 2)
        places, distance = np.array(points, dtype=np.float64), _DISTANCES[rule]
        if listed:
            data.edges = _measured_edges(places, distance, _listed_pairs(file), source.first)
        else:
            data.edges = _complete_graph(data.nodes, places, distance)
    elif rule is None:
        data.edges = [(u, v, {}) for u, v in _listed_pairs(file)]
    elif listed:
        raise source.error(file.keys["EDGE_WEIGHT_TYPE"][0], "EXPLICIT weights need a complete graph")
    else:
        data.edges, data.arcs = _explicit_edges(file)
    if rule == "GEO":
        points = [point[::-1] for point in points]  # the file gives the latitude first
    if "DISPLAY_DATA" in file.sections:
        points = file.points("DISPLAY_DATA", 2)
    elif not points and "NODE_COORD" in file.sections:
        points = file.points("NODE_COORD", None)
    for node, point in enumerate(points, source.first):
        data.node_attributes[node]["pos"] = point
    data.simple = not listed
    _name_the_rest(file)
    return data


def _name_the_rest(file: _File) -> None:
    """Routing problems of many types share the format, and add what their tours must obey."""
    source = file.source
    for name, (line, _) in file.sections.items():
        if name == "FIXED_EDGES":
            source.warn(line, "the fixed edges are read as ordinary edges")
        elif name in _ROUTING_SECTIONS:
            source.note(f"{name}_SECTION is ignored")
        elif name not in _SECTIONS:
            source.warn(line, f"the section {describe(name)} is ignored")
    if "SCALE" in file.keys:
        source.warn(file.keys["SCALE"][0], "SCALE is ignored")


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
            if rows is not None and text[0].isdigit():
                rows.append((line, text))
                continue
            match = _KEYWORD.match(text)
            key = match[1].upper() if match else ""
            if key == "EOF":
                if extra := next((number for number, more in lines if more.strip()[:1] not in "#%"), None):
                    source.warn(extra, "the text after EOF is ignored")
                break
            if key.endswith("_SECTION") or (key in _SECTIONS and text[len(key) :].strip() in ":"):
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
        if name in self.sections:
            raise self.source.error(line, f"a second {key[:40]}")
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
        return [points[node] for node in source.numbers(self.nodes)]


def _complete_graph(nodes: Sequence[Hashable], places: Floats, distance: Distance) -> EdgeArrays:
    n = len(nodes)
    tails = np.arange(n, dtype=np.int32).repeat(np.arange(n)[::-1])
    heads, lengths = np.empty_like(tails), np.empty(len(tails), np.int64)
    end = 0
    for u in range(n - 1):
        start, end = end, end + n - 1 - u
        heads[start:end], lengths[start:end] = np.arange(u + 1, n), distance(places[u], places[u + 1 :])
    return EdgeArrays(nodes, tails, heads, lengths)


def _measured_edges(
    places: Floats, distance: Distance, pairs: list[tuple[int, int]], first: int
) -> list[Edge]:
    if not pairs:
        return []
    tails, heads = np.array(pairs).T - first
    lengths = distance(places[tails], places[heads]).astype(np.int64).tolist()
    return [(u, v, {"weight": length}) for (u, v), length in zip(pairs, lengths, strict=True)]


def _explicit_edges(file: _File) -> tuple[EdgeArrays, bool]:
    """The cells off the diagonal, and whether they are arcs."""
    source, n = file.source, file.nodes
    kind = "".join(file.keys.get("TYPE", (0, "TSP"))[1].upper().split()[:1])
    layout = file.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX",) if kind == "ATSP" else tuple(_LAYOUTS))
    present = _LAYOUTS[layout](*np.ogrid[:n, :n])
    codes, book, _ = _weights(file)
    source.check_count(file.keys["DIMENSION"][0], int(present.sum()), len(codes), f"weights for {layout}")
    table = np.zeros((n, n), codes.dtype)
    table[present] = codes
    np.fill_diagonal(present, False)
    arrays = EdgeTable(source.numbers(n), range(n), table, book, present)
    if layout != "FULL_MATRIX" or kind not in _SYMMETRIC_TYPES:
        return arrays, layout == "FULL_MATRIX"
    if (halves := arrays.halved()) is None:
        weights = book.array(table.ravel()).reshape(n, n)
        u, v = np.argwhere(np.tril(weights != weights.T))[0] + source.first
        cause = f"the weights from {u} to {v} and back differ, but the TYPE is not ATSP"
        raise source.error(file.sections["EDGE_WEIGHT"][0], cause)
    return halves, False


def _weights(file: _File) -> Coded:
    rows = file.rows("EDGE_WEIGHT")
    texts = (" ".join([text for _, text in rows[part]]) for part in batches(len(rows), _BATCH))
    scan = Scan([(0, WideRow.of(text, BLANKS) or text.split()) for text in texts], ".")
    try:
        return scan.finish(file.source.number)
    except InvalidInput:
        for line, word in file.words("EDGE_WEIGHT"):  # to name the line
            file.source.number(line, word)
        raise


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
