"""Runs the examples of README.md, docs/ and the docstrings. docs/contributing.md says how to write them."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
MODULES = [
    ".".join(path.relative_to(ROOT / "src").with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(ROOT.glob("src/**/*.py"))
    if ">>> " in path.read_text("utf-8")
]
BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_python(code, namespace, name, line):
    if ">>> " not in code:
        exec(compile("\n" * line + code, name, "exec"), namespace)
        return
    test = doctest.DocTestParser().get_doctest(code, {}, name, name, line)
    test.globs = namespace
    complaints = []
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(test, out=complaints.append, clear_globs=False)
    assert not outcome.failed, "".join(complaints)


def run_console(session, name, line):
    assert session.startswith("$ "), f"{name}, line {line}: a console block starts with a command"
    status = 0
    for command, expected in COMMAND.findall(session):
        script = f'matroid-parity() {{ {shlex.quote(sys.executable)} -m matroid_parity "$@"; }}\n'
        script += f"(exit {status})\n{command}"
        done = subprocess.run(
            ["bash", "-c", script],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, "PYTHONUTF8": "1"},
            encoding="utf-8",
            timeout=300,
        )
        status, report = done.returncode, f"{name}, line {line}:\n$ {command}\n{done.stdout}"
        if expected.strip():
            assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), report
        else:
            assert status == 0, report


def run_page(text, name):
    namespace = {"__name__": "__main__"}
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start(2))
        if block[1] == "console":
            run_console(block[2], name, line)
        else:
            run_python(block[2], namespace, name, line)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_examples_do_what_the_page_shows(page, scratch):
    run_page(page.read_text("utf-8"), page.name)


@pytest.mark.parametrize("module", MODULES)
def test_examples_in_docstrings(module, scratch):
    assert doctest.testmod(import_module(module), optionflags=FLAGS).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!\w+:)([^)#\s]+)[^)\s]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "block",
    ["pycon\n>>> 1 + 1\n3\n", "python\nassert 1 + 1 == 3\n", "console\n$ echo 2\n3\n", "console\n$ false\n"],
)
def test_a_wrong_example_is_caught(block, scratch):
    with pytest.raises(AssertionError):
        run_page(f"```{block}```\n", "page")
