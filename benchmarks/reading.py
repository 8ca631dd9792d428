"""Ten times the input should take each reader about ten times the time and the memory.

Run `python benchmarks/reading.py [--size N]`. It reads a file of N items, and one of 10 N, in each format,
and exits with status 1 if a ratio is past 15. Times are CPU times, the least of three. Memory is the peak
that Python allocates. The larger graph outgrows the processor's caches, which slows any reader of it; the
row for networkx's own reader shows by how much, and is not checked.
"""

from __future__ import annotations

import argparse
import gc
import gzip
import json
import math
import random
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path

import networkx as nx

import matroid_parity as mp

Reader = Callable[[Path], object]

WORST_RATIO = 15
CONTROL = "(networkx edges)"


def files(size: int) -> Iterator[tuple[str, Reader, str | bytes]]:
    """A file of each format with about `size` edges, entries or elements."""
    rng = random.Random(0)
    n, side = size // 4, math.isqrt(size) // 2 * 2
    pairs = (divmod(cell, n // 2) for cell in rng.sample(range((n // 2) ** 2), size))
    edges = [(u + 1, n // 2 + v + 1, rng.randrange(10**6)) for u, v in pairs]
    dense = [[rng.randrange(100) for _ in range(side)] for _ in range(side)]
    cities = math.isqrt(2 * size)

    def each(form: str, count: int = size) -> str:
        return "".join(form.format(*edge, index) + "\n" for index, edge in enumerate(edges[:count], 1))

    dimacs = f"p edge {n} {size}\n" + each("e {} {} {}")
    yield "DIMACS", mp.read_graph, dimacs
    yield "DIMACS, gzipped", mp.read_graph, gzip.compress(dimacs.encode())
    yield "STP", mp.read_graph, f"SECTION Graph\nNodes {n}\nEdges {size}\n{each('E {} {} {}')}END\nEOF\n"
    tsplib = f"DIMENSION: {cities}\nEDGE_WEIGHT_TYPE: "
    points = each("{3} {0} {2}", cities)
    yield "TSPLIB, points", mp.read_graph, f"{tsplib}EUC_2D\nNODE_COORD_SECTION\n{points}"
    explicit = f"{tsplib}EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n"
    yield "TSPLIB, explicit", mp.read_graph, explicit + each("{2}", cities * (cities - 1) // 2)
    yield "graph6", mp.read_graph, nx.to_graph6_bytes(nx.gnp_random_graph(2 * side, 0.5, seed=0))
    yield "sparse6", mp.read_graph, nx.to_sparse6_bytes(nx.Graph(edge[:2] for edge in edges))
    nodes = "".join(f'<node id="{node}"/>\n' for node in range(1, n + 1))
    links = each('<edge source="{}" target="{}"><data key="weight">{}</data></edge>')
    yield "GraphML", mp.read_graph, f'<graphml><key id="weight"/><graph>{nodes}{links}</graph></graphml>'
    yield "plain edges", mp.read_graph, each("{} {} {}")
    yield CONTROL, nx.read_weighted_edgelist, each("{} {} {}")
    yield "CSV edges", mp.read_graph, "from;to;cost\n" + each('"é {}";"é {}";{},5')
    yield "hyperedges", mp.read_hyperedges, "a,b,c,weight\n" + each("{0},{1},{3},{2}")
    yield "pairs", mp.read_pairs, "u,v,x,y,weight\n" + each("{0},{1},{3},{0},{2}")
    yield "netlist", mp.read_netlist, "title\n" + each("R{3} {0} {1} 1k")
    yield "weights", mp.read_weights, each("{2}.5")
    banner = "%%MatrixMarket matrix coordinate real general"
    yield "Matrix Market", mp.read_matrix, f"{banner}\n{n} {n} {size}\n{each('{} {} {}.5')}"
    yield "CSV matrix", mp.read_matrix, "\n".join(",".join(map(str, row)) for row in dense)
    yield "JSON problem", mp.read_problem, json.dumps({"matrix": {"shape": [2 * n, 2 * n], "entries": edges}})


def measure(read: Reader, path: Path) -> tuple[float, int]:
    """CPU seconds and peak bytes."""
    seconds = math.inf
    for _ in range(3):
        gc.collect()
        started = time.process_time()
        read(path)
        seconds = min(seconds, time.process_time() - started)
    tracemalloc.start()
    read(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=20_000, help="the items in the smaller file")
    size = parser.parse_args().size
    print(f"{'format':<18}{'µs an item':>12}{'bytes an item':>15}{'time ratio':>12}{'memory ratio':>14}")
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        for (name, read, small), (_, _, large) in zip(files(size), files(10 * size), strict=True):
            figures = []
            for content in (small, large):
                path.write_bytes(content.encode() if isinstance(content, str) else content)
                figures.append(measure(read, path))
            (seconds, peak), (more_seconds, more_peak) = figures
            slower, larger = more_seconds / seconds, more_peak / peak
            if name != CONTROL:
                worst = max(worst, slower, larger)
            each = f"{1e5 * more_seconds / size:>12.1f}{more_peak / (10 * size):>15.0f}"
            print(f"{name:<18}{each}{slower:>12.1f}{larger:>14.1f}", flush=True)
    return int(worst > WORST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
