"""b-matchings and factors whose capacities are large enough to be solved in rounds."""

import json
import random

import networkx as nx
import pytest
from graph_samples import certified

import matroid_parity as mp
from matroid_parity._applications.matroids import model
from matroid_parity._cli import main


def weight_or_none(solve, G, limits):
    try:
        return certified(solve(G, limits)).weight
    except mp.Infeasible as error:
        mp.verify(error.problem, error)
        return None


@pytest.mark.parametrize("seed", range(12))
def test_rounds_agree_with_blocks_that_are_written_out(seed, monkeypatch):
    rng = random.Random(seed)
    G = nx.empty_graph(8, nx.MultiGraph)
    G.add_weighted_edges_from((*rng.choices(range(8), k=2), rng.randint(-3, 9)) for _ in range(60))
    limits = {node: rng.randint(0, 9) for node in G}
    found = []
    for most in (0, 10**9):
        monkeypatch.setattr(model, "_DENSER", most)
        monkeypatch.setattr(model, "_FEW_ENTRIES", most)
        found.append([weight_or_none(f, G, limits) for f in (mp.max_weight_b_matching, mp.min_weight_factor)])
    assert found[0] == found[1]


def status(*words):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, words)))
    return ended.value.code


@pytest.mark.parametrize(("degree", "member"), [(4, "centre"), (3, "short")])
def test_the_command_stores_the_centre(degree, member, tmp_path, monkeypatch):
    monkeypatch.setattr(model, "_DENSER", 0)
    monkeypatch.setattr(model, "_FEW_ENTRIES", 0)
    edges, proof = tmp_path / "edges.csv", tmp_path / "proof.json"
    edges.write_text(
        "u,v,weight\n" + "".join(f"{u},{v},{u * v % 7}\n" for u, v in nx.complete_graph(9).edges)
    )
    status("factor", edges, "--degree", degree, "--certificate", proof)
    monkeypatch.undo()
    stored = json.loads(proof.read_text())
    assert status("verify", edges, proof) == 0
    stored["witness"][member].pop()
    proof.write_text(json.dumps(stored))
    assert status("verify", edges, proof) != 0
