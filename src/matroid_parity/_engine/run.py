"""What the procedures share during one run."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .._base.control import Control
from .routes import Blossom

if TYPE_CHECKING:
    from .._kernel import State
    from .invariants import Checks


@dataclass(slots=True)
class Run:
    # C*, the duals, the laminar family and the labelled forest. The procedures decide; it carries out.
    state: State
    control: Control
    # Whether the field's arithmetic is free of Python objects.
    release_gil: bool
    checks: Checks | None = None
    # The family Λ, by the numbers that `state` gives out.
    blossoms: dict[int, Blossom] = field(default_factory=dict)
    events: Counter[str] = field(default_factory=Counter)
