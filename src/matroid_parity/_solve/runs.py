"""One run of the engine on an instance. `matrix` is the instance's, in the field of the run."""

from __future__ import annotations

from .. import _engine
from .._base.columns import Arithmetic, Columns
from .._base.control import Control
from .._certificate.instance import Instance
from .._engine.outcome import Outcome


def search(
    field: Arithmetic, matrix: Columns, instance: Instance, control: Control, *, record: bool = False
) -> Outcome:
    sizes, weights = instance.sizes, instance.weights.tolist()
    if sizes is None:
        return _engine.solve_parity(field, matrix, weights, control, record=record)
    # No lines cost as much as this price, nor does the ceiling allow it. So if a fixed size is not
    # reached, each line that is missing lifts the bound past the ceiling.
    price = 1 + 2 * instance.costs.reach if sizes.start else 0
    size = sizes[-1] if sizes else 0
    return _engine.cheapest_set(field, matrix, weights, control, size=size, price=price, record=record)


def repeat(
    field: Arithmetic, matrix: Columns, instance: Instance, recorded: Outcome, control: Control
) -> Outcome:
    """Make the pivots of a run over another field, and search only if that fails."""
    seen = matrix if instance.sizes is None else _engine.with_unit_lines(field, matrix)
    return _engine.replay(field, seen, recorded, control) or search(field, matrix, instance, control)
