"""One small graph in every format: a square 1-2-3-4 with the diagonal 1-3, and the lone vertex 5."""

EDGES = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)]
CYCLES = [0, 0, 0, 2, 1]
WEIGHTED_CYCLES = [0, 0, 0, 1 * 2 * 5 + 3 * 4 * 5, 1 * 2 * 3 * 4]


def lines(template):
    return "".join(template.format(u=u, v=v, w=w) + "\n" for w, (u, v) in enumerate(EDGES, 1))


MATRIX = [[0, 1, 5, 4, 0], [1, 0, 2, 0, 0], [5, 2, 0, 3, 0], [4, 0, 3, 0, 0], [0, 0, 0, 0, 0]]
WEIGHTED = {
    "snap": "# Undirected graph: test\n# Nodes: 4 Edges: 5\n# FromNodeId\tToNodeId\tSign\n"
    + lines("{u}\t{v}\t{w}"),
    "konect": "% sym posweighted\n% 5 4 4\n" + lines("{u} {v}  {w}.0 "),
    "labelled": ",a,b,c,d,e\n"
    + "".join(f"{n},{','.join(map(str, r))}\n" for n, r in zip("abcde", MATRIX, strict=True)),
    "mtx": "%%MatrixMarket matrix coordinate integer symmetric\n% note\n5 5 5\n" + lines("{u} {v} {w}"),
    "mtx-array": "%%MatrixMarket matrix array real symmetric\n5 5\n"
    + "".join(f"{MATRIX[i][j]}\n" for j in range(5) for i in range(j, 5)),
    "gml": 'Creator "x"\ngraph\n[\n'
    + "".join(f'node [ id {v} label "é{v}" ]\n' for v in range(1, 6))
    + lines("edge [ source {u} target {v} weight {w} ]")
    + "]\n",
    "graphml": '<?xml version="1.0"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    '<key id="d" for="edge" attr.name="weight" attr.type="double"/>\n<graph edgedefault="undirected">\n'
    + lines('<edge source="{u}" target="{v}"><data key="d">{w}</data></edge>')
    + "</graph></graphml>\n",
    "pajek": '*Partition p\n*Vertices 2\n1\n1\n*Network n\n*Vertices 5\n1 "New York"\n*Arcs\n*Edges\n'
    + lines(" {u} {v} {w} c Red"),
    "dimacs": "c a comment\np edge 5 5\n" + lines("e {u} {v} {w}"),
}
ALL = WEIGHTED | {
    "pace": "p tw 5 5\n" + lines("{u} {v}"),
    "pajek-lists": "*vertices 5\n*edgeslist\n1 2 3 4\n3 2 4\n",
    "hcp": "NAME : t\nDIMENSION : 5\nEDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n"
    + lines("{u} {v}")
    + "-1\nEOF\n",
    "hcp-lists": "DIMENSION: 5\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 4 -1\n3 2 4 -1\n-1\n",
    "graph6": "D|?\n",
    "dense": "".join(" ".join(str(min(w, 1)) for w in [*row, 0]) + "\n" for row in [*MATRIX, [0] * 5]),
}
ALIST = "3 2\n2 3\n2 2 1\n3 2\n1 2\n1 2\n1 0\n1 2 3\n1 2 0\n"
