"""Weighted pairs of a matroid's elements, and the parity problems that they are posed as."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._base.control import Control
from ..._certificate.records import Objective
from ..._model.fields import Field
from ..._model.integers import Array, magnitude, with_room
from ..._model.sparse import columns_of
from ..._model.weights import Weights
from ..shared.question import Posed
from ..shared.rules import Rules
from .fields import common_field
from .parts import Part, Partition, first_elements, problem_of, rank_in, restricted
from .stand_ins import StandIns

_DENSER = 8  # an intersection's blocks are written out up to so many times the entries of the rest
_FEW_ENTRIES = 2000  # or at most so many


@dataclass(frozen=True)
class Model:
    """Line i pairs `elements[2 * i : 2 * i + 2]` of the direct sum of `parts`. Each element is used."""

    parts: Sequence[Part]
    elements: Array
    weights: Weights
    objective: Objective
    field: Field | None = None
    empty_rows: int = 0
    spanning: bool = False

    @cached_property
    def has_large_blocks(self) -> bool:
        """Whether its capacities are better kept by stand-ins, in rounds, than written out."""
        blocks = rest = 0
        field = common_field([self.field, *(part.field for part in self.parts)])
        for part, uses in zip(self.parts, self._uses, strict=True):
            if not (isinstance(part, Partition) and part.is_wide):
                rest += part.entries
                continue
            blocks += part.entries
            rest += part.size
            # Over any other field, Cauchy entries take an extension or many primes.
            is_cheap = field is None or not part.points or field.characteristic >= part.points
            if part.entries * int(uses.max()) > _FEW_ENTRIES and (uses.max() > 1 or not is_cheap):
                return True
        return blocks > max(_DENSER * rest * (1 if self.is_intersection else 4), _FEW_ENTRIES)

    @cached_property
    def is_intersection(self) -> bool:
        """Whether each line goes from the earlier parts to the later ones. Its rounds are then smaller."""
        firsts = first_elements(self.parts)
        last, first = self.elements[::2].max(initial=0), self.elements[1::2].min(initial=firsts[-1])
        return bool(((last < firsts) & (firsts <= first)).any())

    @cached_property
    def shared(self) -> Array:
        """The elements whose columns several lines would repeat. Those of a partition need no relay."""
        parts = zip(self.parts, self._uses, first_elements(self.parts), strict=False)
        found = [
            first + np.flatnonzero(uses > 1) for part, uses, first in parts if not isinstance(part, Partition)
        ]
        return np.concatenate([np.zeros(0, dtype=np.int64), *found])

    def allows(self, lines: Array) -> bool:
        """Whether these lines are independent, and no more than the objective's size."""
        size = self.objective.size
        if isinstance(size, int) and len(lines) > size:
            return False
        return rank_in(self.parts, np.unique(self.elements[columns_of(lines)])) == 2 * len(lines)

    def needs_more_than(self, count: int) -> bool:
        size = self.objective.size
        if size == "base":
            return 2 * count < sum(part.full_rank for part in self.parts) + self.empty_rows
        return isinstance(size, int) and count < size

    def only(self, lines: Array) -> Model:
        """The model for sets of these lines. The others keep their numbers, but become loops."""
        parts, places = restricted(self.parts, self.elements[columns_of(lines)])
        elements = np.full(len(self.elements), first_elements(parts)[-1])
        elements[columns_of(lines)] = places
        loop = Partition(np.zeros(1, dtype=np.int64), np.zeros(1, dtype=np.int64))
        size = self.objective.size
        objective = Objective(size=size if isinstance(size, int) else "any")
        return Model([*parts, loop], elements, self.weights, objective, self.field)

    def asking(self, size: int | None) -> Model:
        """The model for any set of this size, or for any largest."""
        objective = replace(self.objective, size="max" if size is None else size)
        weights = Weights(np.zeros(len(self.weights), dtype=np.int64))
        return replace(self, weights=weights, objective=objective, spanning=False)

    def written_out(self, control: Control) -> Posed:
        """With each element's own column."""
        problem = problem_of(
            self.parts,
            self.elements,
            self.weights,
            control,
            maximize=self.objective.maximize,
            field=self.field,
            empty_rows=self.empty_rows,
        )
        return Posed(problem, self.objective, spanning=self.spanning)

    def stand_ins(self, centre: Array | None, rules: Rules) -> StandIns:
        """With a `centre`, blocks have stand-ins that favour its elements, and then the best others."""
        stand_ins = StandIns(self.parts, self.elements)
        if centre is not None:
            tiers = np.ones(len(self.weights), dtype=np.int8)
            tiers[list(rules.forbid)], tiers[centre], tiers[list(rules.require)] = 2, 0, -1
            scaled = self.weights.scaled()
            lines = np.argsort(~scaled if self.objective.maximize else scaled, kind="stable")
            lines = lines[np.argsort(tiers[lines], kind="stable")]
            turns = np.unique(self.elements[columns_of(lines)], return_index=True)[1]
            stand_ins.absorb(turns, pooled=self.is_intersection)
        if len(self.shared):
            stand_ins.relay(self.shared)
        return stand_ins

    def extended(self, stand_ins: StandIns, centre: Array | None) -> Model:
        """With the extra lines. Their reward outweighs any one line, so every optimum meets every duty.

        Ties go to the lines of `centre`.
        """
        sign, scaled = 1 if self.objective.maximize else -1, self.weights.scaled()
        scale = 1 if centre is None else len(centre) + 1
        reward = scale * magnitude(scaled) + 2
        weights = with_room(scaled, reward) * scale
        if centre is not None:
            weights[centre] += sign
        extra = np.full(len(stand_ins.elements) // 2 - len(weights), sign * reward, dtype=weights.dtype)
        size = self.objective.size
        return replace(
            self,
            parts=stand_ins.parts,
            elements=stand_ins.elements,
            weights=Weights(np.concatenate([weights, extra])),
            objective=replace(
                self.objective, size=size + stand_ins.duties if isinstance(size, int) else size
            ),
        )

    @cached_property
    def _uses(self) -> list[Array]:
        """By part and element: the number of its lines."""
        firsts = first_elements(self.parts)
        return np.split(np.bincount(self.elements, minlength=firsts[-1]), firsts[1:])[:-1]
