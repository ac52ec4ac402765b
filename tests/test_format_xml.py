"""GraphML and GEXF."""

import datetime
import re

import networkx as nx
import pytest
from files import random_multigraph, written

GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<!-- <gexf> -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="weight" attr.type="double"><default>3</default></key>
<graph edgedefault="directed">
<node id="Zoé"/><node id="b"/><node id="c"/>
<edge source="Zoé" target="b"><data key="w">2</data></edge>
<edge source="b" target="c"/>
<edge source="c" target="Zoé"><data key="w"><![CDATA[ 5e-1 ]]></data></edge>
</graph>
</graphml>
"""
GEXF = """<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3">
<graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="size"><default>9</default></attribute></attributes>
<attributes class="edge"><attribute id="0" title="fee"><default>4</default></attribute></attributes>
<nodes>
<node id="0" label="Zoé"><viz:size value="1"/><attvalues><attvalue for="0" value="8"/></attvalues></node>
<node id="1" label="b"/><node id="2" label="c"/>
</nodes>
<edges>
<edge source="0" target="1" weight="6" kind="x"><attvalues><attvalue for="0" value="7"/></attvalues></edge>
<edge source="1" target="2" label="y"/>
<edge source="2" target="0" weight="0.5"/>
</edges>
</graph>
</gexf>
"""
EDGES = (("Zoé", "b"), ("b", "c"), ("c", "Zoé"))
both = pytest.mark.parametrize("text", [GRAPHML, GEXF], ids=["graphml", "gexf"])


def in_graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


def in_gexf(body, graph='defaultedgetype="directed"'):
    return f"<gexf><graph {graph}>{body}</graph></gexf>"


def edge(ends, attributes="", body=""):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {attributes}>{body}</edge>'


@both
def test_a_declared_encoding_is_used(read, text):
    assert read(text.replace("UTF-8", "ISO-8859-1").encode("latin-1")).edges == EDGES


@both
def test_the_namespace_may_be_missing_or_have_a_prefix(read, text):
    assert read(re.sub(' xmlns=".*?"', "", text)).edges == EDGES
    assert read(re.sub(r"<(/?)(?=\w+[ >])", r"<\1g:", text).replace("xmlns", "xmlns:g")).edges == EDGES


@pytest.mark.parametrize("seed", range(6))
def test_what_networkx_writes_is_read_back(read, seed):
    graph = random_multigraph(seed)
    read.check_same("\n".join(nx.generate_graphml(graph)), graph, in_order=True)
    read.check_same(written(nx.write_gexf, graph), graph)


def test_what_igraph_writes_is_read_back(read):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph([(1, 2), (0, 1)], edge_attrs={"weight": [5e-05, 2], "far": [float("inf"), None]})
    graph.write_graphml(str(read.folder / "written"))
    text = (read.folder / "written").read_bytes()
    assert read(text).edges == (("n0", "n1"), ("n1", "n2"))
    assert read.weights(text) == [2, 5e-05]


def test_yeds_groups_are_in_the_order_of_networkx(read):
    inner = f'<graph edgedefault="directed"><node id="b"/>{edge("bz")}{edge("ba")}</graph>'
    group = f'<node id="g" yfiles.foldertype="group">{inner}</node>'
    body = f'{edge("ba")}{edge("ag")}<node id="a"/>{group}<node id="y"/><node id="z"/>'
    expected = nx.parse_graphml(in_graphml(body), force_multigraph=True)
    graph = read(in_graphml(body), parallel="distinct")
    assert (graph.nodes, graph.edges, read.notes) == (tuple(expected), tuple(expected.edges()), "")


def test_nested_graphs_all_count(read):
    in_edge = edge("ab", body=f'<graph><node id="c"/>{edge("ca")}</graph>')
    body = f'<node id="g"><graph><node id="a"><port name="p"/></node><node id="b"/>{in_edge}</graph></node>'
    graph = read(in_graphml(body + edge("bc", 'sourceport="p"')))
    assert (graph.nodes, graph.edges) == (("g", "a", "b", "c"), (("a", "b"), ("b", "c"), ("c", "a")))


def test_a_graph_inside_data_is_no_part_of_the_graph(read):
    text = in_graphml('<node id="a"><data key="d"><graph><node id="x"/></graph></data></node>')
    assert read(text).nodes == ("a",)


def test_only_the_first_of_several_graphs_is_read(read):
    second = '<graph edgedefault="undirected"><node id="x"/><hyperedge/></graph></graphml>'
    assert read(GRAPHML.replace("</graphml>", second)).edges == EDGES
    assert "only the first" in read.notes


@pytest.mark.parametrize(("scope", "weight"), [('for="all"', 3), ("", 3), ('for="node"', 1)])
def test_defaults_hold_for_the_edges_that_their_key_is_for(read, scope, weight):
    keys = f'<key id="w" {scope} attr.name="weight"><default>3</default></key>'
    text = in_graphml(edge("ab", body='<data key="w">2</data>') + edge("ba"), keys)
    assert read.weights(text) == [2, weight]


def test_attributes_that_nobody_asked_for_do_no_harm(read):
    keys = '<key id="n" attr.name="n" attr.type="int"><default/></key><key id="v" attr.type="vector_float"/>'
    text = in_graphml(edge("ab", body='<data key="n">NA</data><data key="undeclared">4</data>'), keys)
    assert read(text).edges == (("a", "b"),)
    assert read.weights(text, "undeclared") == [4]
    read.check_refused("'NA', which is not a number", text, weight="n", parallel="distinct")


def test_a_value_has_the_type_of_its_key(read):
    keys = '<key id="b" attr.type="boolean"/><key id="d" attr.type="double"/><key id="l" attr.type="long"/>'
    data = f'<data key="b">False</data><data key="d">{2**53 + 1}</data><data key="l">{2**53 + 1}</data>'
    text = in_graphml(edge("ab", body=data), keys)
    assert [read.weights(text, name) for name in "bdl"] == [[0], [2**53], [2**53 + 1]]


def test_yeds_edge_labels_are_an_attribute(read):
    drawing = '<data key="g"><y:PolyLineEdge><y:EdgeLabel>7<y:Model/></y:EdgeLabel></y:PolyLineEdge></data>'
    text = in_graphml(edge("ab", body=drawing), '<key id="g" for="edge" yfiles.type="edgegraphics"/>')
    assert read.weights(text, "label") == [7]


@pytest.mark.parametrize(
    "text",
    [
        in_graphml(edge("ab", 'weight="2"') + edge("bc", 'directed="false" weight="3"')),
        in_graphml(edge("ab", 'directed="1" weight="2"') + edge("bc", 'weight="3"'), default="undirected"),
        in_gexf(edge("ab", 'weight="2"') + edge("bc", 'type="undirected" weight="3"')),
        in_gexf(edge("ab", 'weight="2"') + edge("bc", 'type="mutual" weight="3"')),
        in_gexf(edge("ab", 'type="dir" weight="2"') + edge("bc", 'type="dou" weight="3"'), ""),
    ],
)
def test_beside_arcs_an_edge_is_two_arcs(read, text):
    assert read(text).edges == (("a", "b"), ("b", "c"), ("c", "b"))
    assert read.weights(text) == [2, 3, 3]
    assert "two arcs" in read.notes


@pytest.mark.parametrize("root", ["graphml", "gexf"])
def test_a_graph_is_undirected_unless_it_says(read, root):
    assert not read(f"<{root}><graph>{edge('ab')}</graph></{root}>").directed
    assert "read as undirected" in read.notes


@pytest.mark.parametrize("wrap", [in_graphml, in_gexf])
def test_undeclared_vertices_are_added(read, wrap):
    assert read(wrap('<node id="1" label="one"/>' + edge("12"))).nodes == (1, 2)
    assert "does not declare" in read.notes


def test_gexf_keeps_attributes_and_their_defaults(read):
    expected = {"fee": [7, 4, 4], "kind": ["x", None, None], "label": [None, "y", None]}
    assert read.columns(GEXF, "fee", "kind", "label") == expected
    read.check_refused("The edges have 'fee', 'kind', 'label', 'weight'", GEXF, edge_data=("size",))


def test_gexf_goes_by_id_if_labels_repeat(read):
    assert read(GEXF.replace('label="b"', 'label="c"')).nodes == (0, 1, 2)


def test_gexf_has_nested_nodes(read):
    inner = f'<nodes><node id="a"/><node id="b"/></nodes><edges>{edge("ab")}</edges>'
    graph = read(in_gexf(f'<nodes><node id="g">{inner}</node></nodes><edges>{edge("bg")}</edges>'))
    assert (graph.nodes, graph.edges) == (("g", "a", "b"), (("a", "b"), ("b", "g")))


def test_a_dynamic_graph_has_the_edges_of_all_times(read):
    spell = '<spells><spell start="2024-01-02"/></spells>'
    text = in_gexf(edge("ab", 'start="2024-01-01"') + edge("ba", body=spell))
    assert read.columns(text, "start") == {"start": [datetime.datetime(2024, 1, day) for day in (1, 2)]}
    assert "all times" in read.notes


def test_a_weight_that_changes_over_time_is_refused(read):
    values = '<attvalue for="weight" value="1" end="5"/><attvalue for="weight" value="2" start="5"/>'
    text = in_gexf(edge("ab", body=f"<attvalues>{values}</attvalues>"))
    assert len(read(text)) == 2
    read.check_refused("not a single value", text, weight=True, parallel="distinct")


@both
def test_nothing_outside_the_file_is_read(read, text):
    definitions = read.write('<!ENTITY e "b">', "definitions.dtd")
    text = text.replace("?>", f'?><!DOCTYPE g SYSTEM "{definitions.as_uri()}">')
    assert read(text).edges == EDGES
    read.check_refused("undefined entity", text.replace('"b"', '"&e;"'))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + in_graphml(""), "entities"),
        ('<!DOCTYPE g [<!ENTITY % a SYSTEM "a.dtd">]>' + in_gexf(""), "entities"),
        (in_graphml('\n<hyperedge><endpoint node="a"/></hyperedge>'), "line 2: hyperedges"),
        (in_graphml('<locator href="other.graphml"/>'), "another file"),
        (in_graphml("\n\n<node/>"), "line 3: this node has no id"),
        (in_gexf('<edge source="a"/>'), "no target"),
        (in_graphml("", default="both"), "must be directed or undirected"),
        (in_graphml(edge("ab", 'directed="perhaps"')), "true or false"),
        (in_gexf("", 'defaultedgetype="both"'), "must be directed, undirected or mutual"),
        ('<graphml><node id="a"/></graphml>', "outside any graph"),
        ("<gexf/>", "no graph"),
        (GRAPHML[:-20], "line 10: this is truncated or invalid GraphML"),
    ],
)
def test_bad_files(read, text, message):
    read.check_refused(message, text)


def test_other_xml_is_refused_by_its_root(read):
    read.check_refused("not GraphML, but XML with the root 'gexf'", GEXF, format="graphml")
