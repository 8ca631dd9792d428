"""The checks that tests turn on. Each costs about as much as reading all of C*."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .routes import NONE, Path, approach

if TYPE_CHECKING:
    from .run import Run


class Checks:
    def __init__(self, scaled_weights: list[int]) -> None:
        self._weights = scaled_weights
        self._routes: dict[int, dict[int, list[int]]] = {}  # R_H(x) by H and x, as H was made or grafted

    def duals(self, run: Run) -> None:
        """(DF1) to (DF3), q ≥ 0, and the tip's half of (BT2)."""
        _require(run.state.audit_duals(self._weights))

    def earliest(self, run: Run, v: int) -> None:
        _require(run.state.audit_earliest(v))

    def path(self, run: Run, path: Path) -> None:
        if not run.state.is_triangular(path.vertices):
            _require("(AP3), an augmenting path has one tight perfect matching")

    def routes(self, run: Run, number: int) -> None:
        """(BR4) for each vertex by which a path can leave this maximal blossom."""
        routes = self._routes[number] = {}
        starts: dict[int, list[int]] = {}  # by child, or by ~x for a vertex in none
        for x, child in run.state.reachable(number):
            part = ~x if child == NONE else child
            if part not in starts:
                strides = approach(run.blossoms[number], child, x)
                starts[part] = [v for leg, ahead in strides for v in self._route(*leg)[:: 1 if ahead else -1]]
            routes[x] = starts[part] + self._route(child, x)
            if not run.state.is_triangular(routes[x][:-1]):
                _require("(BR4), a route has one tight perfect matching")

    def _route(self, blossom: int, x: int) -> list[int]:
        return [x] if blossom == NONE else self._routes[blossom][x]


def _require(broken: str | None) -> None:
    if broken is not None:
        raise AssertionError(f"invariant broken: {broken}")
