"""How each file was read, for the command to show beside its answer."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass
class Readings:
    lines: list[str] = field(default_factory=list)  # one for each file that needed a guess
    names: dict[Hashable, str] = field(default_factory=dict)  # of nodes that have one beside their id


_current: ContextVar[Readings | None] = ContextVar("readings", default=None)


@contextmanager
def collected_readings() -> Iterator[Readings]:
    readings = Readings()
    token = _current.set(readings)
    try:
        yield readings
    finally:
        _current.reset(token)


def current_names() -> Mapping[Hashable, str]:
    return (_current.get() or Readings()).names


def report_reading(line: str, names: Mapping[Hashable, str]) -> None:
    if (readings := _current.get()) is not None:
        readings.names.update(names)
        if line not in readings.lines:
            readings.lines.append(line)
