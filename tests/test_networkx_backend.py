"""The backend, as networkx finds it through the installed package's entry points."""

import logging
import os
import random
import re
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

import matroid_parity as mp

OURS = {"backend": "matroid_parity"}

pytestmark = pytest.mark.skipif(not hasattr(nx, "config"), reason="the backend needs networkx 3.4")


def weighted(G, seed=1):
    """No two sets of edges tie."""
    powers = random.Random(seed).sample(range(len(G.edges)), len(G.edges))
    nx.set_edge_attributes(G, {edge: 2**k for edge, k in zip(G.edges, powers, strict=True)}, "weight")
    return G


def unordered(edges):
    return set(map(frozenset, edges))


def python(*words, **variables):
    done = subprocess.run(
        [sys.executable, *words], env=os.environ | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def served(caplog):
    """Gives the names of the calls that the backend has taken."""
    caplog.set_level(logging.DEBUG, "networkx")
    return lambda: re.findall(r"Using backend 'matroid_parity' for call to '(\w+)'", caplog.text)


def test_networkx_s_own_tests_pass(tmp_path):
    root = Path(nx.__file__).parent
    files = [
        root / f"algorithms/tests/test_{name}.py" for name in ("matching", "covering", "euler", "regular")
    ]
    (tmp_path / "pytest.ini").touch()
    options = ["-q", "-c", tmp_path / "pytest.ini", "--rootdir", tmp_path, "--confcutdir", root]
    options += ["-p", "no:cacheprovider", "--assert=plain", "-rP", "--log-level=DEBUG"]
    variables = {"NETWORKX_FALLBACK_TO_NX": "True", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    report = python(
        "-m",
        "pytest",
        *options,
        *files,
        NETWORKX_TEST_BACKEND="matroid_parity",
        **variables,
    )
    assert re.match(r"\d{3} passed(, \d+ warnings?)? in", report.splitlines()[-1])
    served = set(re.findall(r"Using backend 'matroid_parity' for call to '(\w+)'", report))
    assert served == {"max_weight_matching", "min_weight_matching", "min_edge_cover", "eulerize", "k_factor"}


def test_matchings_are_those_of_networkx(served):
    G = weighted(nx.gnm_random_graph(21, 40, seed=2))
    calls = [(nx.max_weight_matching, ()), (nx.max_weight_matching, ("yes",)), (nx.min_weight_matching, ())]
    for solve, arguments in calls:
        found = solve(G, *arguments, **OURS)
        assert type(found) is set
        assert unordered(found) == unordered(solve(G, *arguments))
    assert len(served()) == 3


def test_a_changed_graph_is_read_again_and_nothing_warns():
    G = nx.path_graph(3)
    with warnings.catch_warnings(action="error"):
        for edge, weight in (((0, 1), 2), ((1, 2), 3)):
            G.edges[edge]["weight"] = weight
            assert nx.max_weight_matching(G, **OURS) == {edge}
        assert len(nx.max_weight_matching(G, weight="missing", **OURS)) == 1


def test_priority_serves_matchings_that_are_not_tiny_and_never_a_steiner_tree(served):
    mp.max_weight_matching(nx.path_graph(2))  # loads the solver
    G = nx.complete_graph(60)
    with nx.config.backend_priority(algos=["matroid_parity"], generators=["matroid_parity"]):
        nx.max_weight_matching(nx.path_graph(4))
        nx.approximation.steiner_tree(G, [0, 1, 2])
        assert served() == []
        assert sorted(nx.approximation.christofides(G)[1:]) == list(G)
    assert served() == ["min_weight_matching"]


def test_a_caller_on_request_gets_our_matching_and_leaves_the_priority_alone(served):
    before = list(nx.config.backend_priority.algos)
    factor = nx.k_factor(nx.complete_graph(12), 3, **OURS)
    assert {degree for _, degree in factor.degree} == {3}
    assert served() == ["k_factor", "max_weight_matching"]
    with pytest.raises(nx.NetworkXError, match="complete graph"):
        nx.approximation.christofides(nx.path_graph(4), **OURS)
    assert nx.config.backend_priority.algos == before


def test_what_we_cannot_do_is_left_to_networkx():
    G = nx.complete_graph(60)
    G.edges[0, 1]["weight"] = -float("inf")
    with pytest.raises(NotImplementedError):
        nx.max_weight_matching(G, **OURS)
    with nx.config.backend_priority(algos=["matroid_parity"]):
        assert len(nx.max_weight_matching(G)) == 30
        with pytest.raises(nx.NetworkXNotImplemented):
            nx.max_weight_matching(nx.DiGraph(G))


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_a_steiner_tree_on_request(kind):
    G = kind(nx.complete_graph(3))
    nx.set_edge_attributes(G, 5, "weight")
    G.add_weighted_edges_from((node, "hub", 3) for node in range(3))
    tree = nx.approximation.steiner_tree(G, iter(range(3)), **OURS)
    assert (type(tree), tree.size("weight")) == (kind, 9)
    with pytest.raises(NotImplementedError):
        nx.approximation.steiner_tree(G, [0, 1], method="kou", **OURS)


def test_small_programs_load_nothing_heavy_until_it_pays():
    script = """
import sys, networkx as nx
G = nx.path_graph(100)
nx.set_edge_attributes(G, 2, "weight")
for calls in (1, 15):
    assert all(len(nx.max_weight_matching(G)) == 50 for _ in range(calls))
    print("numpy" in sys.modules)
"""
    assert python("-c", script, NETWORKX_BACKEND_PRIORITY="matroid_parity").split() == ["False", "True"]


@pytest.mark.filterwarnings("error")
def test_a_steiner_weight_that_no_edge_has_is_no_cause_for_a_warning():
    tree = nx.approximation.steiner_tree(nx.cycle_graph(5), [0, 2], weight="km", backend="matroid_parity")
    assert sorted(tree) == [0, 1, 2]


def test_fractions_past_the_limit_are_left_to_networkx():
    G = nx.complete_graph(200)
    nx.set_edge_attributes(G, 2, "weight")
    G.add_edge("a", "b", weight=1 + Fraction(1, 2**250_000))
    with pytest.raises(NotImplementedError):
        nx.max_weight_matching(G, **OURS)


def test_threads_leave_the_priority_as_it_was():
    def eulerize(_):
        return nx.eulerize(nx.cycle_graph(3), **OURS)

    priority, interval = list(nx.config.backend_priority.algos), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(8) as pool:
            assert all(map(nx.is_eulerian, pool.map(eulerize, range(3000))))
    finally:
        sys.setswitchinterval(interval)
    assert nx.config.backend_priority.algos == priority
