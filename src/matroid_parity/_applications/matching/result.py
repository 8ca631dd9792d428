"""What the matching functions return."""

from __future__ import annotations

from dataclasses import dataclass

from ..shared.graph import Edge
from ..shared.result import Number, Result


@dataclass(frozen=True)
class Matching(Result):
    """Edges that share no node, as (u, v) or in a multigraph (u, v, key), and their total weight."""

    edges: tuple[Edge, ...]
    weight: Number
