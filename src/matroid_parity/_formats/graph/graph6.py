"""McKay's graph6 and sparse6, one graph a line. networkx decodes them, once they are known to be sound."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..._base.limits import MAX_GRAPH_EDGES, MAX_GRAPH_NODES, check_limit
from ..._model.numbers import describe
from ..text.source import Source
from .data import Edge, GraphData

_HEADER = re.compile(r">>(?:graph|sparse)6<<")
_BAD_CHARACTER = re.compile(r"[^?-~]")
_SET_BITS = bytes((max(byte - 63, 0)).bit_count() for byte in range(256))


def parse_graph6(source: Source) -> Iterator[GraphData]:
    import networkx as nx

    for code in _checked_codes(source):
        graph = nx.from_sparse6_bytes(code) if code.startswith(b":") else nx.from_graph6_bytes(code)
        edges: list[Edge] = [(u, v, {}) for u, v in graph.edges()]
        yield GraphData(range(len(graph)), edges, simple=not graph.is_multigraph())


def _checked_codes(source: Source) -> list[bytes]:
    codes = []
    all_nodes = all_edges = 0
    for line, text in source.lines():
        text = text.strip()
        if header := _HEADER.match(text):
            text = text[header.end() :]
        if not text or text[0] in "#%":
            continue
        if text.startswith(("&", ";", ">>digraph6")):
            raise source.error(line, "digraph6 and incremental sparse6 are not supported")
        body = text.removeprefix(":")
        if bad := _BAD_CHARACTER.search(body):
            raise source.error(line, f"{describe(bad[0])} cannot occur in graph6 or sparse6")
        nodes, rest = _order(source, line, body.encode())
        all_nodes += nodes
        check_limit(all_nodes, MAX_GRAPH_NODES, "nodes", source.place(line))
        if body == text:
            needed = -(-nodes * (nodes - 1) // 12)
            source.check_count(line, needed, len(rest), f"characters for the edges of {nodes:,} nodes")
            counts = rest.translate(_SET_BITS)
            all_edges += sum(bits * counts.count(bits) for bits in range(1, 7))
        else:
            all_edges += 6 * len(rest) // (1 + max(nodes - 1, 1).bit_length())
        check_limit(all_edges, MAX_GRAPH_EDGES, "edges", source.place(line))
        codes.append(text.encode())
    return codes


def _order(source: Source, line: int, code: bytes) -> tuple[int, bytes]:
    """The number of nodes, which takes 1, 4 or 8 characters, and the rest of the code."""
    start, end = (2, 8) if code.startswith(b"~~") else (1, 4) if code.startswith(b"~") else (0, 1)
    if len(code) < end:
        raise source.error(line, "the line ends within the number of nodes; it may be truncated")
    return sum((byte - 63) << 6 * place for place, byte in enumerate(code[start:end][::-1])), code[end:]
