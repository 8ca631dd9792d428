"""Time the applications on seeded random inputs of growing size, and verify each certificate.

    python benchmarks/applications.py [--nodes N ...] [--only NAME ...] [--time-limit S]

A time is the processor time of the public call, in seconds.
"""

import argparse
import math
import random
import time

import networkx as nx

import matroid_parity as mp


def weights(count, rng):
    return [rng.randint(1, 1000) for _ in range(count)]


def weighted(G, rng):
    nx.set_edge_attributes(G, dict(zip(G.edges, weights(len(G.edges), rng), strict=True)), "weight")
    nx.set_node_attributes(G, dict(zip(G, weights(len(G), rng), strict=True)), "weight")
    return (G,)


def cubic(n, rng):
    return weighted(nx.random_regular_graph(3, n + n % 2, seed=rng), rng)


def sparse(n, rng):
    return weighted(nx.gnm_random_graph(n, 5 * n, seed=rng), rng)


def geometric(n, rng):
    """Points in a square, of mean degree about 6."""
    return weighted(nx.random_geometric_graph(n, math.sqrt(6 / (math.pi * n)), seed=rng), rng)


def edge_pairs(n, rng):
    return [[rng.sample(range(n), 2) for _ in range(2)] for _ in range(3 * n)], weights(3 * n, rng)


def hyperedges(n, rng):
    return [rng.sample(range(n), rng.choice((2, 3))) for _ in range(6 * n)], weights(6 * n, rng)


def sources_and_pairs(n, rng):
    D = nx.gnm_random_graph(n, 3 * n, seed=rng, directed=True)
    return D, range(n // 5), [rng.sample(range(n), 2) for _ in range(n // 3)], weights(n // 3, rng)


def grid_circuit(n, rng):
    ports = list(nx.grid_2d_graph(math.isqrt(n), math.isqrt(n)).edges)
    rng.shuffle(ports)
    elements = []
    while ports:
        kind = rng.choice("RRLLCCG" if len(ports) > 1 else "RLC")
        elements.append((kind, *(ports.pop() for _ in range(2 if kind == "G" else 1))))
    return (elements,)


WORK = {
    "matching": (mp.max_weight_matching, sparse),
    "pairs": (mp.max_weight_forest_of_pairs, edge_pairs),
    "hypertree": (mp.min_spanning_hypertree, hyperedges),
    "linked_pairs": (mp.max_weight_linked_pairs, sources_and_pairs),
    "genus": (mp.maximum_genus, cubic),
    "pinning": (mp.min_pinning_set, geometric),
    "network": (mp.network_order, grid_circuit),
    "feedback": (mp.min_feedback_vertex_set, cubic),
    "cactus": (mp.max_weight_cactus, geometric),
}


def measure(solve, arguments, time_limit):
    start = time.process_time()
    try:
        result = solve(*arguments, time_limit=time_limit)
    except mp.TimeLimit:
        return "timed out"
    except mp.Infeasible:
        return "infeasible"
    seconds = time.process_time() - start
    mp.verify(result.problem, result.solution)
    return f"{seconds:.2f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nodes", type=int, nargs="+", default=[1000, 4000], metavar="N")
    parser.add_argument("--only", nargs="+", choices=WORK, default=WORK, metavar="NAME")
    parser.add_argument("--time-limit", type=float, default=120, help="seconds for each call")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    print(f"{'nodes':14}", *(f"{n:10}" for n in options.nodes))
    for name in options.only:
        solve, make = WORK[name]
        times = [
            measure(solve, make(n, random.Random(options.seed)), options.time_limit) for n in options.nodes
        ]
        print(f"{name:14}", *(f"{seconds:>10}" for seconds in times), flush=True)


if __name__ == "__main__":
    main()
