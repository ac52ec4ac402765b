"""Label sequences, and the kernel on them."""

import itertools
import pickle
from collections import Counter
from functools import partial

import cyclesieve as cs
import networkx as nx
import numpy as np
import oracles
import pytest
from cyclesieve.ml import PathCycleKernel
from hypothesis import given
from hypothesis import strategies as st
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC
from strategies import multigraphs


def readings(vertices, edges, closed, directed):
    for these, those in [(vertices, edges), (vertices[::-1], edges[::-1])][: 2 - directed]:
        turns = [item for pair in zip(these, [*those, None], strict=True) for item in pair][: -1 - closed]
        yield from (turns[i:] + turns[:i] for i in range(0, len(turns) if closed else 1, 2))


@pytest.mark.parametrize("kind", ["cycles", "paths"])
@pytest.mark.parametrize("used", [("v", None), (None, "e"), ("v", "e")])
@given(multigraphs(6), st.randoms(), st.integers(0, 6))
def test_sequences_agree_with_brute_force(kind, used, case, rng, length):
    atoms, bonds = rng.choices("CN", k=case.n), rng.choices("-=", k=len(case.edges))
    graph = nx.MultiDiGraph() if case.directed else nx.MultiGraph()
    graph.add_nodes_from((v, {"v": atom}) for v, atom in enumerate(atoms))
    for (u, v, weight), bond in zip(case.edges, bonds, strict=True):
        graph.add_edge(u, v, weight=weight, e=bond)
    paths = (w for w in oracles.walks(*case) if w[0][0] < w[0][-1] or (case.directed and w[0][0] > w[0][-1]))
    expected = Counter()
    for vertices, edges, weight in oracles.cycles(*case) if kind == "cycles" else paths:
        labels = [atoms[v] if used[0] else "" for v in vertices], [bonds[e] if used[1] else "" for e in edges]
        least = min(tuple(filter(None, way)) for way in readings(*labels, kind == "cycles", case.directed))
        expected[least] += weight * (len(edges) <= length)
    found = cs.count_label_sequences(
        graph, length, node_label=used[0], edge_label=used[1], kind=kind, weight=True
    )
    assert found == {sequence: count for sequence, count in expected.items() if count}


def test_labels_follow_the_edges_through_the_options():
    triangle = nx.Graph([(0, 1, {"e": "a"}), (1, 2, {"e": "b"}), (2, 0, {"e": "c"})])
    both_ways = {("a", "a"): 1, ("b", "b"): 1, ("c", "c"): 1, ("a", "b", "c"): 1, ("a", "c", "b"): 1}
    assert cs.count_label_sequences(triangle, 3, edge_label="e", directed=True) == both_ways
    arcs = nx.DiGraph(triangle)
    assert cs.count_label_sequences(arcs, 3, edge_label="e", directed=False) == {("a", "b", "c"): 1}
    arcs.edges[0, 1]["e"] = "z"
    with pytest.raises(ValueError, match="labels differ"):
        cs.count_label_sequences(arcs, 3, edge_label="e", directed=False)


def test_many_sequences_come_in_order_also_from_a_checkpoint(tmp_path):
    graph, names = nx.complete_graph(9, nx.DiGraph), {v: v for v in range(9)}
    expected = [(path, 1) for size in range(2, 8) for path in itertools.permutations(range(9), size)]
    for checkpoint in (None, tmp_path / "run.ckpt", tmp_path / "run.ckpt"):
        found = cs.count_label_sequences(graph, 6, node_label=names, kind="paths", checkpoint=checkpoint)
        assert list(found.items()) == expected


def test_labels_of_mixed_kinds_have_one_order():
    found = cs.count_label_sequences(nx.cycle_graph(4), 4, node_label={0: "a", 1: 10, 2: 9})
    assert found == {(9, 10, "a", None): 1}
    with pytest.raises(ValueError, match="no vertex has it"):
        cs.count_label_sequences(nx.cycle_graph(4), 4, node_label="atom")


def chain(atoms, ring=False):
    graph = (nx.cycle_graph if ring else nx.path_graph)(len(atoms))
    nx.set_node_attributes(graph, dict(enumerate(atoms)), "atom")
    return graph


def test_the_kernel_is_the_cosine_of_the_counts_with_unseen_sequences_in_the_norm():
    kernel = PathCycleKernel(2, node_label="atom").fit([chain("CCC"), chain("C")])
    # CCC has CC twice and CCC once; CCN has CC, CN and CCN.
    expected = np.array([[1, 0], [2 / 15**0.5, 0], [0, 0]])
    graphs = [chain("CCC"), chain("CCN"), chain("SS")]
    assert pickle.loads(pickle.dumps(kernel)).transform(graphs) == pytest.approx(expected)
    with pytest.raises(NotFittedError):
        clone(kernel).transform(graphs)


def test_graphs_without_cycles_give_zeros():
    assert not PathCycleKernel(kind="cycles").fit_transform([nx.path_graph(3), nx.Graph()]).any()


def test_the_kernel_works_in_a_grid_search():
    graphs = [chain("C" * size + "N", ring) for ring in (False, True) for size in (3, 4, 5) * 2]
    kernel = PathCycleKernel(node_label="atom", kind="cycles")
    pipeline = make_pipeline(kernel, SVC(kernel="precomputed", C=100))
    search = GridSearchCV(pipeline, {"pathcyclekernel__max_length": [2, 6]}, cv=2)
    search.fit(graphs, [0] * 6 + [1] * 6)
    assert (search.best_score_, search.best_params_) == (1, {"pathcyclekernel__max_length": 6})


def test_paths_with_an_end_are_read_from_source_to_target():
    graph = cs.Graph.from_edges(
        map(tuple, ["ab", "bc", "ac", "ac"]), directed=False, edge_data={"kind": list("zyxw")}
    )
    count = partial(cs.count_label_sequences, graph, 2, edge_label="kind", kind="paths")
    assert count(source="a", target="c") == {("w",): 1, ("x",): 1, ("z", "y"): 1}
    assert count(target="b") == {
        ("y",): 1,
        ("z",): 1,
        ("w", "y"): 1,
        ("w", "z"): 1,
        ("x", "y"): 1,
        ("x", "z"): 1,
    }
    with pytest.raises(ValueError, match="no source or target"):
        cs.count_label_sequences(graph, 3, source="a")
