"""solve and verify, on one file and on many."""

import gzip
import json
from decimal import Decimal
from pathlib import Path

import pytest

PROBLEM = "examples/problem.json"
INFEASIBLE = '{"matrix": [[1, 1, 0, 0], [0, 0, 1, 1]]}'


def test_the_readable_answer(run):
    text = "optimal: minimum-weight parity base over Q, weight 3\nlines: 2 4\n"
    assert run(f"solve {PROBLEM}") == (0, text, "")


@pytest.mark.parametrize(
    ("options", "lines", "weight"),
    [
        ("", [2, 4], 3),
        ("--maximize", [0, 1], 13),
        ("--size 1", [4], 1),
        ("--size 1 --maximize", [1], 7),
        ("--size any", [], 0),
        ("--size MAX", [2, 4], 3),
        ("--require 0", [0, 3], 10),
        ("--forbid 2,1", [0, 3], 10),
        ("--forbid 2 --forbid 1", [0, 3], 10),
    ],
)
def test_each_objective_is_solved_and_verified(run, options, lines, weight):
    solved = run(f"solve {PROBLEM} {options} --json --certificate proof.json").json
    assert (solved["status"], solved["lines"], solved["weight"]) == ("optimal", lines, weight)
    checked = run(f"verify {PROBLEM} proof.json --json")
    assert checked.status == 0
    assert (checked.json["status"], checked.json["lines"]) == ("verified", lines)
    assert checked.json["objective"] == solved["objective"]


def test_verify_does_not_take_the_field_from_the_certificate(run):
    assert run(f"solve {PROBLEM} --field 2 --json --certificate proof.json.gz").json["lines"] == [1, 4]
    assert json.loads(gzip.decompress(Path("proof.json.gz").read_bytes()))["field"] == "GF(2)"
    rejected = run(f"verify {PROBLEM} proof.json.gz")
    assert rejected.status == 1 and "--field" in rejected.out
    assert run(f"verify {PROBLEM} proof.json.gz --field 2").status == 0


def test_other_weights_need_another_certificate(run):
    Path("weights.txt").write_text("1\n1\n9\n9\n9\n")
    assert run(f"solve {PROBLEM} --weights weights.txt --json --certificate proof.json").json["weight"] == 2
    assert run(f"verify {PROBLEM} proof.json --weights weights.txt").status == 0
    rejected = run(f"verify {PROBLEM} proof.json --json")
    assert (rejected.status, rejected.json["status"]) == (1, "rejected")


def test_infeasibility_has_status_1_and_a_proof_that_verifies(run):
    Path("none.json").write_text(INFEASIBLE)
    solved = run("solve none.json --json --certificate proof.json")
    assert (solved.status, solved.json["status"], solved.json["weight"]) == (1, "infeasible", None)
    assert run("verify none.json proof.json") == (0, "verified: there is no parity base over Q\n", "")


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ("0.1" + "0" * 60 + "1", Decimal("0.1" + "0" * 60 + "1")),
        ('"1/3"', "1/3"),
        ('"6/3"', 2),
        ("1e400", 10**400),
        ("7" * 5000, Decimal("7" * 5000)),
    ],
    ids=["decimal", "fraction", "whole", "exponent", "long"],
)
def test_weights_are_printed_exactly(run, given, printed):
    Path("one.json").write_text(f'{{"matrix": [[1, 0], [0, 1]], "weights": [{given}]}}')
    answer = json.loads(run("solve one.json --json").out, parse_float=Decimal, parse_int=Decimal)
    assert answer["weight"] == printed
    assert run("solve one.json").status == 0


def test_a_certificate_goes_through_a_pipe(start):
    proof, summary = start("solve - --certificate -").communicate(Path(PROBLEM).read_text(), timeout=60)
    assert summary.startswith("optimal")
    out, _ = start(f"verify {PROBLEM} -").communicate(proof, timeout=60)
    assert out.startswith("verified")


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_bad_file_does_not_stop_the_rest(run, jobs):
    Path("none.json").write_text(INFEASIBLE)
    Path("cut.json").write_text(INFEASIBLE[:20])
    files = ["cut.json", PROBLEM, "missing.json", "none.json"]
    done = run(f"solve --jobs {jobs} --certificate proofs", *files)
    assert done.status == 2
    assert [line["file"] for line in done.lines] == files
    assert [line["status"] for line in done.lines] == ["invalid", "optimal", "invalid", "infeasible"]
    assert len(done.err.splitlines()) == 2
    assert len(list(Path("proofs").iterdir())) == 2
    assert run(f"verify {PROBLEM} proofs/problem.certificate.json").status == 0


def test_jobs_share_the_primes_without_changing_the_proof(run, problems):
    for jobs in (1, 2):
        assert run(f"solve --jobs {jobs} --certificate {jobs}.json", problems / "primes.json").status == 0
    assert len(json.loads(Path("1.json").read_text())["proofs"]) > 10
    assert Path("1.json").read_text() == Path("2.json").read_text()
