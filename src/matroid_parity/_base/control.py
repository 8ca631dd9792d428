"""The time limit and the progress callback of one public call."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from .._errors import InvalidInput, TimeLimit


@dataclass(frozen=True)
class Progress:
    """What a `progress` callback receives: `done` of the `total` steps of a phase are finished."""

    phase: str
    done: int
    total: int


def _tell_nobody() -> None:
    """Not a lambda, since a `Control` is pickled for a cluster."""


class Control:
    """Long loops call `check` or `report` often; both raise `TimeLimit` once the time is up.

    A search calls `holding` once it has something for `TimeLimit.best`, so that the command waits for that.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        holding: Callable[[], object] = _tell_nobody,
    ) -> None:
        try:
            seconds = math.inf if time_limit is None else float(time_limit)
        except (TypeError, ValueError, OverflowError):
            seconds = math.nan
        if not seconds >= 0:
            raise InvalidInput(f"time_limit must be a number of seconds, at least 0, not {time_limit!r}")
        if progress is not None and not callable(progress):
            raise InvalidInput(f"progress must be a function of one argument, not {progress!r}")
        self.progress = progress
        self.holding = holding
        self._limited = seconds < math.inf
        self._deadline = time.monotonic() + seconds

    def remaining(self) -> float | None:
        """The seconds left, to pass on as a `time_limit`; None if there is no limit."""
        return max(0.0, self._deadline - time.monotonic()) if self._limited else None

    def check(self) -> None:
        if self._limited and time.monotonic() >= self._deadline:
            raise TimeLimit("the time limit passed before the answer was found")

    def report(self, phase: str, done: int, total: int) -> None:
        self.check()
        if self.progress is not None:
            self.progress(Progress(phase, done, total))
