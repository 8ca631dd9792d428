"""Repeats one run's operations on C* over another field, without a search.

The duals say only which entries of C* may be non-zero. If the same pivots lead to the same pattern, the same
base and duals are optimal over that field too.
"""

from __future__ import annotations

import dataclasses

import numpy as np

from .. import _kernel
from .._base.columns import Arithmetic, Columns
from .._base.control import Control
from .outcome import Outcome
from .tableau import export_tableau, greedy_tableau, sides


def replay(field: Arithmetic, columns: Columns, recorded: Outcome, control: Control) -> Outcome | None:
    """The recorded outcome with this field's tableau, or None if this field needs a search of its own."""
    script = recorded.script
    assert script is not None, "the run was not recorded"
    tableau = greedy_tableau(field, columns, np.argsort(~script.start, kind="stable"), control)
    if not np.array_equal(sides(tableau, np.arange(columns.width)), script.start):
        return None
    if not _kernel.replay(tableau, script.operations, control.check):
        return None
    final = export_tableau(tableau, script.vertices)
    if not (np.array_equal(final.starts, script.starts) and np.array_equal(final.indices, script.indices)):
        return None
    return dataclasses.replace(recorded, tableau=lambda: final)
