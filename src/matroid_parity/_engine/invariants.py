"""The checks that tests turn on. Each costs about as much as reading all of C*."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .routes import NONE, Path, trace

if TYPE_CHECKING:
    from .run import Run


class Checks:
    def __init__(self, scaled_weights: list[int]) -> None:
        self._weights = scaled_weights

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
        for x in run.state.reachable(number):
            route = trace([((number, x), True)], run.blossoms, run.state.nested).vertices
            tip = run.blossoms[number].tip
            if tip not in (NONE, route[0]) or not run.state.is_triangular(route[:-1]):
                _require("(BR4), a route has one tight perfect matching")


def _require(broken: str | None) -> None:
    if broken is not None:
        raise AssertionError(f"invariant broken: {broken}")
