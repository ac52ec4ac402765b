"""What holds for all formats that are read as one nested document."""

import json
import random

import cyclesieve as cs
import pytest
import test_format_dot
import test_format_gml
import test_format_json
import test_format_xml
from cyclesieve._io.formats import dot, gexf, gml, graphml, node_link
from files import SAVED, damaged

# By format. The first of each is a weighted, directed triangle.
TEXTS = {
    "dot": [test_format_dot.TRIANGLE, "graph { 1, 2 -- {3 4} -- 5 [weight=1, key=a] 1 [label=x] }"],
    "gml": [test_format_gml.TRIANGLE, test_format_gml.pair("weight 1", 'label "&amp;"')],
    "json": list(map(json.dumps, test_format_json.DIALECTS.values())),
    "graphml": [test_format_xml.GRAPHML],
    "gexf": [test_format_xml.GEXF],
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
    bytes(range(256)),
]


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize(
    ("format", "edges", "product"),
    [
        ("dot", test_format_dot.EDGES, 1),
        ("gml", test_format_gml.EDGES, pytest.approx(1e-4)),
        ("graphml", test_format_xml.EDGES, 3),
        ("gexf", test_format_xml.EDGES, 3),
    ],
)
def test_the_graph_is_the_same_however_saved(read, format, edges, product, way):
    graph = read(SAVED[way](TEXTS[format][0]), weight=True)
    assert (graph.directed, graph.edges, read.notes) == (True, edges, "")
    assert cs.count_cycles(graph, 3)[3] == product


@pytest.mark.parametrize(
    ("module", "name", "lookalikes"),
    [
        (dot, "graph", ["strict", "graph", "graph [ ]"]),
        (gml, "graph", ["digraph {\ngraph [a=1]\nnode [b=2] }"]),
        (node_link, "graph", []),
        (graphml, "a.graphml", ['<?xml version="1.0"?><svg/>']),
        (gexf, "a.gexf", ['<?xml version="1.0"?><svg/>']),
    ],
)
def test_other_files_do_not_fit(read, module, name, lookalikes):
    for text in LISTS_OF_EDGES + lookalikes:
        assert not read.ask(module.fits, text, name), text


@pytest.mark.parametrize("format", TEXTS)
def test_every_cut_is_refused(read, format):
    text = TEXTS[format][0]
    for length in range(1, len(text.rstrip())):
        read.check_refused(r"truncated|no graph|empty", text[:length], format=format)


@pytest.mark.parametrize("format", TEXTS)
def test_damaged_files_give_a_graph_or_a_value_error(read, format):
    rng, choices = random.Random(0), [{}, {}, {"weight": True}, {"edge_data": ["weight"]}]
    read.check_read_or_refused(
        (
            damaged(rng.choice(TEXTS[format]), rng),
            {"format": rng.choice([format, None]), **rng.choice(choices)},
        )
        for _ in range(300)
    )
