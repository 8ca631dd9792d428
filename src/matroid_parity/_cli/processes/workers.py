"""Runs tasks in child processes.

The parent only waits. So Ctrl-C and the time limit take effect at once, even while a child is deep in
compiled code, and a child that runs out of memory costs one answer, not the whole batch.
"""

from __future__ import annotations

import io
import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing.connection import Connection, wait
from typing import TYPE_CHECKING

from ..._base.control import Control, Progress
from .report import OUT_OF_TIME, Report, Task, attempt, died

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The parent has no threads, so it may fork, which is quick and keeps files such as /dev/fd/63 open.
if sys.platform == "linux":
    _CONTEXT = multiprocessing.get_context("fork")
else:
    _CONTEXT = multiprocessing.get_context("spawn")

_TICK = 0.1  # seconds between looks at the clock, and between progress messages
_HOLDING = "holding"  # a child's message: when its time is up, it will hand over its best answer so far
_GRACE = 60  # the seconds that it then gets to do so


def run_locally(
    tasks: Sequence[Task], jobs: int, time_limit: float | None, show: Callable[[Progress], object]
) -> Generator[Report]:
    """The tasks' reports, in order. Each task has `time_limit` seconds from its own start."""
    waiting = deque(enumerate(tasks))
    workers: list[_Worker] = []
    finished: dict[int, Report] = {}
    try:
        for wanted in range(len(tasks)):
            while wanted not in finished:
                workers = [worker for worker in workers if not worker.pipe.closed]
                while waiting and len(workers) < jobs:
                    with _interrupts_held():
                        workers.append(_Worker())
                    workers[-1].start(*waiting.popleft(), time_limit)
                wait([worker.pipe for worker in workers], _TICK)
                for worker in workers:
                    if (report := worker.poll()) is None:
                        show(worker.progress)
                        continue
                    finished[worker.number] = report
                    if waiting and not worker.pipe.closed:
                        worker.start(*waiting.popleft(), time_limit)
                    else:
                        worker.stop()
            yield finished.pop(wanted)
    finally:
        for worker in workers:
            worker.stop()


def process_pool(jobs: int) -> Executor:
    """A pool for use inside a task. Its processes end when the task's process does."""
    from concurrent.futures import ProcessPoolExecutor

    return ProcessPoolExecutor(jobs, mp_context=_CONTEXT, initializer=_end_with_parent)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Delay Ctrl-C, so that it cannot reach a new child before that has come to ignore it."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    """A child process, and the number, progress and deadline of the task that it is running."""

    def __init__(self) -> None:
        self.pipe, far_end = _CONTEXT.Pipe()
        self.process = _CONTEXT.Process(target=_serve, args=(far_end,))
        self.process.start()
        far_end.close()
        self.number = -1
        self.progress = Progress("reading", 0, 0)
        self.deadline = math.inf

    def start(self, number: int, task: Task, time_limit: float | None) -> None:
        self.number = number
        self.deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self.pipe.send((task, time_limit))

    def poll(self) -> Report | None:
        """The report if the task is over, however it ended."""
        alive = self.process.is_alive()  # asked first, so that a last message is not missed
        try:
            while self.pipe.poll():
                message = self.pipe.recv()
                if isinstance(message, Report):
                    return message
                if message == _HOLDING:
                    self.deadline += _GRACE
                else:
                    self.progress = message
        except (EOFError, ConnectionError):
            alive = False
        if alive and time.monotonic() < self.deadline:
            return None
        self.stop()
        return OUT_OF_TIME if alive else died(self.process.exitcode)

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection) -> None:
    _end_with_parent()
    # multiprocessing points a child's sys.stdin at nothing, but leaves the descriptor open.
    sys.stdin = io.TextIOWrapper(io.BufferedReader(io.FileIO(0, closefd=False)))
    last_sent = -math.inf

    def forward(progress: Progress) -> None:
        nonlocal last_sent
        if time.monotonic() - last_sent >= _TICK or progress.total == 0:
            last_sent = time.monotonic()
            pipe.send(progress)

    try:
        while True:
            task, time_limit = pipe.recv()
            pipe.send(attempt(task, Control(time_limit, forward, lambda: pipe.send(_HOLDING))))
    except (EOFError, ConnectionError):  # the parent is gone
        return


def _end_with_parent() -> None:
    """Leave Ctrl-C to the command's first process, and never outlive the parent."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None
    if sys.platform == "linux":
        ask_to_die_with_parent()
        if os.getppid() != parent.pid:
            os._exit(1)
    else:

        def watch() -> None:
            parent.join()
            os._exit(1)

        threading.Thread(target=watch, daemon=True).start()


def ask_to_die_with_parent() -> None:
    """On Linux, PR_SET_PDEATHSIG. Unlike a thread, it works while compiled code holds the interpreter."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(1, signal.SIGKILL)
