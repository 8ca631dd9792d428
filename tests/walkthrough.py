"""Runs the engine on the problem of docs/walkthrough.md, and redraws that page's tables and figures.

python tests/walkthrough.py
"""

import re
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from ties import plain_run
from walkthrough_figures import figure

import matroid_parity as mp
from matroid_parity._engine import driver, search
from matroid_parity._engine.export import outcome_of
from matroid_parity._engine.outcome import DUAL_SCALE

PAGE = Path(__file__).resolve().parents[1] / "docs" / "walkthrough.md"
NAMES = ["a", "a′", "b", "b′", "c", "c′", "d", "d′", "bud", "tip"]
MATRIX = [
    [1, 0, 0, 0, 0, 0, 1, 0],
    [0, 1, 0, 1, 0, 1, 0, 0],
    [0, 0, 1, 0, 0, 0, 1, 1],
    [0, 0, 0, 0, 1, 0, 1, 1],
]
WEIGHTS = [2, 4, 12, 18]
TABLE = re.compile(r"(<!-- run: (.+?) -->\n\n)(?:\|.*\n)*")


class Moment(NamedTuple):
    """The engine's state, by name and on the scale of the weights. It has at most one blossom."""

    base: list
    edges: list  # of (row, column)
    p: dict
    signs: dict
    blossom: list
    q: int

    def slack(self, u, v):
        return self.p[v] - self.p[u] - self.q * ((u in self.blossom) != (v in self.blossom))

    def bound(self):
        outside = [x for x in ("bud", "tip") if x in self.p and x not in self.base]
        return sum(self.p[x] for x in self.base) - sum(self.p[x] for x in outside) + self.q


class Story(NamedTuple):
    start: Moment
    updates: list  # of (ε, the moment after)
    before_blossom: Moment
    after_blossom: Moment
    path: list
    end: Moment


def moment_of(run):
    outcome = outcome_of(run, feasible=True)
    tableau, names = outcome.tableau(), NAMES[: len(outcome.in_base)]
    assert len(outcome.parents) <= 1 and not any(outcome.potentials % DUAL_SCALE)
    edges = [
        (names[row], name)
        for column, name in enumerate(names)
        for row in sorted(tableau.indices[tableau.starts[column] : tableau.starts[column + 1]])
    ]
    return Moment(
        [name for name, held in zip(names, outcome.in_base, strict=True) if held],
        edges,
        dict(zip(names, (outcome.potentials // DUAL_SCALE).tolist(), strict=True)),
        dict(zip(names, outcome.direction.tolist(), strict=True)),
        [name for name, home in zip(names, outcome.innermost, strict=True) if home >= 0],
        int(sum(outcome.blossom_duals)) // DUAL_SCALE,
    )


def observe():
    """Dual updates happen inside the kernel, so the clock is stopped after each unit of weight."""
    ticks, around_blossom, paths = [], [], []
    blossom = search.blossom

    def watched_blossom(run, *arguments, **options):
        around_blossom.append(moment_of(run))
        blossom(run, *arguments, **options)
        around_blossom.append(moment_of(run))

    def watched_search(run):
        with mock.patch.object(search, "blossom", watched_blossom):
            for _ in range(sum(WEIGHTS)):
                ticks.append(moment_of(run))
                run.state.stop_after(DUAL_SCALE)
                if path := search.search(run):
                    paths.append(min(path.vertices, path.vertices[::-1]))
                    return path
        return None

    with mock.patch.object(driver, "search", watched_search):
        finished = plain_run(mp.Problem(MATRIX, WEIGHTS, field=2), checks=True)
    (path,) = paths
    spells = [list(spell) for _, spell in groupby(ticks[1:], lambda moment: moment.signs)]
    updates = [(len(spell), spell[-1]) for spell in spells]
    return Story(ticks[0], updates, *around_blossom, [NAMES[v] for v in path], moment_of(finished))


def table(heading, rows):
    lines = [heading, ["---", *["--:"] * (len(heading) - 1)], *rows]
    return "".join("| " + " | ".join(str(cell) for cell in line) + " |\n" for line in lines)


def tableau_table(moment, rows=None, columns=None):
    columns = columns or [x for x in moment.p if x not in moment.base]
    entries = [
        [f"**{u}**", *("1" if (u, v) in moment.edges else "·" for v in columns)] for u in rows or moment.base
    ]
    return table(["", *columns], entries)


def duals_table(titled):
    """What has changed since the row before is bold."""
    names, rows, last = list(titled[-1][1].p), [], None
    for title, moment in titled:
        values = [moment.p.get(x, "") for x in names] + [moment.q if moment.blossom else ""] * (
            "tip" in names
        )
        cells = [str(value).replace("-", "−") for value in values]
        shown = [new if new == old else f"**{new}**" for new, old in zip(cells, last or cells, strict=True)]
        rows.append([title, *shown, moment.bound()])
        last = cells
    return table(["p", *names, *["q"] * ("tip" in names), "bound"], rows)


def tables(story):
    *early, last = [(f"after ε = {epsilon}", moment) for epsilon, moment in story.updates]
    start = ("at the start", story.start)
    return {
        "split": duals_table([start]),
        "first tableau": tableau_table(story.start),
        "first updates": duals_table([start, *early]),
        "tableau with the blossom": tableau_table(story.after_blossom),
        "last update": duals_table([("with the new blossom", story.after_blossom), last]),
        "path": tableau_table(last[1], ["c", "a", "tip", "a′"], ["bud", "d′", "d", "b′"]),
        "last tableau": tableau_table(story.end),
        "last duals": duals_table([("at the end", story.end)]),
    }


def redrawn(story):
    """The text of the page and of each figure, by file."""
    drawn = tables(story)
    figures = {
        "start": figure(story.start, legend=True),
        "cycle": figure(story.before_blossom),
        "blossom": figure(story.after_blossom),
        "path": figure(story.updates[-1][1], story.path),
        "proof": figure(story.end),
    }
    page = TABLE.sub(lambda found: found[1] + drawn.pop(found[2]), PAGE.read_text("utf-8"))
    assert not drawn, f"the page has no place for {list(drawn)}"
    return {PAGE: page} | {PAGE.parent / "figures" / f"{name}.svg": svg for name, svg in figures.items()}


if __name__ == "__main__":
    for file, text in redrawn(observe()).items():
        file.write_text(text, "utf-8")
