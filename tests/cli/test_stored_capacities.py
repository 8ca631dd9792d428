"""Stored certificates of b-matchings and factors that are large enough for copies, or for rounds."""

import json
from itertools import combinations, product
from pathlib import Path

import pytest

GRAPHS = {
    "jobs": list(product(range(40), range(40, 66))),
    "complete": list(combinations(range(24), 2)),
}
STORED = [json.loads(line) for line in Path(__file__).with_name("capacities.jsonl").read_text().splitlines()]


def write_graph(name):
    rows = (f"{u},{v},{1 + (7 * u + v) ** 2 % 23}\n" for u, v in GRAPHS[name])
    Path("g.csv").write_text("source,target,weight\n" + "".join(rows))
    Path("n.csv").write_text("node,capacity,degree\n" + "".join(f"{v},2,2\n" for v in range(40, 54)))
    return ["--nodes", "n.csv"] if name == "jobs" else []


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["name"])
def test_a_stored_certificate_is_still_verified(run, stored):
    options = write_graph(stored["graph"])
    Path("proof.json").write_text(json.dumps(stored["certificate"]))
    checked = run("verify g.csv proof.json --json", *options).json
    assert (checked["status"], checked["weight"]) == ("verified", stored["weight"])
