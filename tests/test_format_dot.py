"""The DOT language, and what dependency tools write in it."""

import pytest
from cyclesieve._io.formats import dot
from files import random_multigraph

TRIANGLE = """/* A comment { */
# 1 "from the preprocessor"
strict digraph "the name" {
  graph [rankdir=LR]; size = "6,6"
  node [shape=box, label=<<b>a -- "b</b>>]
  edge [weight=2]
  zoé:out:n -> "b\\
 c" -> d // d -> e
  subgraph cluster_0 { d -> zoé [weight="0.25"; color=red] [style=bold] }
}
"""
EDGES = (("zoé", "b c"), ("b c", "d"), ("d", "zoé"))


@pytest.mark.parametrize("case", [str.upper, str.title])
def test_keywords_may_be_in_any_case(read, case):
    assert read(case(TRIANGLE)).edges == tuple((case(u), case(v)) for u, v in EDGES)


@pytest.mark.parametrize(
    ("body", "arcs"),
    [
        ("a->b->c->a", "ab bc ca"),
        ("a -> {b c} -> d", "ab ac bd cd"),
        ("a, b -> c, d", "ac ad bc bd"),
        ("a -> {b -> c}", "bc ab ac"),
        ("a -> {b {c {d}}}", "ab ac ad"),
        ("a -> {c b c}", "ac ab"),
        ("b; c; a -> {c b}", "ab ac"),
        ("subgraph s {a} subgraph s {b} -> c", "ac bc"),
        ("subgraph s {a} {subgraph s {b} -> c}", "bc"),
        ("a -> {} -> b", ""),
        ('a:p -> b:"q":sw; b:n -> a', "ab ba"),
        ('a -> "b"; <b> -> a', "ab ba"),
        ("a -> b; a -> b; a -> a", "ab ab aa"),
        ("a -> b [key=1] a -> b [key=1] a -> b [key=2]", "ab ab"),
        ("a = b; c -> d", "cd"),
        ('a [label="x -> y; // }"] a -> /* x -> */ b # -> c\n', "ab"),
    ],
)
def test_statements(read, body, arcs):
    assert read(f"digraph {{ {body} }}", parallel="distinct").edges == tuple(map(tuple, arcs.split()))


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (r'"say \"hi\""', 'say "hi"'),
        (r'"back\\"', r"back\\"),
        (r'"a\nb"', r"a\nb"),
        ('"a" + "b"\n+ "c"', "abc"),
        ('"node"', "node"),
        ("nodes", "nodes"),
        ("-.5", "-.5"),
        ("日本", "日本"),
        ('<<i>"</i>>', '<i>"</i>'),
    ],
)
def test_names(read, written, name):
    assert read(f"graph {{ z--{written} }}").edges == (("z", name),)


def test_a_strict_graph_has_each_edge_once(read):
    text = "strict graph { a -- b [weight=2]; b -- a [weight=3]; edge [weight=9] a -- b; a -- a }"
    assert (read.weights(text), read.notes) == ([3, 9], "")


def test_defaults_hold_from_where_they_are_to_the_end_of_their_subgraph(read):
    text = """digraph { a -> b; edge [weight=2] a -> c
        subgraph s { a -> d; edge [weight=3] a -> e; { a -> f } }
        a -> g; subgraph s { a -> h } a -> i [weight=""] a -> j -> k [weight=5e-05] }"""
    assert read.weights(text) == [1, 2, 2, 3, 3, 2, 3, 1, 5e-05, 5e-05]


def test_attributes_are_kept(read):
    text = 'digraph { edge [label=uses] a -> b; a -> b [label="tests", cost=2] }'
    assert read.columns(text, "label", "cost") == {"label": ["uses", "tests"], "cost": [None, 2]}


@pytest.mark.parametrize("seed", range(4))
def test_what_igraph_writes_is_read_back(read, seed):
    igraph = pytest.importorskip("igraph")
    graph = random_multigraph(seed)
    written = igraph.Graph.from_networkx(graph, vertex_attr_hashable="label")
    written.write_dot(str(read.folder / "written"))
    read.check_same((read.folder / "written").read_bytes(), graph)


@pytest.mark.parametrize(
    ("body", "nodes"),
    [
        ('0 [label="app"] 1 [label="lib"] 0 -> 1 [label=x]', ("app", "lib")),
        ('Node1 [label="a.h"] Node1 -> Node2; Node2 [label="b.h"]', ("a.h", "b.h")),
        (r'n1 [label="\N"] n2 [label="\N"]', ("n1", "n2")),
        ("n1 [label=a] n2 [label=a]", ("n1", "n2")),
        ("1 [label=a] 1 -> 2", (1, 2)),
        ('six [label="six 1.16"] py3 [label="py3 0.1"]', ("six", "py3")),
        ("007 -> 7", ("007", "7")),
    ],
)
def test_labels_name_the_vertices_only_in_place_of_generated_ids(read, body, nodes):
    assert read(f"digraph {{ {body} }}").nodes == nodes


@pytest.mark.parametrize(
    ("body", "note"),
    [
        ("a -> b [dir=back]", "dir=back"),
        ("edge [dir=both] a -> b", "dir=both"),
        ("a -> b [dir=none]", "dir=none"),
        ("a -> b [style=invis]", "style=invis"),
        ("a -> b; subgraph clusterLegend { legendNode0 }", "legend"),
        (r'a -> b; "//x:y\n//x:z"', "--nograph:factored"),
        ('a -> b; c -> "a (app.jar)"', "jdeps"),
    ],
)
def test_arcs_are_as_written_and_what_may_mislead_is_noted(read, body, note):
    graph = read(f"digraph {{ {body} }}")
    assert graph.edges[0] == ("a", "b")
    assert ("b", "a") not in graph.edges
    assert note in read.notes


def test_a_file_may_hold_several_graphs(read):
    graphs = read.all("digraph { a -> b }\ngraph { c }\ndigraph G {}")
    assert [(graph.directed, len(graph)) for graph in graphs] == [(True, 2), (False, 1), (True, 0)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na -- b }", "line 2: .*a digraph joins with ->"),
        ("graph { a -> b }", "a graph joins with --"),
        ("digraph { lib-1.0 -> b }", "'lib-1.0' needs double quotes"),
        ("digraph { a -> 2to3 }", "'2to3' needs double quotes"),
        ("digraph { node -> b }", "node is a keyword"),
        ('digraph {\na -> "b\n}', "line 2: .*unclosed string"),
        ("digraph { a -> b } /* c", "unclosed string or comment"),
        ("digraph { a -> b }\nc -> d }", "line 2: .*graph or digraph was expected"),
        ("digraph {\na -> b\n\n", "line 2: this is truncated"),
        pytest.param("digraph " + "{" * 5000 + "}" * 5000, "nested deeper", id="deep"),
    ],
)
def test_bad_files(read, text, message):
    read.check_refused(message, text)


@pytest.mark.parametrize("text", ["digraph G {}", "graph{a}", 'graph G {"a":p -- b}', "strict digraph\n{"])
def test_short_graphs_fit(read, text):
    assert read.ask(dot.fits, text)


@pytest.mark.parametrize("space", ["\xa0", "\u2003", "\u3000"])
def test_wide_spaces_around_a_name_are_white_space(read, space):
    text = "digraph G {\n  a -> 1 ;\n  1 -> New~York\n  New~York -> a [ weight = 2 ]\n}"
    city = f"New{space}York"
    graph = read(text.replace(" ", space).replace("~", space))
    assert graph.edges == (("a", "1"), ("1", city), (city, "a"))
