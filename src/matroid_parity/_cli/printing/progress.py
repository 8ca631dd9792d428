"""The progress bar."""

import os
import sys
import time

from ..._base.control import Progress
from ..._base.text import printable

_QUIET_SECONDS = 0.5  # quick work shows no bar
_WIDTH = 24


class Bar:
    """One line on standard error, redrawn in place. It draws nothing unless that is a terminal."""

    def __init__(self) -> None:
        self._enabled = sys.stderr is not None and sys.stderr.isatty()
        self._started = time.monotonic()
        self._line = ""  # what is on the screen

    def show(self, progress: Progress) -> None:
        """A phase of no steps has an unknown length, and gets only a clock."""
        seconds = time.monotonic() - self._started
        if not self._enabled or seconds < _QUIET_SECONDS:
            return
        line = printable(progress.phase)
        if progress.total:
            filled = "#" * min(_WIDTH, _WIDTH * progress.done // progress.total)
            line += f" [{filled:-<{_WIDTH}}] {progress.done}/{progress.total}"
        columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        self._draw(f"{line}  {seconds:.0f} s"[: columns - 1])

    def close(self) -> None:
        """Clear the line, so that something else can be printed. `show` draws it again."""
        self._draw("")

    def _draw(self, line: str) -> None:
        if line != self._line:
            drawn, self._line = self._line, line
            print(f"\r{line:<{len(drawn)}}\r", end="", file=sys.stderr, flush=True)
