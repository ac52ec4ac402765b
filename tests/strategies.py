"""Random small multigraphs for the property tests."""

import random
import warnings
from typing import NamedTuple

import cyclesieve as cs
import networkx as nx
from hypothesis import strategies as st

INTEGER_WEIGHTS = [
    st.just(1),
    st.sampled_from([-1, 1]),
    st.integers(-5, 5),
    st.integers(-(2**31), 2**31),
    st.integers(-(2**90), 2**90),
]


class Case(NamedTuple):
    n: int
    edges: list
    directed: bool

    def built(self, nodes=None, **options):
        """With the edges in their given order. By chance, each may have been drawn both ways."""
        pairs, weights = [edge[:2] for edge in self.edges], [edge[2] for edge in self.edges]
        nodes = nodes or range(self.n)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Every edge is given both ways")
            return cs.Graph.from_edges(pairs, directed=self.directed, weights=weights, nodes=nodes, **options)

    def graph(self):
        graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        graph.add_nodes_from(range(self.n))
        graph.add_weighted_edges_from(self.edges)
        return graph


@st.composite
def multigraphs(draw, max_order=8, weights=INTEGER_WEIGHTS, density=2):
    n = draw(st.integers(1, max_order))
    vertex = st.integers(0, n - 1)
    size = draw(st.integers(0, density * n + 3))
    edge = st.tuples(vertex, vertex, draw(st.sampled_from(weights)))
    return Case(n, draw(st.lists(edge, min_size=size, max_size=size)), draw(st.booleans()))


def weighted(graph, values):
    """With one of the values on each edge."""
    rng = random.Random(1)
    weights = [rng.choice(values) for _ in graph.edges]
    return cs.Graph.from_edges(graph.edges, directed=graph.is_directed(), weights=weights, nodes=graph)
