"""The dialects of graphs in JSON."""

import json
import random

import cyclesieve as cs
import networkx as nx
import pytest
from files import SAVED, random_multigraph

NAMES = ["Zoé", "b", "c"]
ROWS = [("Zoé", "b", 2), ("b", "c", 3), ("c", "Zoé", 0.5)]
EDGES = tuple(row[:2] for row in ROWS)
NODES = [{"id": name} for name in NAMES]
LINKS = [{"source": u, "target": v, "weight": w} for u, v, w in ROWS]
BY_POSITION = [{"source": NAMES.index(u), "target": NAMES.index(v), "weight": w} for u, v, w in ROWS]


def held_in(key):
    return [{"source": u, "target": v, key: {"weight": w}} for u, v, w in ROWS]


DIRECTED = {
    "links": {"directed": True, "multigraph": False, "graph": {}, "nodes": NODES, "links": LINKS},
    "edges": {"directed": True, "nodes": NODES, "edges": LINKS},
    "graphology": {
        "options": {"type": "mixed"},
        "nodes": [{"key": name} for name in NAMES],
        "edges": held_in("attributes"),
    },
    "jgf-1": {"graphs": [{"directed": True, "nodes": NODES, "edges": held_in("metadata")}]},
    "jgf-2": {"graph": {"directed": True, "nodes": {name: {} for name in NAMES}, "edges": LINKS}},
}
UNSTATED = {
    "d3-ids": {"nodes": NODES, "links": LINKS},
    "d3-names": {"nodes": [{"name": name} for name in NAMES], "links": LINKS},
    "d3-positions": {"nodes": [{"name": name} for name in NAMES], "links": BY_POSITION},
    "d3-laid-out": {
        "nodes": NODES,
        "links": [{"source": {"id": u, "x": 1}, "target": {"id": v}, "weight": w} for u, v, w in ROWS],
    },
    "vis": {"nodes": NODES, "edges": [{"from": u, "to": v, "weight": w} for u, v, w in ROWS]},
    "cytoscape": {
        "elements": {
            "nodes": [{"data": {"id": str(place), "name": name}} for place, name in enumerate(NAMES)],
            "edges": [{"data": link} for link in BY_POSITION],
        }
    },
    "elements": {"elements": [{"data": data} for data in LINKS + NODES]},
    "bare-elements": [{"data": data} for data in NODES + LINKS],
    "bare-names": {"nodes": NAMES, "edges": ROWS},
    "records": [{"Source": u, "Target": v, "Weight": w} for u, v, w in ROWS],
    "rows": ROWS,
    "rows-with-attributes": [(u, v, {"weight": w}) for u, v, w in ROWS],
    "rows-with-header": [("from", "to", "weight"), *ROWS],
    "columns": {key: [link[key] for link in LINKS] for key in LINKS[0]},
    "pandas": {key: dict(enumerate(link[key] for link in LINKS)) for key in LINKS[0]},
}
DIALECTS = DIRECTED | UNSTATED
TEXT = json.dumps(DIRECTED["links"], indent=1, ensure_ascii=False)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_graph(read, dialect):
    text = json.dumps(DIALECTS[dialect])
    graph = read(text)
    assert (graph.directed, list(graph.nodes), graph.edges) == (True, NAMES, EDGES)
    assert read.notes == "" if dialect in DIRECTED else "does not state its direction" in read.notes
    assert read.weights(text) == [2, 3, 0.5]


@pytest.mark.parametrize("way", SAVED)
def test_the_graph_is_the_same_however_saved(read, way):
    assert read(SAVED[way](TEXT)).edges == EDGES


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("as_data", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_what_networkx_writes_is_read_back(read, as_data, seed):
    graph = random_multigraph(seed)
    read.check_same(json.dumps(as_data(graph)), graph)


def test_tuples_name_vertices(read):
    graph = nx.grid_2d_graph(2, 2)
    assert read(json.dumps(nx.adjacency_data(graph))).nodes == tuple(map(str, graph))


def test_records_may_be_one_to_a_line(read):
    assert read("\n".join(map(json.dumps, LINKS))).edges == EDGES


def test_a_file_may_hold_several_graphs(read):
    for document in [{"graphs": [DIRECTED["edges"]] * 2}, [DIRECTED["links"]] * 2]:
        assert [graph.edges for graph in read.all(json.dumps(document))] == [EDGES] * 2


def test_pairs_and_neighbours(read):
    assert read("[[1, 2], [2, 3], [3, 1]]").edges == ((1, 2), (2, 3), (3, 1))
    graph = read('{"nodes": ["edges", "os"], "edges": ["nodes"], "lone": []}')
    assert graph.nodes == ("nodes", "edges", "lone", "os")
    assert graph.edges == (("nodes", "edges"), ("nodes", "os"), ("edges", "nodes"))
    assert read('{"u": ["v"], "v": ["u"]}', directed=True).edges == (("u", "v"), ("v", "u"))
    assert not read(json.dumps(nx.to_dict_of_lists(nx.cycle_graph(4)))).directed


def test_a_square_of_numbers_is_a_matrix(read):
    graph = read(json.dumps(nx.to_numpy_array(nx.complete_graph(4)).tolist()))
    assert (graph.directed, cs.count_cycles(graph, 4).tolist(), read.notes) == (False, [0, 0, 0, 4, 3], "")
    assert read.weights("[[0, 2], [3, 0]]") == [2, 3]
    assert "adjacency matrix" in read.notes


def test_edges_that_could_be_a_matrix_are_noted(read):
    assert read.weights('{"nodes": [0, 1, 2], "edges": [[0, 1, 5], [1, 2, 6], [2, 0, 7]]}') == [5, 6, 7]
    assert "If they are a matrix" in read.notes


@pytest.mark.parametrize(
    ("ids", "edge", "note"),
    [
        ([0, 1, 2], (0, 1), ""),
        ([2, 1, 0], (0, 1), "could also be positions"),
        ([5, 6, 7], (5, 6), "as positions"),
    ],
)
def test_a_choice_between_ids_and_positions_is_noted(read, ids, edge, note):
    document = {"directed": True, "nodes": [{"id": v} for v in ids], "links": [{"source": 0, "target": 1}]}
    assert read(json.dumps(document)).edges == (edge,)
    assert note in read.notes if note else not read.notes


def test_nodes_with_one_name_stay_apart(read):
    text = '{"nodes": [{"name": "a"}, {"name": "a"}], "links": [{"source": 0, "target": 1}]}'
    assert read(text).edges == ((0, 1),)


@pytest.mark.parametrize("own", [{"directed": False}, {"undirected": True}])
def test_beside_arcs_an_edge_is_two_arcs(read, own):
    document = DIRECTED["edges"] | {"edges": [LINKS[0] | own, LINKS[1]]}
    assert read(json.dumps(document)).edges == (("Zoé", "b"), ("b", "c"), ("b", "Zoé"))
    assert "two arcs" in read.notes


def test_json_graph_format_is_directed_unless_it_says(read):
    text = '{"graph": {"edges": [{"source": "a", "target": "b"}, {"source": "b", "target": "a"}]}}'
    assert read(text).directed


def test_attributes_are_kept_and_null_is_missing(read):
    links = [LINKS[0] | {"kind": "x", "junk": [{}]}, LINKS[1] | {"weight": None}]
    assert read.columns(json.dumps(links), "kind", "weight") == {"kind": ["x", None], "weight": [2, None]}


@pytest.mark.parametrize("weight", [float("nan"), float("inf"), None, "heavy", True, [1]])
def test_a_bad_weight_is_refused(read, weight):
    with pytest.raises(ValueError, match=r"'weight' of edge .*not a"):
        read.weights(json.dumps([LINKS[0] | {"weight": weight}]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"name": "x", "version": "1"}', "JSON with the keys 'name', 'version', but not a graph"),
        ('{"x": [1, 2, 3], "y": [4, 5, 6]}', "not a graph"),
        ('{"0": [0, 1], "1": [1, 0]}', "not a graph"),
        ("[[0.5, 1.5], [1, 2], [3, 4]]", "not a graph"),
        ("[[0, 1, 1, 0], [1, 0, 0, 1]]", "not a graph"),
        ('[["a", "knows", "b"]]', "not a graph"),
        ("[1, 2]", "not a graph"),
        ("[]", "not a graph"),
        ("{}", "not a graph"),
        ("[[0, 1, 2], [1, 2, 3]]", "three whole numbers"),
        ('{"edges": [["a", "knows", "b"]]}', "three names"),
        ("[[0, NaN], [1, 0]]", "not a finite number"),
        ('{"graph": {"nodes": {}, "hyperedges": [{}]}}', "hyperedges"),
        ('{"nodes": ["a"], "links": [["a", "b"]]}', "'b', which is no node's 'id'"),
        ('{"nodes": [{}], "links": [[0, 1]]}', "not positions"),
        ('{"nodes": [1, "1"], "links": [[1, "1"]]}', "two nodes are called"),
        ('{"links": [[1, 2]], "edges": [[2, 3]]}', "both 'links' and 'edges'"),
        ('[{"source": 1, "target": 2}, {"source": 1}]', "edge 2 has no 'target'"),
        ('{"directed": "perhaps", "edges": []}', "true or false"),
        ('{"a": ["b"], "b": [], "a": []}', "the key 'a' twice"),
        ('{"nodes": [\n1,\n2', "line 3: this is truncated or invalid JSON"),
        ('[{"source": "a", "target": ["b", "c"]}, {"source": "b", "target": ["a", "c"]}]', "end at a list"),
        ('[{"who": "a", "whom": "b", "from": "2020-01-01", "to": "2020-02-01"}]', "dates or times"),
        ('{"u": ["v", "w"], "v": ["w", "x"]}', "may be vertices"),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_files(read, text, message):
    read.check_refused(message, text)


def with_one_value_replaced(value, rng):
    if not value or not isinstance(value, list | dict) or rng.random() < 0.2:
        return rng.choice([None, True, 0, 1.5, float("inf"), "", "b", [], {}, [[]], [{}], {"id": []}, [1, 2]])
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = with_one_value_replaced(value[key], rng)
    return value


def test_values_of_the_wrong_type_give_a_graph_or_a_value_error(read):
    rng = random.Random(0)
    others = [nx.adjacency_data(nx.path_graph(3)), {"a": ["b"], "b": []}, [[0, 1], [1, 0]]]
    documents = [*DIALECTS.values(), *others]
    messages = []
    for _ in range(1000):
        document = with_one_value_replaced(json.loads(json.dumps(rng.choice(documents))), rng)
        try:
            read(json.dumps(document), format="json", weight=rng.random() < 0.5)
        except ValueError as error:
            messages.append(str(error))
    assert all(message.endswith(".") for message in messages)


@pytest.mark.parametrize("keys", [("sender", "receiver"), ("u", "v"), ("payer_id", "payee_id")])
@pytest.mark.parametrize("period", [("2020-01-01", "2020-02-01"), ("1/2/2020 10:00", None)])
def test_dates_are_no_ends(read, keys, period):
    names = ("from", "to", *keys)
    records = [dict(zip(names, period + edge, strict=True)) for edge in EDGES]
    assert read(json.dumps(records)).edges == EDGES
    assert f"{keys[0]!r} and {keys[1]!r} were read as the columns" in read.notes


def test_a_range_of_years_gives_way_to_other_ends(read):
    records = [{"from": 2000 + i, "to": 2020, "sender": u, "receiver": v} for i, (u, v) in enumerate(EDGES)]
    assert read(json.dumps(records)).edges == EDGES


@pytest.mark.parametrize("dialect", ["records", "rows-with-header", "columns", "pandas", "links", "elements"])
def test_columns_name_the_keys_of_the_ends(read, dialect):
    text = json.dumps(DIALECTS[dialect])
    unusual = {"records": ("Source", "Target"), "rows-with-header": ("from", "to")}
    tail, head = unusual.get(dialect, ("source", "target"))
    assert read(text, columns=(head, tail)).edges == tuple(edge[::-1] for edge in EDGES)
    if dialect != "elements":
        renamed = text.replace(f'"{tail}"', '"who"').replace(f'"{head}"', '"whom"')
        assert read(renamed, columns=("who", "whom")).edges == EDGES
    for columns in [("x", "y"), (0, 1), (tail, tail)]:
        read.check_refused("columns must name two keys", text, columns=columns)


@pytest.mark.parametrize(
    "document",
    [
        ROWS,
        {"edges": ROWS},
        [[0, 1], [1, 0]],
        {"a": ["b"], "b": []},
        nx.adjacency_data(nx.path_graph(3)),
        nx.to_dict_of_dicts(nx.path_graph(3)),
    ],
)
def test_edges_without_keys_take_no_columns(read, document):
    read.check_refused("they have none", json.dumps(document), columns=("target", "source"))


def test_edges_that_could_be_an_edge_index_are_noted(read):
    read('{"directed": true, "nodes": [0, 1, 2], "edges": [[0, 1, 2], [1, 2, 0]]}')
    assert "edge index" in read.notes


def test_vertices_may_be_called_u_and_v(read):
    mapping = {"u": ["v", "w"], "v": ["w", "x"], "w": ["u", "x"]}
    assert set(read(json.dumps(mapping)).edges) == set(nx.DiGraph(mapping).edges)


def test_one_edge_is_enough(read):
    assert read(json.dumps(LINKS[0]) + "\n").edges == EDGES[:1]
    assert read('{"1": [1]}').edges == ((1, 1),)


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_a_dictionary_of_dictionaries(read, kind):
    graph = kind()
    graph.add_weighted_edges_from(ROWS)
    graph.add_node("lone")
    text = json.dumps(nx.to_dict_of_dicts(graph))
    assert (read(text).nodes, read(text).edges) == (tuple(graph), EDGES)
    assert read.weights(text) == [2, 3, 0.5]
    assert not read(json.dumps(nx.to_dict_of_dicts(nx.cycle_graph(4)))).directed


def test_a_matrix_keeps_its_long_integers(read):
    long = 2**70
    assert read.weights(f"[[0, {long}], [{long + 1}, 0]]") == [long, long + 1]
    assert read(f"[[0, {long}], [{long + 1}, 0]]").directed
    assert not read(f"[[0, {long}], [{long}, 0]]").directed
