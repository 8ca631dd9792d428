"""One run of the engine on an instance, in one field."""

from __future__ import annotations

from typing import NamedTuple

from .. import _engine
from .._base.columns import Arithmetic, Columns
from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.rational import modulo
from .._engine.outcome import Outcome


class Setting(NamedTuple):
    """The field of a run. With a `prime`, the instance is one of integers, to be taken modulo that."""

    field: Arithmetic
    prime: int | None = None
    options: _engine.Options = _engine.Options()

    def reduced(self, matrix: Columns) -> Columns:
        return matrix if self.prime is None else modulo(matrix, self.prime)


def search(setting: Setting, instance: Instance, control: Control) -> Outcome:
    arguments = setting.field, setting.reduced(instance.columns), instance.weights, control, setting.options
    if (sizes := instance.sizes) is None:
        return _engine.solve_parity(*arguments)
    # No lines cost as much as this reward, nor does the ceiling allow it. So if a fixed size is not
    # reached, each line that is missing lifts the bound past the ceiling.
    reward = 1 + 2 * instance.costs.reach if sizes.start else 0
    return _engine.cheapest_set(*arguments, size=sizes[-1] if sizes else 0, reward=reward)


def repeat(setting: Setting, instance: Instance, recorded: Outcome, control: Control) -> Outcome | None:
    """Make the pivots of a run over another field. None if this field needs a search of its own."""
    matrix = setting.reduced(instance.columns)
    if instance.sizes is not None:
        matrix = _engine.with_unit_lines(setting.field, matrix)
    return _engine.replay(setting.field, matrix, recorded, control)
