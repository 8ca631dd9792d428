"""The subcommands that choose edges or nodes of a graph."""

from __future__ import annotations

import csv
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import click

import matroid_parity as mp

from ..._base.control import Control
from ..._errors import InvalidInput
from ..inputs import Inputs
from ..printing.render import as_text, counted
from .application import Answer, application, limits
from .options import flag

TERMINALS = click.Option(
    ["--terminals"], metavar="A,B,...", help="The terminals, in place of those that the files give."
)


def named_nodes(graph: Any, names: str) -> list[Any]:
    """The nodes in a list with commas. As in CSV, a name with a comma goes in double quotes."""
    from ..._formats.text.tables import node_named

    try:
        words = next(csv.reader([names], skipinitialspace=True))
    except csv.Error:
        raise InvalidInput(f"{names[:40]!r} is not one line of names with commas") from None
    return [node_named(graph, word.strip()) for word in words]


def terminals_of(graph: Any, names: str | None) -> list[Any]:
    """The terminals on the command line, or else the files' own. The picture marks them too."""
    if names is not None:
        graph.graph["terminals"] = named_nodes(graph, names)
    if "terminals" not in graph.graph:
        raise InvalidInput("there are no terminals; name them with --terminals or --nodes")
    return list(graph.graph["terminals"])


def edge_weight(graph: Any, edge: Sequence[Any]) -> Any:
    return graph.edges[edge].get("weight", 1)


def _edge_answer(graph: Any, result: Any, what: str) -> Answer:
    return Answer(
        result,
        f"{what} of {counted(len(result.edges), 'edge')}, weight {as_text(result.weight)}",
        {"weight": result.weight, "edges": result.edges},
        ("source", "target", "weight"),
        [(*edge[:2], edge_weight(graph, edge)) for edge in result.edges],
        graph,
    )


def _node_answer(graph: Any, result: Any, what: str) -> Answer:
    return Answer(
        result,
        f"{what}, weight {as_text(result.weight)}",
        {"weight": result.weight, "nodes": result.nodes},
        ("node", "weight"),
        [(node, graph.nodes[node].get("weight", 1)) for node in result.nodes],
        graph,
    )


@application(
    "matching examples/partners.csv --perfect",
    flag("--perfect", "Find the lightest matching that meets every node."),
    flag("--max-cardinality", "Find the heaviest of the matchings with the most edges."),
    draws=True,
)
def matching(inputs: Inputs, control: Control, *, perfect: bool, max_cardinality: bool) -> Answer:
    """Find the heaviest matching, or the lightest perfect one.

    A matching is a set of edges that share no node. A missing weight is 1.
    """
    if perfect and max_cardinality:
        raise InvalidInput("--perfect and --max-cardinality ask different questions; choose one")
    graph = inputs.undirected_graph()
    if perfect:
        result = mp.min_weight_perfect_matching(graph, **limits(control))
        return _edge_answer(graph, result, "minimum-weight perfect matching")
    result = mp.max_weight_matching(graph, max_cardinality, **limits(control))
    return _edge_answer(graph, result, f"maximum-weight {'largest ' * max_cardinality}matching")


@application("steiner examples/towns.stp --plot towns.png", TERMINALS, draws=True)
def steiner(inputs: Inputs, control: Control, *, terminals: str | None) -> Answer:
    """Join terminals by a tree within 5/3 of the lightest.

    The status is 'optimal' if the tree meets the lower bound, and otherwise 'approximate'.
    """
    graph = inputs.undirected_graph()
    required = terminals_of(graph, terminals)
    tree = mp.steiner_tree(graph, required, **limits(control))
    answer = _edge_answer(graph, tree, "Steiner tree")
    bounds = {"lower_bound": tree.lower_bound, "hypertree_weight": tree.hypertree_weight}
    answer = replace(answer, members=answer.members | bounds)
    if tree.weight == tree.lower_bound:
        return answer
    message = f"{answer.message}; none weighs less than {as_text(tree.lower_bound)}"
    return replace(answer, status="approximate", message=message)


@application(
    "cactus examples/partners.csv",
    flag("--no-bridges", "Allow triangles only."),
    draws=True,
)
def cactus(inputs: Inputs, control: Control, *, no_bridges: bool) -> Answer:
    """Find the heaviest triangular cactus in a graph.

    That is a planar subgraph in which every block is a triangle or one edge.
    """
    graph = inputs.undirected_graph()
    result = mp.max_weight_cactus(graph, not no_bridges, **limits(control))
    return _edge_answer(graph, result, f"maximum-weight {'bridgeless ' * no_bridges}cactus")


@application("genus examples/petersen.g6")
def genus(inputs: Inputs, control: Control) -> Answer:
    """Embed a graph in a surface of the greatest genus.

    The answer gives the neighbours of each node in cyclic order. Weights are ignored.
    """
    result = mp.maximum_genus(inputs.undirected_graph(), **limits(control))
    return Answer(
        result,
        f"embedding of maximum genus {result.genus}",
        {"weight": result.genus, "genus": result.genus, "rotation": list(result.rotation.items())},
        ("node", "neighbours"),
        [(node, [edge[1] for edge in edges]) for node, edges in result.rotation.items()],
    )


@application(
    "pin examples/bars.csv --nodes examples/joints.csv",
    flag("--generic", "Ignore the coordinates, and take the positions as generic."),
    draws=True,
)
def pin(inputs: Inputs, control: Control, *, generic: bool) -> Answer:
    """Find the cheapest joints that pin a planar framework.

    The edges are bars. A joint costs its node's weight, or 1. Coordinates are taken exactly; without
    them the positions are generic.
    """
    graph = inputs.undirected_graph()
    placed = not generic and any(point is not None for _, point in graph.nodes(data="pos"))
    result = mp.min_pinning_set(graph, "pos" if placed else None, **limits(control))
    what = f"{counted(len(result.nodes), 'pin')} for {'the given' if placed else 'generic'} positions"
    return _node_answer(graph, result, what)


@application("feedback-set examples/petersen.g6", draws=True)
def feedback_set(inputs: Inputs, control: Control) -> Answer:
    """Find the cheapest nodes that meet every cycle.

    No degree may exceed 3. A node costs its weight, or 1.
    """
    graph = inputs.undirected_graph()
    result = mp.min_feedback_vertex_set(graph, **limits(control))
    return _node_answer(graph, result, f"feedback vertex set of {counted(len(result.nodes), 'node')}")
