"""What is special to the `steiner` subcommand: its witness, its old certificates and its best tree so far."""

import json
import re
from pathlib import Path

import pytest

RELEASED = json.loads((Path(__file__).parent / "steiner-1.json").read_text())


def write_graph(edges, terminals):
    Path("graph.csv").write_text("u,v,weight\n" + "".join(f"{u},{v},{length}\n" for u, v, length in edges))
    return "graph.csv --terminals " + ",".join(map(str, terminals))


def even_cube(dimension):
    corners = [corner for corner in range(2**dimension) if corner.bit_count() % 2 == 0]
    return write_graph([(c, c ^ 1 << bit, 1) for c in corners for bit in range(dimension)], corners)


@pytest.mark.parametrize("case", RELEASED, ids=lambda case: case["name"])
def test_a_certificate_of_the_first_release_is_verified(run, case):
    write_graph(case["edges"], [])
    Path("proof.json").write_text(json.dumps(case["certificate"]))
    checked = run("verify graph.csv proof.json --json").json
    assert (checked["status"], checked.get("hypertree_weight")) == ("verified", case["hypertree_weight"])


def test_the_best_tree_is_printed_and_saved_when_time_runs_out(run):
    asked = f"steiner {even_cube(9)} --effort 100000 --time-limit 2"
    done = run(f"{asked} --certificate proof.json --csv tree.csv")
    found = re.match(r"time-limit: the best so far is a Steiner tree of \d+ edges, weight (\d+)", done.out)
    assert (done.status, done.err) == (3, "") and found
    checked = run("verify graph.csv proof.json --json").json
    assert (checked["status"], checked["claim"]) == ("verified", "approximate")
    assert checked["weight"] == int(found[1]) == len(Path("tree.csv").read_text().splitlines()) - 1


def test_verifying_repeats_no_search(run, monkeypatch):
    solved = run(f"steiner {even_cube(5)} --certificate proof.json --json").json
    monkeypatch.delattr("matroid_parity._applications.steiner.search.Search")
    checked = run("verify graph.csv proof.json --json").json
    for key in ("weight", "edges", "lower_bound", "hypertree_weight"):
        assert checked[key] == solved[key]


@pytest.mark.parametrize(
    ("key", "change", "cause"),
    [
        ("depths", lambda old: [2 * depth for depth in old], "descend by more"),
        ("depths", lambda old: [-1, *old[1:]], "from 0 to"),
        ("depths", lambda old: ["0x" + "f" * 999, *old[1:]], "from 0 to"),
        ("depths", lambda old: old[1:], "sizes"),
        ("root", lambda old: old + 1, "not what is proved"),
        ("root", lambda _: -1, "no terminal"),
        ("moat_sizes", lambda old: [*old, 0], "one moat"),
        ("tree", lambda old: old[1:], "does not join"),
        ("tree", lambda old: [*old, old[0]], "cycle"),
        ("tree", lambda old: [*old, 10**6], "from 0 to"),
        ("decoded", lambda old: old[1:], "does not join"),
        ("pairs", lambda old: old[2:], "one less"),
        ("pairs", lambda old: [0] * len(old), "cycle"),
        ("triples", lambda old: [old[1], *old[1:]], "twice"),
        ("triple_costs", lambda old: [0] * len(old), "DF"),
        ("groups", lambda _: None, "must be"),
    ],
)
def test_a_forged_witness_is_refused(run, key, change, cause):
    run(f"steiner {even_cube(5)} --certificate proof.json")
    document = json.loads(Path("proof.json").read_text())
    document["witness"][key] = change(document["witness"][key])
    Path("proof.json").write_text(json.dumps(document))
    checked = run("verify graph.csv proof.json --json").json
    assert checked["status"] in ("rejected", "invalid") and cause in checked["message"]
