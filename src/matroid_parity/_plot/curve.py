"""Draws a curve of weight against size."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from .._errors import InvalidInput

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKED_POINTS = 60
_LARGEST = 1e300  # matplotlib needs room for margins and ticks


def draw_curve(figure: Figure, weights: Sequence[Any], colour: str) -> Axes:
    """The total weight, and below it what each further line adds. Returns the upper axes."""
    from matplotlib.ticker import MaxNLocator

    if max(map(abs, weights)) > _LARGEST:
        raise InvalidInput(f"weights beyond {_LARGEST} cannot be drawn")
    total, added = figure.subplots(2, sharex=True, height_ratios=(2, 1))
    style: dict[str, Any] = {"color": colour, "marker": "o" if len(weights) <= _MARKED_POINTS else ""}
    total.plot(list(map(float, weights)), **style)
    added.plot(range(1, len(weights)), [float(b - a) for a, b in pairwise(weights)], **style)
    total.set_ylabel("weight")
    added.set(xlabel="number of lines", ylabel="added by the last")
    added.xaxis.set_major_locator(MaxNLocator(integer=True))
    for axes in (total, added):
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(alpha=0.3)
    return total  # type: ignore[no-any-return]
