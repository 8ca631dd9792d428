"""The timed calls of speed.py. Each runs in a new process, so that its peak memory is its own."""

from __future__ import annotations

import multiprocessing
import random
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import families
import networkx as nx
import numpy as np
from scipy.sparse import coo_array

import matroid_parity as mp


class Timing(NamedTuple):
    seconds: float
    optimum: Any = None
    finished: bool = True  # if not, `seconds` is the limit that was reached
    verify_seconds: float | None = None
    megabytes: float = 0
    primes: int = 1


def measure(workload: Callable[..., Timing], *arguments: Any, limit: float = 600) -> Timing:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        try:
            return pool.apply_async(_warmed, (workload, arguments)).get(limit + 30)
        except multiprocessing.TimeoutError:
            return Timing(limit, finished=False)


def _warmed(workload: Callable[..., Timing], arguments: tuple[Any, ...]) -> Timing:
    """Imports are left out of every solver's time."""
    small = mp.Problem([[1, 2], [3, 4]])
    mp.verify(small, mp.min_weight_parity_base(small))
    mp.min_weight_perfect_matching(nx.path_graph(2))
    timing = workload(*arguments)
    unit = 1 if sys.platform == "darwin" else 1024
    return timing._replace(megabytes=resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6)


def _timed(call: Callable[[], Any]) -> tuple[float, Any]:
    started = time.perf_counter()
    result = call()
    return time.perf_counter() - started, result


def _solve(matrix: Any, weights: Any, field: Any, size: int | None = None) -> Timing:
    def solve() -> tuple[mp.Problem, Any]:
        problem = mp.Problem(matrix, weights, field=field)
        return problem, _answer(problem, size)

    seconds, (problem, answer) = _timed(solve)
    return _verified(seconds, problem, answer)


def _answer(problem: mp.Problem, size: int | None = None) -> Any:
    try:
        return mp.min_weight_parity_base(problem) if size is None else mp.min_weight_parity_set(problem, size)
    except mp.Infeasible as infeasible:
        return infeasible


def _verified(seconds: float, problem: mp.Problem, answer: Any) -> Timing:
    checking, _ = _timed(lambda: mp.verify(problem, answer))
    return Timing(
        seconds, getattr(answer, "weight", None), True, checking, primes=len(answer.certificate._proofs)
    )


def _application(call: Callable[[], Any]) -> Timing:
    seconds, result = _timed(call)
    return _verified(seconds, result.problem, result.solution)._replace(optimum=result.weight)


def _matrix(instance: families.Instance) -> coo_array:
    entries = [(x, row, j) for j, column in enumerate(instance.columns) for row, x in column.items()]
    values, *places = np.array(entries).T
    return coo_array((values, tuple(places)), shape=(instance.rows, len(instance.columns)))


def parity(family: str, rows: int, seed: int, size: int | None = None) -> Timing:
    instance = families.make(family, rows, seed)
    return _solve(_matrix(instance), instance.weights, instance.prime, size)


def milp(family: str, rows: int, seed: int, method: Any, limit: float) -> Timing:
    import rivals

    _, columns, weights, prime = families.make(family, rows, seed)

    def solve() -> int | None:
        if family == "sparse":
            return rivals.linear_milp(rows, columns, weights, prime, limit, method)
        return rivals.graphic_milp(rows, columns, weights, limit, method)

    started = time.perf_counter()
    try:
        seconds, optimum = _timed(solve)
    except ValueError:  # there is no parity base
        return Timing(time.perf_counter() - started)
    return Timing(limit, finished=False) if optimum is None else Timing(seconds, optimum)


def _edges(family: str, rows: int, seed: int) -> list[tuple[int, int, int]]:
    _, columns, weights, _ = families.make(family, rows, seed)
    return [(*u, *v, weight) for u, v, weight in zip(columns[::2], columns[1::2], weights, strict=True)]


def matching(family: str, rows: int, seed: int, library: str = "ours") -> Timing:
    edges = _edges(family, rows, seed)
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    if library == "ours":
        return _application(lambda: mp.min_weight_perfect_matching(graph))
    if library == "rustworkx":
        return _rustworkx(graph, perfect=True)
    seconds, chosen = _timed(lambda: nx.min_weight_matching(graph))
    return Timing(seconds, sum(graph.edges[edge]["weight"] for edge in chosen))


def _rustworkx(graph: nx.Graph, *, perfect: bool) -> Timing:
    """Its time leaves out the copying of the graph."""
    import rustworkx

    edges = list(graph.edges(data="weight"))
    copy, top = rustworkx.PyGraph(), 1 + max(weight for *_, weight in edges)
    copy.extend_from_weighted_edge_list([(u, v, top - w if perfect else w) for u, v, w in edges])
    seconds, chosen = _timed(lambda: rustworkx.max_weight_matching(copy, perfect, int))
    return Timing(seconds, sum(graph.edges[edge]["weight"] for edge in chosen))


def dense(rows: int, columns: int, seed: int, library: str = "ours") -> Timing:
    rng = np.random.default_rng(seed)
    matrix = rng.integers(families.PRIME, size=(rows, columns))
    if library == "ours":
        return _solve(matrix, rng.integers(1, 10**4, size=columns // 2).tolist(), families.PRIME)
    import flint

    return Timing(_timed(flint.nmod_mat(matrix.tolist(), families.PRIME).rref)[0])


def rational_problem(source: Path | str, field: int | str) -> mp.Problem:
    """A problem file, or a family at 500 rows."""
    if isinstance(source, Path):
        return mp.read_problem(source, field=field)
    instance = families.make(source, 500)
    return mp.Problem(_matrix(instance), instance.weights, field=field)


def rational(source: Path | str, field: int | str) -> Timing:
    problem = rational_problem(source, field)
    seconds, answer = _timed(lambda: _answer(problem))
    return _verified(seconds, problem, answer)


def graph_file(path: Path, function: str, library: str = "ours") -> Timing:
    graph = mp.read_graph(path)
    if library == "rustworkx":
        return _rustworkx(graph, perfect="perfect" in function)
    arguments = [graph.graph["terminals"]] if function == "steiner_tree" else []
    return _application(lambda: getattr(mp, function)(graph, *arguments))


def grid_paths(side: int, terminals: int, seed: int) -> Timing:
    """As many disjoint paths as possible between random terminals of four classes."""
    rng, graph = random.Random(seed), nx.grid_2d_graph(side, side)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 1000) for edge in graph.edges}, "weight")
    chosen = rng.sample(sorted(graph), terminals)
    return _application(lambda: mp.shortest_disjoint_paths(graph, [chosen[k::4] for k in range(4)]))
