"""The procedure Augment, and the new search in each blossom that it passed through."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .blossoms import expand_spent, remove_dummy_line
from .run import NONE, Run
from .search import plant, search

if TYPE_CHECKING:
    from .._kernel import Path


@dataclass(slots=True)
class _Positive:
    """A blossom on the path with q > 0. Its vertices are those whose place is in range(first, end)."""

    first: int
    end: int
    parent_place: int
    dual: int
    exit: int
    bud: int = NONE

    def subdivide(self, run: Run, inner: int, outer: int) -> None:
        """Put a new tip and bud on the tight edge (inner, outer), which leaves the blossom."""
        self.bud = run.state.subdivide(inner, outer, self.first, self.end, self.parent_place, self.dual)


def augment(run: Run, path: Path, *, is_last: bool = False) -> None:
    """Exchange B* along the path, which removes two source lines. Every other tree stays as it is.

    After the last path no route is needed, so its blossoms are not searched again.
    """
    state, vertices, crossings = run.state, path.vertices, path.crossings
    for end in (vertices[0], vertices[-1]):
        state.cut(end)
    old_buds = [state.bud_of(number) for number, _, _ in crossings]
    positive = _open_blossoms(run, crossings)
    expand_spent(run)  # Step 0
    for u, v in _subdivided_matching(run, vertices, positive):  # Steps 1 and 2
        run.control.check()
        state.exchange(u, v)
    for bud in old_buds:  # Step 3
        if bud != NONE:
            state.drop_pair(bud)
    for opened in [*reversed(positive), *positive]:  # Steps 4 and 5
        _renew_dummy_line(run, opened)
    for opened in reversed(positive):
        if is_last:
            state.close(opened.bud, opened.first, opened.end, opened.dual)
        else:
            _search_again(run, opened)
    _expand_disturbed(run)
    run.events["augment"] += 1
    run.events["nested blossom on a path"] += sum(parent != NONE for _, _, parent in crossings)


def _open_blossoms(run: Run, crossings: list[tuple[int, int, int]]) -> list[_Positive]:
    """Take the path's blossoms out of the family. Returns the positive ones, larger before smaller.

    Each marks what it held with its number in preorder, so membership is a test of one range.
    """
    offset = run.state.new_places(len(crossings))
    ends = [offset + index + 1 for index in range(len(crossings))]
    for index in reversed(range(len(ends))):
        if (parent := crossings[index][2]) != NONE:
            ends[parent] = max(ends[parent], ends[index])
    positive = []
    for index, (number, exit_vertex, parent) in enumerate(crossings):
        if dual := run.state.open(number, offset + index):
            parent_place = 0 if parent == NONE else offset + parent
            positive.append(_Positive(offset + index, ends[index], parent_place, dual, exit_vertex))
    return positive


def _subdivided_matching(run: Run, vertices: list[int], positive: list[_Positive]) -> list[tuple[int, int]]:
    """The path's tight matching, with a new dummy line wherever one of its edges leaves a blossom."""
    left_at: dict[int, list[_Positive]] = {}
    for opened in reversed(positive):
        left_at.setdefault(opened.exit, []).append(opened)
    matching = []
    for x, y in zip(vertices[::2], vertices[1::2], strict=True):
        for _ in range(2):
            for opened in left_at.get(x, ()):
                opened.subdivide(run, x, y)
                matching.append((x, opened.bud + 1))
                x = opened.bud
            x, y = y, x
        matching.append((x, y))
    return matching


def _renew_dummy_line(run: Run, opened: _Positive) -> None:
    """Done from smaller to larger, this clears the tips' outer edges; in reverse, the buds' inner ones."""
    run.control.check()
    bud = opened.bud
    if run.state.obeys_bt2(bud, opened.first, opened.end):
        return
    run.events["renewed dummy line"] += 1
    opened.subdivide(run, bud + 1, bud)
    run.state.exchange(bud + 1, opened.bud + 1)
    run.state.exchange(opened.bud, bud)
    run.state.drop_pair(bud)


def _search_again(run: Run, opened: _Positive) -> None:
    """Search from the tip until q is used up. The new blossoms, which have routes, take over its dual."""
    state, tip = run.state, opened.bud + 1
    state.confine(opened.first, opened.end, opened.dual)
    state.label(tip)
    path = search(run)
    assert path is None, "one tree has no augmenting path"
    state.resume(tip)
    expand_spent(run)
    remove_dummy_line(run, opened.bud)
    run.events["search in a blossom"] += 1


def _expand_disturbed(run: Run) -> None:
    """The rest of Step 0: a blossom with q = 0 in another tree loses its routes if a pivot changed it."""
    state, sources = run.state, []
    for number in state.take_disturbed():
        if (bud := state.bud_of(number)) == NONE:
            sources.append(state.source_of(number))
        state.cut(sources[-1] if bud == NONE else bud + 1)
        run.events["disturbed blossom"] += 1
    expand_spent(run)
    for source in sorted(sources):
        plant(run, source)
