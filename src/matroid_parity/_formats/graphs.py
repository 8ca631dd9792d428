"""Reading a graph from a file of any format."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .._base.collector import collector_paused
from .._base.files import FilePath
from .._base.format_names import GRAPH_FORMATS, TABLE_FORMATS
from .._errors import InvalidInput
from .._model.numbers import describe
from .graph.data import GraphData
from .graph.dimacs import parse_dimacs
from .graph.directions import settle_directions
from .graph.graph6 import parse_graph6
from .graph.graphml import parse_graphml
from .graph.layouts import parse_graph_table
from .graph.node_table import add_node_table
from .graph.stp import parse_stp
from .graph.tsplib import parse_tsplib
from .matrix.market import BANNER, parse_matrix_market
from .text.source import Source, checked_format


def _line(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"^[ \t]*+(?:{pattern})", re.IGNORECASE | re.MULTILINE)


_SIGNATURES = {
    "graphml": re.compile(r"\A<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml)"),
    "mtx": BANNER,
    "stp": _line(r"33D32945 STP|section[ \t]+(?:comment|graph|terminals)[ \t]*$"),
    "tsplib": _line(r"(?:dimension|edge_weight_type)[ \t]*:|(?:node_coord|edge_weight|edge_data)_section"),
    "dimacs": _line(r"p[ \t]+[a-z]+[ \t]+[0-9]+[ \t]+[0-9]+[ \t]*$"),
    "graph6": re.compile(r"\A>>\w+6<<|\A(?:(?:[#%].*+|(?:>>\w+6<<)?[:&]?[?-~]++)[ \t]*+(?:\n\s*+|\Z))++\Z"),
}
_SUFFIXES = {
    **dict.fromkeys((".dimacs", ".col", ".clq"), "dimacs"),
    **dict.fromkeys((".tsp", ".atsp", ".hcp"), "tsplib"),
    **dict.fromkeys((".g6", ".s6", ".graph6", ".sparse6"), "graph6"),
    ".stp": "stp",
    ".graphml": "graphml",
    ".mtx": "mtx",
}
_TABLE_SUFFIXES = (".csv", ".tsv")
_OTHER_LANGUAGES = {
    "JSON": re.compile(r"\A(?:\{\s*\"|\[\s*[\[{])"),
    "GML": _line(r"graph\s*\[\s*(?:$|(?:node|directed|multigraph|comment|id|label)\b)"),
    "Graphviz": _line(r"(?:/\*[^*\n]*+\*/ *)?(?:strict )?(?:di)?graph\b[^\n{]*+\s*+\{(?!'|\}[ \t]*\n[^\n])"),
    "Pajek": _line(r"\*vertices\s"),
    "LEDA": _line(r"LEDA\.GRAPH"),
    "networkx's adjacency lists": re.compile(r"\A#.*\n# GMT \w{3} \w{3} "),
    # An edge list may have comments of one word too, but no rows of one.
    "LGL": re.compile(
        r"\A(?=# \S+\n(?:.*\n)*?# )(?:(?:# |[^#\s]+ )\S+\n)++[^#\s,;|]++(?:\n(?:\S+ )?\S+)*+\n?\Z"
    ),
    "SIF": re.compile(r"\A(?:[^\t\n]+[ \t](?:p[pdr]|interacts with)[ \t].*(?:\n|\Z)){3}"),
}
_SECTIONS = re.compile(r"\A(?:# \S+(?:\n|\Z)(?:[^#\s]+ \S+(?:\n|\Z))*+){2,}+\Z")
_OTHER_SUFFIXES = {".lgl": "LGL", ".sif": "SIF", ".adjlist": "networkx's adjacency lists"}


@collector_paused()
def read_graph(
    path: FilePath,
    *,
    format: str | None = None,
    directed: bool = False,
    undirected: bool = False,
    weight: str | None = None,
    nodes: FilePath | None = None,
    encoding: str | None = None,
) -> Any:
    """The networkx graph in a file: a multigraph if it has parallel edges, and directed if the file says so.

    Edges may have the attributes "weight" and "label", and nodes "weight", "pos", "class", "capacity",
    "degree", "name" and "bipartite". All numbers that the file gives are exact. `G.graph` holds "terminals"
    and "classes" if the file gives them.

    Args:
        path: The file, gzipped or not, or "-" for standard input.
        format: "dimacs", "stp", "tsplib", "graph6", "graphml", "mtx"; or for a table "edges",
            "bipartite-edges", "counted-edges", "adjacency", "distances", "biadjacency", "costs" or "points".
            By default the content decides, and failing that the name.
        directed: Keep each edge's direction as written.
        undirected: Read each arc as an edge. Opposite arcs stay as parallel edges, unless every arc has an
            equal opposite.
        weight: The column or GraphML attribute that holds the edges' weights.
        nodes: A table with the column node, and any of weight, x, y, terminal, class, capacity and degree.
        encoding: That of a file with no byte-order mark, if it is not UTF-8.

    Raises:
        InvalidInput: The file is unreadable, malformed, ambiguous or past a limit.
    """
    source = Source.read(path, encoding)
    graphs = list(islice(graphs_in(source, format, directed, undirected, weight, nodes, encoding), 2))
    if len(graphs) != 1:
        raise source.error(None, f"expected one graph, but the file has {'several' if graphs else 'none'}")
    return graphs[0].graph


@collector_paused()
def read_graphs(
    path: FilePath,
    *,
    format: str | None = None,
    directed: bool = False,
    undirected: bool = False,
    weight: str | None = None,
    nodes: FilePath | None = None,
    encoding: str | None = None,
) -> list[Any]:
    """All the graphs in a file, each as from `read_graph`. graph6, sparse6 and GraphML can hold several."""
    source = Source.read(path, encoding)
    return [data.graph for data in graphs_in(source, format, directed, undirected, weight, nodes, encoding)]


def graphs_in(
    source: Source,
    format: str | None,
    directed: bool,
    undirected: bool,
    weight: str | None,
    nodes: FilePath | None,
    encoding: str | None,
) -> Iterator[GraphData]:
    """The graphs as their file gives them, with the arguments of `read_graph`."""
    if directed and undirected:
        raise InvalidInput("a graph cannot be read as both directed and undirected; choose one")
    table = None if nodes is None else Source.read(nodes, encoding)
    for data in _parse(source, format, weight):
        if table is not None:
            add_node_table(table, data)
        settle_directions(source, data, directed, undirected)
        yield data


def _parse(source: Source, format: str | None, weight: str | None) -> Iterator[GraphData]:
    format = _detect(source) if format is None else checked_format(format, GRAPH_FORMATS)
    if format is None or format in TABLE_FORMATS:
        yield parse_graph_table(source, format, weight)
    elif format == "graphml":
        yield from parse_graphml(source, weight)
    elif weight not in (None, "weight"):
        raise source.error(None, f"the format {format} has no named columns, so none is {describe(weight)}")
    elif format == "graph6":
        yield from parse_graph6(source)
    elif format == "mtx":
        yield parse_matrix_market(source).graph(source)
    else:
        parsers = {"dimacs": parse_dimacs, "stp": parse_stp, "tsplib": parse_tsplib}
        yield source.counting_from_1_or_0(parsers[format])


def _detect(source: Source) -> str | None:
    """The format that the content or else the name shows, or None for a table."""
    if source.delimiter:
        return None
    head = source.head
    for format, signature in _SIGNATURES.items():
        if signature.search(head) and (format != "graph6" or source.suffix not in _TABLE_SUFFIXES):
            return format
    for language, signature in _OTHER_LANGUAGES.items():
        if signature.search(head) or _OTHER_SUFFIXES.get(source.suffix) == language:
            raise source.error(None, f"graphs in {language} are not supported; save it as CSV or GraphML")
    if _SECTIONS.search(head):
        firsts, seconds = head.split()[::2], head.split()[1::2]
        if not set(firsts).isdisjoint(
            word for mark, word in zip(firsts, seconds, strict=False) if mark == "#"
        ):
            source.warn(
                None, "read as a list of edges with comments; if it is LGL, save it as CSV or GraphML"
            )
    return _SUFFIXES.get(source.suffix)
