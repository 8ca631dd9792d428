"""The checks that tests turn on. Each costs about as much as reading all of C*."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .routes import NONE, Leg, Path, approach, part, trace

if TYPE_CHECKING:
    from .._kernel import Integers
    from .run import Run


class Checks:
    def __init__(self, potentials: Integers) -> None:
        self._potentials = potentials  # at the start
        self._routes: dict[int, dict[int, list[int]]] = {}  # R_H(x) by H and x, where it was checked

    def duals(self, run: Run) -> None:
        """(DF1) to (DF3), q ≥ 0, and the tip's half of (BT2)."""
        _require(run.state.audit_duals(self._potentials))

    def earliest(self, run: Run, v: int, u: int) -> None:
        _require(run.state.audit_earliest(v, u))

    def path(self, run: Run, path: Path) -> None:
        if not run.state.is_triangular(path.vertices):
            _require("(AP3), an augmenting path has one tight perfect matching")

    def routes(self, run: Run, number: int, ear: list[Leg] | None = None) -> None:
        """(BR4) for each vertex by which a path can leave this maximal blossom, or only its new ear."""
        if ear is None:
            self._routes[number] = {}
        routes, new = self._routes[number], ear and {part(*leg) for leg in ear}
        starts: dict[int, list[int]] = {}  # by part
        reachable = [
            (x, child) for x, child in run.state.reachable(number) if not new or part(child, x) in new
        ]
        for x, child in reachable:
            if (key := part(child, x)) not in starts:
                strides = approach(run.blossoms[number], child, x)
                starts[key] = [
                    v for leg, ahead in strides for v in self._route(run, *leg)[:: 1 if ahead else -1]
                ]
            routes[x] = starts[key] + self._route(run, child, x)
            if not run.state.is_triangular(routes[x][:-1]):
                _require("(BR4), a route has one tight perfect matching")

    def _route(self, run: Run, blossom: int, x: int) -> list[int]:
        if blossom == NONE:
            return [x]
        known = self._routes[blossom].get(x)
        return known or trace([((blossom, x), True)], run.blossoms, run.state.nested).vertices


def _require(broken: str | None) -> None:
    if broken is not None:
        raise AssertionError(f"invariant broken: {broken}")
