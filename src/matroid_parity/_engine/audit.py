"""A state that tests the invariants as the procedures use it. Each test reads about all of C*."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _kernel
from .run import NONE
from .search import MEET

if TYPE_CHECKING:
    from .._kernel import Path, State


class AuditedState:
    def __init__(self, state: State) -> None:
        self._state = state
        self._audit = _kernel.audit(state)
        # The blossom that was just made or changed, and whether it only took in an ear.
        self._changed = NONE, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._state, name)

    def advance(self, release_gil: bool) -> tuple[int, int, int]:
        if self._changed[0] != NONE:
            _require(self._audit.routes(*self._changed))
            self._changed = NONE, False
        event, v, u = self._state.advance(release_gil)
        _require(self._audit.duals())
        if event == MEET:
            _require(self._audit.earliest(v, u))
        return event, v, u

    def merge(self) -> int:
        self._changed = self._state.merge(), False
        return self._changed[0]

    def add_ear(self, blossom: int) -> None:
        self._changed = blossom, True
        self._state.add_ear(blossom)

    def attach(self, blossom: int, r: int, g: int) -> None:
        self._changed = blossom, False
        self._state.attach(blossom, r, g)

    def trace(self) -> Path:
        path = self._state.trace()
        _require(self._audit.path(path.vertices))
        return path

    def take_disturbed(self) -> list[int]:
        """Augment ends with this call, after its last pivot on the path."""
        _require(self._audit.duals())
        return self._state.take_disturbed()


def _require(broken: str | None) -> None:
    if broken is not None:
        raise AssertionError(f"invariant broken: {broken}")
