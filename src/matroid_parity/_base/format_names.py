"""The values of `format=`, apart from the readers so that `--help` can list them without loading NumPy."""

GRAPH_FORMATS = ("dimacs", "stp", "tsplib", "graph6", "graphml", "mtx", "edges", "counted-edges", "adjacency")
MATRIX_FORMATS = ("json", "mtx", "table")
