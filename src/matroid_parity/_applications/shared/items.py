"""Items are what a result lists. Users know them by name, and rules by number."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._errors import InvalidInput
from ..._model.integers import Array
from ..._model.numbers import describe, is_integer
from .graph import Graph


class Items(ABC):
    noun: str

    @abstractmethod
    def find(self, name: Any) -> Sequence[int]:
        """The numbers that a name may mean: none if it is unknown, and several for parallel edges."""

    @abstractmethod
    def named(self, numbers: Sequence[int]) -> Sequence[Any]:
        """The names, as a result gives them."""

    def ends(self) -> tuple[Mapping[Hashable, int], ...]:
        """If a name is a pair: the numbers, by name, of what may stand first and of what may stand second."""
        return ()

    def why_unknown(self, name: Any) -> str:
        return f"there is no {self.noun} {describe(name)}"

    def every(self, name: Any, where: str) -> Sequence[int]:
        if not (found := self.find(name)):
            raise InvalidInput(f"{where}: {self.why_unknown(name)}")
        return found

    def one(self, name: Any, where: str) -> int:
        found = self.every(name, where)
        if len(found) > 1:
            raise InvalidInput(
                f"{where}: {describe(name)} may mean any of {len(found)} parallel edges; "
                f"add the key, as in {describe(self.named(found[:1])[0])}"
            )
        return found[0]


class Numbered(Items):
    """Things that are known by their numbers, such as hyperedges."""

    def __init__(self, count: int, noun: str) -> None:
        self.count, self.noun = count, noun

    def find(self, name: Any) -> Sequence[int]:
        return [int(name)] if is_integer(name) and 0 <= name < self.count else []

    def named(self, numbers: Sequence[int]) -> Sequence[Any]:
        return numbers

    def why_unknown(self, name: Any) -> str:
        return f"{describe(name)} is no {self.noun}'s number; there are {self.count}, counted from 0"


class Pairs(Items):
    """Every pair of a `first` and a `second` name, stored or not: (i, j) is item i * len(second) + j.

    With no `second`, they are the pairs of two different `first` names, from either end, and i < j.
    """

    def __init__(
        self, first: Sequence[Hashable], second: Sequence[Hashable] | None = None, noun: str = "pair"
    ) -> None:
        self.first, self.second = first, first if second is None else second
        self.unordered, self.noun = second is None, noun

    def find(self, name: Any) -> Sequence[int]:
        parts = _parts(name)
        found = _places(parts, self.ends()) if len(parts) == 2 else None
        if found is None or (self.unordered and found[0] == found[1]):
            return []
        i, j = sorted(found) if self.unordered else found
        return [i * len(self.second) + j]

    def named(self, numbers: Sequence[int]) -> Sequence[Any]:
        places = (divmod(number, len(self.second)) for number in numbers)
        return [(self.first[i], self.second[j]) for i, j in places]

    def ends(self) -> tuple[Mapping[Hashable, int], ...]:
        return self._indices

    def why_unknown(self, name: Any) -> str:
        return super().why_unknown(name) + _hint(name, self.ends())

    @cached_property
    def _indices(self) -> tuple[Mapping[Hashable, int], ...]:
        first = {name: number for number, name in enumerate(self.first)}
        return first, first if self.unordered else {name: number for number, name in enumerate(self.second)}


class Edges(Items):
    """Item j is edge j of an undirected graph. With no key, a name means all the edges between its ends."""

    noun = "edge"

    def __init__(self, graph: Graph) -> None:
        self.graph = graph

    def find(self, name: Any) -> Sequence[int]:
        parts = _parts(name)
        if len(parts) not in (2, 3) or (ends := _places(parts, self.ends())) is None:
            return []
        codes, edges = self._by_ends
        code = min(ends) * len(self.graph.nodes) + max(ends)
        found: list[int] = edges[codes.searchsorted(code) : codes.searchsorted(code, "right")].tolist()
        if len(parts) == 2:
            return found
        return [edge for edge, full in zip(found, self.named(found), strict=True) if full[2:] == parts[2:]]

    def named(self, numbers: Sequence[int]) -> Sequence[Any]:
        return self.graph.named_edges(numbers)

    def ends(self) -> tuple[Mapping[Hashable, int], ...]:
        return self.graph.index, self.graph.index

    def why_unknown(self, name: Any) -> str:
        return super().why_unknown(name) + _hint(name, self.ends())

    @cached_property
    def _by_ends(self) -> tuple[Array, Array]:
        """A code for the two ends of each edge, ascending, and the edges in that order."""
        tails, heads = self.graph.tails, self.graph.heads
        codes = np.minimum(tails, heads).astype(np.int64) * len(self.graph.nodes) + np.maximum(tails, heads)
        order = codes.argsort(kind="stable")
        return codes[order], order


def _parts(name: Any) -> tuple[Any, ...]:
    if isinstance(name, np.ndarray):
        name = name.tolist()
    return tuple(name) if isinstance(name, Iterable) and not isinstance(name, str | bytes) else ()


def _places(parts: tuple[Any, ...], ends: tuple[Mapping[Hashable, int], ...]) -> tuple[int, int] | None:
    try:
        return ends[0][parts[0]], ends[1][parts[1]]
    except (KeyError, TypeError):
        return None


def _hint(name: Any, ends: tuple[Mapping[Hashable, int], ...]) -> str:
    if len(parts := _parts(name)) < 2:
        return "; each item is a pair, as in [(u, v)]"
    for part, known in zip(parts, ends, strict=False):
        if _places((part, part), (known, known)) is None:
            return f": {describe(part)} is unknown"
    return ""
