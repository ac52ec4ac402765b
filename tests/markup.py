"""What the tests of GML, GraphML, GEXF, DOT and JSON share."""

import gzip
import random
import warnings
from collections import Counter

import cyclesieve as cs
import networkx as nx
import pytest
from cyclesieve._graph.graph import prepared
from cyclesieve._io.listed import Request
from cyclesieve._io.source import opened

SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank-start": lambda text: f"\n  {text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}

LISTS_OF_EDGES = [
    "graph a\na b\n",
    "graph,digraph\ndigraph,strict\n",
    "strict graph\ngraph node\n",
    "graph a {}\na b {}\n",
    "graph a {}\n",
    "digraph a {'weight': 1}\n",
    'graph a {"weight": 1}\n',
    "graph [a]\n[a] [b]\n",
    "a b\ngraph [1]\n",
    "[1] [2]\n[2] [3]\n",
    "[0, 1]\t[0, 2]\n",
    "[[Rome]],[[Paris]]\n",
    "{a} {b}\n",
    "<a> <graphml>\n<gexf> <a>\n",
    '"a","b"\n',
    "1 2\n",
    "# graph {\n1 2\n",
]

_DAMAGE = [
    *(bytes([mark]) for mark in b"\n \"'\\[]{}<>/=:,;#&-+.07"),
    *(b"", b"->", b"--", b"/*", b"null", b"true", b"NaN", b"[]", b"{}", b"1e999", b"9" * 5000, b"\xc2\xb2"),
]


class Files:
    """Reads some content, and keeps what was assumed in `notes`."""

    def __init__(self, folder):
        self.folder, self.notes = folder, ""

    def write(self, content, name="graph"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def read(self, content, name="graph", reader=cs.read_graph, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", cs.ReadWarning)
            graph = reader(self.write(content, name), **options)
        self.notes = " ".join(str(warning.message) for warning in caught)
        return graph

    def weights(self, content, weight=True):
        graph = self.read(content, weight=weight, parallel="distinct")
        return prepared(graph).table.weights.tolist()

    def columns(self, content, *names):
        data = self.read(content, edge_data=names).edge_data
        return {name: column.tolist() for name, column in data.items()}

    def fits(self, module, content, name="graph"):
        with opened(self.write(content, name), None, print) as source:
            return module.fits(Request(source))

    def check_same(self, content, expected, *, in_order=False):
        """`expected` is a weighted networkx graph."""
        graph = self.read(content, weight=True, parallel="distinct")
        assert (graph.directed, list(graph.nodes)) == (expected.is_directed(), list(expected))
        found = [
            (*edge, w) for edge, w in zip(graph.edges, prepared(graph).table.weights.tolist(), strict=True)
        ]
        wanted = list(expected.edges(data="weight", default=1))
        if in_order:
            assert found == wanted
        ends = tuple if graph.directed else frozenset
        assert Counter((ends(e[:2]), e[2]) for e in found) == Counter((ends(e[:2]), e[2]) for e in wanted)

    def check_every_cut_is_refused(self, text, format):
        for length in range(1, len(text.rstrip())):
            with pytest.raises(ValueError, match=r"truncated|no graph|empty"):
                self.read(text[:length], format=format)

    def check_damage(self, texts, format, seed):
        rng, outcomes = random.Random(seed), set()
        for _ in range(300):
            data = bytearray(rng.choice(texts).encode())
            for _ in range(rng.randint(1, 3)):
                start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
                piece = rng.choice([rng.choice(_DAMAGE), data[other : other + rng.randrange(30)]])
                data[start : start + rng.choice([0, 1, 3, 20])] = piece
            options = rng.choice([{}, {}, {"weight": True}, {"edge_data": ["weight"]}])
            try:
                graph = self.read(bytes(data), format=rng.choice([format, None]), **options)
            except ValueError as error:
                outcomes.add("refused")
                message = str(error)
            else:
                outcomes.add("read")
                assert len(set(graph.nodes)) == len(graph)
                continue
            assert message.endswith((".", "?", "'", '"')), data
        assert outcomes == {"read", "refused"}


def random_multigraph(seed):
    """With loops, repeated edges, lone vertices, and weights that are written in several ways."""
    rng = random.Random(seed)
    graph = nx.MultiDiGraph() if seed % 2 else nx.MultiGraph()
    names = rng.sample(range(50) if seed % 3 else ["Zoé", "a b", "x&y", "<z>", *"cdefgh"], 9)
    graph.add_nodes_from(names)
    for _ in range(25):
        graph.add_edge(*rng.choices(names[:-1], k=2), weight=rng.choice([5e-05, -2.5, 3.0, 1e3, 0.123456]))
    return graph
