"""Sends tasks to a Dask cluster that the user has started."""

from __future__ import annotations

import logging
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from ..._base.control import Control
from ..._base.files import read_text
from ..._errors import InvalidInput
from ..tasks import Solve
from .remote import solve_copies, stoppable
from .report import Report, attempt

_CONNECT_SECONDS = 10
_TICK = 0.2
_FILES_PER_THREAD = 8  # sent ahead, so that threads seldom idle and the batch need not fit in memory


@contextmanager
def connect(address: str) -> Iterator[Any]:
    try:
        import distributed
    except ImportError:
        raise InvalidInput("--scheduler needs Dask: pip install 'matroid-parity[dask]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InvalidInput("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    # Dask logs tracebacks for failures that it also raises, and those are reported in one line.
    logging.disable(logging.CRITICAL)
    new_client: Any = distributed.Client
    try:
        client = new_client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InvalidInput(f"--scheduler: cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield client
    finally:
        with suppress(OSError):  # a scheduler that does not answer drops our tasks when the line closes
            client.close(timeout=1)


class _Call:
    """A call that Dask passes on whole. It would take tuples and dataclasses apart in search of futures."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self._function = partial(function, *arguments)
        self.__name__ = "matroid_parity"  # what Dask's dashboard and logs call the task

    def __call__(self) -> Any:
        return self._function()


class ClusterExecutor(Executor):
    """Dask's executor, except that calls which are cancelled stop, even if they have started."""

    def __init__(self, client: Any) -> None:
        self._executor = client.get_executor(pure=False)

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = self._executor.submit(_Call(stoppable, partial(function, *args, **kwargs)))
        return future


def run_on_cluster(
    tasks: Sequence[Solve], address: str, time_limit: float | None, tick: Callable[[], object]
) -> Generator[Report]:
    """The tasks' reports, in order. The cluster needs no access to our disk."""
    with connect(address) as client:
        window = _FILES_PER_THREAD * max(1, sum(client.nthreads().values()))
        pending: deque[tuple[Report, Any]] = deque()
        for task in tasks:
            pending.append(_send(client, task, time_limit))
            if len(pending) >= window:
                yield _collect(*pending.popleft(), tick)
        while pending:
            yield _collect(*pending.popleft(), tick)


def _send(client: Any, task: Solve, time_limit: float | None) -> tuple[Report, Any]:
    """The report on reading the files here, and the future of the solve, or None if reading failed."""
    texts: dict[str, str] = {}

    def read(_: Control) -> Report:
        texts.update({name: read_text(name, task.inputs.encoding) for name in task.inputs.names()})
        return Report("optimal", "")

    reading = attempt(read, Control())
    if not texts:
        return reading, None
    try:
        return reading, client.submit(_Call(solve_copies, task, texts, time_limit), pure=False)
    except Exception as error:  # the scheduler is gone, which Dask reports in several ways
        return _no_answer(error), None


def _no_answer(error: BaseException) -> Report:
    cause = " ".join(str(error).split())
    return Report("failed", f"the cluster gave no answer: {type(error).__name__}: {cause}")


def _collect(reading: Report, future: Any, tick: Callable[[], object]) -> Report:
    while future is not None:
        try:
            report: Report = future.result(timeout=_TICK)
        except (Exception, CancelledError) as error:
            if isinstance(error, TimeoutError) and future.status in ("pending", "lost", "finished"):
                tick()
                continue
            return _no_answer(error)  # Dask has already tried other workers
        return replace(report, warnings=reading.warnings + report.warnings)
    return reading
