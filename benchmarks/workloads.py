"""The timed calls of speed.py. They keep to what every release has, so that one can run them as a rival."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import families
import networkx as nx
import numpy as np
from harness import Timing, timed
from scipy.sparse import coo_array

import matroid_parity as mp

FIRST_PRIME = 2**31 - 1  # of a solve over Q


def _solve(matrix: Any, weights: Any, field: Any, size: int | None = None) -> Timing:
    def solve() -> tuple[mp.Problem, Any]:
        problem = mp.Problem(matrix, weights, field=field)
        return problem, _answer(problem, size)

    seconds, (problem, answer) = timed(solve)
    return _verified(seconds, problem, answer)


def _answer(problem: mp.Problem, size: int | None = None) -> Any:
    try:
        return mp.min_weight_parity_base(problem) if size is None else mp.min_weight_parity_set(problem, size)
    except mp.Infeasible as infeasible:
        return infeasible


def _verified(seconds: float, problem: mp.Problem, answer: Any) -> Timing:
    checking, _ = timed(lambda: mp.verify(problem, answer))
    return Timing(
        seconds, getattr(answer, "weight", None), True, checking, primes=len(answer.certificate._proofs)
    )


def application(call: Callable[[], Any]) -> Timing:
    seconds, result = timed(call)
    checking, _ = timed(lambda: mp.verify(result.problem, result))
    return Timing(seconds, getattr(result, "weight", result.solution.weight), True, checking)


def _matrix(instance: families.Instance) -> coo_array:
    entries = [(x, row, j) for j, column in enumerate(instance.columns) for row, x in column.items()]
    values, *places = np.array(entries).T
    return coo_array((values, tuple(places)), shape=(instance.rows, len(instance.columns)))


def parity(family: str, rows: int, seed: int) -> Timing:
    return exact_size(family, rows, None, seed)


def exact_size(family: str, rows: int, size: int | None, seed: int) -> Timing:
    instance = families.make(family, rows, seed)
    return _solve(_matrix(instance), instance.weights, instance.prime, size)


def over_rationals(family: str, rows: int, seed: int) -> Timing:
    instance = families.make(family, rows, seed)
    return _solve(_matrix(instance), instance.weights, "Q")


def milp(family: str, rows: int, seed: int, method: Any, limit: float) -> Timing:
    import rivals

    _, columns, weights, prime = families.make(family, rows, seed)

    def solve() -> int | None:
        if family == "sparse":
            return rivals.linear_milp(rows, columns, weights, prime, limit, method)
        return rivals.graphic_milp(rows, columns, weights, limit, method)

    started = time.perf_counter()
    try:
        seconds, optimum = timed(solve)
    except ValueError:  # there is no parity base
        return Timing(time.perf_counter() - started)
    return Timing(limit, finished=False) if optimum is None else Timing(seconds, optimum)


def family_edges(family: str, rows: int, seed: int) -> list[tuple[int, int, int]]:
    _, columns, weights, _ = families.make(family, rows, seed)
    return [(*u, *v, weight) for u, v, weight in zip(columns[::2], columns[1::2], weights, strict=True)]


def matching(family: str, rows: int, seed: int, library: str = "ours") -> Timing:
    edges = family_edges(family, rows, seed)
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    if library == "ours":
        return application(lambda: mp.min_weight_perfect_matching(graph))
    if library == "rustworkx":
        return rustworkx_matching(graph, perfect=True)
    seconds, chosen = timed(lambda: nx.min_weight_matching(graph))
    return Timing(seconds, sum(graph.edges[edge]["weight"] for edge in chosen))


def rustworkx_matching(graph: nx.Graph, *, perfect: bool, largest: bool = False) -> Timing:
    """The lightest perfect matching, or else the heaviest. Its time leaves out the copying of the graph."""
    import rustworkx

    edges = list(graph.edges(data="weight"))
    copy, top = rustworkx.PyGraph(), 1 + max(weight for *_, weight in edges)
    copy.extend_from_weighted_edge_list([(u, v, top - w if perfect else w) for u, v, w in edges])
    seconds, chosen = timed(lambda: rustworkx.max_weight_matching(copy, perfect or largest, int))
    return Timing(seconds, sum(graph.edges[edge]["weight"] for edge in chosen))


def dense(rows: int, columns: int, seed: int, library: str = "ours") -> Timing:
    rng = np.random.default_rng(seed)
    matrix = rng.integers(families.PRIME, size=(rows, columns))
    if library == "ours":
        return _solve(matrix, rng.integers(1, 10**4, size=columns // 2).tolist(), families.PRIME)
    import flint

    return Timing(timed(flint.nmod_mat(matrix.tolist(), families.PRIME).rref)[0])


def rational_problem(source: Path | str, field: int | str) -> mp.Problem:
    """A problem file, or a family at 500 rows."""
    if isinstance(source, Path):
        return mp.read_problem(source, field=field)
    instance = families.make(source, 500)
    return mp.Problem(_matrix(instance), instance.weights, field=field)


def hadamard_primes(problem: mp.Problem) -> int:
    """The primes that Hadamard's bound calls for, on the integer matrix as it is given, by columns."""
    matrix = problem._columns
    values, starts = matrix.values.tolist(), matrix.starts.tolist()
    norms = [math.hypot(*values[starts[j] : starts[j + 1]]) for j in range(matrix.width)]
    logarithms = sorted((math.log(norm, FIRST_PRIME) for norm in norms if norm), reverse=True)
    return int(sum(logarithms[: matrix.rows])) + 1


def rational(source: Path | str, field: int | str) -> Timing:
    problem = rational_problem(source, field)
    seconds, answer = timed(lambda: _answer(problem))
    return _verified(seconds, problem, answer)


def graph_file(path: Path, function: str, library: str = "ours") -> Timing:
    graph = mp.read_graph(path)
    if library == "rustworkx":
        return rustworkx_matching(graph, perfect="perfect" in function)
    arguments = [graph.graph["terminals"]] if function == "steiner_tree" else []
    return application(lambda: getattr(mp, function)(graph, *arguments))


def grid_paths(side: int, terminals: int, seed: int) -> Timing:
    """As many disjoint paths as possible between random terminals of four classes."""
    rng, graph = random.Random(seed), nx.grid_2d_graph(side, side)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 1000) for edge in graph.edges}, "weight")
    chosen = rng.sample(sorted(graph), terminals)
    return application(lambda: mp.shortest_disjoint_paths(graph, [chosen[k::4] for k in range(4)]))
