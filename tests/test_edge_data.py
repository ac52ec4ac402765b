"""The further columns that edges carry, and the tables of pyarrow."""

import datetime
import pickle
import random
from collections import Counter
from decimal import Decimal

import cyclesieve as cs
import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from cyclesieve.ml import PathCycleKernel

PAIRS = [("a", "b"), ("b", "c"), ("c", "a")]
COLUMNS = {"kind": ["x", "y", "x"], "payer": ["a", "b", "c"], "amount": [2, 3, 5], "payee": ["b", "c", "a"]}
FRAMES = {
    "pandas": pd.DataFrame,
    "table": pa.table,
    "batch": pa.RecordBatch.from_pydict,
    "chunked": lambda columns: pa.concat_tables([pa.table(columns)[:1], pa.table(columns)[1:]]),
    "encoded": lambda columns: pa.table({k: pa.array(v).dictionary_encode() for k, v in columns.items()}),
}
NOON = datetime.datetime(2024, 1, 2, 12)
EAST = datetime.timezone(datetime.timedelta(hours=2))
TEN = np.datetime64("2024-01-02T10:00")


def kept(values):
    edges = [(i, i + 1) for i in range(len(values))]
    return cs.Graph.from_edges(edges, directed=True, edge_data={"x": values})


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
@pytest.mark.parametrize("edge_data", ["kind", ["kind"], ("kind", "amount")])
def test_the_remaining_columns_are_the_ends(frame, edge_data):
    graph = cs.Graph.from_edges(frame(COLUMNS), directed=True, weights="amount", edge_data=edge_data)
    assert (graph.edges, cs.count_cycles(graph)[3]) == (tuple(PAIRS), 30)
    assert graph.edge_data["kind"].tolist() == COLUMNS["kind"]


@pytest.mark.parametrize("frame", FRAMES.values(), ids=FRAMES)
def test_named_ends_are_found_and_nulls_refused(frame):
    columns = {"w": [1.5, 2.0], "Target": [2**60 + 1, 7], "source": [7, 8]}
    assert cs.Graph.from_edges(frame(columns), directed=True).edges == ((7, 2**60 + 1), (8, 7))
    with pytest.raises(ValueError, match="missing"):
        cs.Graph.from_edges(frame(columns | {"source": [7, None]}), directed=True)
    with pytest.raises((TypeError, ValueError), match=r"weight of edge \(8, 7\)"):
        cs.Graph.from_edges(frame(columns | {"w": [1, None]}), directed=True, weights="w")


KINDS = [
    ([1, -2], "i", [1, -2]),
    (np.array([200, 1], np.uint8), "i", [200, 1]),
    (np.array([2**63, 1], np.uint64), "O", [2**63, 1]),
    ([2**60 + 1, 0.5], "O", [2**60 + 1, 0.5]),
    ([1, np.float32(0.5)], "f", [1, 0.5]),
    ([True, False], "b", [True, False]),
    (np.array([0.5, np.nan]), "O", [0.5, None]),
    (np.ma.masked_equal([1, 2], 2), "O", [1, None]),
    (pd.Series([2**60 + 1, None], dtype="Int64"), "O", [2**60 + 1, None]),
    (pa.array([2**60 + 1, None]), "O", [2**60 + 1, None]),
    (pd.Series(["a", None], dtype="category"), "O", ["a", None]),
    (np.array(["a", "bc"]), "O", ["a", "bc"]),
    ([(1, 2), (3, 4)], "O", [(1, 2), (3, 4)]),
    ([Decimal("0.1")], "O", [Decimal("0.1")]),
    ([NOON.replace(tzinfo=EAST)], "M", [TEN]),
    ([NOON.date(), NOON], "M", [np.datetime64("2024-01-02"), np.datetime64(NOON)]),
    ([pd.Timestamp(NOON, tz=EAST) + pd.Timedelta(1)], "M", [TEN + np.timedelta64(1, "ns")]),
    (pd.Series([NOON.replace(tzinfo=EAST)]), "M", [TEN]),
    (pd.Series([NOON.replace(tzinfo=EAST), None]), "O", [TEN, None]),
    (pa.array([NOON.replace(tzinfo=EAST)]), "M", [TEN]),
    (pa.array([NOON.replace(tzinfo=EAST), None]), "O", [TEN, None]),
    (np.array([TEN], "datetime64[ns]"), "M", [TEN]),
]


@pytest.mark.parametrize(("values", "kind", "expected"), KINDS)
def test_values_keep_their_kind_also_in_pickles_and_networkx(values, kind, expected):
    graph = kept(values)
    stored = pickle.dumps(graph)
    assert b"numpy" not in stored
    assert b"cyclesieve._" not in stored
    for copy in (graph, cs.Graph(graph), pickle.loads(stored)):
        assert (copy.edge_data["x"].dtype.kind, list(copy.edge_data["x"])) == (kind, expected)
    assert [value for *_, value in graph.to_networkx().edges(data="x")] == expected


def test_the_data_cannot_be_changed():
    values = np.array([1, 2])
    graph = kept(values)
    values[0] = 9
    with pytest.raises(ValueError, match="read-only"):
        graph.edge_data["x"][0] = 9
    with pytest.raises(TypeError):
        graph.edge_data["y"] = values
    assert graph.edge_data["x"].tolist() == [1, 2]
    assert cs.Graph(nx.path_graph(2)).edge_data == {}


@pytest.mark.parametrize(
    ("edges", "edge_data", "message"),
    [
        (PAIRS, "kind", "no data frame"),
        (PAIRS, [1, 2, 3], "must be strings"),
        (PAIRS, 3, "must be names"),
        (PAIRS, {"x": [1]}, "3 edges but 1 values"),
        (PAIRS, {"x": "abc"}, "one value for each edge"),
        (PAIRS, {"x": {1, 2, 3}}, "no order"),
        (PAIRS, {"x": np.ones((3, 2))}, "one column"),
        (PAIRS, {"x": [NOON, NOON, NOON.replace(tzinfo=EAST)]}, "zone"),
        (set(PAIRS), {"x": [1, 2, 3]}, "no order"),
        (pd.DataFrame(PAIRS), {"x": pd.Series([1, 2, 3])[::-1]}, "another order"),
        (pd.DataFrame(COLUMNS), "when", "has only"),
        (pa.table(COLUMNS), "kind", "just the two"),
    ],
)
def test_bad_data_is_refused(edges, edge_data, message):
    with pytest.raises((TypeError, ValueError), match=message):
        cs.Graph.from_edges(edges, directed=True, edge_data=edge_data)


@pytest.mark.parametrize("size", [12, 3000])
@pytest.mark.parametrize(
    "pool", [[1, 2], [0.5, 1.5], ["a", None], [TEN, TEN + np.timedelta64(1, "m")], [[1], {"a": [2]}]]
)
def test_opposite_arcs_join_only_if_all_is_equal(size, pool):
    rng = random.Random(size)
    arcs = [(rng.randrange(3), rng.randrange(3), rng.randint(1, 2), rng.randrange(2)) for _ in range(size)]
    graph = cs.Graph.from_edges(
        [arc[:2] for arc in arcs],
        directed=True,
        weights=[arc[2] for arc in arcs],
        edge_data={"x": [pool[arc[3]] for arc in arcs]},
    )

    def tally(graph, ends):
        edges = graph.to_networkx().edges(data=True)
        return Counter((*ends((u, v)), data["weight"], pool.index(data["x"])) for u, v, data in edges)

    both_ways = Counter(arcs) | Counter((v, u, *rest) for u, v, *rest in arcs)
    undirected = cs.Graph(graph, directed=False)
    assert tally(undirected, sorted) == {arc: n for arc, n in both_ways.items() if arc[0] <= arc[1]}
    assert tally(cs.Graph(undirected, directed=True), tuple) == both_ways


def test_merging_leaves_no_parallel_edges_and_drops_their_data():
    def merged(edges, **options):
        graph = cs.Graph.from_edges(edges, directed=True, edge_data={"x": [1, 2]})
        graph = cs.Graph(graph, parallel="merge", **options)
        return len(graph.edges), list(graph.edge_data)

    assert merged([(0, 1), (1, 0)]) == merged([(0, 1), (1, 2)], directed=False) == (2, ["x"])
    assert merged([(0, 1), (0, 1)]) == merged([(0, 1), (1, 0)], directed=False) == (1, [])


def test_a_kept_column_gives_labels():
    graph = cs.Graph.from_edges([*PAIRS, ("b", "a")], directed=True, edge_data={"kind": list("xyxz")})

    def sequences(graph, **options):
        found = cs.count_label_sequences(graph, 3, edge_label="kind", **options)
        return {"".join(labels): count for labels, count in found.items()}

    assert sequences(graph) == sequences(graph, parallel="merge") == {"xz": 1, "xxy": 1}
    assert sequences(graph, directed=False) == {"xz": 1, "xxy": 1, "xyz": 1}
    assert PathCycleKernel(edge_label="kind", kind="cycles", normalize=False).fit_transform([graph]) == 2
    with pytest.raises(ValueError, match="labels differ"):
        sequences(graph, directed=False, parallel="merge")
    repeated = cs.Graph.from_edges(PAIRS * 2, directed=True, edge_data={"kind": list("xyx") * 2})
    assert sequences(repeated, parallel="merge") == {"xxy": 1}
    with pytest.raises(ValueError, match=r"It has \['kind'\]"):
        cs.count_label_sequences(graph, 3, edge_label="sort")


def test_a_column_that_networkx_cannot_hold_is_not_lost_in_silence():
    graph = cs.Graph.from_edges([(0, 1)], directed=True, weights=[2], edge_data={"weight": [3]})
    with pytest.warns(UserWarning, match="left out"):
        assert graph.to_networkx().edges[0, 1] == {"weight": 2}


def test_data_does_not_change_a_checkpoint(tmp_path):
    edges, options = list(nx.complete_graph(5).edges), {"checkpoint": tmp_path / "job"}
    for edge_data in (None, {"x": range(10)}):
        graph = cs.Graph.from_edges(edges, directed=False, edge_data=edge_data)
        assert cs.count_cycles(graph, **options).tolist() == [0, 0, 0, 10, 15, 12]
