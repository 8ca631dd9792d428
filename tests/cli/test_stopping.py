"""Ctrl-C, the time limit and the progress bar. The work would take minutes if it were not stopped."""

import os
import pty
import signal
import time
from contextlib import suppress

import psutil
import pytest

from matroid_parity._cli.processes.report import OUT_OF_TIME, Report
from matroid_parity._cli.processes.workers import run_locally

PATIENCE = 15


def descendants(process, count):
    """The command's other processes, once there are `count` of them."""
    deadline = time.monotonic() + 60
    while len(found := psutil.Process(process.pid).children(recursive=True)) < count:
        assert time.monotonic() < deadline and process.poll() is None
        time.sleep(0.02)
    return found


def assert_ended(processes):
    deadline = time.monotonic() + PATIENCE
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            while process.status() != psutil.STATUS_ZOMBIE:
                assert time.monotonic() < deadline
                time.sleep(0.02)


@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("matching -", 1),
        ("solve {0}/slow-field.json --certificate proof.json", 1),
        ("solve {0}/slow-field.json {0}/slow-field.json {0}/slow-field.json --jobs 2", 2),
        ("solve {0}/slow-primes.json --jobs 2", 3),
    ],
)
def test_ctrl_c_ends_every_process(start, problems, words, count):
    process = start(words.format(problems))
    others = descendants(process, count)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(PATIENCE) == 130
    assert_ended(others)
    assert process.communicate() == ("", "matroid-parity: interrupted\n")
    assert os.listdir() == ["examples"]


def test_no_worker_outlives_a_killed_command(start, problems):
    process = start(f"solve {problems}/slow-primes.json --jobs 2")
    others = descendants(process, 3)
    process.kill()
    assert_ended(others)


def test_each_file_has_its_own_time_limit(run, problems):
    done = run("solve --time-limit 2", problems / "slow-field.json", "examples/problem.json")
    assert done.status == 3
    assert [line["status"] for line in done.lines] == ["time-limit", "optimal"]


def test_the_time_limit_covers_reading(start):
    assert start("steiner - --time-limit 0.3").wait(PATIENCE) == 3


def factor_for_ever(control):
    from flint import fmpz

    return Report("optimal", str(fmpz((2**521 - 1) * (2**607 - 1)).factor()))


def test_the_time_limit_stops_compiled_code():
    assert list(run_locally([factor_for_ever], 1, 0.5, lambda _: None)) == [OUT_OF_TIME]


def test_a_terminal_gets_a_bar_that_is_cleared(start, problems):
    screen, terminal = pty.openpty()
    process = start(f"solve {problems}/slow-primes.json", stderr=terminal)
    os.close(terminal)
    shown = b""
    while b"primes [" not in shown:
        shown += os.read(screen, 1024)
    os.killpg(process.pid, signal.SIGINT)
    with suppress(OSError):  # the end of a terminal's output
        while text := os.read(screen, 1024):
            shown += text
    os.close(screen)
    *_, bar, _, blank, message, _ = shown.split(b"\r")
    assert blank == b" " * len(bar.rstrip()) and message == b"matroid-parity: interrupted"
