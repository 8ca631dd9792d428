"""The subcommands that read something other than a graph."""

from __future__ import annotations

from typing import Any

import matroid_parity as mp

from ..inputs import Inputs
from ..printing.render import as_text, counted
from . import options
from .application import Answer, Asked, application


def _objective(size: Any) -> mp.Objective:
    """The lightest base, or with --size the heaviest set."""
    return mp.Objective() if size is None else mp.Objective(maximize=True, size=size)


@application("hypertree examples/hyperedges.csv", reads="table", changeable=True, numbered=True)
def hypertree(inputs: Inputs) -> Asked:
    """Find the lightest spanning tree of a hypergraph.

    FILE is a table with the columns a, b, c and weight. A hyperedge of two nodes leaves c blank.
    """
    from ..._applications.hypertree import HypertreeQuestion

    hyperedges, weights = mp.read_hyperedges(inputs.files[0], encoding=inputs.encoding)

    def show(result: mp.Hypertree) -> Answer:
        return Answer(
            result,
            f"spanning hypertree of {counted(len(result.edges), 'hyperedge')}, "
            f"weight {as_text(result.weight)}",
            {"weight": result.weight, "edges": result.edges, "nodes": [hyperedges[i] for i in result.edges]},
            ("hyperedge", "a", "b", "c", "weight"),
            [(edge, *(*hyperedges[edge], "")[:3], weights[edge]) for edge in result.edges],
        )

    return Asked(HypertreeQuestion(hyperedges, weights), show)


@application(
    "pairs examples/pairs.csv",
    options.size("Find the heaviest forest instead: of K pairs, of as many as possible, or of any number."),
    reads="table",
    changeable=True,
    numbered=True,
)
def pairs(inputs: Inputs, *, size: Any) -> Asked:
    """Find the lightest spanning tree made of pairs of edges.

    FILE is a table with the columns u, v, x, y and weight, for the pair of edges uv and xy.
    """
    from ..._applications.pairs import PairsQuestion

    listed, weights = mp.read_pairs(inputs.files[0], encoding=inputs.encoding)
    what = "spanning tree" if size is None else "forest"

    def show(result: mp.ForestOfPairs) -> Answer:
        return Answer(
            result,
            f"{what} of {counted(len(result.lines), 'pair')}, weight {as_text(result.weight)}",
            {
                "weight": result.weight,
                "lines": result.lines,
                "edges": [listed[line] for line in result.lines],
            },
            ("pair", "u", "v", "x", "y", "weight"),
            [(line, *listed[line][0], *listed[line][1], weights[line]) for line in result.lines],
        )

    return Asked(PairsQuestion(listed, weights, _objective(size)), show)


@application(
    "intersect examples/workers.mtx examples/jobs.mtx --weights examples/costs.txt",
    options.size(
        "Find the heaviest common independent set instead: of K elements, of as many as possible, or of "
        "any number."
    ),
    options.FIELD,
    reads="matrices",
    files=("A", "B"),
    changeable=True,
    numbered=True,
)
def intersect(inputs: Inputs, *, size: Any, field: str | None) -> Asked:
    """Find the lightest common base of two matrices.

    Element i is column i of both, counted from 0. With the same file twice and --size max, the number of
    elements is the rank.
    """
    from ..._applications.intersection import IntersectionQuestion

    A, B = (mp.read_matrix(name, format=inputs.format, encoding=inputs.encoding) for name in inputs.files)
    what = "base" if size is None else "independent set"

    def show(result: mp.CommonSet) -> Answer:
        return Answer(
            result,
            f"common {what} of {counted(len(result.elements), 'element')} over {result.problem.field}, "
            f"weight {as_text(result.weight)}",
            {"weight": result.weight, "elements": result.elements, "field": result.problem.field.name},
            ("element", "weight"),
            [(element, result.problem.weights[element]) for element in result.elements],
        )

    return Asked(IntersectionQuestion(A, B, inputs.listed_weights(), field, _objective(size)), show)


@application(
    "sizes examples/offers.json --plot sizes.png",
    options.flag("--maximize", "Find the greatest weights."),
    options.FIELD,
    reads="matrices",
    draws=True,
)
def sizes(inputs: Inputs, *, maximize: bool, field: str | None) -> Asked:
    """Find the least weight of each number of independent lines.

    FILE is a problem, as for 'solve'. A certificate holds a proof for about every second size, so for a
    large problem it is large too.
    """
    from ..._applications.sizes import CurveQuestion

    def show(curve: mp.WeightCurve) -> Answer:
        largest, weight = counted(len(curve.solution.lines), "line"), curve.weights[-1]
        return Answer(
            curve,
            f"{'greatest' if maximize else 'least'} weight of each size up to {largest}, "
            f"over {curve.problem.field}",
            {"weight": weight, "weights": curve.weights, "lines": curve.solution.lines},
            ("size", "weight"),
            list(enumerate(curve.weights)),
            curve.problem,
        )

    return Asked(CurveQuestion(inputs.problem(field), maximize), show)


@application("network examples/filter.cir", reads="table")
def network(inputs: Inputs) -> Asked:
    """Find the order of complexity of an electrical network.

    FILE is a SPICE-style netlist of resistors, inductors, capacitors, sources, gyrators and ideal
    transformers. The answer lists a normal tree. A network with no unique solution is infeasible.
    """
    from ..._applications.network import NetworkQuestion

    elements = mp.read_netlist(inputs.files[0], encoding=inputs.encoding)

    def show(result: mp.NetworkOrder) -> Answer:
        return Answer(
            result,
            f"uniquely solvable network of order {result.order}",
            {"weight": result.order, "order": result.order, "tree": result.tree},
            ("element", "port", "source", "target"),
            [(name, port, *elements[str(name)][1 + port]) for name, port in result.tree],
        )

    return Asked(NetworkQuestion(elements), show)
