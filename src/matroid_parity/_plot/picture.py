"""Draws an answer with matplotlib, without pyplot or a display."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._base.text import printable
from .._errors import InvalidInput
from .curve import draw_curve
from .layout import Point, node_points

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Lines = Sequence[Sequence[Point]]

_SUFFIXES = (".png", ".svg", ".pdf")
_MISSING = "pictures need matplotlib: pip install 'matroid-parity[plot]'"

# Okabe and Ito's colours, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
_MARKED, _TWICE, _FAINT, _INK = "#d55e00", "#e69f00", "#c9ced3", "#30343a"
_LABELLED_NODES = 60
_DOTTED_NODES = 500  # more would hide the streets of a tour
_LABEL_LENGTH = 24
_EDGES_PER_NODE = 12  # a denser graph would be a grey patch, so only its chosen edges are drawn


def plot(
    G: Any,
    result: Any,
    path: str | os.PathLike[str] | None = None,
    *,
    positions: Mapping[Any, Any] | None = None,
    terminals: Iterable[Hashable] | None = None,
    title: str | None = None,
) -> Figure:
    """Draw `result` on the networkx graph `G`, and return the matplotlib figure.

    `result` is any result of edges, paths or nodes of `G`, such as a matching, a postman tour or a pinning
    set. With `path` (.png, .svg or .pdf) the picture is also saved. `positions` maps nodes to
    (x, y); the default is each node's "pos" attribute, or an automatic layout. `terminals` are drawn as
    squares; the default is `G.graph["terminals"]`. Nodes are named if there are at most 60.

    A `WeightCurve` is drawn as a chart, and `G` is then its problem.

    Needs matplotlib, which the `plot` extra installs.
    """
    if find_spec("matplotlib") is None:
        raise ImportError(_MISSING)
    from matplotlib.figure import Figure

    if path is not None:
        check_picture_name(path)
    figure = Figure(figsize=(7, 5.5), dpi=110, layout="constrained")
    if hasattr(result, "weights"):
        axes = draw_curve(figure, result.weights, _COLOURS[0])
    else:
        axes = _draw_graph(figure, G, result, positions, terminals)
    if title is not None:
        axes.set_title(printable(title), color=_INK, parse_math=False, usetex=False)
    if path is not None:
        from .._base.files import write_atomically

        write_atomically(path, render(figure, path))
    return figure


def _draw_graph(
    figure: Figure,
    G: Any,
    result: Any,
    positions: Mapping[Any, Any] | None,
    terminals: Iterable[Hashable] | None,
) -> Axes:
    import networkx as nx

    if not isinstance(G, nx.Graph):
        raise InvalidInput(f"G must be a networkx graph, not {type(G).__name__}")
    walks, marked = _parts(result)
    squares = list(G.graph.get("terminals", ()) if terminals is None else terminals)
    for node in (*marked, *squares, *(node for walk in walks for node in walk)):
        if node not in G:
            raise InvalidInput(f"cannot draw node {node!r}, which is not in the graph")
    points = node_points(G, positions)

    axes = figure.add_subplot(aspect="equal")
    axes.set_axis_off()
    if _is_tour(result) and positions is None and all(pos is not None for _, pos in G.nodes(data="pos")):
        streets, courses = _follow_streets(axes, G, result, points)
    else:
        streets = [(points[u], points[v]) for u, v in G.edges()] if _is_sparse(G) else []
        courses = [[points[node] for node in walk] for walk in walks]
    _draw_edges(axes, len(points), streets, courses, _colours(result))
    if _is_tour(result) and len(points) > _DOTTED_NODES:
        _draw_nodes(axes, {node: points[node] for node in squares}, [], squares, [])
    else:
        _draw_nodes(axes, points, walks, squares, marked)
    if len(points) <= _LABELLED_NODES:
        _draw_names(axes, G, points)
        if _is_tour(result):
            _draw_steps(axes, courses)
    if _is_tour(result) and _TWICE in _colours(result):
        _draw_key(figure)
    if points:  # the same margin all round, which leaves room for names beside nodes in one row
        axes.update_datalim(axes.dataLim.padded(0.06 * max(axes.dataLim.size)).get_points())
    axes.margins(0)
    axes.autoscale_view()
    return axes


def check_picture_name(path: str | os.PathLike[str]) -> None:
    """Refuse a picture that cannot be made, before any work is spent on it."""
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InvalidInput(f"{path}: a picture's name must end in one of {', '.join(_SUFFIXES)}")
    if find_spec("matplotlib") is None:
        raise InvalidInput(_MISSING)


def render(figure: Figure, path: str | os.PathLike[str]) -> bytes:
    """The contents of a picture file of that name. In SVG, names are text, not outlines."""
    import matplotlib

    contents = io.BytesIO()
    kind = Path(path).suffix[1:].lower()
    # With no date and no random names in it, an equal picture is an equal file.
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "matroid-parity"}):
        figure.savefig(contents, format=kind, bbox_inches="tight", metadata=undated)
    return contents.getvalue()


def _parts(result: Any) -> tuple[list[Sequence[Hashable]], list[Hashable]]:
    """The walks to draw in colour, and the nodes to mark."""
    if hasattr(result, "paths"):
        return list(result.paths), []
    if hasattr(result, "edges") and all(isinstance(edge, tuple) for edge in result.edges):
        return [edge[:2] for edge in result.edges], []
    if hasattr(result, "nodes"):
        return [], list(result.nodes)
    raise InvalidInput(f"a {type(result).__name__} has no edges, paths or nodes of a graph to draw")


def _is_tour(result: Any) -> bool:
    return hasattr(result, "edges") and hasattr(result, "nodes")


def _colours(result: Any) -> Sequence[str]:
    """The colours of the walks, in turn. A tour's second step over an edge covers the first."""
    if not _is_tour(result):
        return _COLOURS if hasattr(result, "paths") else _COLOURS[:1]
    first: dict[Hashable, int] = {}
    steps = enumerate((frozenset(edge[:2]), edge[2:]) for edge in result.edges)
    return [_COLOURS[0] if first.setdefault(edge, step) == step else _TWICE for step, edge in steps]


def _is_sparse(graph: Any) -> bool:
    return bool(graph.number_of_edges() <= _EDGES_PER_NODE * len(graph))


def _follow_streets(
    axes: Axes, graph: Any, tour: Any, points: Mapping[Hashable, Point]
) -> tuple[Lines, Lines]:
    """The edges and the steps along their geometry. A degree of longitude is drawn as long as it is."""
    from .._applications.streets.shapes import course, in_degrees, shape_of

    def line(edge: Sequence[Any]) -> Sequence[Point]:
        shape = shape_of(graph.edges[edge]) if len(edge) == width and graph.has_edge(*edge) else ()
        return course(points[edge[0]], shape, points[edge[1]])

    width = 2 + graph.is_multigraph()
    if points and in_degrees(graph.graph.get("crs")):
        latitude = sum(y for _, y in points.values()) / len(points)
        axes.set_aspect(1 / max(0.01, math.cos(math.radians(latitude))))
    return list(map(line, graph.edges)) if _is_sparse(graph) else [], list(map(line, tour.edges))


def _draw_key(figure: Figure) -> None:
    from matplotlib.lines import Line2D

    kinds = {"walked once": _COLOURS[0], "walked again": _TWICE}
    lines = [Line2D([], [], color=colour, linewidth=2.8, label=label) for label, colour in kinds.items()]
    figure.legend(handles=lines, loc="outside lower center", ncols=2, frameon=False, fontsize=8)


def _draw_steps(axes: Axes, courses: Lines) -> None:
    numbers: dict[Point, list[str]] = {}
    for step, line in enumerate(courses, 1):
        (x0, y0), (x1, y1) = line[(len(line) - 1) // 2], line[len(line) // 2]
        numbers.setdefault(((x0 + x1) / 2, (y0 + y1) / 2), []).append(str(step))
    if len(numbers) <= 2 * _LABELLED_NODES:
        box = {"boxstyle": "round,pad=0.2", "facecolor": "white", "edgecolor": "none"}
        for (x, y), labels in numbers.items():
            axes.text(x, y, ", ".join(labels), ha="center", va="center", fontsize=7, color=_INK, bbox=box)


def _draw_edges(axes: Axes, nodes: int, edges: Lines, chosen: Lines, colours: Sequence[str]) -> None:
    from matplotlib.collections import LineCollection

    width = 2.8 if nodes <= 200 else 1.4 if nodes <= 5000 else 0.5
    faint = _FAINT if chosen else "#8b939c"
    axes.add_collection(LineCollection(edges, colors=faint, linewidths=width / 3, zorder=1))
    axes.add_collection(LineCollection(chosen, colors=colours, linewidths=width, capstyle="round", zorder=2))


def _draw_nodes(
    axes: Axes,
    points: Mapping[Hashable, Point],
    walks: Sequence[Sequence[Hashable]],
    squares: Sequence[Hashable],
    marked: Sequence[Hashable],
) -> None:
    area = max(2.0, min(30.0, 2500 / max(1, len(points))))
    layers: list[tuple[Iterable[Hashable], str, str, float]] = [
        (points, "o", "#8b939c", 0.6),
        ([node for walk in walks for node in walk], "o", _INK, 1),
        (squares, "s", _MARKED, 2.2),
        (marked, "^", _MARKED, 3.5),
    ]
    for nodes, marker, colour, scale in layers:
        if spots := [points[node] for node in nodes]:
            xs, ys = zip(*spots, strict=True)
            axes.scatter(xs, ys, s=area * scale, c=colour, marker=marker, linewidths=0, zorder=3)


def _draw_names(axes: Axes, graph: Any, points: Mapping[Hashable, Point]) -> None:
    import networkx as nx

    for node, point in points.items():
        name = printable(graph.nodes[node].get("name", node))
        x, y = _free_direction(point, [points[other] for other in nx.all_neighbors(graph, node)])
        axes.annotate(
            name if len(name) <= _LABEL_LENGTH else name[: _LABEL_LENGTH - 1] + "…",
            point,
            xytext=(8 * x, 8 * y),
            textcoords="offset points",
            horizontalalignment=("right", "center", "left")[1 + round(x)],
            verticalalignment=("top", "center", "bottom")[1 + round(y)],
            fontsize=8,
            color=_INK,
            parse_math=False,
            usetex=False,
        )


def _free_direction(point: Point, neighbours: Sequence[Point]) -> Point:
    """The unit vector in the middle of the widest gap between a node's edges."""
    angles = sorted(math.atan2(y - point[1], x - point[0]) for x, y in neighbours) or [-math.pi / 2]
    start, end = max(pairwise([*angles, angles[0] + math.tau]), key=lambda gap: gap[1] - gap[0])
    return math.cos((start + end) / 2), math.sin((start + end) / 2)
