"""How a task ended, in a form that can be sent between processes."""

from __future__ import annotations

import os
import traceback
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from ..._base.control import Control
from ..._base.readings import collected_readings
from ..._base.text import printable
from ..._errors import InvalidCertificate, InvalidInput, TimeLimit

EXIT_STATUS = {
    "optimal": 0,
    "approximate": 0,
    "verified": 0,
    "infeasible": 1,
    "rejected": 1,
    "invalid": 2,
    "time-limit": 3,
    "failed": 4,
}


@dataclass(frozen=True)
class Report:
    status: str  # a key of EXIT_STATUS
    message: str  # the answer or the failure, in one line
    members: dict[str, object] = field(default_factory=dict)  # the answer, for --json
    details: tuple[str, ...] = ()  # the answer, for people: lines to print below the message
    outputs: dict[str, str | bytes] = field(default_factory=dict)  # the files to write, by name
    warnings: tuple[str, ...] = ()


Task = Callable[[Control], Report]

OUT_OF_TIME = Report("time-limit", "the time limit passed before the answer was found")


def died(code: int | None) -> Report:
    return Report("failed", f"the solver's process died (code {code}); memory may have run out")


def attempt(task: Task, control: Control) -> Report:
    """The task's report, or one that says why there is none."""
    with warnings.catch_warnings(record=True) as caught, collected_readings() as readings:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", UserWarning)
        try:
            report = task(control)
        except Exception as error:
            return _failure(error)
    notes = (*report.warnings, *(str(warning.message) for warning in caught))
    if readings.lines:
        lines = [f"read {printable(line)}" for line in readings.lines]
        members = report.members | {"read": readings.lines}
        report = replace(report, members=members, details=(*lines, *report.details))
    return replace(report, warnings=tuple(dict.fromkeys(notes)))


def _failure(error: Exception) -> Report:
    if isinstance(error, InvalidInput):
        return Report("invalid", str(error))
    if isinstance(error, InvalidCertificate):
        return Report("rejected", str(error))
    if isinstance(error, TimeLimit):
        return OUT_OF_TIME
    if isinstance(error, MemoryError):
        return Report("failed", "memory ran out")
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{os.path.basename(frame.filename)}, line {frame.lineno}"
    return Report("failed", f"unexpected {type(error).__name__} at {place}: {error}")
