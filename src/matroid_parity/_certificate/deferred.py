"""Proofs that are made when they are first read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from .._base.control import Control
from .records import Proof


class Deferred(Sequence[Proof]):
    """For an answer that took far less work than its proof would. It is pickled and copied as a tuple."""

    def __init__(self, make: Callable[[Control], Sequence[Proof]]) -> None:
        self._make = make
        self._proofs: tuple[Proof, ...] = ()

    def made(self, control: Control | None = None) -> tuple[Proof, ...]:
        if not self._proofs:
            self._proofs = tuple(self._make(control or Control()))
        return self._proofs

    def __len__(self) -> int:
        return len(self.made())

    def __getitem__(self, index: Any) -> Any:
        return self.made()[index]

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self.made(),)
