"""Other people's files, against figures that were computed without these readers."""

import json
import warnings
from fractions import Fraction

import flint
import networkx as nx
import numpy as np
import pytest

import matroid_parity as mp
from matroid_parity._formats.graph.tsplib import parse_tsplib
from matroid_parity._formats.text.source import Source

pytestmark = pytest.mark.filterwarnings("error")


def known(folder):
    answers = json.loads((folder / "answers.json").read_text())
    assert answers
    return answers.items()


def test_matching_files(data_dir):
    for name, answer in known(data_dir / "matching"):
        G = mp.read_graph(data_dir / "matching" / name)
        assert (len(G), G.number_of_edges()) == (answer["nodes"], answer["edges"]), name
        if answer["nodes"] < 50:
            weight = sum(G.edges[edge].get("weight", 1) for edge in nx.max_weight_matching(exact_copy(G)))
            assert weight == Fraction(str(answer["max_weight"])), name


def exact_copy(G):
    return nx.Graph((u, v, {"weight": Fraction(w)}) for u, v, w in G.edges(data="weight", default=1))


def test_steiner_files(data_dir):
    for name, answer in known(data_dir / "steiner"):
        G = mp.read_graph(data_dir / "steiner" / name)
        found = len(G), G.number_of_edges(), len(G.graph["terminals"])
        assert found == (answer["nodes"], answer["edges"], answer["terminals"]), name


def test_tsplib_distances(data_dir):
    """The edges are summed as arrays: the largest graph would take gigabytes."""
    for name, answer in known(data_dir / "tsplib"):
        edges = parse_tsplib(Source.read(data_dir / "tsplib" / name, None)).arrays
        weights = edges.all_weights().array
        on_tour = np.isin(np.abs(edges.tails - edges.heads), (1, answer["nodes"] - 1))
        total, tour = weights.sum(dtype=np.int64), weights[on_tour].sum()
        assert (total, tour) == (answer["sum_of_all_pair_distances"], answer["tour_1_to_n_length"]), name


def test_matrix_market_files(data_dir):
    doubtful = set()
    for name, answer in known(data_dir / "mtx"):
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always")
            matrix = mp.read_matrix(data_dir / "mtx" / name)
        doubtful.update(name for _ in doubts)
        entries = [Fraction(value) for row in matrix.tolist() for value in row if value]
        assert matrix.shape == (answer["rows"], answer["cols"]), name
        assert (len(entries), sum(entries)) == (answer["nonzeros"], Fraction(answer["sum_of_entries"])), name
        rows = [[flint.fmpq(*value.as_integer_ratio()) for value in row] for row in matrix.tolist()]
        assert flint.fmpq_mat(rows).rank() == answer["rank_Q"], name
    # One is a pattern with values, and the other is skew with an entry on its diagonal.
    assert doubtful == {"Ragusa16.mtx", "matrix_coordinate_real_skew-symmetric.mtx"}


def test_graph6_files(data_dir):
    answers = dict(known(data_dir / "graphs"))
    graphs = mp.read_graphs(data_dir / "graphs" / "named.g6")
    for name, answer in answers["named.g6"].items():
        G = graphs[answer["line"] - 1]
        assert (len(G), G.number_of_edges()) == (answer["nodes"], answer["edges"]), name
    for name, count in (("graph7c.g6", 853), ("graph8c.g6", 11117)):
        graphs = mp.read_graphs(data_dir / "graphs" / name)
        assert len(graphs) == count
        assert all(map(nx.is_connected, graphs))


def test_parity_files(data_dir):
    folder = data_dir / "parity"
    problems = [(name, answer) for name, answer in known(folder) if name.startswith("keink/")]
    assert problems
    for name, answer in problems:
        assert mp.read_problem(folder / name).shape == (answer["rows"], 2 * answer["lines"]), name
    G = mp.read_graph(folder / "intersection" / "naipc2018_rainbow_graph_sample.in")
    assert (list(G), G.number_of_edges()) == ([1, 2, 3, 4, 5], 8)
    assert {label for _, _, label in G.edges(data="label")} == set("RGB")
