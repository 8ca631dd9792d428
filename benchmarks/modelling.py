"""Intersection, b-matchings, disjoint trees, postman tours and curves, beside Sage and integer programs.

    python benchmarks/modelling.py [SECTION ...] [--sage PYTHON] [--release PYTHON] [--seeds N]

It prints Markdown tables, stops if two optima disagree, and exits with status 1 if a target is missed. Our
time covers the whole call, with the making of the matroids. --sage names a Python that has
passagemath-modules; Sage runs on the first seed only. --release names one with an earlier release, whose time
for one base is then shown too.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import subprocess
import sys
from typing import Any

import families
import harness
import networkx as nx
import numpy as np
import shapes
import workloads
from harness import Timing, header, measure, row, seconds, timed

import matroid_parity as mp

RIVAL_SECONDS = 10
MOST_MEGABYTES = 2000

# No time covers an import.
mp.weight_by_size(mp.min_weight_disjoint_bases(mp.Matroid.graphic(["ab"]), 1).problem)
mp.shortest_postman_tour(nx.path_graph(2))


def random_graph(nodes: int, edges: int, seed: int, heaviest: int = 1000) -> nx.Graph:
    rng = random.Random(seed)
    return shapes._weighted(nx.gnm_random_graph(nodes, edges, seed=rng), rng, heaviest)


def coloured_edges(rank: int, colours: int, seed: int) -> list[tuple[int, int, int, int]]:
    rng = random.Random(seed)
    G = random_graph(rank + 1, 5 * rank, seed)
    return [(u, v, rng.randrange(colours), weight) for u, v, weight in G.edges(data="weight")]


def intersection(rank: int, capacity: int, seed: int) -> Timing:
    """The heaviest forest with at most `capacity` edges of each colour."""
    edges = coloured_edges(rank, rank // capacity, seed)
    G = nx.Graph(edge[:2] for edge in edges)
    colours, weights = ({edge[:2]: edge[part] for edge in edges} for part in (2, 3))
    return workloads.application(
        lambda: mp.max_weight_common_independent_set(
            mp.Matroid.graphic(G), mp.Matroid.partition(colours, capacity), weights
        )
    )


def b_matching(nodes: int, edges: int, capacity: int, heaviest: int, seed: int) -> Timing:
    G = random_graph(nodes, edges, seed, heaviest)
    return workloads.application(lambda: mp.max_weight_b_matching(G, capacity))


def trees(nodes: int, edges: int, count: int, seed: int) -> Timing:
    G = random_graph(nodes, edges, seed)
    weights = nx.get_edge_attributes(G, "weight")
    return workloads.application(lambda: mp.min_weight_disjoint_bases(mp.Matroid.graphic(G), count, weights))


def program(name: str, nodes: int, edges: int, parameter: int, seed: int) -> Timing:
    import modelling_rivals

    listed = np.array(list(random_graph(nodes, edges, seed).edges(data="weight")))
    return Timing(*timed(lambda: getattr(modelling_rivals, name)(nodes, listed, parameter)))


def road_map(nodes: int, seed: int) -> nx.Graph:
    return shapes.roads(nodes, random.Random(seed))[1][0]


def postman(nodes: int, weight: str | None, seed: int) -> Timing:
    G = road_map(nodes, seed)
    return workloads.application(lambda: mp.shortest_postman_tour(G, weight))


def matching_on_as_many_edges(family: str, nodes: int, seed: int) -> Timing:
    G = road_map(nodes, seed)
    if family == "roads":
        return Timing(timed(lambda: mp.max_weight_matching(G))[0])
    _, columns, weights, _ = families.make(family, G.number_of_edges() // 10 * 2, seed)
    G = nx.Graph(
        (*u, *v, {"weight": w}) for u, v, w in zip(columns[::2], columns[1::2], weights, strict=True)
    )
    return Timing(timed(lambda: mp.min_weight_perfect_matching(G))[0])


def join(nodes: int, edges: int | None, terminals: int, seed: int) -> Timing:
    G = road_map(nodes, seed) if edges is None else random_graph(nodes, edges, seed)
    chosen = random.Random(seed).sample(list(G), terminals)
    return workloads.application(lambda: mp.min_weight_t_join(G, chosen))


def curve(family: str, rows: int, verified: bool, seed: int) -> Timing:
    instance = families.make(family, rows, seed)
    matrix = workloads._matrix(instance)
    taken, found = timed(
        lambda: mp.weight_by_size(mp.Problem(matrix, instance.weights, field=instance.prime))
    )
    checking = timed(lambda: mp.verify(found.problem, found))[0] if verified else None
    return Timing(taken, found.weights[-1], verify_seconds=checking)


HARDER: dict[str, tuple[Any, ...]] = {
    "intersection, rank 2,000, blocks of capacity 1": (intersection, 2000, 1),
    "intersection, rank 2,000, 5 blocks of capacity 400": (intersection, 2000, 400),
    "b-matching, b = 3, 20,000 edges of weight 1": (b_matching, 2000, 20_000, 3, 1),
    "b-matching, b = 100, complete graph of 200 nodes": (b_matching, 200, math.comb(200, 2), 100, 1000),
    "5 disjoint trees, 500 nodes, 10,000 edges": (trees, 500, 10_000, 5),
    "join of 20 terminals, `roads` 20,000": (join, 20_000, None, 20),
    "join of 100 terminals, complete graph of 200 nodes": (join, 200, math.comb(200, 2), 100),
    "postman tour, `roads` 20,000 with all lengths 1": (postman, 20_000, None),
}


class Modelling(harness.Benchmark):
    sections = ("sage", "programs", "postman", "curve", "harder")

    @staticmethod
    def add_options(parser: argparse.ArgumentParser) -> None:
        parser.add_argument("--sage", metavar="PYTHON")
        parser.add_argument("--release", metavar="PYTHON")

    def sage(self) -> None:
        if self.options.sage is None:
            self.missed.append("sage: not run, as --sage is not given")
            return
        script = [self.options.sage, __file__.replace("modelling.py", "sage_intersection.py")]
        printed = subprocess.check_output(script, input=json.dumps(coloured_edges(300, 300, 1)), text=True)
        processor, wall, optimum = printed.split()
        theirs = [Timing(float(processor if self.options.busy else wall), int(optimum))]
        ours = [measure(intersection, 300, 1, 1)]
        header("instance", "ours", "Sage", "times faster", "target")
        faster, _, target = self.speedup("Sage", ours, theirs, 1000)
        row("graphic and partition, rank 300, 1,500 elements", seconds(ours), seconds(theirs), faster, target)

    def programs(self) -> None:
        header("instance", "ours", "rival", "its time", "times faster", "worst seed", "target")
        for name, ours, sizes, rivals in [
            (
                "b-matching, b = 3, 2,000 nodes, 20,000 edges",
                self.each_seed(b_matching, 2000, 20_000, 3, 1000),
                (2000, 20_000, 3),
                {"HiGHS": "b_matching_highs", "SCIP": "b_matching_scip"},
            ),
            (
                "2 disjoint spanning trees, 200 nodes, 2,000 edges",
                self.each_seed(trees, 200, 2000, 2),
                (200, 2000, 2),
                {"HiGHS, flows": "trees_by_flows", "HiGHS, cutting planes": "trees_by_cuts"},
            ),
        ]:
            for rival, model in rivals.items():
                theirs = self.each_seed(program, model, *sizes, limit=RIVAL_SECONDS)
                row(
                    name,
                    seconds(ours),
                    rival,
                    seconds(theirs),
                    *self.speedup(f"{name}, {rival}", ours, theirs, 10),
                )

    def postman(self) -> None:
        ours = self.each_seed(postman, 80_000, "weight")
        peak = max(run.megabytes for run in ours)
        header(
            "postman tour",
            "ours",
            "peak MB",
            "target",
            "matching",
            "its time",
            "times as long",
            "worst seed",
            "target",
        )
        for family in ("matching", "roads"):
            theirs = self.each_seed(matching_on_as_many_edges, family, 80_000)
            memory = f"{peak:,.0f}", self.target("postman's memory", peak, most=MOST_MEGABYTES)
            ratios = self.slowdown(f"postman beside {family}", ours, theirs, 10)
            row("`roads` 80,000", seconds(ours), *memory, f"`{family}`", seconds(theirs), *ratios)

    def curve(self) -> None:
        ours = [measure(curve, "graphic", 2000, seed == 1, seed) for seed in self.seeds]
        header(
            "instance",
            "weight_by_size",
            "verify, seed 1",
            "one base by",
            "its time",
            "times as long",
            "worst seed",
            "target",
        )
        start = "`graphic` 2,000", seconds(ours), f"{ours[0].verify_seconds:.3g} s"
        for name, python in (("this version", sys.executable), ("the release", self.options.release)):
            if python is not None:
                bases = self.each_seed(workloads.parity, "graphic", 2000, python=python)
                harness.speedups("the last point", ours, bases)
                row(
                    *start,
                    name,
                    seconds(bases),
                    *self.slowdown(f"weight_by_size beside {name}", ours, bases, 5),
                )

    def harder(self) -> None:
        header("instance, seed 1", "ours", "verify", "peak MB")
        for name, (workload, *arguments) in HARDER.items():
            run = measure(workload, *arguments, 1, limit=60)
            checking = "" if run.verify_seconds is None else f"{run.verify_seconds:.3g} s"
            row(name, seconds([run]), checking, f"{run.megabytes:,.0f}")


if __name__ == "__main__":
    sys.exit(harness.main(Modelling, __doc__))
