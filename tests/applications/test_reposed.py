"""What programs of earlier releases do with `result.problem`, where it is now posed in another way."""

import json
from itertools import combinations
from pathlib import Path

import networkx as nx
import pytest

import matroid_parity as mp


def weighted(G, shift):
    for number, edge in enumerate(G.edges):
        G.edges[edge]["weight"] = 1 + (number * number + shift) % 11
    return G


def common_set(shift):
    A, B = (mp.Matroid.partition({e: e % blocks for e in range(12)}, 3) for blocks in (2, 3))
    return mp.max_weight_common_independent_set(A, B, [(e * e + shift) % 11 for e in range(12)])


LINKS = [*combinations(range(6), 2), *combinations(range(6), 3)]
HUB = dict.fromkeys(range(6), 1) | {0: 3}
CALLS = {
    "cactus": lambda shift: mp.max_weight_cactus(weighted(nx.wheel_graph(6), shift)),
    "hypertree": lambda shift: mp.min_spanning_hypertree(LINKS, [(e * e + shift) % 11 for e in range(35)]),
    "no hypertree": lambda shift: mp.min_spanning_hypertree(LINKS, range(35), nodes=[9] * (not shift)),
    "copies": lambda shift: mp.max_weight_b_matching(weighted(nx.wheel_graph(6), shift), HUB),
    "no factor": lambda shift: mp.min_weight_factor(nx.wheel_graph(6), HUB | {0: 3 if shift else 2}),
    "rounds": lambda shift: mp.max_weight_b_matching(weighted(nx.complete_graph(6), shift), 2),
    "common set": common_set,
}
# What `write_certificate` saved for each with no shift, in the last release that wrote version 2.
STORED = json.loads(Path(__file__).with_name("reposed-2.json").read_text())


@pytest.fixture(autouse=True)
def _as_if_large(monkeypatch):
    for name in ("degrees._FEW_EDGES", "matroids.model._FEW_ENTRIES", "matroids.model._DENSER"):
        monkeypatch.setattr(f"matroid_parity._applications.{name}", 0)


def problem_of(name, shift=0):
    try:
        return CALLS[name](shift).problem
    except mp.Infeasible as error:
        return error.problem


@pytest.mark.parametrize("name", CALLS)
def test_a_released_certificate_holds_for_the_same_input_alone(name, tmp_path):
    (tmp_path / "proof.json").write_text(json.dumps(STORED[name]))
    certificate, problem = mp.read_certificate(tmp_path / "proof.json"), problem_of(name)
    mp.verify(problem, certificate)
    mp.write_problem(problem, tmp_path / "problem.json")
    for other in (problem_of(name, 7), mp.read_problem(tmp_path / "problem.json")):
        with pytest.raises(mp.InvalidCertificate):
            mp.verify(other, certificate)
    with pytest.raises(mp.InvalidCertificate):
        mp.verify(problem, certificate, objective=mp.Objective(size=1))


@pytest.mark.parametrize("name", ["copies", "rounds", "common set"])
def test_the_curve_of_a_result_counts_the_users_items(name):
    result = CALLS[name](0)
    curve = mp.weight_by_size(result.problem, maximize=True)
    assert curve.problem != result.problem
    assert (max(curve.weights), list(curve.weights)) == (result.weight, STORED["curves"][name])
    assert [curve.problem.weights[line] for line in curve.lines(1)] == [curve.weights[1]]
    mp.verify(result.problem, curve)
    with pytest.raises(mp.InvalidCertificate):
        mp.verify(problem_of(name, 7), curve)


def test_line_j_of_a_small_b_matching_is_edge_j(monkeypatch):
    monkeypatch.undo()
    result, edges = CALLS["copies"](0), list(nx.wheel_graph(6).edges)
    assert tuple(edges[line] for line in result.solution.lines) == result.edges
