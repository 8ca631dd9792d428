"""Iwata and Kobayashi's algorithm. docs/algorithm.md maps the paper's sections to these files."""

from .driver import cheapest_set, solve_parity, with_unit_lines
from .replay import replay

__all__ = ["cheapest_set", "replay", "solve_parity", "with_unit_lines"]
