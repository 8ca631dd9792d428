"""The applications' subcommands, and their certificates."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import matroid_parity as mp
from matroid_parity import _engine
from matroid_parity._cli.catalogue import APPLICATIONS

OFFERS = "examples/workers.mtx examples/jobs.mtx --weights examples/costs.txt"
PIPES = "examples/pipes.csv examples/orders.csv"

# The command, its files, its question and the weight of the answer; None if it is infeasible.
CASES = [
    ("assign", "examples/reviews.csv", "--maximize --row-capacity 2", 69),
    ("assign", "examples/reviews.csv", "--size any", 0),
    ("assign", "examples/reviews.csv", "--row-capacity 3 --size 12", None),
    ("assign", "examples/reviews.csv", "--size 3 --require Steiner,Di", 7),
    ("pair", "examples/players.csv", "--on Elo --different Club", 345),
    ("pair", "examples/players.csv", "--on Elo --caliper 50 --size 4", None),
    ("matching", "examples/partners.csv", "", 18.5),
    ("matching", "examples/partners.csv", "--perfect", 12),
    ("matching", "examples/partners.csv", "--max-cardinality", 18.5),
    ("matching", "examples/partners.csv", "--minimize", 12),
    ("matching", "examples/partners.csv", "--size 4", None),
    ("matching", "examples/pipes.csv", "--perfect", None),
    ("b-matching", "examples/partners.csv", "--capacity 2", 32),
    ("factor", "examples/partners.csv", "--degree 2", 25.5),
    ("factor", "examples/partners.csv", "--degree 4", None),
    ("t-join", "examples/partners.csv", "--terminals ash,birch,cedar,elm", 10),
    ("t-join", "examples/partners.csv", "--terminals ash", None),
    ("postman", "examples/streets.csv", "--source depot", 4810),
    ("steiner", "examples/partners.csv", "--terminals ash,elm,fir", 6.5),
    ("paths", "examples/partners.csv", "--terminals ash,birch,elm,fir", 7),
    ("paths", "examples/partners.csv", "--class ash,birch --class elm,fir -k 1", 3),
    ("paths", "examples/partners.csv", "--terminals ash,elm --disjoint inner", 35.5),
    ("paths", "examples/partners.csv", "--terminals ash,elm --disjoint edge -k 4", None),
    ("nonzero-paths", "examples/labelled.csv", "--terminals a,b,c,d --group 3", 9),
    ("nonzero-paths", "examples/labelled.csv", "--terminals a,b,c,d --group Z", 4),
    ("linked-pairs", PIPES, "--sources well,lake --directed", 6),
    ("hypertree", "examples/hyperedges.csv", "", 12),
    ("pairs", "examples/pairs.csv", "", 5),
    ("pairs", "examples/pairs.csv", "--size any", 12),
    ("pairs", "examples/pairs.csv", "--size 3", None),
    ("intersect", OFFERS, "", 6),
    ("intersect", OFFERS, "--size max --field 2", 11),
    ("sizes", "examples/offers.json", "", -3),
    ("sizes", "examples/problem.json", "--maximize --field 3", 13),
    ("genus", "examples/petersen.g6", "", 3),
    ("pin", "examples/bars.csv --nodes examples/joints.csv", "", 4),
    ("pin", "examples/petersen.g6", "--generic", 3),
    ("feedback-set", "examples/petersen.g6", "", 3),
    ("cactus", "examples/partners.csv", "", 40),
    ("cactus", "examples/partners.csv", "--no-bridges", 28),
    ("network", "examples/filter.cir", "", 3),
]


def test_every_application_has_a_case():
    assert {case[0] for case in CASES} == set(APPLICATIONS)


@pytest.mark.parametrize(("command", "files", "question", "weight"), CASES)
def test_the_answer_is_verified_with_no_search(run, monkeypatch, command, files, question, weight):
    solved = run(f"{command} {files} {question} --json --certificate proof.json")
    status = "infeasible" if weight is None else "optimal"
    assert (solved.status, solved.err) == (weight is None, "")
    assert (solved.json["status"], solved.json["weight"]) == (status, weight)

    for name in _engine.__all__:
        monkeypatch.delattr(_engine, name)  # the forked child inherits the gap
    checked = run(f"verify {files} proof.json --json")
    assert (checked.status, checked.json["status"], checked.json["claim"]) == (0, "verified", status)
    assert all(checked.json[key] == solved.json[key] for key in solved.json.keys() - {"status", "message"})


@pytest.mark.parametrize("command", APPLICATIONS)
def test_the_example_in_the_help_runs(run, command):
    example = run(f"{command} --help").out.rpartition("matroid-parity ")[2]
    done = run(example)
    assert example.startswith(command) and (done.status, done.err) == (0, "")
    assert 3 <= len(done.out.splitlines()) <= 23


# As each version wrote them. They are never written again: a reduction that changes must go on reading them.
STORED = [
    json.loads(line)
    for path in sorted(Path(__file__).parent.glob("applications-*.jsonl"))
    for line in path.read_text().splitlines()
]


def test_every_application_has_a_stored_certificate():
    assert {stored["certificate"]["command"] for stored in STORED} == set(APPLICATIONS)


@pytest.mark.parametrize("stored", STORED, ids=lambda stored: stored["certificate"]["command"])
def test_a_stored_certificate_is_still_verified(run, stored):
    Path("proof.json").write_text(json.dumps(stored["certificate"]))
    checked = run(f"verify {stored['files']} proof.json --json").json
    assert (checked["status"], checked["weight"]) == ("verified", stored["weight"])


def test_a_certificate_is_rejected_for_another_graph(run):
    run("matching examples/partners.csv --certificate proof.json")
    Path("other.csv").write_text(Path("examples/partners.csv").read_text().replace("oak,1", "oak,99"))
    assert run("verify other.csv proof.json").status == 1


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ({"arguments": ["--perfect"]}, 1, "objective"),
        ({"command": "cactus"}, 1, "objective"),
        ({"certificates": []}, 1, "missing"),
        ({"certificates": [{}]}, 2, "certificate 0"),
        ({"certificates": 5}, 2, "must be a list"),
        ({"arguments": ["--csv=written.csv"]}, 2, "No such option"),
        ({"arguments": ["--help"]}, 2, "No such option"),
        ({"arguments": [5]}, 2, "list of strings"),
        ({"command": "solve"}, 2, "no application"),
        ({"command": ["matching"]}, 2, "must be a string"),
        ({"command": "intersect"}, 2, "reads 2 files"),
        ({"format": "matroid-parity-application/2"}, 2, "this version reads"),
        ({"format": "matroid-parity-application/4", "witness": []}, 2, "this version reads"),
        ({"format": "matroid-parity-application/1", "witness": []}, 2, "this version reads"),
        ({"format": "matroid-parity-application/2", "witness": []}, 1, "takes none"),
        ({"argument": []}, 2, "did you mean 'arguments'"),
    ],
)
def test_a_changed_certificate_fails(run, change, status, cause):
    run("matching examples/partners.csv --certificate proof.json")
    Path("proof.json").write_text(json.dumps(json.loads(Path("proof.json").read_text()) | change))
    checked = run("verify examples/partners.csv proof.json")
    assert checked.status == status and cause in checked.out + checked.err


def test_a_base_that_spans_too_little_proves_that_there_is_no_tree(run):
    Path("apart.csv").write_text("a,b,c,weight\n1,2,3,1\n4,5,6,1\n7,8,9,1\n")
    solved = run("hypertree apart.csv --certificate proof.json --json").json
    checked = run("verify apart.csv proof.json --json").json
    assert (solved["status"], checked["status"], checked["claim"]) == ("infeasible", "verified", "infeasible")
    assert solved["message"] in checked["message"]


def test_verifying_an_application_loads_no_solver_engine_or_kernel(run):
    jobs = []
    for number, stored in enumerate(STORED):
        Path(f"{number}.json").write_text(json.dumps(stored["certificate"]))
        if "--" not in stored["files"]:
            jobs.append((tuple(stored["files"].split()), f"{number}.json"))
    script = f"""
import sys
from matroid_parity._base.control import Control
from matroid_parity._cli.tasks import Inputs, Verify
for files, certificate in {jobs}:
    assert Verify(Inputs(files), None, certificate)(Control()).status == "verified"
print([name for name in ("_solve", "_engine", "_kernel") if f"matroid_parity.{{name}}" in sys.modules])
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize("graph", ["partners.csv", "pipes.csv"])
def test_a_saved_problem_has_a_plain_certificate(run, graph):
    run(f"matching examples/{graph} --perfect --save-problem problem.json --certificate proof.json")
    mp.verify(mp.read_problem("problem.json"), mp.read_certificate("proof.json"))
    assert run("verify problem.json proof.json").status == 0


def test_steiner_writes_the_answer_format_of_pace(run):
    done = run("steiner examples/towns.stp --pace - --json")
    answer = json.loads(done.err)
    assert done.out.splitlines() == [f"VALUE {answer['weight']}", *(f"{u} {v}" for u, v in answer["edges"])]


def test_a_tree_above_its_lower_bound_is_not_called_optimal(run):
    edges = [(node, node ^ 1 << bit) for node in range(64) for bit in range(6) if node.bit_count() % 2]
    Path("cube.txt").write_text("".join(f"{u} {v}\n" for u, v in edges))
    done = run("steiner cube.txt --json --terminals", ",".join({str(u) for u, _ in edges}))
    assert (done.status, done.json["status"]) == (0, "approximate")
    assert done.json["lower_bound"] < done.json["weight"]


def test_a_graph_comes_from_standard_input(start):
    out, _ = start("matching - --json").communicate("a b 2\nb c 3\n", timeout=60)
    assert json.loads(out)["edges"] == [["b", "c"]]


def test_one_of_many_graphs_is_chosen(run):
    graphs = (nx.cycle_graph(3), nx.complete_graph(5))
    Path("two.g6").write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    assert run("genus two.g6 --graph 2 --json").json["genus"] == 3
    for choice in ("", "--graph 3"):
        assert "from 1 to 2" in run(f"genus two.g6 {choice}").err


@pytest.mark.parametrize(
    ("group", "labels"), [("Z2^2", ("1 0", "1 0", "0 1")), ("d4", ("1 1", "1 1", "2 0"))]
)
def test_labels_of_several_integers(run, group, labels):
    Path("edges.csv").write_text("source,target,weight,label\ns,m,1,{}\nm,t,1,{}\ns,t,5,{}\n".format(*labels))
    assert run(f"nonzero-paths edges.csv --terminals s,t --group {group} --json").json["weight"] == 5


def test_a_table_of_nodes_gives_capacities(run):
    Path("star.csv").write_text("source,target,weight\nhub,a,1\nhub,b,2\nhub,c,4\n")
    Path("nodes.csv").write_text("node,capacity\nhub,2\nc,0\n")
    assert run("b-matching star.csv --nodes nodes.csv --capacity 1 --json").json["weight"] == 3
    assert "node 'hub' has no degree" in run("factor star.csv --nodes nodes.csv").err


def test_capacities_and_degrees_are_columns_of_their_own(run):
    Path("star.csv").write_text("source,target,weight\nhub,a,1\nhub,b,2\nhub,c,4\n")
    Path("both.csv").write_text("node,capacity,degree\nhub,1,3\n")
    assert run("b-matching star.csv --nodes both.csv --capacity 1 --json").json["weight"] == 4
    assert run("factor star.csv --nodes both.csv --degree 1 --json").json["weight"] == 7
    Path("degrees.csv").write_text("node,degree\nhub,3\n")
    assert run("b-matching star.csv --nodes degrees.csv --capacity 1 --json").json["weight"] == 4
    Path("words.csv").write_text("node,capacity,weight\nhub,2,1\na,many,1\n")
    assert "capacity of node 'a'" in run("b-matching star.csv --nodes words.csv --capacity 1").err
    assert run("feedback-set star.csv --nodes words.csv").status == 0


def test_a_table_of_nodes_gives_the_classes(run):
    Path("nodes.csv").write_text("node,class\nash,x\nbirch,x\nelm,y\nfir,y\n")
    assert run("paths examples/partners.csv --nodes nodes.csv -k 1 --json").json["paths"] == [
        ["birch", "fir"]
    ]


def test_the_certificate_remembers_the_column_of_weights(run):
    Path("edges.csv").write_text("source,target,miles,hours\na,b,9,1\nb,c,2,3\n")
    assert run("matching edges.csv --weight-column hours --certificate proof.json").status == 0
    checked = run("verify edges.csv proof.json --json").json
    assert (checked["weight"], checked["question"]) == (3, "matching --weight-column=hours")


def test_a_terminal_may_have_a_comma(run):
    Path("edges.csv").write_text('source,target\n"Ash, East",b\nb,c\n')
    assert run("steiner edges.csv --json --terminals", '"Ash, East", c').json["weight"] == 2


def test_a_long_answer_is_cut_short_for_people_only(run):
    Path("path.txt").write_text("".join(f"{node} {node + 1}\n" for node in range(99)))
    assert run("matching path.txt --csv all.csv").out.endswith("... and 30 more; --json lists all\n")
    assert len(Path("all.csv").read_text().splitlines()) == 51


def test_names_stay_text(run):
    names = ["=1+1", "@sum", "-2+3", "\x1b[2Jclear", "\u202egnp", 'say "a, b"']
    with open("edges.csv", "w", newline="", encoding="utf-8") as file:
        rows = zip(names[::2], names[1::2], [-1] * 3, strict=True)
        csv.writer(file).writerows([("source", "target", "weight"), *rows])
    shown = run("matching edges.csv --perfect --csv answer.csv").out
    assert r"\x1b[2Jclear" in shown and r"\u202egnp" in shown and shown.isascii()
    with open("answer.csv", newline="") as file:
        assert list(csv.reader(file))[1:] == [
            ["'=1+1", "'@sum", "-1"],
            ["'-2+3", r"\x1b[2Jclear", "-1"],
            [r"\u202egnp", 'say "a, b"', "-1"],
        ]
    edges = run("matching edges.csv --perfect --json").json["edges"]
    assert [name for edge in edges for name in edge] == names
