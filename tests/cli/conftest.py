import json
import random
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

import pytest

import matroid_parity as mp
from matroid_parity._cli import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class Run(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def lines(self):
        return [json.loads(line) for line in self.out.splitlines()]


@pytest.fixture(scope="session")
def _warm():
    """Forked children inherit what is imported here, which makes each run take milliseconds."""
    for name in mp.__all__:
        getattr(mp, name)
    for module in ("flint", "networkx", "scipy.sparse.csgraph", "matplotlib.figure"):
        import_module(module)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(_warm, capfd):
    """Runs the command in this process. Its arguments are the words of a string, and then any others."""

    def run(words, *others):
        with pytest.raises(SystemExit) as stop:
            main([*words.split(), *map(str, others)])
        return Run(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture
def start():
    """Starts the command as a shell does, in a process group of its own."""
    processes = []

    def start(words, **keywords):
        usual = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        # A test run in the background ignores SIGINT, and its children would too.
        usual["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        command = [sys.executable, "-m", "matroid_parity", *words.split()]
        processes.append(subprocess.Popen(command, text=True, start_new_session=True, **usual | keywords))
        return processes[-1]

    yield start
    for process in processes:
        with suppress(OSError), process:
            process.kill()


def dense_problem(rows, largest, field):
    """The two cheapest lines are equal, so no bound settles the problem early."""
    rng = random.Random(rows)
    matrix = [[rng.choice([largest, *range(1, 10)]) for _ in range(4 * rows)] for _ in range(rows)]
    matrix = [row[:2] + row for row in matrix]
    return json.dumps({"field": field, "matrix": matrix, "weights": [0, *range(2 * rows)]})


@pytest.fixture(scope="session")
def problems(tmp_path_factory):
    """The slow files take minutes: one in a field past word size, the other for its many primes."""
    home = tmp_path_factory.mktemp("problems")
    (home / "slow-field.json").write_text(dense_problem(400, 10, str(2**521 - 1)))
    (home / "slow-primes.json").write_text(dense_problem(80, "1e1000", "Q"))
    (home / "primes.json").write_text(dense_problem(10, "1e30", "Q"))
    return home
