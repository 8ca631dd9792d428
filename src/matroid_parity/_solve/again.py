"""Solve again after a change of costs, on only those lines that could be in a better answer.

A line's reduced cost is `SCALE` times its new cost, less what the earlier duals ask for it. A solution costs
at least the earlier bound and its reduced costs. So a line whose own would lift that past a known answer may
sleep. These runs prove the answer optimal, but give no certificate: that needs duals for all the lines.
"""

from __future__ import annotations

import numpy as np

from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import SCALE
from .._engine.singles import start_of_chain
from .._model.integers import Array, exact_sum, magnitude, with_room
from .margins import Margins
from .proofs import Answer, answer_of
from .repair import price_and_repair
from .runs import Setting, search

_FEW_LINES = 100  # awake at first, beyond the earlier base and as many more as its lines
_MOST_AWAKE = 0.6  # of all lines; past this share, a new solve is as quick and has its certificate


def solve_again(
    setting: Setting,
    instance: Instance,
    earlier: Margins,
    scale: tuple[int, int],
    needed: int,
    control: Control,
) -> tuple[Answer, int] | None:
    """The optimum without its proof, and how many lines it needed awake; or None if too many would wake.

    Costs that did not change are now `scale[0] / scale[1]` times what they were. Changes tend to add up, so
    it starts with more lines than the last one `needed`.
    """
    if earlier.rank + _FEW_LINES > _MOST_AWAKE * len(instance.costs):
        return None
    lines = _Candidates(setting, instance, earlier, scale, control)
    answer = price_and_repair(max(lines.first(), 5 * needed // 4), lines.solve, lines.underpriced)
    return answer and (answer, lines.needed)


class _Candidates:
    """The lines wake in the order of their reduced costs, so a number says which are awake."""

    def __init__(
        self, setting: Setting, instance: Instance, earlier: Margins, scale: tuple[int, int], control: Control
    ) -> None:
        self._setting, self._instance, self._rank, self._control = setting, instance, earlier.rank, control
        numbers, before = instance.costs.numbers(slice(None)), earlier.instance.costs.numbers(slice(None))
        places = np.searchsorted(before, numbers)
        known = np.append(before, -1)[places] == numbers

        def carried_over(values: Array) -> Array:
            """A line that the earlier set had no use for was asked for nothing. Rounding up is safe."""
            room = 2 * (1 + magnitude(values)) * max(scale) + 2 * SCALE * instance.costs.largest
            taken = np.where(known, np.append(with_room(values, room), 0)[places], 0)
            return taken if scale[0] == scale[1] else -(-taken * scale[0] // scale[1])

        asked = carried_over(earlier.asked)
        reduced = SCALE * instance.weights.astype(asked.dtype) - asked
        self._floor = earlier.bound * scale[0] // scale[1] + exact_sum(reduced[reduced < 0])
        self._reduced = np.maximum(reduced, 0)

        awake = np.arange(len(before)) if earlier.sleep is None else earlier.sleep.awake
        duals, width = earlier.duals, 2 * len(awake)
        held = np.zeros(len(before) + 1, dtype=bool)
        held[awake] = duals.basic[0:width:2] & duals.basic[1:width:2]
        self._held, self._tilts = held[places] & known, None
        # The earlier split is of no use for a fixed size, which is reached from a low reward.
        if earlier.sleep is None and not (instance.sizes and instance.sizes.start):
            potentials = with_room(duals.potentials, 2 * magnitude(duals.potentials))
            self._tilts = carried_over(potentials[0:width:2] - potentials[1:width:2])

        shift = max(0, magnitude(reduced).bit_length() - 900)
        keys = (self._reduced >> shift).astype(float) - self._held / 2
        if instance.sizes is None:  # the engine knows a chain of singles only if it is whole
            keys[start_of_chain(instance.columns, instance.weights) // 2 :] = -1
        self._most, self._count = int(_MOST_AWAKE * len(keys)), int(np.count_nonzero(keys < 0))
        self._keys, self._spent, self.needed = keys, 0, 0

    def first(self) -> int:
        return self._count + self._rank // 2 + _FEW_LINES

    def solve(self, count: int) -> Answer | None:
        self._spent += count
        if count > self._most or self._spent > len(self._keys):
            return None
        self._count, last = count, np.partition(self._keys, count - 1)[count - 1]
        self._awake = self._keys < last
        tied = np.flatnonzero(self._keys == last)  # taken evenly, as near lines often have near numbers
        wanted = count - np.count_nonzero(self._awake)
        self._awake[tied[np.arange(wanted) * len(tied) // wanted]] = True
        lines = np.flatnonzero(self._awake)
        part, setting = self._instance.only(lines), self._setting
        if self._tilts is not None:
            split = self._tilts[lines], self._held[lines]
            setting = setting._replace(options=setting.options._replace(earlier=split))
        return answer_of(part, search(setting, part, self._control), setting.prime)[0]

    def underpriced(self, answer: Answer | None) -> int | None:
        """How many lines must be awake next; None if those asleep cannot improve on the answer."""
        if answer is None:
            return None
        spans = self._instance.sizes is not None or answer.rank == self._rank
        if answer.lines is None or not spans or answer.weight > self._instance.costs.ceiling:
            return 3 * self._count // 2 + 1
        useful = self._reduced <= SCALE * (answer.weight - 1) - self._floor
        self.needed = int(np.count_nonzero(useful))
        if not (missing := int(np.count_nonzero(useful & ~self._awake))):
            return None
        return self._count + min(max(missing, self._count // 16), self._count) + 1
