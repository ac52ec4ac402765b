"""What the tests of reading share: the class of the `read` fixture, and ways to save and damage a file."""

import gzip
import io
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
    "plain": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank-start": lambda text: f"\n  {text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
}
SAVED_LINES = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r").encode("utf-16"),
    lambda text: text.replace("\n", "\n\n").encode("utf-16-be"),
    SAVED["gzip"],
]


_DAMAGE = [
    *(bytes([mark]) for mark in b"\n \"'\\[]{}<>/=:,;#%&*-+.07"),
    *(b"", b"->", b"--", b"/*", b"null", b"true", b"NaN", b"[]", b"{}", b"1e999", b"\xc2\xb2"),
    *(b"9" * digits for digits in (25, 5000)),
]


class Reader:
    """Reads some content from a file, and keeps what was assumed in `notes`."""

    def __init__(self, folder):
        self.folder, self.notes = folder, ""

    def __call__(self, content, name="graph", **options):
        return self.noting(cs.read_graph, self.write(content, name), **options)

    def all(self, content, name="graph", **options):
        return self.noting(cs.read_graphs, self.write(content, name), **options)

    def noting(self, function, path, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", cs.ReadWarning)
            found = function(path, **options)
        self.notes = " ".join(str(warning.message) for warning in caught)
        return found

    def write(self, content, name="graph"):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return self.folder / name

    def ask(self, function, content, name="graph", **options):
        """The answer of a format's own `fits` or `read`."""
        with opened(self.write(content, name), None, [].append) as source:
            return function(Request(source, **options))

    def weights(self, content, weight=True):
        return prepared(self(content, weight=weight, parallel="distinct")).table.weights.tolist()

    def columns(self, content, *names):
        return {name: column.tolist() for name, column in self(content, edge_data=names).edge_data.items()}

    def check_refused(self, message, content, name="graph", **options):
        with pytest.raises(ValueError, match=message):
            self(content, name, **options)

    def check_same(self, content, expected, *, in_order=False):
        """`expected` is a weighted networkx graph."""
        graph = self(content, weight=True, parallel="distinct")
        assert (graph.directed, list(graph.nodes)) == (expected.is_directed(), list(expected))
        found = [(*edge, w) for edge, w in zip(graph.edges, self.weights(content), strict=True)]
        wanted = list(expected.edges(data="weight", default=1))
        if in_order:
            assert found == wanted
        ends = tuple if graph.directed else frozenset
        assert Counter((ends(e[:2]), e[2]) for e in found) == Counter((ends(e[:2]), e[2]) for e in wanted)

    def check_read_or_refused(self, files):
        """Each is its content and options. Some have to give a graph, and the others a clear error."""
        outcomes = set()
        for content, options in files:
            try:
                graph = self(content, **options)
            except ValueError as error:
                outcomes.add("refused")
                message = str(error)
            else:
                outcomes.add("read")
                # A table that is declared an adjacency matrix may repeat a label.
                assert len(set(graph.nodes)) == len(graph) or options.get("format") == "adjacency"
                assert set(sum(graph.edges, ())) <= set(graph.nodes)
                continue
            # Only a message that was written for users ends like this.
            assert message.endswith((".", "?", "'", '"')), content
            assert "unpack" not in message[-40:], content
        assert outcomes == {"read", "refused"}


def damaged(content, rng, insertions=None):
    """Text or bytes, with some parts replaced by others or by `insertions`, often of the same length."""
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        insertion = rng.choice(insertions or [*_DAMAGE, rng.randbytes(1)])
        new = rng.choice([insertion, insertion, data[other : other + rng.randrange(30)]])
        data[start : start + rng.choice([len(new)] * 3 + [0, 1, 3, 20, 30])] = new
    return bytes(data)


def written(write, value, **options):
    """The bytes that ``write(value, file)`` puts into a file."""
    file = io.BytesIO()
    write(value, file, **options)
    return file.getvalue()


def weights(graph):
    return [weight for *_, weight in graph.to_networkx().edges(data="weight")]


def pairs(edges):
    return sorted(tuple(sorted(edge[:2])) for edge in edges)


def random_multigraph(seed):
    """With loops, repeated edges, lone vertices, and weights that are written in several ways."""
    rng = random.Random(seed)
    graph = nx.MultiDiGraph() if seed % 2 else nx.MultiGraph()
    names = rng.sample(range(50) if seed % 3 else ["Zoé", "a b", "x&y", "<z>", *"cdefgh"], 9)
    graph.add_nodes_from(names)
    for _ in range(25):
        graph.add_edge(*rng.choices(names[:-1], k=2), weight=rng.choice([5e-05, -2.5, 3.0, 1e3, 0.123456]))
    return graph
