"""Seeded graphs with terminals, in the kinds that users bring and that Steiner heuristics find hard.

Each function takes a `random.Random` first, and gives a connected graph on integers and its terminals.
"""

from __future__ import annotations

import math
from itertools import product
from random import Random

import networkx as nx

Instance = tuple[nx.Graph, list[int]]


def _finished(rng: Random, G: nx.Graph, share: float, lengths: tuple[int, int]) -> Instance:
    """The largest component, with lengths from a range and a `share` of its nodes as terminals."""
    G.remove_nodes_from(set(G) - max(nx.connected_components(G), key=len))
    G = nx.convert_node_labels_to_integers(G)
    nx.set_edge_attributes(G, {edge: rng.randint(*lengths) for edge in G.edges}, "weight")
    return G, rng.sample(list(G), round(share * len(G)))


def _with_lengths(rng: Random, edges: list[tuple[int, int]], lengths: tuple[int, int]) -> nx.Graph:
    return nx.Graph((u, v, {"weight": rng.randint(*lengths)}) for u, v in edges)


def _cut_holes(rng: Random, G: nx.Graph, side: int, holes: int) -> None:
    for _ in range(holes):
        left, top = rng.randrange(side), rng.randrange(side)
        width, height = (rng.randint(1, side // 8) for _ in range(2))
        G.remove_nodes_from(product(range(left, left + width), range(top, top + height)))
    G.remove_nodes_from(set(G) - max(nx.connected_components(G), key=len))


def grid(rng: Random, side: int, share: float, lengths: tuple[int, int] = (1, 100)) -> Instance:
    return _finished(rng, nx.grid_2d_graph(side, side), share, lengths)


def dense(
    rng: Random, nodes: int, edges: int, share: float, lengths: tuple[int, int] = (1, 1000)
) -> Instance:
    return _finished(rng, nx.gnm_random_graph(nodes, edges, seed=rng), share, lengths)


def words(
    rng: Random, length: int, letters: int, share: float, lengths: tuple[int, int] = (1, 1)
) -> Instance:
    """Words are adjacent if they differ in one place. With two letters that is a hypercube."""
    G = nx.Graph()
    for word, step in product(range(letters**length), [letters**place for place in range(length)]):
        G.add_edges_from((word, word + step * more) for more in range(1, letters - word // step % letters))
    return _finished(rng, G, share, lengths)


def even_cube(rng: Random, dimension: int, lengths: tuple[int, int] = (1, 1)) -> Instance:
    """A hypercube whose terminals are every other corner, as in SteinLib's set PUC."""
    corners = [corner for corner in range(2**dimension) if corner.bit_count() % 2 == 0]
    edges = [(corner, corner ^ 1 << bit) for corner in corners for bit in range(dimension)]
    return _with_lengths(rng, edges, lengths), corners


def cover(rng: Random, terminals: int, sets: int, size: int, lengths: tuple[int, int] = (1, 1)) -> Instance:
    """Bipartite: each other node is adjacent to `size` terminals."""
    edges = [(terminals + one, t) for one in range(sets) for t in rng.sample(range(terminals), size)]
    G = _with_lengths(rng, edges, lengths)
    return G, [node for node in G if node < terminals]


def incidence(rng: Random, nodes: int, edges: int, share: float) -> Instance:
    """An edge costs about 100 more for each terminal on it, which defeats the usual reductions."""
    G, terminals = dense(rng, nodes, edges, share, (90, 110))
    for terminal in terminals:
        for data in G[terminal].values():
            data["weight"] += 100
    return G, terminals


def chip(rng: Random, side: int, share: float) -> Instance:
    """A grid with rectangular holes, and one length for each direction."""
    G = nx.Graph()
    for x, y in product(range(side), repeat=2):
        G.add_weighted_edges_from([((x, y), (x + 1, y), 5), ((x, y), (x, y + 1), 13)])
    _cut_holes(rng, G, side, 100)
    return nx.convert_node_labels_to_integers(G), rng.sample(range(len(G)), round(share * len(G)))


def groups(rng: Random, side: int, count: int) -> Instance:
    """Each terminal hangs by long edges from a few nearby nodes of a grid, of which a tree needs one."""
    G, _ = grid(rng, side, 0, (1, 20))
    terminals = list(range(side**2, side**2 + count))
    for terminal in terminals:
        corner = rng.randrange(side**2 - 3 * side)
        G.add_weighted_edges_from((terminal, corner + rng.randrange(3) * side + at, 10**5) for at in range(3))
    return G, terminals


def star(rng: Random, rays: int, length: int = 1) -> Instance:
    """Paths from one hub, each with a terminal at its end."""
    edges = [(max(0, node - rays), node) for node in range(1, rays * length + 1)]
    return _with_lengths(rng, edges, (1, 1)), list(range(rays * (length - 1) + 1, rays * length + 1))


def hanan(rng: Random, points: int, terminals: int, holes: int = 0) -> Instance:
    """Rectilinear: the grid of lines through random points, of which the first are terminals."""
    xs, ys = (sorted(rng.sample(range(10_000), points)) for _ in range(2))
    G = nx.grid_2d_graph(points, points)
    for (a, b), (c, d), data in G.edges(data=True):
        data["weight"] = abs(xs[a] - xs[c]) + abs(ys[b] - ys[d])
    wanted = list(enumerate(rng.sample(range(points), points)))
    _cut_holes(rng, G, points, holes)
    number = {node: at for at, node in enumerate(G)}
    left = [number[node] for node in wanted if node in number]
    return nx.relabel_nodes(G, number), rng.sample(left, min(terminals, len(left)))


def geometric(rng: Random, nodes: int, degree: int, share: float) -> Instance:
    """Random points in a square, each joined to about `degree` near ones by their distance."""
    G = nx.random_geometric_graph(nodes, math.sqrt(degree / math.pi / nodes), seed=rng)
    G, terminals = _finished(rng, G, share, (1, 1))
    for u, v, data in G.edges(data=True):
        data["weight"] = round(10_000 * math.dist(G.nodes[u]["pos"], G.nodes[v]["pos"]))
    return G, terminals
