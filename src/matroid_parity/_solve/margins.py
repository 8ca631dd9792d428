"""What the duals of one optimum say about the same lines at other costs."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base.control import Control
from .._certificate.instance import Instance
from .._certificate.records import Duals, Sleep
from .._model.integers import Array, batches, magnitude, with_room
from .levels import Levels
from .pricing import Pricer


@dataclass(frozen=True)
class Margins:
    """The duals would stay feasible if each line cost only what they ask for it, over `SCALE`. So what they
    ask for the lines of any solution adds up to `bound` or more."""

    instance: Instance
    rank: int
    bound: int
    duals: Duals
    slacks: Array  # by column of the awake lines: its potential could fall by this much
    sleep: Sleep | None = None

    def kept_for(self, instance: Instance, sleep: Sleep | None) -> Margins:
        """As those of the whole instance, without the arrays that it has cached."""
        plain = dataclasses.replace(instance, costs=dataclasses.replace(instance.costs))
        return dataclasses.replace(self, instance=plain, sleep=sleep)

    @cached_property
    def asked(self) -> Array:
        """By line of the instance."""
        potentials = self.duals.potentials[: len(self.slacks)]
        lowest = with_room(potentials, 2 * (magnitude(potentials) + magnitude(self.slacks))) - self.slacks
        awake: Array = lowest[0::2] + lowest[1::2]
        if self.sleep is None:
            return awake
        pricer = Pricer(self.instance, Levels(self.duals), self.sleep, False, Control())
        every = (pricer.asked(np.arange(some.start, some.stop)) for some in batches(len(self.instance.costs)))
        asked = np.concatenate([awake[:0], *every])
        asked[self.sleep.awake] = awake
        return asked
