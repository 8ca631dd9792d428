"""Limits on input. Each is checked before the memory or time that it guards is spent."""

from __future__ import annotations

from .._errors import InvalidInput

MAX_ROWS = 10_000_000
MAX_COLUMNS = 100_000_000
MAX_ENTRIES = 200_000_000  # the stored entries of a sparse matrix, or all the cells of a dense one
MAX_NESTING = 32  # brackets within brackets in JSON, and elements within elements in GraphML
MAX_DIGITS = 10_000  # of one number written as text
MAX_EXPONENT = 10_000  # the e of 1e10000 or 1e-10000
MAX_FIELD_BITS = 2048  # a finite field has at most 2^2048 elements
MAX_WEIGHT_BITS = 2**32  # the number of weights times the bits of their common denominator
MAX_UNPACKED_BYTES = 2**29  # of one file, after decompression
MAX_GRAPH_NODES = 5_000_000  # that the header of a graph file may declare
MAX_GRAPH_EDGES = 20_000_000  # likewise; the complete graph of a TSPLIB file counts too
MAX_TSPLIB_COORDINATE = 10**15  # TSPLIB computes its distances in doubles
MAX_POINTS = 2_000_000  # pair_points and pair_rows: the cost of a whole pairing leaves room in 64 bits
MAX_CATEGORIES = 500  # pair_rows: of a column that becomes indicators
MAX_SERIES_LENGTH = 100_000  # algebraic_optimum: the terms of one power series
MAX_SERIES_TERMS = 100_000_000  # algebraic_optimum: the terms of a whole matrix of them
MAX_STEINER_LEGS = 10_000_000  # the shortest paths from terminals to the possible centres of triples
MAX_STEINER_TRIPLES = 2_000_000  # the triples of terminals that are left after pruning
MAX_EDGE_PAIRS = 2_000_000  # edge-disjoint paths: the pairs of edges that meet in a non-terminal
MAX_TRIANGLES = 2_000_000  # max_weight_cactus: the triangles of the graph
MAX_CYCLE_ENTRIES = 5_000_000  # genus and feedback sets: the total length of the fundamental cycles
MAX_GROUP_ORDER = 2**64  # the n of a cyclic or dihedral group, which has to be factored


def check_limit(amount: int, limit: int, what: str, where: str) -> None:
    """Refuse more than `limit` of `what`, a plural noun."""
    if amount > limit:
        shown = f"{amount:,}" if amount < 10**30 else "over 10^30"
        raise InvalidInput(f"{where}: {shown} {what} are past the limit of {limit:,}")


def check_shape(rows: int, columns: int, where: str, *, dense: bool = False) -> None:
    """Refuse a matrix shape that is negative or too large."""
    if rows < 0 or columns < 0:
        raise InvalidInput(f"{where}: the numbers of rows and columns cannot be negative")
    check_limit(rows, MAX_ROWS, "rows", where)
    check_limit(columns, MAX_COLUMNS, "columns", where)
    if dense:
        check_limit(rows * columns, MAX_ENTRIES, "entries", where)
