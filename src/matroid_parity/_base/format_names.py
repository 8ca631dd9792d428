"""The values of `format=`, apart from the readers so that `--help` can list them without loading NumPy."""

EDGE_FORMATS = ("edges", "bipartite-edges", "counted-edges")
TABLE_FORMATS = (*EDGE_FORMATS, "adjacency", "distances", "biadjacency", "costs", "points")
GRAPH_FORMATS = ("dimacs", "stp", "tsplib", "graph6", "graphml", "mtx", *TABLE_FORMATS)
MATRIX_FORMATS = ("json", "mtx", "table")
