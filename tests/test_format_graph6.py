"""graph6, sparse6 and digraph6."""

import random

import networkx as nx
import pytest
from cyclesieve._io.formats import graph6
from files import pairs


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("write", [nx.to_graph6_bytes, nx.to_sparse6_bytes])
def test_what_networkx_writes(read, write, header):
    originals = [nx.gnp_random_graph(n, 0.4, seed=n) for n in (5, 0, 1, 2, 4, 8, 16, 62, 63, 64, 100)]
    content = b"".join(write(graph, header=header) for graph in originals)
    graphs = read.all(content, "graphs")
    assert [(len(g), pairs(g.edges)) for g in graphs] == [(len(g), pairs(g.edges)) for g in originals]
    assert not read.notes


def test_sparse6_keeps_loops_and_parallel_edges(read):
    rng, originals = random.Random(1), []
    for _ in range(300):
        graph = nx.empty_graph(rng.choice([2, 3, 4, 7, 8, 16, 17, 32]), nx.MultiGraph)
        graph.add_edges_from(rng.choices(range(len(graph)), k=2) for _ in range(rng.randrange(6)))
        originals.append(graph)
    content = b"".join(map(nx.to_sparse6_bytes, originals))
    graphs = read.all(content, "graphs", parallel="distinct")
    assert [pairs(graph.edges) for graph in graphs] == [pairs(graph.edges) for graph in originals]


def test_the_examples_of_the_specification(read):
    assert read("DQc\n").edges == ((0, 2), (0, 4), (1, 3), (3, 4))
    assert read(":Fa@x^\n").edges == ((0, 1), (0, 2), (1, 2), (5, 6))
    for header in ("", ">>digraph6<<"):
        graph = read(header + "&DI?AO?\n")
        assert (graph.directed, graph.edges) == (True, ((0, 2), (0, 4), (3, 1), (3, 4)))


def test_the_longest_form_of_the_order(read):
    assert len(read(":~~???~??\n", "empty.s6")) == 63 * 64 * 64


@pytest.mark.parametrize("word", ["hello", "At", ":foo", ":D", "&amp", ";x"])
def test_a_word_is_no_graph(read, word):
    assert not read.ask(graph6.fits, word + "\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (":Fa@x^\n;o\n", "line 2: incremental sparse6"),
        (":~~~~~~~~\n", "number of vertices"),
        (":Fa@x^~~~\n", "invalid sparse6"),
        ("&DI?A\n", "invalid digraph6"),
        ("DQ\n", "invalid graph6"),
    ],
)
def test_bad_files(read, content, message):
    read.check_refused(message, content, "graph.g6")
