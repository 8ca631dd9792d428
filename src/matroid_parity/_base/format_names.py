"""The values of `format=`, apart from the readers so that `--help` can list them without loading NumPy."""

TABLE_FORMATS = ("edges", "counted-edges", "adjacency", "distances", "biadjacency", "costs", "points")
GRAPH_FORMATS = ("dimacs", "stp", "tsplib", "graph6", "graphml", "mtx", *TABLE_FORMATS)
MATRIX_FORMATS = ("json", "mtx", "table")
