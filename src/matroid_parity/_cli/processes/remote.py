"""What runs on the workers of a Dask cluster.

Dask lets a cancelled task run to its end. So each call goes to a child of the worker, which can be killed.
That also keeps the worker alive if memory runs out, and lets its threads solve at the same time.
"""

from __future__ import annotations

import contextlib
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from ..._errors import TimeLimit
from .workers import ask_to_die_with_parent

_TICK = 0.1
_IDLE_SECONDS = 3  # a child waits this long for another call, since starting one loads NumPy anew

_idle: list[subprocess.Popen[bytes]] = []


def stoppable(call: Callable[[], Any], time_limit: float | None = None) -> Any:
    """The value of `call()`. Raises TimeLimit once the time is up or no client wants the result."""
    from distributed import get_worker

    worker: Any = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    child, started = _take_child(), time.monotonic()
    over, stopped = threading.Event(), threading.Event()

    def watch() -> None:
        while not over.wait(_TICK):
            if state.state == "cancelled" or (
                time_limit is not None and time.monotonic() - started >= time_limit
            ):
                stopped.set()
                child.kill()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    outcome = _exchange(child, call)
    over.set()
    watcher.join()
    if outcome is None or stopped.is_set():
        _end(child)
        raise (
            TimeLimit if stopped.is_set() else ChildProcessError(child.returncode, "a solver's process died")
        )
    _idle.append(child)
    timer = threading.Timer(_IDLE_SECONDS, _end_if_idle, [child])
    timer.daemon = True
    timer.start()
    value, error = outcome
    if error is not None:
        raise error
    return value


def _take_child() -> subprocess.Popen[bytes]:
    with contextlib.suppress(IndexError):
        return _idle.pop()
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _exchange(child: subprocess.Popen[bytes], call: Callable[[], Any]) -> tuple[Any, Exception | None] | None:
    """The call's value and error; None if the child died."""
    assert child.stdin and child.stdout
    try:
        pickle.dump(call, child.stdin)
        child.stdin.flush()
        value, error = pickle.load(child.stdout)
    except (EOFError, OSError, pickle.UnpicklingError):
        return None
    return value, error


def _end_if_idle(child: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ValueError):  # another call has taken it
        _idle.remove(child)
        _end(child)


def _end(child: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(OSError), child:  # leaving closes the pipes and waits
        child.kill()


def serve() -> None:
    """The child: answers calls until its input ends."""
    ask_to_die_with_parent()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        outcome: tuple[Any, Exception | None]
        try:
            outcome = pickle.load(sys.stdin.buffer)(), None
        except Exception as error:
            outcome = None, error
        pickle.dump(outcome, sys.stdout.buffer)
        sys.stdout.buffer.flush()
