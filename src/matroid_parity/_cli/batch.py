"""Solves many files on a Dask cluster, which gets their contents."""

from __future__ import annotations

import tempfile
from collections import deque
from collections.abc import Callable, Generator, Mapping, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

from .._base.control import Control
from .._base.files import display_name, read_bytes, without_sheet
from .._errors import TimeLimit
from .processes.cluster import Call, connect
from .processes.remote import stoppable
from .processes.report import OUT_OF_TIME, Report, attempt, died
from .tasks import Solve

_TICK = 0.2
_FILES_PER_THREAD = 8  # sent ahead, so that threads seldom idle and the batch need not fit in memory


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
    contents: dict[str, bytes] = {}

    def read(_: Control) -> Report:
        names = task.inputs.names()
        contents.update({name: read_bytes(without_sheet(name)[0], display_name(name)) for name in names})
        return Report("optimal", "")

    reading = attempt(read, Control())
    if not contents:
        return reading, None
    try:
        return reading, client.submit(Call(_solve_copies, task, contents, time_limit), pure=False)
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


def _solve_copies(task: Solve, contents: Mapping[str, bytes], time_limit: float | None) -> Report:
    """Run a task on the contents of its files, which are on another machine."""
    with tempfile.TemporaryDirectory() as folder:
        copies = {}
        for number, (name, content) in enumerate(contents.items()):
            file, sheet = without_sheet(name)
            # The ending is kept, because it helps to tell the format.
            copy = Path(folder, f"{number}{Path(str(file).removesuffix('.gz')).suffix}")
            copy.write_bytes(content)
            copies[name] = str(copy) if sheet is None else f"{copy}#{sheet}"
        (file,), weights = task.inputs.files, task.inputs.weights
        inputs = replace(task.inputs, files=(copies[file],), weights=weights and copies[weights])
        try:
            report: Report = stoppable(partial(attempt, replace(task, inputs=inputs), Control()), time_limit)
        except TimeLimit:
            return OUT_OF_TIME
        except ChildProcessError as error:
            return died(error.errno)

    def renamed(message: str) -> str:
        for name, copy in copies.items():
            message = message.replace(copy, display_name(name))
        return message

    if "read" in report.members:
        report.members["read"] = list(map(renamed, cast("list[str]", report.members["read"])))
    details, warnings = (tuple(map(renamed, lines)) for lines in (report.details, report.warnings))
    return replace(report, message=renamed(report.message), details=details, warnings=warnings)
