"""What a solver returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from . import Certificate


@dataclass(frozen=True)
class Solution:
    """An optimal set of lines.

    `lines` holds their numbers in ascending order, and `weight` their total, in the type of the
    problem's weights. `verify(problem, solution)` checks both against `certificate`.
    """

    lines: tuple[int, ...]
    weight: Any
    certificate: Certificate = field(repr=False, compare=False)
