"""Bad input, bad arguments and outputs that cannot be written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import matroid_parity as mp
from matroid_parity._cli.catalogue import APPLICATIONS

SOLVE = "solve examples/problem.json"
MATCHING = "matching examples/partners.csv"


def assert_refused(done, *causes):
    assert (done.status, done.out) == (2, "")
    (message,) = done.err.splitlines()
    assert message.startswith("matroid-parity: error: ")
    assert all(cause in message for cause in causes), message


@pytest.mark.parametrize(
    ("command", "text", "causes"),
    [
        ("solve", '{"matrix": [[1, 0]],\n"wieghts": [1]}', ["line 2", "'weights'"]),
        ("solve", '{"matrix": [[1, 0], [0', ["line 1", "truncated"]),
        ("solve", '{"matrix": {"shape": [1000000000000, 1000000000000], "entries": []}}', ["limit"]),
        ("solve", '{"matrix": [[1, 0]], "weights": [1e999999999]}', ["line 1", "limit"]),
        ("solve", '{"matrix": [[1, 0]], "field": "GF(2^99999999)"}', ["line 1", "limit"]),
        ("solve", "", ["empty"]),
        ("solve --require 7", '{"matrix": [[1, 0]]}', ["7 is not the number of a line"]),
        ("matching", "p edge 3 2\ne 1 2 5\n", ["line"]),
        ("steiner", "a b 1\n", ["--terminals"]),
        ("steiner --terminals a,z", "a b 1\n", ["'z'"]),
        ("steiner --terminals a,b", "a b -1\n", ["negative"]),
        ("feedback-set", "0 1\n0 2\n0 3\n0 4\n", ["degree 4"]),
        ("verify examples/problem.json", '{"format": "matroid-parity-certificate/1"}', ["missing"]),
        ("verify examples/problem.json", '{"format": "matroid-parity-cert', ["truncated"]),
    ],
)
def test_a_bad_file_gets_one_message_that_names_it(run, command, text, causes):
    Path("input").write_text(text)
    assert_refused(run(f"{command} input"), "error: input", *causes)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solv", "solv"),
        ("solve", "Missing argument"),
        ("solve missing.json", "missing.json: cannot be read"),
        ("solve examples", "examples: cannot be read"),
        ("solve examples/towns.stp", "for a graph"),
        ("verify examples/problem.json", "then the certificate"),
        ("solve - -", "standard input"),
        (f"{SOLVE} --maximise", "--maximize"),
        (f"{SOLVE} --size=-1", "not a count"),
        (f"{SOLVE} --field 6", "6"),
        (f"{SOLVE} --time-limit nan", "seconds"),
        (f"{SOLVE} --jobs 0", "--jobs"),
        (f"{SOLVE} --jobs 2 --scheduler nonsense://", "choose one"),
        (f"{SOLVE} --forbid x", "line numbers"),
        (f"{SOLVE} --encoding none-such", "encoding"),
        (f"{SOLVE} --certificate no/proof.json", "folder does not exist"),
        (f"{SOLVE} --certificate ./examples/problem.json", "also an input"),
        (f"{SOLVE} examples/problem.json --certificate proofs", "another output"),
        (f"{MATCHING} --csv out --certificate out", "another output"),
        (f"{MATCHING} --csv - --certificate -", "standard output"),
        (f"{MATCHING} --csv examples", "name of a file"),
        (f"{MATCHING} --plot picture.bmp", ".png"),
        (f"{MATCHING} --perfect --max-cardinality", "choose one"),
        ("nonzero-paths examples/labelled.csv --terminals a,b --group S5", "--group"),
    ],
)
def test_a_bad_argument_gets_one_message(run, words, cause):
    assert_refused(run(words), cause)


def test_json_reports_a_failure_too(run):
    done = run("solve missing.json --json")
    assert (done.status, done.json["status"], done.json["weight"]) == (2, "invalid", None)
    assert done.json["message"] in done.err


def test_a_doubt_is_one_warning(run):
    Path("edges.csv").write_bytes("source,target\nKöln,Bonn\n".encode("cp1252"))
    done = run("matching edges.csv --json")
    assert done.json["edges"] == [["Köln", "Bonn"]]
    (warning,) = done.err.splitlines()
    assert warning.startswith("matroid-parity: warning: edges.csv")
    assert warning.endswith(done.json["warnings"][0])
    assert run("matching edges.csv --encoding cp1252").err == ""


def test_an_old_output_survives_a_failure(run, folder):
    Path("proof.json").write_text("old")
    assert run(f"{SOLVE} --certificate proof.json --time-limit 0").status == 3
    assert run(f"{SOLVE} --certificate proof.json --field 6").status == 2
    assert Path("proof.json").read_text() == "old"
    assert sorted(path.name for path in folder.iterdir()) == ["examples", "proof.json"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (lambda: bytearray(2**62), "memory"),
        (lambda: os._exit(9), "died"),
        (lambda: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_a_crash_is_never_taken_for_infeasibility(run, monkeypatch, fault, cause):
    monkeypatch.setattr(mp, "min_weight_parity_base", lambda *_, **__: fault())
    done = run(SOLVE)
    assert done.status == 4 and cause in done.err and len(done.err.splitlines()) == 1


def test_a_closed_pipe_is_no_error_to_report(start):
    process = start(SOLVE)
    process.stdout.close()
    assert (process.wait(60), process.stderr.read()) == (141, "")


def test_a_closed_standard_input_is_an_empty_file(start):
    process = start("matching -", preexec_fn=lambda: os.close(0))
    assert process.wait(60) == 2 and "empty" in process.stderr.read()


def test_help_loads_no_numeric_library():
    script = """
import contextlib, sys
from matroid_parity._cli import main
from matroid_parity._cli.commands import program
for words in [[], *([name] for name in program.commands)]:
    with contextlib.suppress(SystemExit):
        main([*words, "--help"])
heavy = {"numpy", "scipy", "networkx", "flint", "matplotlib", "distributed"}
sys.exit(" ".join(heavy & set(sys.modules)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("Example:") == done.stdout.count("Usage:") == len(APPLICATIONS) + 3
