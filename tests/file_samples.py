"""A small clean file of each format, and a form of what is read in which results can be compared."""

import networkx as nx

import matroid_parity as mp

STP = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "path"
END
SECTION Graph
Nodes 3
Edges 2
E 1 2 4
E 2 3 5
END
SECTION Terminals
Terminals 2
T 1
T 3
END
SECTION Coordinates
DD 1 0 0
DD 2 4 0
DD 3 4 5
END
EOF
"""

TSPLIB = """NAME: three
TYPE: TSP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 0 2.5
EOF
"""

GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
<key id="t" for="node" attr.name="terminal" attr.type="boolean"/>
<graph edgedefault="undirected">
<node id="é"><data key="t">true</data></node>
<node id="b"/>
<node id="c"/>
<edge source="é" target="b"><data key="w">0.10000000000000000001</data></edge>
<edge source="b" target="c"/>
</graph>
</graphml>
"""

MTX = "%%MatrixMarket matrix coordinate real general\n% note\n2 4 3\n1 1 0.1\n2 2 -3\n2 4 1e2\n"
DIMACS = "c note\np edge 4 2\ne 1 2 5\ne 2 3 -1.5\nn 4 7\n"
EXPLICIT = (
    "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\n"
)
LISTED = "TYPE: HCP\nDIMENSION: 4\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n3 4 1 -1\n-1\n"
NETLIST = "RC low pass\nV1 in 0 dc 5\nR1 in out\n+ 1k ; note\nC1 OUT gnd 1u\nG1 out 0 x 0\n.tran 1 2\n.end\n"


def _read_nodes(path, **options):
    edges = path.with_name("edges.csv")
    edges.write_text("1,2\n2,3\n")
    return mp.read_graph(edges, nodes=path, **options)


SAMPLES = {
    "dimacs": (mp.read_graph, DIMACS),
    "stp": (mp.read_graph, STP),
    "tsplib": (mp.read_graph, TSPLIB),
    "tsplib explicit": (mp.read_graph, EXPLICIT),
    "tsplib listed": (mp.read_graph, LISTED),
    "graph6": (mp.read_graphs, "DQc\n:Fa@x^\n"),
    "graphml": (mp.read_graph, GRAPHML),
    "edges": (mp.read_graph, 'source,target,weight,label\nZürich,"Bern, BE",1.5,1\nBasel,Zürich,2,0 1\n'),
    "bare edges": (mp.read_graph, "1 2 3.5\n2 3 1/3\n3 4 -2\n4 1 7\n"),
    "counted edges": (mp.read_graph, "4 2\n0 1 5\n1 2 6\n"),
    "adjacency": (mp.read_graph, ",A,B,C\nA,0,1.5,2\nB,1.5,0,0\nC,2,0,0\n"),
    "mtx graph": (mp.read_graph, "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n"),
    "nodes": (_read_nodes, "node,x,y,weight,terminal,class\n1,0,0.5,2,yes,red\n3,1,1,4,no,\n"),
    "mtx": (mp.read_problem, MTX),
    "mtx array": (mp.read_matrix, "%%MatrixMarket matrix array integer skew-symmetric\n3 3\n1\n2\n3\n"),
    "matrix table": (mp.read_problem, "name;a;b\nr1;1,5;0\nr2;-2;3\n"),
    "json problem": (mp.read_problem, '{"field": 3,\n"matrix": [[1, 0], [2, 1]],\n"weights": [1.5]}\n'),
    "json matrix": (mp.read_matrix, '[[1, 0, "1/3"],\n[2, 1.5, 0]]\n'),
    "weights": (mp.read_weights, "line,weight\n0,1.5\n1,-2\n"),
    "weights column": (mp.read_weights, "3,5\n-2\n7,25\n"),
    "json weights": (mp.read_weights, '{"weights": [1, 2.5,\n"1/3"]}\n'),
    "hyperedges": (mp.read_hyperedges, "a,b,c,weight\n1,2,3,1.5\n3,4,,2\n"),
    "bare hyperedges": (mp.read_hyperedges, "p q r 1.5\nr s 2\n"),
    "pairs": (mp.read_pairs, "u,v,x,y,weight\n1,2,3,4,1.5\n2,3,4,1,2\n"),
    "netlist": (mp.read_netlist, NETLIST),
}


def edges_of(G):
    """The edges as sorted (u, v, weight), with u <= v unless the graph is directed."""
    edges = G.edges(data="weight")
    return sorted((u, v, w) if G.is_directed() or u <= v else (v, u, w) for u, v, w in edges)


def comparable(result):
    if isinstance(result, nx.Graph):
        return type(result), list(result.nodes(data=True)), list(result.edges(data=True)), result.graph
    if isinstance(result, list):
        return list(map(comparable, result))
    return result.tolist() if hasattr(result, "tolist") else result
