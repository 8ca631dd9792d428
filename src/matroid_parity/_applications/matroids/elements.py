"""The names of a matroid's elements."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain, count, repeat
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.integers import Array
from ..._model.numbers import describe
from ..._model.weights import Weights
from ..shared.arguments import as_list, as_mapping, listed_weights
from ..shared.items import Items


class Elements(Items):
    """Distinct names, numbered in order. A `reversible` one is an edge, to be named from either end."""

    noun = "element"

    def __init__(self, names: Iterable[Any], reversible: bool | Array = False) -> None:
        self.listed = tuple(names)
        self.reversible: Array = np.broadcast_to(reversible, len(self.listed))
        self._numbers = _numbered(self.listed)

    @classmethod
    def joined(cls, several: Sequence[Elements]) -> Elements:
        reversible = np.concatenate([np.zeros(0, dtype=bool), *(names.reversible for names in several)])
        whole = cls(chain.from_iterable(names.listed for names in several), reversible)
        owner = np.repeat(np.arange(len(several)), [len(names) for names in several])
        for edge in np.flatnonzero(reversible).tolist():
            if owner[whole._numbers.get(_reversed(whole.listed[edge]), edge)] != owner[edge]:
                raise _repeated(whole.listed[edge])
        return whole

    def __len__(self) -> int:
        return len(self.listed)

    def only(self, kept: Array) -> Elements:
        return Elements(self.named(kept.tolist()), self.reversible[kept])

    def named(self, numbers: Iterable[int]) -> tuple[Any, ...]:
        return tuple(map(self.listed.__getitem__, numbers))

    def find(self, name: Any) -> Sequence[int]:
        try:
            return [self.number(name, "")]
        except InvalidInput:
            return []

    def number(self, name: Any, where: str) -> int:
        try:
            number = self._numbers.get(name)
            return self._other_names[name] if number is None else number
        except (KeyError, TypeError):
            raise InvalidInput(f"{where}: {describe(name)} is not an element of the matroid") from None

    def subset(self, names: Any) -> Array:
        """The numbers of some elements, ascending and without repeats."""
        return np.unique(np.array([self.number(name, "S") for name in as_list(names, "S")], dtype=np.int64))

    def aligned(self, other: Elements) -> tuple[Elements, Array]:
        """For a matroid B on the same elements as this one, A: A's names, with all that either can reverse,
        and B's number for each."""
        places = np.fromiter(map(other._numbers.get, self.listed, repeat(-1)), np.int64, len(self))
        free = np.isin(np.arange(len(other)), places, invert=True)
        for number in np.flatnonzero(places < 0).tolist():
            name = self.listed[number]
            place = (
                other._numbers.get(_reversed(name), -1)
                if self.reversible[number]
                else other._other_names.get(name, -1)
            )
            if place < 0 or not free[place]:
                raise InvalidInput(f"A and B need the same elements, but only A has {describe(name)}")
            places[number], free[place] = place, False
        if free.any():
            raise InvalidInput(
                f"A and B need the same elements, but only B has {describe(other.listed[free.argmax()])}"
            )
        return Elements(self.listed, self.reversible | other.reversible[places]), places

    def weights(self, given: Any) -> Weights:
        """From a mapping, which may hold other keys too; a sequence in the order of the elements; or None."""
        if not hasattr(given, "keys"):
            return listed_weights(given, len(self), "element")
        mapping = as_mapping(given, "weights")
        values = {number: mapping[name] for name, number in self._numbers.items() if name in mapping}
        for name, number in self._other_names.items():
            if name in mapping and number not in values:
                values[number] = mapping[name]
            elif name in mapping and mapping[name] != values[number]:
                raise InvalidInput(
                    f"weights: {describe(name)} and {describe(self.listed[number])} are one edge, but differ"
                )
        if len(values) < len(self):
            missing = next(name for number, name in enumerate(self.listed) if number not in values)
            raise InvalidInput(f"weights: there is none for the element {describe(missing)}")
        return Weights(
            [values[number] for number in range(len(self))],
            lambda number: f"element {describe(self.listed[number])}",
        )

    @cached_property
    def _other_names(self) -> Mapping[Hashable, int]:
        turned = ((_reversed(self.listed[edge]), edge) for edge in np.flatnonzero(self.reversible).tolist())
        return {name: edge for name, edge in turned if name not in self._numbers}


def _numbered(names: Sequence[Any]) -> dict[Hashable, int]:
    try:
        numbers = dict(zip(names, count()))
    except TypeError as error:
        raise InvalidInput(f"an element is not hashable: {error}") from None
    if len(numbers) < len(names):
        raise _repeated(next(name for number, name in enumerate(names) if numbers[name] != number))
    return numbers


def _repeated(name: Hashable) -> InvalidInput:
    return InvalidInput(f"the element {describe(name)} is given twice; each copy needs a name of its own")


def _reversed(edge: tuple[Any, ...]) -> tuple[Any, ...]:
    return edge[1], edge[0], *edge[2:]
