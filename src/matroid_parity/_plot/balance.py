"""Draws the standardised mean differences of a matched study, before and after (a Love plot)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._base.text import printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_USUAL_LIMIT = 0.1  # studies commonly count a smaller difference as balance
_MOST_ROWS = 60
_LABEL_LENGTH = 40


def draw_balance(differences: Sequence[tuple[str, float | None, float | None]]) -> Figure:
    """A row for each (label, before, after). Of very many, those that are worst afterwards are drawn."""
    from matplotlib.figure import Figure

    worst = sorted(range(len(differences)), key=lambda k: -abs(differences[k][2] or 0))[:_MOST_ROWS]
    labels, *values = zip(*(differences[k] for k in sorted(worst)), strict=True)
    before, after = ([math.nan if value is None else value for value in side] for side in values)
    places = range(len(labels))
    figure = Figure(figsize=(7, 1.6 + 0.3 * len(labels)), dpi=110, layout="constrained")
    axes = figure.subplots()
    axes.axvspan(-_USUAL_LIMIT, _USUAL_LIMIT, color="#eef1f4")
    axes.axvline(0, color="#30343a", linewidth=0.8)
    axes.hlines(places, before, after, color="#c9ced3")
    axes.plot(before, places, "o", color="#d55e00", markerfacecolor="white", label="before")
    axes.plot(after, places, "o", color="#0072b2", label="after")
    axes.set_yticks(places, [printable(label)[:_LABEL_LENGTH] for label in labels], parse_math=False)
    axes.set(xlabel="standardised mean difference", ylim=(len(labels) - 0.5, -0.5))
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure
