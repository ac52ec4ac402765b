"""Adjacency lists."""

import networkx as nx
import pytest
from cyclesieve._io.formats import adjlist
from files import pairs, written


@pytest.mark.parametrize(
    ("original", "delimiter"),
    [
        *((nx.gnm_random_graph(20, 18, seed=2), delimiter) for delimiter in " ,\t;"),
        *((nx.davis_southern_women_graph(), delimiter) for delimiter in ",\t"),
        (nx.grid_2d_graph(3, 3), " "),
        (nx.path_graph(2), " "),
        (nx.path_graph(500), " "),
        (nx.empty_graph(3), " "),
    ],
)
def test_what_networkx_writes(read, original, delimiter):
    graph = read(written(nx.write_adjlist, original, delimiter=delimiter), directed=False)
    assert set(map(str, graph.nodes)) == set(map(str, original))
    found, expected = ([[str(u), str(v)] for u, v in each.edges] for each in (graph, original))
    assert pairs(found) == pairs(expected)


@pytest.mark.parametrize(
    ("content", "name", "options"),
    [
        ("a: b c\nb: c\nc:\nd:\n", "a.txt", {}),
        ("a : b, c\nb : c\nd\n", "a.txt", {}),
        ("a:b,c\nb:c\nc:\nd:\n", "a.txt", {}),
        ("a: ['b', 'c']\nb: ['c']\nd: []\n", "a.txt", {}),
        ("# people\na b c # friends\nb c\nd\n", "a.adjlist", {}),
        ("a,b,c\nb,c,\nd,,\n", "a.adj", {}),
        ("a\tb c\nb\tc\nd\n", "a.adjacency", {}),
        ("a -> b, c\nb -> c\nd\n", "a.adj", {}),
        ("a/b/c\nb/c\nd\n", "a.txt", {"format": "adjlist", "separator": "/"}),
    ],
)
def test_layouts(read, content, name, options):
    graph = read(content, name, **options)
    assert (graph.nodes, graph.edges) == (tuple("abcd"), (("a", "b"), ("a", "c"), ("b", "c")))
    assert "does not state its direction" in read.notes


def test_after_a_colon_names_may_have_spaces(read):
    assert read("New York: Le Mans\nLe Mans: New York\n").nodes == ("New York", "Le Mans")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("0 1 1\n1 0 1\n1 1 0\n", "a.adj"),
        ("0 1 2\n3 0 4\n5 6 0\n", "a.adj"),
        (",a,b,c\na,0,1,2\nb,3,0,4\nc,5,6,0\n", "a.adj"),
        ("a b c\nb c\n", "a.txt"),
        ("Name: Ada\nBorn: 1815\n", "a.txt"),
        ("#run.py\n# GMT Mon Jan  4 10:00:00 2010\n# \n0 1 5\n0 2 6\n1 2 7\n", "a.txt"),
    ],
)
def test_other_text_is_left_alone(read, content, name):
    assert not read.ask(adjlist.fits, content, name)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (written(nx.write_multiline_adjlist, nx.karate_club_graph()), "multiline"),
        (written(nx.write_multiline_adjlist, nx.path_graph(3), delimiter=","), "multiline"),
        ("\n".join(nx.generate_multiline_adjlist(nx.path_graph(3))), "multiline"),
        ("a 2\nb\nc\nd 1\ne\n", "multiline"),
        (written(nx.write_adjlist, nx.davis_southern_women_graph()), "names"),
        (written(nx.write_adjlist, nx.complete_graph(5))[:-6], "truncated"),
        ("1\t2,5\t3,7\n2\t3,1\n3\n", "weights"),
        ("4\n1 2 2 3\n2 1 1\n3 2 1 4\n4 1 3\n", "counts the neighbours"),
    ],
    ids=range(8),
)
def test_bad_files(read, content, message):
    read.check_refused(message, content, "a.adjlist")


def listed(graph, line):
    return "".join(line.format(vertex, " ".join(map(str, graph[vertex]))) for vertex in graph)


@pytest.mark.parametrize(
    "original", [nx.complete_graph(4), nx.cycle_graph(5), nx.gnm_random_graph(9, 7, seed=1)]
)
@pytest.mark.parametrize(
    ("heading", "line"),
    [
        ("", "  {} : {};\n"),
        ("\nGraph 1, order {}.\n", "  {} : {};\n"),
        ("{}\n", "  {} : {};\n"),
        ("\nGraph 1, order {}.\n", "  {} :\n    {};\n"),
        ("", "{}: {},\n"),
    ],
)
def test_a_mark_may_end_each_list(read, original, heading, line):
    graph = read(heading.format(len(original)) + listed(original, line), "a.txt")
    assert (graph.directed, set(graph.nodes)) == (False, set(original))
    assert pairs(graph.edges) == pairs(original.edges)


def test_showg_lists_several_graphs(read):
    lists = {n: listed(nx.complete_graph(n), "  {} : {};\n") for n in (3, 4)}
    content = f"\nGraph 1, order 3.\n{lists[3]}\nGraph 2, order 4.\n{lists[4]}"
    assert [len(graph.edges) for graph in read.all(content, "a.txt")] == [3, 6]
    for cut in (content[:-3], content[: content.rindex("  3 :")]):
        with pytest.raises(ValueError, match="truncated"):
            read.all(cut, "a.txt")


@pytest.mark.parametrize("content", ["a: b\nb: c\nc: a\na: c\n", "a : b c;\nb : c;\nc : a;\n"])
def test_no_mark_becomes_part_of_a_name(read, content):
    assert sorted(read(content).edges) == [("a", "b"), ("a", "c"), ("b", "c"), ("c", "a")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("{0: [1, 2],\n 1: [0, 2],\n 2: [0, 1]}\n", "json.dump"),
        ("graph = {\n 'a': {'b'},\n 'b': {'a'},\n}\n", "json.dump"),
        ("{0: [1], 1: [0]}\n", "json.dump"),
        ("[(0, 1),\n (1, 2),\n (2, 0)]\n", "json.dump"),
        ("1: 2 5\n1: 3 7\n2: 3 1\n", "weights or neighbours"),
    ],
)
def test_what_only_looks_like_lists_is_refused(read, content, message):
    read.check_refused(message, content, "a.txt")


def test_names_in_braces_are_no_attributes(read):
    graph = read("{6F96-FF}\t{A1B2-00}\t1\n{A1B2-00}\t{6F96-FF}\t2\n", weight=True)
    assert graph.edges == (("{6F96-FF}", "{A1B2-00}"), ("{A1B2-00}", "{6F96-FF}"))


@pytest.mark.parametrize("name", ["a,b", "a;b", "a|b", "{6F96-FF}"])
@pytest.mark.parametrize("place", [0, 2, 3])
@pytest.mark.parametrize("delimiter", " \t")
def test_networkx_may_write_marks_within_names(read, name, place, delimiter):
    original = nx.relabel_nodes(nx.complete_graph("wxyz"), {"wxyz"[place]: name})
    graph = read(written(nx.write_adjlist, original, delimiter=delimiter))
    assert pairs(graph.edges) == pairs(original.edges)


def test_two_possible_delimiters_need_the_separator(read):
    content = written(nx.write_adjlist, nx.DiGraph([("x", "a,b")])) + b"b\n"
    read.check_refused("Pass separator", content)
    assert read(content, separator=" ").edges == (("x", "a,b"),)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("0 1 2\n1 2\n2 0\n3 0\n", ((0, 1), (0, 2), (1, 2), (2, 0), (3, 0))),
        ("1: 2, 0\n2: 1\n0:\n", ((1, 2), (1, 0), (2, 1))),
    ],
)
def test_short_lists_are_no_table_and_not_multiline(read, content, edges):
    assert read(content, "g.adjlist", directed=True).edges == edges
