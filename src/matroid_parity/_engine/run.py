"""What the procedures share during one run."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.control import Control

if TYPE_CHECKING:
    from .._kernel import ObjectTableau, Recorder, State, WordTableau

NONE = -1  # no vertex, or no blossom


class Options(NamedTuple):
    record: bool = False  # so that the outcome can be passed to `replay`
    checks: bool = False
    storage: str = "auto"
    guesses: NDArray[Any] | None = None  # the `row_potentials` of an earlier run, which only guide the start
    # In place of the auction, by line: an earlier p(first) - p(second), and whether it was in the base.
    earlier: tuple[NDArray[Any], NDArray[np.bool_]] | None = None


PLAIN = Options()


@dataclass(slots=True)
class Run:
    # C*, the duals, the laminar family and the labelled forest. The procedures decide; it carries out.
    state: State
    tableau: WordTableau | ObjectTableau
    start: NDArray[np.bool_]  # by column: whether it is in the greedy base
    control: Control
    # Whether the field's arithmetic is free of Python objects.
    release_gil: bool
    recorder: Recorder | None
    events: Counter[str] = field(default_factory=Counter)
