"""The subcommands `pair` and `assign`: what they read, and the table that they write back."""

import csv
import datetime
import json
import pkgutil
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import matroid_parity as mp

ROSTER = "Name,Club,Elo\nAda,N,2105.5\nBen,N,2080\nCy,S,1990\nDi,S,1945\n"
COSTS = ",Paint,Weld\nAnn,4.5,6\nBo,3,1250\n"


@pytest.fixture(scope="module", autouse=True)
def _imported():
    """Or else each run's child would import these anew."""
    for module in pkgutil.walk_packages(mp.__path__, "matroid_parity."):
        if "__main__" not in module.name and ".processes" not in module.name and "batch" not in module.name:
            pkgutil.resolve_name(module.name)


def saved(text, name="in.csv", encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def rows_of(name, delimiter=","):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


@pytest.mark.parametrize(
    "text",
    [
        ROSTER,
        "\ufeff" + ROSTER.replace("\n", "\r\n"),
        "sep=;\n" + ROSTER.replace(",", ";").replace("2105.5", "2.105,5"),
        ROSTER.replace(",", "\t"),
        "Spring open,,\nElo\n,,\n" + ROSTER + ",,\nExported on Monday,,\n",
        "".join(f",{line},\n" for line in ROSTER.splitlines()),
        "".join(f"#{n or ''},{line}\n" for n, line in enumerate(ROSTER.splitlines())),
        '"Name","Club","Elo"\n'
        + "".join(f'"{n}",{line}\n' for n, line in enumerate(ROSTER.splitlines()[1:], 7)),
        ROSTER.replace("Cy", "Name,Club,Elo\nCy"),
        ROSTER.replace("Elo", "ELO (2024)").replace("2080", '"2,080"'),
        "Name,Club,Elo\nAda,N,2105.5 pt\nBen,N,2080 pt\nCy,S,1990pt\nDi,S,1945 pt\n",
    ],
)
def test_a_roster_as_people_save_it(run, text):
    answer = run(f"pair {saved(text)} --id name --on Elo --different Club --json").json
    assert answer["weight"] == 250.5
    assert sorted(name for edge in answer["edges"] for name in edge) == ["Ada", "Ben", "Cy", "Di"]


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y", "%d %b %Y"]
)
def test_dates_count_in_days(run, form):
    days = [datetime.date(2024, 1, 31), datetime.date(2024, 3, 2), datetime.date(2024, 2, 3)]
    saved("Born\tx\n" + "".join(f"{day:{form}}\t1\n" for day in days))
    answer = run("pair in.csv --on Born --json").json
    assert (answer["edges"], answer["weight"]) == ([[1, 3]], 3)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (ROSTER, "--on Eloo", "line 1: --on: no column is named 'Eloo'; did you mean 'Elo'?"),
        (ROSTER, "--on Elo --same Clb", "did you mean 'Club'?"),
        (ROSTER, "--on xyz", "there are 'Name', 'Club', 'Elo'"),
        (ROSTER, "--on Elo --id Club", "line 3: 'N' is also the name in line 2"),
        (ROSTER, "--on Elo --between Club=W", "no row has 'W'"),
        (ROSTER, "--on Elo --caliper wide", "--caliper takes a number"),
        (ROSTER, "--on Elo --quota Club=2", "--quota takes COLUMN:VALUE=MOST"),
        (ROSTER, "--on Elo --plot out.png", "needs --between"),
        (ROSTER, "--on Elo --xlsx out.csv", "must end in .xlsx"),
        (ROSTER, "--on Elo --forbid-file examples/partners.csv", "none of the names"),
        (ROSTER.replace("2080", ""), "--on Elo", "line 3: the column 'Elo' is empty"),
        (
            ROSTER.replace("2080", "2O80"),
            "--on Elo",
            "line 3: the column 'Elo' holds numbers, but here it has",
        ),
        (ROSTER.replace("Ben", "Ng, Ben"), "--on Elo", "line 3: this row has 4 cells"),
        (ROSTER.replace("Club", "Elo"), "--on Elo", "the columns 2 and 3 could both be"),
        (ROSTER + "Total,,8120.5\n", "--on Elo", "line 6: this looks like a row of totals"),
        ("Name,Born\nAda,01/02/2000\nBen,03/04/2000\n", "--on Born", "the day or the month first"),
        ("Name,Time\nAda,1:30\nBen,1:45\n", "--on Time", "times as numbers"),
    ],
)
def test_a_bad_roster_or_option_is_refused(run, text, options, cause):
    done = run(f"pair {saved(text)} {options} --csv saved.csv")
    assert (done.status, done.out, Path("saved.csv").exists()) == (2, "", False)
    assert cause in done.err


def test_it_says_who_is_left_and_who_had_no_partner(run):
    saved(ROSTER + "Ed,E,1950\nFlo,E,900\n")
    done = run("pair in.csv --on Elo --caliper 100")
    assert done.out.endswith("unmatched: Cy, Flo\nwith no allowed partner: Flo\n")
    saved(",A,B,C\nAnn,1,,\nBo,2,,\nCy,,-,\nDi,,,3\n")
    answer = run("assign in.csv --forbid Di,C --json").json
    assert (answer["unmatched_rows"], answer["unmatched_columns"]) == (["Bo", "Cy", "Di"], ["B", "C"])
    assert answer["no_allowed_partner"] == {"rows": ["Cy", "Di"], "columns": ["B", "C"]}


AWKWARD = [
    ["Name", "group", "Zip", "Score", "=Note"],
    ["=1+1", "a", "00701", "-1.50", "two\nlines"],
    ["@Bo; Jr", "b", "10115", "-1", '+1 "555"'],
    ["Zoë, Ng", "a", "02134", "7", "#N/A"],
    ["-Di", "b", "90210", "9", ""],
]


def awkward():
    with open("in.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(AWKWARD)


def test_csv_keeps_every_cell_and_has_no_formula(run):
    awkward()
    run("pair in.csv --on Score --csv out.csv")
    rows = rows_of("out.csv")
    assert [[cell.removeprefix("'") for cell in row[:5]] for row in rows] == AWKWARD
    assert [row[5:] for row in rows[:3]] == [
        ["group_2", "partner_2", "distance_2"],
        ["1", "'@Bo; Jr", "0.5"],
        ["1", "'=1+1", "0.5"],
    ]
    assert {cell for row in rows for cell in row if cell.startswith(tuple("=+-@"))} == {"-1.50", "-1"}


def test_a_workbook_keeps_text_as_text_and_numbers_as_numbers(run):
    awkward()
    run("pair in.csv --on Score --xlsx out.xlsx")
    cells = list(openpyxl.load_workbook("out.xlsx").active.iter_rows())
    assert [cell.value for cell in cells[1]] == ["=1+1", "a", "00701", -1.5, "two\nlines", 1, "@Bo; Jr", 0.5]
    assert {cell.data_type for row in cells for cell in row} == {"s", "n"}


def test_a_workbook_comes_back_with_its_types(run):
    book, day = openpyxl.Workbook(), datetime.datetime(2000, 1, 2)
    rows = [["Ada", day, True, 1.125, "12"], ["Ben", day.replace(day=5), False, "free", "13"]]
    for row in (["Members"], [], ["Name", "Born", "Paid", "Fee", "Code"], *rows):
        book.active.append([None, *row])
    book.save("in.xlsx")
    run("pair in.xlsx --on Born --xlsx out.xlsx")
    assert list(openpyxl.load_workbook("out.xlsx").active.values)[1] == (*rows[0], 1, "Ben", 3)


def test_a_european_table_stays_one(run):
    saved("Name;Größe\nZoë;1,75\nBen;1,5\n", encoding="cp1252")
    run("pair in.csv --on Größe --csv out.csv --encoding cp1252")
    expected = "\ufeffName;Größe;group;partner;distance\nZoë;1,75;1;Ben;0,25\nBen;1,5;1;Zoë;0,25\n"
    assert Path("out.csv").read_text("utf-8") == expected


@pytest.mark.parametrize(("kind", "names"), [("csv", "--id Name"), ("xlsx", "--id Zip")])
def test_three_rounds_have_no_rematch(run, kind, names):
    awkward()
    met, earlier = set(), ""
    for number in range(4):
        answer = run(
            f"pair in.csv {names} --on Score {earlier} --{kind} r{number}.{kind} --certificate p.json --json"
        ).json
        met |= set(map(frozenset, answer["edges"]))
        assert (len(met), "warnings" in answer) == (min(6, 2 * number + 2), False)
        assert run("verify in.csv p.json --json").json["edges"] == answer["edges"]
        earlier += f" --forbid-file r{number}.{kind}"


def test_an_output_can_be_the_next_input_and_hold_all_rounds(run):
    saved(ROSTER, "r0.csv")
    edges = [
        run(f"pair r{n}.csv --on Elo --csv r{n + 1}.csv --json {f'--forbid-file r{n}.csv' * (n > 0)}").json[
            "edges"
        ]
        for n in range(3)
    ]
    assert len({tuple(edge) for some in edges for edge in some}) == 6


def test_rows_with_no_names_and_several_partners_are_forbidden_too(run):
    saved("age,arm\n30,new\n31,old\n32,old\n40,old\n50,old\n")
    question = "pair in.csv --on age --between arm=new --ratio 2 --json"
    assert run(f"{question} --csv first.csv").json["edges"] == [[1, 2], [1, 3]]
    assert run(f"{question} --forbid-file first.csv").json["edges"] == [[1, 4], [1, 5]]


@pytest.mark.parametrize(
    "text",
    [
        "Ada,Ben\nDi,Cy\n",
        "a;b\nBen;Ada\n",
        "Round,White,Black,Result\n1,Ada,Ben,1-0\n1,Gone,Cy,0-1\n",
        "Name,Partner\nAda,Ben\n",
    ],
)
def test_any_table_of_pairs_can_be_forbidden(run, text):
    done = run(f"pair {saved(ROSTER)} --on Elo --forbid-file {saved(text, 'met.csv')} --json")
    assert done.json["weight"] == 250.5
    assert ("'Gone'" in done.err) == ("Gone" in text)


def test_quotas_and_calipers(run):
    saved(ROSTER + "Ed,E,1950\nFlo,E,900\n")
    answer = run("pair in.csv --on Elo --quota Club:N=0 --quota Club:E=2-2 --json").json
    assert answer["unmatched"] == ["Ada", "Ben"]
    assert run("pair in.csv --on Club --caliper Elo=5 --json").json["edges"] == [["Di", "Ed"]]


def test_the_balance_is_what_pandas_gives(run):
    options = "--on age,pulse --same region --between treated --ratio 8 --caliper age=2"
    answer = run(f"pair examples/study.csv {options} --json --csv out.csv --plot out.svg").json
    table = pd.get_dummies(pd.read_csv("out.csv"), columns=["region"], prefix_sep="=", dtype=float)
    labels = [row["column"] for row in answer["balance"]]
    treated, others = table[table.treated == 1], table[table.treated == 0]
    spread = np.sqrt((treated[labels].var() + others[labels].var()) / 2)
    after = treated.dropna()[labels].mean() - others.groupby("group")[labels].mean().mean()
    assert labels == ["age", "pulse", *(f"region={region}" for region in "ENSW")]
    assert others.groupby("group").size().nunique() > 1
    assert [row["after"] for row in answer["balance"]] == pytest.approx(list(after / spread))
    before = treated[labels].mean() - others[labels].mean()
    assert [row["before"] for row in answer["balance"]] == pytest.approx(list(before / spread))
    assert all(label in Path("out.svg").read_text() for label in labels)


def test_a_balance_that_is_no_number(run):
    saved("t,same,apart\n1,0.1,1\n1,0.1,1\n0,0.1,2\n0,0.1,2\n0,0.1,2\n")
    balance = run("pair in.csv --on same,apart --between t --caliper apart=0 --json --plot out.png").json[
        "balance"
    ]
    assert [list(row.values()) for row in balance] == [["same", 0, None], ["apart", None, None]]


@pytest.mark.parametrize(
    ("text", "options", "weight", "partners"),
    [
        (COSTS, "", 9, ["Weld", "Paint"]),
        (COSTS, "--maximize --size 1", 1250, ["", "Weld"]),
        (COSTS, "--row-capacity 2", 9, ["Weld", "Paint"]),
        (COSTS, "--column-capacity 2", 7.5, ["Paint", "Paint"]),
        ("Shifts\n\n" + COSTS.replace(",", ";").replace("4.5", "4,5"), "", 9, ["Weld", "Paint"]),
        ("4.5,6\n3,1250\n", "", 9, ["2", "1"]),
        ('"Paint","Weld"\n"Ann",4.5,6\n"Bo",3,NA\n', "", 9, ["Weld", "Paint"]),
        (",1,2\n1,4.5,6\n2,3,1250\n", "", 9, ["2", "1"]),
        ("Who,Capacity,Paint,Weld\nAnn,2,4.5,6\nBo,0,3,1\n", "", 10.5, ["Paint; Weld", ""]),
        (
            ",Paint,Weld,Max\nSeats,2,0\nAnn,4.5,6,1\nBo,3,1,1\n",
            "--row-capacity max --column-capacity Seats",
            7.5,
            ["", "Paint", "Paint"],
        ),
        (",Mon,Tue\nAnn,x,x\nBo,x,\n", "", 2, ["Tue", "Mon"]),
        ("worker,job,cost\n1,1,4.5\n2,1,3\n1,2,6\n", "", 9, ["", "1", "2"]),
        (",worker,job,hours\n0,Ann,Paint,4.5\n1,Bo,Paint,3\n2,Ann,Weld,6\n", "", 9, ["", "Paint", "Weld"]),
        ("hours,worker,job\n4.5,Ann,Paint\n3,Bo,Paint\n6,Ann,Weld\n", "", 9, ["", "Paint", "Weld"]),
        (
            "%%MatrixMarket matrix coordinate real general\n2 3 3\n1 1 4.5\n2 1 3\n1 3 6\n",
            "",
            9,
            ["", "3", "1"],
        ),
        ("Ann,Paint,4.5\nBo,Paint,3\nAnn,Weld,6\n", "", 9, ["", "Paint", "Weld"]),
        (
            "who,job,km,n,min\nAnn,Paint,1,2,4\nAnn,Weld,1,,6\n",
            "--weight-column min --row-capacity n",
            10,
            ["Paint", "Weld"],
        ),
    ],
)
def test_a_table_of_costs_comes_back_with_partners(run, text, options, weight, partners):
    question = f"assign {saved(text)} {options} --json"
    answer = run(f"{question} --csv out.csv --certificate p.json").json
    header, *rows = rows_of("out.csv", ";" if ";" in text else ",")
    assert header[-2].startswith("partner") and header[-1].startswith("cost")
    assert (answer["weight"], [row[-2] for row in rows]) == (weight, partners)
    assert run("verify in.csv p.json --json").json["weight"] == weight
    again = run(f"{question} --forbid-file out.csv").json
    assert not any(edge in answer["edges"] for edge in again["edges"])
    assert run(question.replace("in.csv", "out.csv")).json["weight"] == weight or text[0] == "4"


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (COSTS, "--row-capacity Wled", "did you mean 'Weld'?"),
        (COSTS, "--row-capacity Paint", "line 2: a capacity must be a whole number"),
        (COSTS.replace("Weld", "capacity"), "--row-capacity 2", "capacities too"),
        (COSTS.replace("1250", "soon"), "", "line 3"),
        (COSTS + "Total,7.5,1256\n", "", "totals"),
        ("worker,job,cost\nAnn,Paint,1\nAnn,Paint,2\n", "", "line 3: this cell is also in line 2"),
        ("worker,job,cost,price\nAnn,Paint,1,2\nBo,Paint,2,3\n", "", "give --weight-column"),
    ],
)
def test_a_bad_table_of_costs_is_refused(run, text, options, cause):
    done = run(f"assign {saved(text)} {options}")
    assert done.status == 2 and cause in done.err


def test_a_repeated_name_gives_a_warning(run):
    done = run(f"pair {saved(ROSTER.replace('Ben', 'Ada'))} --on Elo")
    assert "cannot name the rows" in done.err and "counted from 1" in done.out


def test_two_spellings_give_a_warning(run):
    assert "'N' and 'n.'" in run(f"pair {saved(ROSTER.replace('Ben,N', 'Ben,n.'))} --on Elo --same Club").err
    saved("worker,job,cost\nAnn,Paint,1\nANN,Weld,2\n")
    assert "'Ann' and 'ANN'" in run("assign in.csv").err


def test_a_doubtful_table_of_costs_gives_a_warning(run):
    saved("worker,job,cost,capacity\nAnn,Paint,1,2\n")
    assert "'capacity' is ignored" in run("assign in.csv").err
    saved("1 1 5\n1 2 6\n2 1 7\n2 2 9\n")
    assert "if it is a list" in run("assign in.csv").err
    assert "give --row-capacity its name" in run(f"assign {saved(COSTS.replace('Weld', 'Max jobs'))}").err


@pytest.mark.parametrize("question", ["", "--row-capacity 2 --column-capacity 2", "--size 3"])
def test_a_certificate_is_rejected_once_a_cell_is_added(run, question):
    """The new cell is in no line, so the proof for the lines is still true."""
    text = ",A,B,C\nAnn,1,2,\nBo,3,9,\nCy,8,7,{}\n"
    run(f"assign {saved(text.format(''))} {question} --certificate p.json")
    assert run("verify in.csv p.json").status == 0
    done = run(f"verify {saved(text.format(0))} p.json")
    assert done.status == 1 and "does not rule out" in done.out


@pytest.mark.parametrize(
    "change",
    [
        {"potentials": [0] * 4},
        {"potentials": [0]},
        {"lines": [0, 1, 99, 0]},
        {"lines": [0.5] * 4},
        {"rows": 0},
        {"size": 1},
        {"size": None},
    ],
)
def test_a_forged_witness_is_rejected(run, change):
    run(f"assign {saved(COSTS)} --certificate p.json")
    proof = json.loads(Path("p.json").read_text())
    Path("p.json").write_text(json.dumps(proof | {"witness": proof["witness"] | change}))
    assert run("verify in.csv p.json").out.startswith("rejected")
