"""Routes on maps, from an OSMnx graph or its GraphML to a verified tour, its GeoJSON and its GPX.

    python benchmarks/streets.py [SECTION ...] [--seeds N]

It prints Markdown tables, and exits with status 1 if a target is missed. The section `hard` has no target.
"""

from __future__ import annotations

import random
import sys
import tempfile
from pathlib import Path
from typing import Any

import harness
import jobs
import networkx as nx
import shapes
import workloads
from harness import Timing, header, row, seconds, timed

import matroid_parity as mp

NODES = 100_000
MOST_MEGABYTES = 2000
MOST_GROWTH = 20  # for ten times the nodes


def route(G: Any, folder: Path) -> Any:
    streets = mp.street_graph(G, undirected=True)
    tour = mp.shortest_postman_tour(streets)
    mp.verify(tour.problem, tour)
    mp.write_geojson(streets, tour, folder / "tour.geojson")
    mp.write_gpx(streets, tour, folder / "tour.gpx")
    return tour.weight


def from_graph(nodes: int, seed: int) -> Timing:
    G = jobs.streets(nodes, seed)
    with tempfile.TemporaryDirectory() as folder:
        route(jobs.streets(9, seed), Path(folder))  # the imports
        return Timing(*timed(lambda: route(G, Path(folder))))


def from_file(nodes: int, seed: int) -> Timing:
    with tempfile.TemporaryDirectory() as folder:
        nx.write_graphml(jobs.streets(nodes, seed), saved := Path(folder, "map.graphml"))
        return Timing(*timed(lambda: route(mp.read_graph(saved, directed=True), Path(folder))))


def tour(kind: str, nodes: int, seed: int) -> Timing:
    rng = random.Random(seed)
    G, options = shapes.roads(nodes, rng)[1][0], {}
    if kind == "all lengths 1":
        options["weight"] = None
    elif kind == "lengths 0 or 1":
        nx.set_edge_attributes(G, {edge: rng.randrange(2) for edge in G.edges}, "weight")
    elif kind == "the shortest path across":
        options = {"source": 0, "target": len(G) - 1, "required": ()}
    elif kind == "a spanning tree required":
        options["required"] = list(nx.dfs_edges(G, 0))
    elif kind == "hubs in place of the grid":
        G = nx.barabasi_albert_graph(nodes, 2, seed=seed)
        nx.set_edge_attributes(G, {edge: rng.randint(20, 300) for edge in G.edges}, "weight")
    mp.shortest_postman_tour(nx.path_graph(2))
    return workloads.application(lambda: mp.shortest_postman_tour(G, **options))


HARD = ("as it is", "all lengths 1", "lengths 0 or 1", "the shortest path across", "a spanning tree required")
HARD += ("hubs in place of the grid",)


class Streets(harness.Benchmark):
    sections = ("routes", "hard", "verify")

    def routes(self) -> None:
        times = (f"{nodes:,} nodes" for nodes in (NODES // 10, NODES))
        header("from", *times, "times as long", "worst seed", "target", "peak MB", "target")
        for name, workload in (("the graph", from_graph), ("GraphML", from_file)):
            small, large = (self.each_seed(workload, nodes) for nodes in (NODES // 10, NODES))
            growth = self.slowdown(f"growth from {name}", large, small, MOST_GROWTH)
            peak = max(run.megabytes for run in large)
            memory = f"{peak:,.0f}", self.target(f"memory from {name}", peak, most=MOST_MEGABYTES)
            row(name, seconds(small), seconds(large), *growth, *memory)

    def hard(self) -> None:
        header("`roads` 40,000", "time")
        for kind in HARD:
            row(kind, seconds(self.run(kind, tour, kind, 40_000)))


if __name__ == "__main__":
    sys.exit(harness.main(Streets, __doc__))
