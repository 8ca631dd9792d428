"""Sage's weighted intersection of a graphic and a partition matroid. It runs in Sage's own environment.

Standard input holds a JSON list of [u, v, colour, weight]. It prints the processor seconds, the wall seconds
and the optimum. Both matroids are binary, which is Sage's fastest kind, and their making is not timed.
"""

import json
import sys
import time

import passagemath_modules  # noqa: F401  it sets Sage up
from sage.matrix.constructor import matrix
from sage.matroids.constructor import Matroid
from sage.rings.finite_rings.finite_field_constructor import GF


def binary(columns):
    cells = {(row, element): 1 for element, rows in enumerate(columns) for row in rows}
    return Matroid(matrix=matrix(GF(2), cells, sparse=False))


edges = json.load(sys.stdin)
forests, colours = binary(edge[:2] for edge in edges), binary(edge[2:3] for edge in edges)
weights = {element: edge[3] for element, edge in enumerate(edges)}
processor, wall = time.process_time(), time.perf_counter()
chosen = forests.intersection(colours, weights)
print(time.process_time() - processor, time.perf_counter() - wall, sum(map(weights.get, chosen)))
