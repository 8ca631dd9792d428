"""The subcommands that choose edges or nodes of a graph."""

from __future__ import annotations

import csv
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import click

import matroid_parity as mp

from ..._errors import InvalidInput
from ..inputs import Inputs
from ..printing.render import as_text, counted
from .application import Answer, Asked, application
from .options import flag

TERMINALS = click.Option(
    ["--terminals"], metavar="A,B,...", help="The terminals, in place of those that the files give."
)


def named_nodes(graph: Any, names: str) -> list[Any]:
    """The nodes in a list with commas. As in CSV, a name with a comma goes in double quotes."""
    from ..._formats.text.nodes import nodes_named

    try:
        words = next(csv.reader([names], skipinitialspace=True))
    except csv.Error:
        raise InvalidInput(f"{names[:40]!r} is not one line of names with commas") from None
    return nodes_named(graph, [word.strip() for word in words])


def terminals_of(graph: Any, names: str | None) -> list[Any]:
    """The terminals on the command line, or else the files' own. The picture marks them too."""
    if names is not None:
        graph.graph["terminals"] = named_nodes(graph, names)
    if "terminals" not in graph.graph:
        raise InvalidInput("there are no terminals; name them with --terminals or --nodes")
    return list(graph.graph["terminals"])


def edge_weight(graph: Any, edge: Sequence[Any]) -> Any:
    return graph.edges[edge].get("weight", 1)


def edge_answer(graph: Any, result: Any, what: str, weights: Iterable[Any] | None = None) -> Answer:
    """`weights` are those of the chosen edges, if `graph` is not to give them."""
    if weights is None:
        weights = (edge_weight(graph, edge) for edge in result.edges)
    return Answer(
        result,
        f"{what} of {counted(len(result.edges), 'edge')}, weight {as_text(result.weight)}",
        {"weight": result.weight, "edges": result.edges},
        ("source", "target", "weight"),
        [(*edge[:2], weight) for edge, weight in zip(result.edges, weights, strict=True)],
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
    "steiner examples/towns.stp --plot towns.png",
    TERMINALS,
    click.Option(["--effort"], type=float, metavar="X", help="Search X times as long as usual; 0 or more."),
    draws=True,
)
def steiner(inputs: Inputs, *, terminals: str | None, effort: float | None) -> Asked:
    """Join terminals by a tree within 5/3 of the lightest.

    The status is 'optimal' if the tree meets a proved lower bound, and otherwise 'approximate'. If the time
    limit passes, the best tree so far is printed and saved, with the exit status 3.
    """
    from ..._applications.steiner.tree import SteinerQuestion

    graph = inputs.undirected_graph()
    question = SteinerQuestion(graph, terminals_of(graph, terminals), effort=1 if effort is None else effort)
    return Asked(question, partial(_steiner_answer, graph))


def _steiner_answer(graph: Any, tree: mp.SteinerTree) -> Answer:
    answer = edge_answer(graph, tree, "Steiner tree")
    bounds = {"lower_bound": tree.lower_bound, "hypertree_weight": tree.hypertree_weight}
    answer = replace(answer, members=answer.members | bounds | {"guaranteed": tree.guaranteed})
    if tree.optimal:
        return answer
    message = f"{answer.message}; none weighs less than {as_text(tree.lower_bound)}"
    message += "" if tree.guaranteed else "; it is not proved to be within 5/3 of the lightest"
    return replace(answer, status="approximate", message=message)


@application(
    "cactus examples/partners.csv",
    flag("--no-bridges", "Allow triangles only."),
    draws=True,
)
def cactus(inputs: Inputs, *, no_bridges: bool) -> Asked:
    """Find the heaviest triangular cactus in a graph.

    That is a planar subgraph in which every block is a triangle or one edge.
    """
    from ..._applications.cactus import CactusQuestion
    from ..._applications.shared.graph import Graph

    graph = inputs.undirected_graph()
    show = partial(edge_answer, graph, what=f"maximum-weight {'bridgeless ' * no_bridges}cactus")
    return Asked(CactusQuestion(Graph(graph, "weight"), not no_bridges), show)


@application("genus examples/petersen.g6")
def genus(inputs: Inputs) -> Asked:
    """Embed a graph in a surface of the greatest genus.

    The answer gives the neighbours of each node in cyclic order. Weights are ignored.
    """
    from ..._applications.genus import GenusQuestion
    from ..._applications.shared.graph import Graph

    def show(result: mp.Embedding) -> Answer:
        return Answer(
            result,
            f"embedding of maximum genus {result.genus}",
            {"weight": result.genus, "genus": result.genus, "rotation": list(result.rotation.items())},
            ("node", "neighbours"),
            [(node, [edge[1] for edge in edges]) for node, edges in result.rotation.items()],
        )

    return Asked(GenusQuestion(Graph(inputs.undirected_graph())), show)


@application(
    "pin examples/bars.csv --nodes examples/joints.csv",
    flag("--generic", "Ignore the coordinates, and take the positions as generic."),
    draws=True,
)
def pin(inputs: Inputs, *, generic: bool) -> Asked:
    """Find the cheapest joints that pin a planar framework.

    The edges are bars. A joint costs its node's weight, or 1. Coordinates are taken exactly; without
    them the positions are generic.
    """
    from ..._applications.pinning import pinning_question

    graph = inputs.undirected_graph()
    placed = not generic and any(point is not None for _, point in graph.nodes(data="pos"))

    def show(result: mp.PinningSet) -> Answer:
        what = f"{counted(len(result.nodes), 'pin')} for {'the given' if placed else 'generic'} positions"
        return _node_answer(graph, result, what)

    return Asked(pinning_question(graph, "pos" if placed else None), show)


@application("feedback-set examples/petersen.g6", draws=True)
def feedback_set(inputs: Inputs) -> Asked:
    """Find the cheapest nodes that meet every cycle.

    No degree may exceed 3. A node costs its weight, or 1.
    """
    from ..._applications.feedback import FeedbackQuestion

    graph = inputs.undirected_graph()

    def show(result: mp.FeedbackSet) -> Answer:
        return _node_answer(graph, result, f"feedback vertex set of {counted(len(result.nodes), 'node')}")

    return Asked(FeedbackQuestion(graph), show)
