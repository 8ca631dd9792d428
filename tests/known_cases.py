"""Other people's instances with known answers. Each source yields its cases from the data folder."""

import json
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import flint
import networkx as nx
from graph_samples import (
    assert_proved_infeasible,
    certified,
    check_embedding,
    check_feedback_set,
    check_matching,
    exact,
    is_forest,
)

import matroid_parity as mp


class Case(NamedTuple):
    name: str
    size: int  # edges, or elements
    expected: object  # None: there is no solution
    read: Callable  # returns the input
    solve: Callable  # takes the input and `time_limit`, and returns the result
    check: Callable  # takes the input and the result, checks the result itself, and returns its value

    def confirm(self, solve):
        """Compare the answer of `solve`, which stands for `self.solve`, with the known one."""
        given = self.read()
        if self.expected is None:
            assert_proved_infeasible(lambda: solve(given))
        else:
            found = self.check(given, solve(given))
            assert found == exact(self.expected), f"{self.name}: found {found}, not {self.expected}"


def answers(folder, prefix=""):
    known = json.loads((folder / "answers.json").read_text())
    return {name: entry for name, entry in known.items() if name.startswith(prefix)}


def check_perfect_matching(G, result):
    assert 2 * len(result.edges) == len(G)
    return check_matching(G, result)


MATCHINGS = [
    ("heaviest", "max_weight", mp.max_weight_matching, check_matching),
    (
        "perfect",
        "computed_min_weight_perfect_matching",
        mp.min_weight_perfect_matching,
        check_perfect_matching,
    ),
]


def matching(author, data):
    for name, known in answers(data / "matching", author).items():
        read = partial(mp.read_graph, data / "matching" / name)
        for goal, key, solve, check in MATCHINGS:
            if key in known:
                yield Case(f"{name} {goal}", known["edges"], known[key], read, solve, check)


def tsplib(data):
    for name, known in answers(data / "tsplib").items():
        read = partial(mp.read_graph, data / "tsplib" / name)
        size, weight = known["nodes"] * (known["nodes"] - 1) // 2, known["min_weight_perfect_matching"]
        yield Case(name, size, weight, read, mp.min_weight_perfect_matching, check_perfect_matching)


def named_graphs(key, solve, check, data):
    codes = (data / "graphs" / "named.g6").read_bytes().split()
    for name, known in answers(data / "graphs")["named.g6"].items():
        if known.get(key) is not None:
            read = partial(nx.from_graph6_bytes, codes[known["line"] - 1])
            yield Case(f"{name} {key}", known["edges"], known[key], read, solve, check)


def connected_graphs(name, data):
    codes = (data / "graphs" / name).read_bytes().split()
    for code, genus in zip(codes, answers(data / "graphs")[name]["max_genus_by_line"], strict=True):
        size = sum((letter - 63).bit_count() for letter in code[1:])
        read = partial(nx.from_graph6_bytes, code)
        yield Case(f"{name} {code.decode()}", size, genus, read, mp.maximum_genus, check_embedding)


def graphic_parity(data):
    def read(path):
        edges = re.findall(r"^[ \t]*(\d+)[ \t]+(\d+)", path.read_text(), re.MULTILINE)
        edges = edges[: edges.index(("0", "0"))]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def check(pairs, result):
        assert is_forest(edge for line in result.lines for edge in pairs[line])
        return len(certified(result).lines)

    for name, known in answers(data / "parity", "graphic/").items():
        pairs, most = partial(read, data / "parity" / name), known["max_independent_lines"]
        yield Case(name, known["lines"], most, pairs, mp.max_weight_forest_of_pairs, check)


def sage_matrices(data):
    """The sample's two matroids have different fields, so both matrices are read over each field in turn."""
    name = "intersection/sage_T12_golay.json"
    sample = json.loads((data / "parity" / name).read_text())
    known = answers(data / "parity")[name]["computed_max_weight_common_base_with_both_matrices_over"]
    weights = sample["weights"]

    def solve(matrices, **options):
        return mp.min_weight_common_base(*matrices, [-weight for weight in weights], **options)

    def check(_, result):
        return sum(weights[element] for element in certified(result).elements)

    for key, field in (("GF2", 2), ("GF3", 3), ("Q", "Q")):
        read = partial(tuple, (sample["matrix1"], sample["matrix2"]))
        yield Case(f"{name} {key}", len(weights), known[key], read, partial(solve, field=field), check)


def rainbow_graph(data):
    """The edges to drop are independent in two cographic matroids; the third colour is free in each."""
    name = "intersection/naipc2018_rainbow_graph_sample.in"
    header, *edges = map(str.split, (data / "parity" / name).read_text().splitlines())
    nodes = [str(node + 1) for node in range(int(header[0]))]
    weights = [int(edge[2]) for edge in edges]

    def cographic(ignored):
        incidence = [[((n == u) - (n == v)) * (hue != ignored) for u, v, _, hue in edges] for n in nodes]
        return flint.fmpz_mat(incidence).nullspace()[0].transpose()

    def solve(size, **options):
        A, B = map(cographic, "RB")
        return mp.max_weight_common_independent_set(A, B, weights, size=size, **options)

    def check(size, result):
        assert len(certified(result).elements) == size
        kept = [edge for number, edge in enumerate(edges) if number not in result.elements]
        for ignored in "RB":
            G = nx.Graph((u, v) for u, v, _, hue in kept if hue != ignored)
            assert len(G) == len(nodes)
            assert nx.is_connected(G)
        return sum(int(edge[2]) for edge in kept)

    for k, weight in enumerate(answers(data / "parity")[name]["min_weight_for_k_1_to_m"], 1):
        dropped = partial(int, len(edges) - k)
        yield Case(f"{name} k={k}", len(edges), None if weight < 0 else weight, dropped, solve, check)


SOURCES = {
    "boost": partial(matching, "boost"),
    "library_checker": partial(matching, "library_checker"),
    "vanrantwijk": partial(matching, "vanrantwijk"),
    "tsplib": tsplib,
    "named_genus": partial(named_graphs, "max_genus", mp.maximum_genus, check_embedding),
    "named_decycling": partial(
        named_graphs, "decycling_number", mp.min_feedback_vertex_set, check_feedback_set
    ),
    "genus_7_nodes": partial(connected_graphs, "graph7c.g6"),
    "genus_8_nodes": partial(connected_graphs, "graph8c.g6"),
    "graphic_parity": graphic_parity,
    "sage_intersection": sage_matrices,
    "rainbow_graph": rainbow_graph,
}
