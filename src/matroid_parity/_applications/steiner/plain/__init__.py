"""All the pieces that a cheapest hypertree may need, found by Python and SciPy with no bound on the work.

Nothing here is shared with the compiled loops, and `verify` finds these pieces again instead of reading them.
So their hypertree is proved to be within 5/3 of the lightest tree, whatever the dual ascent achieves.

A certificate without pieces is posed from here, and each one of the first release is such. So what this
folder returns is part of a stored format, down to the order of the pieces and the way that ties fall.
"""

from __future__ import annotations

import numpy as np

from ...._base.control import Control
from ...._model.integers import Array, integer_array
from ...shared.graph import Graph
from ..witness import Pieces
from .network import Link, Network
from .triples import Triples, terminal_forest, useful_triples


def all_pieces(graph: Graph, terminals: list[int], control: Control) -> tuple[Pieces, Array]:
    """The pieces, and the centre of each triple. If the terminals are apart, the pairs alone show it."""
    network = Network(len(graph.nodes), graph.ends(), graph.weights.scaled().tolist(), control)
    pairs: list[Link] = []
    triples = Triples.none(network)
    if len(terminals) > 1:
        nearest = network.regions(terminals)
        pairs = terminal_forest(network, nearest)
        if len(pairs) == len(terminals) - 1:
            triples = useful_triples(network, nearest, pairs)
    pieces = Pieces(
        pairs=np.searchsorted(terminals, [end for pair in pairs for end in pair[1:]]),
        pair_costs=integer_array([pair[0] for pair in pairs]),
        groups=integer_array([len(pairs)] if pairs else []),
        triples=np.searchsorted(terminals, triples.terminals.ravel()),
        triple_costs=triples.costs,
    )
    return pieces, triples.centres
