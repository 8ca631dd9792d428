"""--scheduler, on a real Dask cluster on the loopback address."""

import json
import os
import signal
import time
from pathlib import Path

import openpyxl
import psutil
import pytest

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def busy_workers(client):
    """The process numbers of the workers that are running a task."""
    answers = client.run(lambda dask_worker: bool(dask_worker.state.executing) and os.getpid())
    return list(filter(None, answers.values()))


def test_files_go_to_the_cluster(client, start):
    Path("cut.json").write_text('{"matrix": [[1')
    Path("matrix.csv").write_text("1,0\n0,1\n")
    book = openpyxl.Workbook()
    book.active.append([0, 0])
    book.create_sheet("Second").append([1, 0])
    book["Second"].append([0, 1])
    book.save("book.xlsx")
    files = "examples/problem.json cut.json missing.json matrix.csv book.xlsx#Second"
    words = f"solve {files} --certificate proofs"
    here = start(words).communicate(timeout=120)
    proof = Path("proofs/problem.certificate.json")
    expected = proof.read_text()
    proof.unlink()
    assert start(f"{words} --scheduler {client.scheduler.address}").communicate(timeout=120) == here
    assert proof.read_text() == expected


def test_primes_go_to_the_cluster(client, start, problems):
    words = f"solve {problems}/primes.json --certificate -"
    here = start(words).communicate(timeout=120)
    with distributed.get_task_stream(client) as stream:
        assert start(f"{words} --scheduler {client.scheduler.address}").communicate(timeout=120) == here
    assert len(stream.data) > 10


def test_the_time_limit_holds_on_the_cluster(client, start, problems):
    words = f"solve {problems}/slow-field.json {problems}/slow-field.json --time-limit 1"
    out, _ = start(f"{words} --scheduler {client.scheduler.address}").communicate(timeout=60)
    assert [json.loads(line)["status"] for line in out.splitlines()] == ["time-limit"] * 2


@pytest.mark.parametrize("files", ["{0}/slow-field.json {0}/slow-field.json", "{0}/slow-primes.json"])
def test_ctrl_c_frees_the_cluster(client, start, problems, files):
    process = start(f"solve {files.format(problems)} --scheduler {client.scheduler.address}")
    wait_for(lambda: busy_workers(client))
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=15) == ("", "matroid-parity: interrupted\n")
    assert process.returncode == 130
    wait_for(lambda: not busy_workers(client))


def test_losing_a_worker_loses_no_result(client, start, problems):
    files = f"{problems}/primes.json examples/problem.json " * 10
    expected, _ = start(f"solve {files}").communicate(timeout=120)
    process = start(f"solve {files} --scheduler {client.scheduler.address}")
    worker = psutil.Process(wait_for(lambda: busy_workers(client))[0])
    assert process.poll() is None
    worker.kill()
    assert process.communicate(timeout=120) == (expected, "")
    assert process.returncode == 0 and len(expected.splitlines()) == 20


def test_a_malformed_address_gets_one_message(start):
    process = start("solve examples/problem.json --scheduler nonsense://")
    (message,) = process.communicate(timeout=60)[1].splitlines()
    assert process.returncode == 2 and "cannot reach" in message
