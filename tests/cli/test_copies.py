"""From version 3, b-matchings and factors are matchings if each edge has an end of capacity 1."""

import json
from pathlib import Path

import pytest

STORED = [json.loads(line) for line in Path(__file__).with_name("copies-1.jsonl").read_text().splitlines()]


@pytest.mark.parametrize(("stored", "weight"), [(STORED[0], 13), (STORED[1], 12)])
def test_both_versions_are_verified(run, monkeypatch, stored, weight):
    monkeypatch.setattr("matroid_parity._applications.degrees._FEW_EDGES", 0)
    Path("g.csv").write_text(
        "source,target,weight\nhub,a,5\nhub,b,4\nhub,c,3\na,b,6\nc,d,1\nhub,d,2\nhub,e,2\n"
    )
    Path("n.csv").write_text("node,capacity,degree\nhub,3,3\n")
    Path("old.json").write_text(json.dumps(stored))
    run(f"{stored['command']} g.csv --nodes n.csv --certificate new.json", *stored["arguments"])
    for proof in ("old.json", "new.json"):
        checked = run(f"verify g.csv {proof} --nodes n.csv --json").json
        assert (checked["status"], checked["weight"]) == ("verified", weight)
    Path("old.json").write_text(json.dumps(stored | {"format": "matroid-parity-application/3"}))
    assert run("verify g.csv old.json --nodes n.csv").status == 1
