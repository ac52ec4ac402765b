"""GML, as its specification has it and as programs write it."""

import random

import networkx as nx
import pytest
from files import random_multigraph

TRIANGLE = """Creator "a program"
# A comment with a " and a [
graph [
  directed 1
  edge [ source 7 target 8 weight 2 ]
  node [ id 7 label "Zoé" graphics [ x 1.5 Line [ point [ x 0 ] ] ] ]
  node [ id 8 label "b # c" ]
  node [ id 9 label "d" _private NaN far +INF ]
  edge [ source 9 target 7 weight 5e-05 ]
  edge [ source 8 target 9 ]
]
"""
EDGES = (("Zoé", "b # c"), ("b # c", "d"), ("d", "Zoé"))


def pair(edge="", first="", second="", graph=""):
    return f"graph [ {graph} node [ id 0 {first} ] node [ id 1 {second} ] edge [ source 0 target 1 {edge} ] ]"


@pytest.mark.parametrize("case", [str.upper, str.title])
def test_keywords_may_be_in_any_case(read, case):
    graph = read(case(TRIANGLE), weight=True)
    assert (graph.directed, graph.edges) == (True, tuple((case(u), case(v)) for u, v in EDGES))


def test_an_attribute_does_not_replace_the_keyword_that_it_resembles(read):
    text = (
        'graph [ node [ ID 5 id 0 Label "a" ] node [ id 1 Label "b" ] edge [ Source 9 source 0 target 1 ] ]'
    )
    assert read(text).edges == ((0, 1),)


@pytest.mark.parametrize("seed", range(6))
def test_what_networkx_writes_is_read_back(read, seed):
    graph = random_multigraph(seed)
    read.check_same("\n".join(nx.generate_gml(graph)), graph, in_order=True)


@pytest.mark.parametrize("directed", [0, 1])
def test_edges_are_in_the_order_of_networkx(read, directed):
    rng = random.Random(directed)
    text = f"graph [ multigraph 1 directed {directed}\n"
    text += "".join(f"node [ id {v} ]\n" for v in rng.sample(range(7), 7))
    for weight in range(40):
        text += f"edge [ source {rng.randrange(7)} target {rng.randrange(7)} weight {weight} ]\n"
    read.check_same(text + "]", nx.parse_gml(text + "]", label=None), in_order=True)


@pytest.mark.filterwarnings("ignore:Infinite value")
def test_what_igraph_writes_is_read_back(read):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([(0, 1), (1, 2)], directed=True, vertex_attrs={"name": ['a"b', "é&", "c\\"]})
    graph.es["weight"], graph.es["far"] = [5e-05, 1e30], [float("inf"), float("nan")]
    graph.write_gml(str(read.folder / "written"))
    text = (read.folder / "written").read_bytes()
    assert read(text).edges == (('a"b', "é&"), ("é&", "c\\"))
    assert read.weights(text) == [5e-05, 1e30]


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("5e-05", 5e-05),
        ("1E+3", 1000),
        (".5", 0.5),
        ("-2.", -2),
        ('" 1.5"', 1.5),
        ("+" + "9" * 30, 10**30 - 1),
    ],
)
def test_numbers(read, written, value):
    assert read.weights(pair(f"weight {written}")) == [value]


@pytest.mark.parametrize("written", ["+INF", "NaN", "1e999", '"heavy"', '""', "1,5", "[ a 1 ]", "1 weight 2"])
def test_a_bad_weight_matters_only_if_asked_for(read, written):
    assert read(pair(f"weight {written}")).edges == ((0, 1),)
    with pytest.raises(ValueError, match=r"'weight' of edge \(0, 1\) is .*not a"):
        read.weights(pair(f"weight {written}"))


def test_the_choice_of_weight(read):
    assert (read.weights(pair("value 3 Weight 2")), read.notes) == ([2], "")
    assert read.weights(pair("value 3")) == [3]
    assert "'value' was used" in read.notes
    assert read.weights(pair("weight 2 Weight 4")) == [4]
    assert "'Weight' was used" in read.notes
    assert read.weights(pair("weight 2 fee 7"), "fee") == [7]
    assert read.weights(pair(graph="edge_default [ weight 6 ]")) == [6]
    with pytest.raises(ValueError, match=r"no edge has it\. The edges have 'fee', 'tip'\."):
        read.weights(pair("tip 1 fee 2"))


def test_kept_attributes_follow_their_edges(read):
    assert read.columns(TRIANGLE, "weight") == {"weight": [2, None, 5e-05]}
    with pytest.raises(ValueError, match=r"edge_data asks for the attribute 'time'.*have 'weight'"):
        read.columns(TRIANGLE, "time")


@pytest.mark.parametrize(
    ("written", "label"),
    [
        ('"&quot;&amp;lt;&eacute;&#233;&#xE9;&apos;"', "\"&lt;ééé'"),
        ('"R&D &copy=1 &what;"', "R&D &copy=1 &what;"),
        ('"&#55357;&#56832;"', "\U0001f600"),
        ('"two \n   lines"', "two lines"),
        (r'"say \"hi\" now"', 'say "hi" now'),
        ("bare", "bare"),
    ],
)
def test_strings(read, written, label):
    assert read(pair(first=f"label {written}", second='label "z"')).nodes == (label, "z")


def test_labels_name_the_vertices_only_if_they_differ(read):
    assert read(pair(first='label "a"', second='label "a"')).nodes == (0, 1)
    assert read(pair(first='label "a"')).nodes == (0, 1)
    assert read(pair(first='label "a" name "5"', second='label "a" name "6"')).nodes == (5, 6)


def test_ids_may_be_strings(read):
    text = 'graph [ node [ id "a" ] node [ id "1" ] edge [ source "a" target 1 ] ]'
    assert read(text).edges == (("a", "1"),)


def test_an_edge_has_its_own_direction_only_in_gephis_files(read):
    assert read(pair("directed 1", graph='Creator "Gephi"')).directed
    assert not read(pair("directed 1")).directed
    assert "'directed'" in read.notes


def test_a_file_may_hold_several_graphs(read):
    graphs = read.all(TRIANGLE + pair() + " graph [ ]")
    assert list(map(len, graphs)) == [3, 2, 0]


def test_deep_lists_are_passed_over(read):
    assert len(read(pair(first="a [ " * 5000 + "] " * 5000))) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ]\n]", "line 3: .*target 1 is no node's id"),
        ("graph [\nnode [ id 0 ]\nnode [ id 0 ] ]", "line 3: .*id 0 is repeated"),
        ('graph [ node [ label "a" ] ]', "has no id"),
        ("graph [ node 1 ]", "not a list"),
        ('graph [ directed "perhaps" ]', "must be 0 or 1"),
        ("graph [ node [ id 0 ] ]\nedge [ source 0 target 0 ]", "line 2: .*outside the graph"),
        (pair("target 0"), "more than one source or target"),
        ('graph [\nnode [ id 0 label "a ]\n]', "line 2: .*never closed"),
        (TRIANGLE[:-3], "line 10: this is truncated"),
    ],
)
def test_bad_files(read, text, message):
    read.check_refused(message, text)
