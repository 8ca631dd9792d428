"""The share of a solve that the audit of the paper's search takes.

    python benchmarks/auditing.py [SECTION ...] [--seeds N]

It prints a Markdown table, and exits with status 1 if the audit takes over a tenth of a solve.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any
from unittest import mock

import families
import harness
import networkx as nx
import numpy as np
import workloads
from harness import Timing, header, row, seconds

import matroid_parity as mp
from matroid_parity._solve import proofs

FAMILIES = {
    "graphic": (400, 8000),
    "hypertree": (400, 2000),
    "geo_hypertree": (200, 2000),
    "sparse": (400, 800),
    "matching": (4000,),
    "geo_matching": (2000,),
}


def _audited(call: Callable[[], Any]) -> Timing:
    """The audit's time stands in the place of the verifier's. Each is the best of five runs."""
    audit, audits, solves = proofs.audit, [], []

    def timed_audit(*arguments: Any) -> Any:
        audits[-1] -= time.process_time()
        found = audit(*arguments)
        audits[-1] += time.process_time()
        return found

    with mock.patch.object(proofs, "audit", timed_audit):
        for _ in range(5):
            audits.append(0.0)
            started = time.process_time()
            call()
            solves.append(time.process_time() - started)
    return Timing(min(solves), verify_seconds=min(audits))


def family(name: str, rows: int, kind: str, seed: int) -> Timing:
    instance = families.make(name, rows, seed)
    weights = np.sqrt(instance.weights) ** 3 if kind == "float weights" else instance.weights
    problem = mp.Problem(workloads._matrix(instance), weights, field="Q" if kind == "Q" else instance.prime)
    size = rows // 4 if kind == "a fixed size" else "max" if kind == "a largest set" else None
    solve = partial(mp.min_weight_parity_set, size=size) if size else mp.min_weight_parity_base
    return _audited(partial(solve, problem, method="parity"))


def application(name: str, side: int, seed: int) -> Timing:
    rng, graph = np.random.default_rng(seed), nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    if name == "cactus":
        graph.add_edges_from((u, u + side + 1) for u in range(side * (side - 1)) if (u + 1) % side)
    nx.set_edge_attributes(graph, {edge: int(rng.integers(1, 1000)) for edge in graph.edges}, "weight")
    terminals = rng.choice(len(graph), 2 * side, replace=False).tolist()
    calls = {
        "cactus": partial(mp.max_weight_cactus, graph),
        "genus": partial(mp.maximum_genus, graph),
        "paths": partial(mp.shortest_disjoint_paths, graph, [terminals[k::4] for k in range(4)]),
    }
    return _audited(calls[name])


class Auditing(harness.Benchmark):
    sections = ("families", "variants", "applications")

    def families(self) -> None:
        self._table({f"`{name}` {n:,}": (family, name, n, "") for name in FAMILIES for n in FAMILIES[name]})

    def variants(self) -> None:
        kinds = ("float weights", "a fixed size", "a largest set", "Q")
        self._table({f"`graphic` 2,000, {kind}": (family, "graphic", 2000, kind) for kind in kinds})

    def applications(self) -> None:
        self._table(
            {f"{name}, 40 × 40 grid": (application, name, 40) for name in ("cactus", "genus", "paths")}
        )

    def _table(self, cases: dict[str, tuple[Any, ...]]) -> None:
        header("instance", "solve", "audit, %", "worst seed", "target")
        for name, workload in cases.items():
            runs = self.each_seed(*workload)
            shares = [100 * run.verify_seconds / run.seconds for run in runs]
            goal = self.target(name, max(shares), most=10)
            row(name, seconds(runs), f"{median(shares):.1f}", f"{max(shares):.1f}", goal)


if __name__ == "__main__":
    sys.exit(harness.main(Auditing, __doc__))
