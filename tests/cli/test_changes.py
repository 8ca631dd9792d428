"""--require, --forbid and --best, and their certificates."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import pytest

from matroid_parity._cli.catalogue import APPLICATIONS
from matroid_parity._json.application import parse_transcript

SQUARE = 'source,target,weight\n"Ash, E",b,1.10\nc,7,2\n"Ash, E",c,4\nb,7,5.25\n"Ash, E",7,6\nb,c,6\n'
# The command, its files, and its question.
CASES = [
    ("solve", "examples/offers.json", "--size any"),
    ("solve", "examples/problem.json", ""),
    ("matching", "examples/partners.csv", "--perfect"),
    ("matching", "examples/partners.csv", ""),
    ("matching", "examples/partners.csv", "--minimize"),
    ("hypertree", "examples/hyperedges.csv", ""),
    ("pairs", "examples/pairs.csv", "--size any"),
    ("intersect", "examples/workers.mtx examples/jobs.mtx --weights examples/costs.txt", ""),
    ("b-matching", "examples/partners.csv", "--capacity 2"),
    ("factor", "examples/partners.csv", "--degree 2"),
    ("assign", "examples/reviews.csv", "--maximize --row-capacity 2"),
    ("pair", "examples/players.csv", "--id Name --on Elo --different Club"),
]


@pytest.fixture
def square():
    Path("square.csv").write_text(SQUARE)
    return "matching square.csv --perfect"


def items_of(answer):
    return next(answer[key] for key in ("lines", "elements", "edges") if key in answer)


def test_every_subcommand_with_rules_has_a_case():
    ruled = {name for name, it in APPLICATIONS.items() if any(o.name == "best" for o in it.options)}
    assert {case[0] for case in CASES} == ruled | {"solve"}


@pytest.mark.parametrize(("command", "files", "question"), CASES)
def test_the_second_best_is_what_its_rules_give_and_all_verify(run, command, files, question):
    def solved(*options):
        answer = run(f"{command} {files} {question} --json --certificate proof.json", *options).json
        checked = run(f"verify {files} proof.json --json").json
        assert checked["status"] == "verified", checked
        assert all(checked[key] == answer[key] for key in answer.keys() - {"status", "message", "file"})
        return answer

    def words(option, items):
        return [f"{option}={','.join(map(str, item)) if isinstance(item, list) else item}" for item in items]

    best = solved("--best=6")
    second = best["alternatives"][0]
    assert second["difference"] == pytest.approx(second["weight"] - best["weight"])
    ruled = solved(*words("--forbid", second["removed"]), *words("--require", second["added"]))
    assert ruled["weight"] == second["weight"] and items_of(ruled) != items_of(best)


def test_alternatives_are_shown_by_their_differences(run, square):
    done = run(f"{square} --best 5 --csv all.csv")
    assert done.out.splitlines()[-4:] == [
        "2 alternatives, and there is no other:",
        "  rank  weight  difference  without               with",
        '  2     9.25    +6.15       ("Ash, E", b) (c, 7)  ("Ash, E", c) (b, 7)',
        '  3     12      +8.9        ("Ash, E", b) (c, 7)  ("Ash, E", 7) (b, c)',
    ]
    rows = list(csv.reader(Path("all.csv").read_text().splitlines()))
    assert [row[0] for row in rows] == ["rank", *"112233"]
    assert '"difference": 6.15,' in run(f"{square} --best 2 --json").out


def test_a_long_difference_is_cut_between_items(run):
    Path("ring.txt").write_text("".join(f"{node} {(node + 1) % 60} {node % 2}\n" for node in range(60)))
    assert "(6, 7) (8, 9) and 25 more  (0, 59)" in run("matching ring.txt --perfect --best 2").out


@pytest.mark.parametrize(("method", "key"), [("auto", "_matching"), ("parity", "_proofs")])
def test_the_method_chooses_the_search_for_every_answer(run, method, key):
    Path("edges.json").write_text('{"matrix": [[1, 0, 1, 0], [0, 1, 0, 1]], "weights": [3, 2]}')
    run(f"solve edges.json --method {method} --best 2 --certificate proof.json")
    proofs = parse_transcript(json.loads(Path("proof.json").read_text()), "").certificates
    assert [(proof.lines, bool(getattr(proof, key))) for proof in proofs] == [((1,), True), ((0,), True)]


def test_rules_that_cannot_hold_are_proved_so(run, square):
    done = run(f"{square} --require 7,c --best 2 --certificate proof.json --forbid", 'b, "Ash, E"')
    assert done.status == 1 and "with edge ('c', '7') and without edge ('Ash, E', 'b')" in done.out
    assert run("verify square.csv proof.json --json").json["claim"] == "infeasible"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--forbid b,z", "--forbid: there is no edge ('b', 'z'): 'z' is unknown"),
        ("--require b", "--require: 'b' is not two names"),
        ("--require b,c,c,7", "repeat the option for each edge"),
        ("--require b,c --forbid c,b", "is in both"),
        ("--best 0", "not in the range"),
    ],
)
def test_a_bad_rule_is_refused(run, square, options, message):
    done = run(f"{square} {options}")
    assert done.status == 2 and message in done.err


def test_a_key_names_one_of_parallel_edges(run):
    Path("twice.csv").write_text("source,target,weight\n1,2,5\n1,2,3\n")
    assert run("matching twice.csv --json --forbid 2,1,0").json["weight"] == 3
    assert run("matching twice.csv --json --forbid 2,1").json["weight"] == 0


def swap(document, i, j):
    for entries in (document["certificates"], document["witness"]["ranking"]):
        entries[i], entries[j] = entries[j], entries[i]


def repeat(document):
    for entries in (document["certificates"], document["witness"]["ranking"]):
        entries[2] = entries[1]


@pytest.mark.parametrize(
    ("forge", "cause"),
    [
        (lambda document: swap(document, 0, 1), "rules of its own"),
        (lambda document: swap(document, 1, 2), "out of order"),
        (repeat, "given twice"),
        (lambda document: document["certificates"].pop(), "an entry for each proof"),
        (lambda document: document["witness"]["ranking"][1].update(forbid=[]), "objective"),
        (lambda document: document["witness"]["ranking"][1].update(forbid=[-1]), "does not narrow"),
        (lambda document: document["witness"]["ranking"][1].update(forbid=[99]), "does not narrow"),
        (lambda document: document["witness"]["ranking"][1].update(size=1), "does not narrow"),
        (lambda document: document["witness"]["ranking"][1].clear(), "does not narrow"),
        (lambda document: document["arguments"].append("--forbid=b,7"), "does not narrow"),
    ],
)
def test_a_forged_ranking_is_rejected(run, square, forge, cause):
    run(f"{square} --best 3 --certificate proof.json")
    document = json.loads(Path("proof.json").read_text())
    forge(document)
    Path("proof.json").write_text(json.dumps(document))
    checked = run("verify square.csv proof.json")
    assert checked.status == 1 and cause in checked.out


def test_verifying_a_ranking_loads_no_search(run, square):
    run(f"{square} --best 3 --forbid b,c --certificate proof.json")
    script = """
import sys
from matroid_parity._base.control import Control
from matroid_parity._cli.tasks import Inputs, Verify
report = Verify(Inputs(("square.csv",)), None, "proof.json")(Control())
print(report.status, "matroid_parity._solve" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "verified False\n"


def test_the_alternatives_found_in_time_are_kept(run):
    pairs = (f"{u} {v}\n" for u in range(30) for v in range(u))
    Path("complete.txt").write_text("".join(pairs))
    done = run("matching complete.txt --perfect --best 1000000000 --time-limit 1 --json")
    assert (done.status, done.json["weight"]) == (3, 15) and done.json["alternatives"]


@pytest.mark.parametrize("rule", ["--forbid", "--best"])
@pytest.mark.parametrize(
    ("command", "file", "question"),
    [("matching", "corners.csv", "--minimize"), ("b-matching", "star.csv", "--capacity 2")],
)
def test_an_earlier_version_cannot_shed_the_rules(run, command, file, question, rule):
    """Such a version is posed as its release did, which knew no rules."""
    Path("corners.csv").write_text("name,x,y\na,0,0\nb,0,1\nc,5,0\nd,5,1\n")
    Path("star.csv").write_text("source,target,weight\na,b,3\na,c,2\n")
    assert run(f"{command} {file} {question} --certificate proof.json").status == 0
    document = json.loads(Path("proof.json").read_text())
    document["format"] = f"matroid-parity-application/{1 + ('witness' in document)}"
    document["arguments"] += [rule, {"--forbid": "a,b", "--best": "2"}[rule]]
    Path("proof.json").write_text(json.dumps(document))
    checked = run(f"verify {file} proof.json")
    assert checked.status == 1 and "has no --require, --forbid or --best" in checked.out
