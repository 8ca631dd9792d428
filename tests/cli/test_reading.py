"""Files as other programs write them, through the command: the answer, and what it says of the reading."""

import json
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest

CASES = Path(__file__).resolve().parents[1] / "formats" / "cases"
# Where a case allows either, what we do in place of answering, and the words that give the way out.
DOUBTS = {
    "two-jobs.csv": ("refusal", "give the format, edges, points or costs"),
    "pandas-indexed.csv": ("refusal", "--format costs or edges"),
    "fares.csv": ("warning", "'fare' is ignored"),
    "pandas-hyperedges.csv": ("warning", "only numbers the columns"),
    "two-number-columns.tsv": ("warning", "'Cor' is ignored, and 'p-value' is taken"),
    "subjects.csv": ("refusal", "subcommand pair"),
    "workers-and-jobs.csv": ("warning", "bipartite-edges if those are two sets"),
    "capacity-column.csv": ("refusal", "'Capacity' seems to hold limits"),
    "merged-cells.xlsx": ("warning", "merged cells B2:C2"),
    "oneway-column.csv": ("refusal", "2 streets are one-way"),
    "error-cell.xlsx": ("refusal", "line 2: '#DIV/0!'"),
}
WAYS_OUT = {
    "two-jobs.csv": "--format=costs",
    "pandas-indexed.csv": "--format=edges",
    "fares.csv": "--weight-column=fare",
    "two-number-columns.tsv": "--weight-column=cor",
    "workers-and-jobs.csv": "--format=bipartite-edges",
}


@pytest.mark.parametrize("case", json.loads((CASES / "expected.json").read_text()), ids=lambda c: c["file"])
def test_files_of_other_programs(run, case):
    name = case["file"]
    done = run("", *case["command"], CASES / name, "--json")
    if case["accept"] == "refusal" or name in DOUBTS:
        outcome, words = DOUBTS.get(name) or ("refusal", case["mention"])
        assert outcome in case["accept"] and words in done.err and case.get("mention", "") in done.err
        assert (done.status == 2) == (outcome == "refusal")
        if name not in WAYS_OUT:
            return
        done = run("", *case["command"], CASES / name, "--json", WAYS_OUT[name])
        assert done.err == ""
    assert round(Fraction(str(done.json["weight"])), 5) == round(Fraction(str(case["weight"])), 5)


def test_one_line_says_how_a_file_was_read(run):
    Path("roads.csv").write_text("from,to,toll,length\na,b,1,5\nb,c,0,7\n")
    line = "roads.csv as an edge list: 3 nodes, 2 edges; weights from the column 'length'; ignored: 'toll'"
    assert run("matching roads.csv").out.splitlines()[1] == f"read {line}"
    assert run("matching roads.csv --json").json["read"] == [line]
    assert "read" not in run("genus examples/petersen.g6 --json").json


def test_the_certificate_remembers_that_arcs_were_edges(run):
    Path("streets.gr").write_text("p sp 3 3\na 1 2 9\na 2 1 4\na 2 3 1\n")
    refusal = run("steiner streets.gr --terminals 1,3").err
    assert "the arc from 1 to 2 has no equal opposite" in refusal and "--undirected" in refusal
    assert run("steiner streets.gr --terminals 1,3 --undirected --certificate proof.json").status == 0
    checked = run("verify streets.gr proof.json --json").json
    assert checked["weight"] == 5 and "--undirected" in checked["question"]
    assert "directed edges" in run("nonzero-paths streets.gr --terminals 1,3 --group 2 --undirected").err


def test_nodes_are_given_and_shown_by_their_names(run):
    file = CASES / "named-nodes.graphml"
    assert run("steiner --terminals Ash,n1", file).out.splitlines()[-1].split() == ["Ash", "Birch", "2"]
    answer = run("steiner --terminals Ash,n1 --json", file).json
    assert (answer["edges"], answer["names"]) == ([["n0", "n1"]], {"n0": "Ash", "n1": "Birch"})
    Path("nodes.csv").write_text("node,terminal\nAsh,yes\nCedar,yes\n")
    assert run("steiner --nodes nodes.csv --json", file).json["weight"] == 11
    Path("twins.graphml").write_text(file.read_text().replace("Birch", "Ash").replace("Elm", "n2"))
    assert "'Ash' is the name of both 'n0' and 'n1'" in run("steiner twins.graphml --terminals Ash,n3").err
    done = run("steiner twins.graphml --terminals n0,n2")
    assert "Ash (n0)" in done.out and "'n2' is taken as an id" in done.err


def test_one_workbook_holds_several_inputs(run):
    book = openpyxl.Workbook()
    for title, rows in (("Roads", ["uvw", ("a", "b", 2)]), ("Towns", [("node", "terminal"), "ax", "bx"])):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    book.active.append(["Notes on the other sheets"])
    book.save("map.xlsx")
    assert "sheets 'Roads', 'Towns'; choose one as in book.xlsx#Roads" in run("steiner map.xlsx").err
    assert run("steiner map.xlsx#Roads --nodes map.xlsx#towns --json").json["weight"] == 2
    assert "also an input" in run("matching map.xlsx#Roads --csv map.xlsx").err


def test_a_tour_warns_that_it_walks_both_of_two_opposite_arcs(run):
    Path("streets.gr").write_text("p sp 3 4\na 1 2 9\na 2 1 9\na 2 3 1\na 3 1 1\n")
    assert "opposite arcs are two edges" in run("postman streets.gr --undirected").err
    assert run("matching streets.gr --undirected").err == ""


def test_a_rejection_says_that_the_reading_may_differ(run):
    Path("square.csv").write_text("x,y\n1,2\n2,3\n3,4\n4,1\n")
    run("matching square.csv --perfect --format edges --certificate proof.json")
    done = run("verify square.csv proof.json")
    assert done.status == 1 and "the options for reading" in done.out


def test_each_sheet_gets_a_certificate_of_its_own(run):
    book = openpyxl.Workbook()
    for title, rows in (("First", [[1, 0], [0, 1]]), ("Second", [[1, 1, 1, 0], [1, 1, 0, 1]])):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save("book.xlsx")
    assert run("solve book.xlsx#First book.xlsx#Second --certificate proofs").status == 0
    for title in ("First", "Second"):
        assert run(f"verify book.xlsx#{title} proofs/book.{title}.certificate.json").status == 0


def test_text_under_the_name_of_a_workbook_gives_a_warning(run):
    done = run("matching examples/partners.csv --csv out.xlsx")
    assert done.status == 0 and "warning: out.xlsx: despite its name, this will not be a workbook" in done.err
    assert Path("out.xlsx").read_text().startswith("source,target,weight")
