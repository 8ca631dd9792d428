"""What a search for a Steiner tree leaves behind, so that checking its answer repeats none of the search.

Everything is a flat array of integers. Lengths are scaled: multiplied by their least common denominator.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._json.certificate import Record, portable
from ..._model.integers import Array
from ..shared.checks import demand, is_forest
from ..shared.graph import Graph


class Pieces(NamedTuple):
    """What a hypertree is chosen from. Their ends are places in the ascending list of the terminals."""

    pairs: Array  # two ends for each
    pair_costs: Array
    groups: Array  # the sizes of runs of pairs; a hypertree leaves out an even number of each run
    triples: Array  # three ends for each
    triple_costs: Array


class Moats(NamedTuple):
    """A solution of the dual program: for each terminal in turn, some nodes and how deep they lie."""

    root: int  # a place among the terminals
    sizes: Array
    nodes: Array
    depths: Array

    @classmethod
    def none(cls, terminals: int) -> Moats:
        return cls(0, np.zeros(terminals, np.int64), np.zeros(0, np.int64), np.zeros(0, np.int64))


class Findings(NamedTuple):
    tree: Array  # the numbers of its edges
    decoded: Array  # likewise, of the tree before local search
    moats: Moats


def witness_document(pieces: Pieces | None, findings: Findings) -> dict[str, object]:
    tree, decoded, (root, sizes, nodes, depths) = findings
    lists = {"tree": tree, "decoded": decoded, "moat_sizes": sizes, "moat_nodes": nodes, "depths": depths}
    lists |= {} if pieces is None else pieces._asdict()
    return {"root": root} | {key: portable(values) for key, values in lists.items()}


def parse_witness(document: Any, graph: Graph, terminals: int) -> tuple[Pieces | None, Findings]:
    """Arrays that fit the graph and each other, and hold no number greater than the graph could need."""
    record = Record(document, '"witness": ')
    nodes, edges = len(graph.nodes), len(graph.tails)
    beyond = 3 * nodes * graph.weights.extremes[1] + 1  # longer than three paths
    moats = Moats(
        record.get("root", int),
        record.numbers("moat_sizes", 0, nodes + 1),
        record.numbers("moat_nodes", 0, nodes),
        record.numbers("depths", 0, beyond),
    )
    demand(0 <= moats.root < max(1, terminals), "the root is no terminal")
    demand(len(moats.sizes) == terminals, "each terminal needs one moat")
    demand(moats.sizes.sum() == len(moats.nodes) == len(moats.depths), "the moats are not of their sizes")
    findings = Findings(record.numbers("tree", 0, edges), record.numbers("decoded", 0, edges), moats)
    if "pairs" not in document:
        return None, findings
    pieces = Pieces(
        record.numbers("pairs", 0, terminals),
        record.numbers("pair_costs", 0, beyond),
        record.numbers("groups", 1, terminals),
        record.numbers("triples", 0, terminals),
        record.numbers("triple_costs", 0, beyond),
    )
    # The pairs alone are then a base, so stored pieces can never "prove" that there is no tree.
    counts = len(pieces.pairs) / 2, len(pieces.pair_costs), pieces.groups.sum()
    demand(set(counts) == {terminals - 1}, "the pairs must number one less than the terminals")
    demand(is_forest(pieces.pairs.reshape(-1, 2).tolist()), "the pairs hold a cycle")
    demand(len(pieces.triples) == 3 * len(pieces.triple_costs), "each triple needs three ends and a cost")
    x, y, z = pieces.triples.reshape(-1, 3).T
    demand(((x != y) & (y != z) & (z != x)).all(), "a triple names a terminal twice")
    return pieces, findings
