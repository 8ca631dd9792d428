"""Iwata and Kobayashi's algorithm. docs/algorithm.md maps the paper's sections to these files."""

from .driver import solve_parity
from .replay import replay
from .run import Options
from .sets import cheapest_set, with_unit_lines

__all__ = ["Options", "cheapest_set", "replay", "solve_parity", "with_unit_lines"]
