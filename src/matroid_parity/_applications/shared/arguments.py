"""Checks the collections and weights that users pass to the applications."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from numbers import Integral, Number, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base.limits import MAX_ENTRIES
from ..._errors import InvalidInput
from ..._model.arguments import checked_count
from ..._model.frames import column_cells
from ..._model.numbers import describe, is_instance
from ..._model.weights import Weights, weight_column

_NAMES_IN_A_MESSAGE = 6


def name_some(items: Sequence[object]) -> str:
    """The first few of `items`, for a message."""
    names = ", ".join(map(describe, items[:_NAMES_IN_A_MESSAGE]))
    hidden = len(items) - _NAMES_IN_A_MESSAGE
    return f"{names} and {hidden} more" if hidden > 0 else names


def check_flag(value: object, name: str) -> None:
    """Refuse what only counts as true, such as the name of a weight passed in the wrong place."""
    if not isinstance(value, Integral | np.bool_) or value not in (0, 1):
        raise InvalidInput(f"{name} must be True or False, not {describe(value)}")


def warn_caller(message: str) -> None:
    """Point at the user's call, however deep the application is."""
    level = 1
    while sys._getframe(level - 1).f_globals.get("__name__", "").startswith("matroid_parity."):
        level += 1
    warnings.warn(message, stacklevel=level)


def as_list(items: Any, what: str) -> list[Any]:
    """The members of a collection that the user gave as `what`. A mask would pass for the numbers 0 and 1."""
    if isinstance(items, set | frozenset):
        return sorted(items, key=repr)  # the order of a set changes from one process to the next
    members = _members(items, what)
    marks = items.values() if isinstance(items, Mapping) else members
    if len(marks) > 1 and all(isinstance(mark, Real | np.bool_) and mark in (0, 1) for mark in marks):
        advice = "list the members themselves, as numpy.flatnonzero(mask) does"
        if marks is not members:
            if not all(marks) and all(isinstance(mark, bool | np.bool_) for mark in marks):
                warn_caller(f"{what}: every key is taken, even those marked False; list the members alone")
        elif all(isinstance(mark, bool | np.bool_) for mark in marks):
            if len(marks) > 2 or hasattr(items, "dtype"):
                raise InvalidInput(f"{what}: this is a mask of truth values; {advice}")
        elif len(marks) > 3:
            warn_caller(f"{what}: these are read as the members 0 and 1; if they are a mask, {advice}")
    return members


def as_sequence(items: Any, what: str) -> list[Any]:
    """The members of a collection whose order matters, because they are known by their numbers."""
    if isinstance(items, Mapping | str | bytes | set | frozenset):
        raise InvalidInput(f"{what} must be a sequence, not a {type(items).__name__}")
    return _members(items, what)


def _members(items: Any, what: str) -> list[Any]:
    if is_instance(items, "pandas", "Series") and items.dtype.kind == "f":
        return list(column_cells(items).tolist())
    try:
        members = iter(items)
    except TypeError:
        raise InvalidInput(f"{what} must be a collection, not {describe(items)}") from None
    return list(members)


def as_mapping(items: Any, what: str) -> dict[Any, Any]:
    """A copy of a mapping, or of anything with keys, such as a pandas Series."""
    if not hasattr(items, "keys"):
        raise InvalidInput(f"{what} must be a mapping, not {describe(items)}")
    is_series = is_instance(items, "pandas", "Series")
    mapping = dict(zip(items.index, _members(items, what), strict=True) if is_series else items.items())
    if len(mapping) < len(items):
        raise InvalidInput(f"{what}: a key is given twice")
    return mapping


def counts_for(names: Sequence[Any], given: Any, what: str, thing: str) -> NDArray[np.int64]:
    """`given[name]` for each name, or one count for all. Each is cut to a number that no input reaches."""
    if isinstance(given, Number | str) or not hasattr(given, "__getitem__"):
        return np.full(len(names), min(checked_count(given, what), MAX_ENTRIES))
    counts = []
    for name in names:
        try:
            count = given[name]
        except (LookupError, TypeError):
            raise InvalidInput(f"there is no {what} for {thing} {describe(name)}") from None
        if type(count) is not int or count < 0:
            count = checked_count(count, f"the {what} of {thing} {describe(name)}")
        counts.append(min(count, MAX_ENTRIES))
    return np.array(counts, dtype=np.int64)


def as_two(items: Any, what: str, members: str) -> tuple[Any, Any]:
    found = as_list(items, what)
    if len(found) != 2:
        raise InvalidInput(f"{what} must be two {members}, not {describe(items)}")
    return found[0], found[1]


def listed_weights(weights: Any, count: int, thing: str) -> Weights:
    """One weight for each of `count` things, such as "pair"; all 1 if `weights` is None."""
    lazy = isinstance(weights, Iterator)  # it may be endless
    if weights is None:
        given = [1] * count
    else:
        given = list(islice(weights, count + 1)) if lazy else as_sequence(weight_column(weights), "weights")
    if len(given) != count:
        got = "more" if lazy and len(given) > count else len(given)
        raise InvalidInput(f"expected one weight for each {thing}, {count} in all, but got {got}")
    return Weights(given, lambda number: f"{thing} {number}")


class NodeNumbers:
    """Numbers the nodes of a structure that is not a networkx graph, as they first appear."""

    def __init__(self, nodes: Any = ()) -> None:
        self._index: dict[Hashable, int] = {}
        for node in as_list(nodes, "nodes"):
            self.number(node, "nodes")

    def __len__(self) -> int:
        return len(self._index)

    def number(self, node: Any, where: str) -> int:
        try:
            return self._index.setdefault(node, len(self._index))
        except TypeError:
            raise InvalidInput(f"{where}: {describe(node)} is not hashable, so it is no node") from None

    def numbers(self, nodes: Iterable[Hashable]) -> list[int]:
        """Raises `TypeError` for a node that is not hashable."""
        index = self._index
        return [index.setdefault(node, len(index)) for node in nodes]

    def edge(self, edge: Any, where: str) -> tuple[int, int]:
        u, v = as_two(edge, where, "nodes")
        return self.number(u, where), self.number(v, where)

    def names(self, numbers: Iterable[int]) -> str:
        nodes = list(self._index)
        return name_some([nodes[number] for number in numbers])
