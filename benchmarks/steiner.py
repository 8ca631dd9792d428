"""Steiner trees against published optima and against networkx.

    python benchmarks/steiner.py FOLDER [PATTERN] [--time-limit SECONDS]

FOLDER holds instances and an `answers.json` that maps each one's relative path to its "optimum". Files are
solved one at a time, each in a fresh process, so that the peak memory is that file's own. The exit status
is 1 if a target is missed.
"""

from __future__ import annotations

import argparse
import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean, median

import networkx as nx

import matroid_parity as mp

TARGET_MEAN = 1.02
TARGET_MEGABYTES = 2000
RATIOS = ("bound", "hypertree", "decoded", "improved", "networkx")


def measure(path: Path, time_limit: float) -> dict[str, float] | None:
    """The figures of one file, or None if it runs out of time."""
    graph = mp.read_graph(path)
    mp.steiner_tree(nx.star_graph(4), range(1, 5))  # so that the time of imports is left out
    terminals = graph.graph["terminals"]
    started = time.process_time()
    try:
        tree = mp.steiner_tree(graph, terminals, time_limit=time_limit)
    except mp.TimeLimit:
        return None
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    mp.verify(tree.problem, tree.solution)
    found = graph.edge_subgraph(tree.edges)
    if not (nx.is_tree(found) and set(terminals) <= set(found) and found.size("weight") == tree.weight):
        raise AssertionError(f"{path}: the answer is not a Steiner tree of the weight that it claims")
    component = graph.subgraph(nx.node_connected_component(graph, terminals[0])).copy()
    return {
        "lines": len(tree.problem.lines),
        "bound": tree.lower_bound,
        "hypertree": tree.hypertree_weight,
        "decoded": tree.decoded_weight,
        "improved": tree.weight,
        "networkx": nx.approximation.steiner_tree(component, terminals, method="mehlhorn").size("weight"),
        "seconds": seconds,
        "MB": peak / 1e6,
    }


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("pattern", nargs="?", default="*", help="only files whose relative path matches")
    parser.add_argument("--time-limit", type=float, default=300, help="seconds for each file")
    options = parser.parse_args()
    answers = json.loads((options.folder / "answers.json").read_text())
    optima = {name: answer["optimum"] for name, answer in answers.items() if fnmatch(name, options.pattern)}

    print(f"{'file':32}", *(f"{title:>9}" for title in (*RATIOS, "lines", "CPU s", "MB")))
    rows = {}
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for name, optimum in optima.items():
            row = pool.submit(measure, options.folder / name, options.time_limit).result()
            if row is None:
                print(f"{name:32} out of time", flush=True)
                continue
            rows[name] = row = row | {key: row[key] / optimum for key in RATIOS}
            sizes = f"{row['lines']:9} {row['seconds']:9.2f} {row['MB']:9.0f}"
            print(f"{name:32}", *(f"{row[key]:9.4f}" for key in RATIOS), sizes, flush=True)
    if wrong := [name for name, row in rows.items() if not row["bound"] <= 1 <= row["improved"]]:
        raise AssertionError(f"the optimum is not between the bound and the tree: {', '.join(wrong)}")
    if not rows:
        print("no file was solved")
        return 1

    def column(key: str) -> list[float]:
        return [row[key] for row in rows.values()]

    for folder in sorted({Path(name).parent for name in rows} - {Path()}):
        own = [row for name, row in rows.items() if Path(name).parent == folder]
        print(f"{f'mean in {folder}':32}", *(f"{fmean(row[key] for row in own):9.4f}" for key in RATIOS))
    for title, summary in (("least", min), ("mean", fmean), ("greatest", max)):
        print(f"{title:32}", *(f"{summary(column(key)):9.4f}" for key in RATIOS))
    heavier = [name for name, row in rows.items() if row["improved"] > row["networkx"]]
    proved = sum(row["bound"] == row["improved"] for row in rows.values())
    print(f"solved {len(rows)} of {len(optima)} files")
    print(f"optimal: {column('improved').count(1)}; of those, proved by the bound: {proved}")
    print(f"heavier than networkx: {', '.join(heavier) or 'none'}")
    print(f"CPU time: {sum(column('seconds')):.0f} s in all, median {median(column('seconds')):.2f} s")
    print(f"peak memory: {max(column('MB')):.0f} MB")
    met = fmean(column("improved")) <= TARGET_MEAN and max(column("MB")) <= TARGET_MEGABYTES
    return 0 if met and not heavier and len(rows) == len(optima) else 1


if __name__ == "__main__":
    sys.exit(main())
