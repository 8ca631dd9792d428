"""The subcommand for matching, on tables and points."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

TOWNS = ",a,b,c,d\na,,1.50,2,-\nb,1.50,,1,4\nc,2,1,,3.25\nd,-,4,3.25,\n"
POINTS = "name,x,y\na,0,0\nb,9,0\nc,3,4\nd,9,2\n"
TSPLIB = "DIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 9 0\n3 3 4\n4 9 2\nEOF\n"


@pytest.mark.parametrize(
    ("text", "question", "weight"),
    [
        (TOWNS, "", 6),
        (TOWNS, "--perfect", 4.75),
        (TOWNS, "--size 1", 4),
        (TOWNS, "--minimize --size 1", 1),
        (TOWNS, "--minimize --size any", 0),
        (TOWNS, "--size 0", 0),
        (TSPLIB, "--perfect", 7),
        (TSPLIB, "--size max", 16),
        (POINTS, "--perfect", 7),
        (POINTS, "--size 1", pytest.approx(85**0.5)),
        (POINTS, "--minimize --size 1", 2),
        (POINTS, "--minimize --size 0", 0),
        (POINTS + "e,50,50\n", "--minimize", 7),
        (POINTS + "e,50,50\n", "--perfect", None),
        ("name,latitude,longitude\na,0,179.5\nb,0,-179.5\n", "--perfect", pytest.approx(111.19508)),
    ],
)
def test_tables_and_points_are_solved_and_verified(run, text, question, weight):
    Path("input").write_text(text)
    solved = run(f"matching input {question} --json --certificate proof.json").json
    checked = run("verify input proof.json --json").json
    assert (solved["weight"], checked["weight"], checked["status"]) == (weight, weight, "verified")


def test_the_answer_shows_weights_as_the_file_wrote_them(run):
    Path("towns.csv").write_text(TOWNS)
    assert run("matching towns.csv --perfect --csv - ").out.split()[1:] == ["a,b,1.50", "c,d,3.25"]


def test_no_networkx_graph_is_built():
    for name, text in {"towns.csv": TOWNS, "points.csv": POINTS, "four.tsp": TSPLIB}.items():
        Path(name).write_text(text)
    script = """
import sys
from matroid_parity._base.control import Control
from matroid_parity._cli.tasks import Apply, Inputs
question = dict(perfect=True, minimize=False, size=None, max_cardinality=False)
for name in sys.argv[1:]:
    assert Apply("matching", Inputs((name,)), question, {})(Control()).status == "optimal"
print("networkx" in sys.modules)
"""
    words = [sys.executable, "-c", script, "towns.csv", "points.csv", "four.tsp"]
    assert subprocess.check_output(words, text=True) == "False\n"


def test_a_large_set_of_points_is_drawn_without_its_complete_graph(run):
    Path("points.csv").write_text("name,x,y\n" + "".join(f"p{k},{k},{k * k % 97}\n" for k in range(500)))
    assert run("matching points.csv --minimize --size 3 --plot pairs.svg").status == 0
    assert Path("pairs.svg").stat().st_size < 10**6


def test_two_sizes_are_refused(run):
    done = run("matching examples/partners.csv --perfect --size 0")
    assert done.status == 2 and "--perfect and --size ask different questions" in done.err


@pytest.mark.parametrize(
    "witness",
    [
        {"exponent": 0, "pairs": [0, 4]},
        {"exponent": 0, "pairs": [1, 0]},
        {"exponent": 0, "pairs": [0, 1, 2]},
        {"exponent": 0, "pairs": [0, 10**30]},
        {"exponent": 10**30, "pairs": []},
        {"exponent": "0", "pairs": []},
        {"pairs": []},
        [],
    ],
)
def test_a_malformed_witness_is_rejected(run, witness):
    Path("points.csv").write_text(POINTS)
    run("matching points.csv --perfect --certificate proof.json")
    Path("proof.json").write_text(
        json.dumps(json.loads(Path("proof.json").read_text()) | {"witness": witness})
    )
    done = run("verify points.csv proof.json --json")
    assert done.json["status"] == "rejected" and "witness: expected" in done.json["message"]


def test_too_few_candidates_do_not_prove_that_points_cannot_be_paired(run):
    Path("points.csv").write_text(POINTS)
    Path("star.txt").write_text("a b 0\na c 0\na d 0\n")
    run("matching star.txt --perfect --certificate proof.json")
    forged = {
        "format": "matroid-parity-application/2",
        "witness": {"exponent": 0, "pairs": [0, 1, 0, 2, 0, 3]},
    }
    Path("proof.json").write_text(json.dumps(json.loads(Path("proof.json").read_text()) | forged))
    done = run("verify points.csv proof.json --json")
    assert done.json["status"] == "rejected" and "not among these pairs" in done.json["message"]


def test_a_certificate_from_the_networkx_graph_of_a_tsplib_file_still_verifies(run):
    """Release 0.1.0 wrote it. The file lists its weights in another order than the lines have."""
    here = Path(__file__).parent
    assert run("verify --json", here / "six.tsp", here / "six-1.json").json["status"] == "verified"
