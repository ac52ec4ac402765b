"""Files in every format, as people really save them."""

import bz2
import gzip
import io
import lzma
import os
import random
import select
import sys
import zipfile
from types import SimpleNamespace

import cyclesieve as cs
import pytest
import samples
from cyclesieve._base.polling import deadline_after, heeding
from cyclesieve._io import source
from files import SAVED_LINES, damaged


def zipped(*contents):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"file{number}", content)
    return packed.getvalue()


FROM_EXCEL = "In May;;\n;;\nAmount;To;From\n1,5;De la Tour;Zoë\n;;\n1.200,00;Zoë;De la Tour\n"
PACKED = [lambda text, pack=pack: pack(text.encode()) for pack in (bz2.compress, lzma.compress, zipped)]


@pytest.mark.parametrize("name", samples.ALL)
def test_every_format_is_recognised_by_content_however_it_is_saved(read, name):
    for save in SAVED_LINES + PACKED:
        graph = read(save(samples.ALL[name]))
        assert (graph.directed, cs.count_cycles(graph, 4).tolist(), read.notes) == (False, samples.CYCLES, "")


@pytest.mark.parametrize("name", samples.WEIGHTED)
def test_weights_are_read_when_asked_for(read, name):
    assert cs.count_cycles(read(samples.WEIGHTED[name], weight=True), 4).tolist() == samples.WEIGHTED_CYCLES


def test_a_parity_check_matrix_is_its_tanner_graph(read):
    graph = read(samples.ALIST)
    assert graph.nodes == ("v1", "v2", "v3", "c1", "c2")
    assert cs.count_cycles(graph).tolist() == [0, 0, 0, 0, 1, 0]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("source,target,weight\nZoë,De la Tour,1.5\nDe la Tour,Zoë,1200\n", {}),
        (FROM_EXCEL.encode("cp1252"), {}),
        ('sep=|\nid|from_id|to_id|note|value\n1|Zoë|De la Tour|"a\nb|c"|1.5\n2|De la Tour|Zoë||1.2e3', {}),
        ('# a comment\nZoë "De la Tour" 1.5\n"De la Tour"   Zoë +1200\n', {}),
        ('"a","b","c"\n"Zoë", "De la Tour", "1.5"\n"De la Tour","Zoë","1,200.00"\n', {}),
        (
            "n\tp\tq\tfee\n0\tDe la Tour\tZoë\t1,5\n0\tZoë\tDe la Tour\t1200\n",
            {"columns": ("q", "p"), "weight": "fee"},
        ),
        ("1.5,Zoë,De la Tour\n1200,De la Tour,Zoë\n", {"columns": (1, 2)}),
    ],
)
def test_spreadsheets(read, content, options):
    graph = read(content, **{"directed": True, "weight": True, **options})
    assert graph.edges == (("Zoë", "De la Tour"), ("De la Tour", "Zoë"))
    assert cs.count_cycles(graph).tolist() == [0, 0, 1800]


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        ("007,7\n7,8\n", ("007", "7", "8")),
        ("9 7\n7 -8\n", (9, 7, -8)),
        ("a,#b\n#b,c\n", ("a", "#b", "c")),
        (f"1 {2**70}\n", (1, 2**70)),
    ],
)
def test_names_stay_as_they_are_written(read, content, nodes):
    assert read(content, directed=True).nodes == nodes


@pytest.mark.parametrize(
    ("content", "options", "note"),
    [
        ("1 2\n2 3\n", {}, "read as an arc. Otherwise pass directed=False"),
        ("1 2\n2 1\n", {}, "both ways"),
        ("% sym\n1 2\n2 1\n", {}, "1 repeated edges were merged. To keep them, pass parallel='distinct'"),
        ("p edge 3 4\ne 1 2\n", {}, "declares 4 edges but the body has 1"),
        ("who,whom\na,b\n", {"directed": True}, "pass header=True"),
        ("who,whom\n1,2\n", {"directed": True}, "pass header=False"),
        ("é,b\n".encode("cp1252"), {"directed": True}, "read as cp1252"),
        ("0,1,1\n1,0,1\n1,1,0\n", {}, "format='edgelist'"),
        ("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n", {}, "two arcs"),
    ],
)
def test_what_is_assumed_is_said(read, content, options, note):
    read(content, **options)
    assert note in read.notes


def test_options_settle_what_is_open(read):
    assert read("1 2\n2 1\n2 3\n", directed=False).edges == ((1, 2), (2, 3))
    assert read("% sym\n1 2\n2 1\n", parallel="distinct").edges == ((1, 2), (2, 1))
    assert read("who,whom\na,b\n", header=True, directed=True).nodes == ("a", "b")
    assert read("ł,b\n".encode("cp1250"), encoding="cp1250", directed=True).nodes == ("ł", "b")
    assert len(read("0,1,1\n1,0,1\n1,1,0\n", format="edgelist", directed=True)) == 2
    assert read("% bip\n1 1\n").nodes == ("L1", "R1")
    assert read.notes == ""


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        ("# only this\n", {}, "no edges"),
        ("from,to\n", {}, "no edges"),
        (bytes(range(256)), {}, "binary"),
        (gzip.compress(b"1 2\n" * 1000, mtime=0)[:-12], {}, "truncated"),
        (zipped("1 2", "2 3"), {}, "holds 2 files"),
        ("<!DOCTYPE html><html>Not found</html>", {}, "web page"),
        ("1 2\n2 3\n\n4\n", {}, "line 4: an edge needs two vertices: '4'"),
        ('a,b\nc,"d\n', {}, "line 2: a quotation mark"),
        ("from,to,weight\na,b,1\nb,c,nan\n", {"weight": True}, "line 3: the weight 'nan'"),
        ('from,to,weight\na,b,"1,234"\n', {"weight": True}, "line 2: the weight '1,234'"),
        ("from,to,fee,tip\na,b,1,2\n", {"weight": True}, "Name it"),
        ("from,to\na,b\n", {"weight": "fee"}, "no column 'fee'"),
        ("p edge 2 1\ne 1 3\n", {}, "line 2: a vertex must be a whole number from 1 to 2"),
        ("p edge 99999999999 1\n", {}, "line 1: the number of vertices"),
        ("*Vertices 99999999999\n", {}, "line 1: the number of vertices"),
        (samples.ALL["mtx"][:-6], {}, "truncated"),
        (samples.ALL["hcp"][:-7], {}, "truncated"),
        (samples.ALL["gml"][:-9], {}, "invalid GML"),
        (samples.ALL["graphml"][:-9], {}, "invalid GraphML"),
        (samples.ALIST[:-6], {}, "truncated"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', {}, "entities"),
        ("Bw\nBw\n", {}, "read_graphs"),
        (samples.ALL["hcp"], {"weight": True}, "has none"),
        ("1 2\n", {"format": "docx"}, "format must be"),
    ],
)
def test_bad_files(read, content, options, message):
    read.check_refused(message, content, **options)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, zipped])
def test_the_size_limit_holds_after_unpacking(read, monkeypatch, pack):
    monkeypatch.setattr(source, "MOST_BYTES", 1000)
    read.check_refused("limit", pack(b"1 2\n" * 300))


def test_what_is_unpacked_may_go_through_a_temporary_file(read, monkeypatch):
    monkeypatch.setattr(source, "_BLOCK", 64)
    monkeypatch.setattr(source, "_MOST_IN_MEMORY", 100)
    edges = tuple((i, i + 1) for i in range(99))
    assert read(gzip.compress("".join(f"{u} {v}\n" for u, v in edges).encode())).edges == edges


def test_a_commented_header_may_have_spaces_in_its_names(read):
    graph = read("# To Node Id\tSign\tFrom Node Id\n2\t-1\t1\n3\t1\t2\n", weight=True)
    assert graph.edges == ((1, 2), (2, 3))
    assert cs.count_paths(graph).tolist() == [0, 0, -1, 0]


@pytest.mark.parametrize("other", ["ZOÉ", "Zoe\u0301", "Zoé."])
def test_names_that_look_alike_stay_apart_and_are_pointed_out(read, other):
    assert len(read(f"from,to\nZoé,Al\nAl,{other}\n")) == 3
    assert "two vertices" in read.notes


def test_a_tables_labels_match_in_any_case(read):
    assert read(",A,B,C\na,0,1,0\nb,0,0,1\nc,0,0,0\n").edges == (("a", "b"), ("b", "c"))


TABLES = [
    'from;to;w\n"a";b;1,5\nb;c;2\n',
    '"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,NA\n"3",1,1,0\n',
    "id,day,who,whom,fee\n1,2024-01-01,a,b,1.5\n2,2024-01-02,b,c,2\n3,2024-01-03,c,a,3\n",
    "Source,Target,Type\na,b,Directed\nb,c,Undirected\n",
    "3 4\n1 2\n2 3\n3 1\n1 3\n",
    "a -> b 1\nb <- c 2\nc -- a 3\n",
    "New York->Rome\nRome->Oslo\n",
    "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {}\n",
    "1 1 0 1 1\n1 0 1 1 0\n0 1 1 1 0\n",
]


@pytest.mark.parametrize("seed", range(4))
def test_damaged_files_give_a_graph_or_a_value_error(read, seed):
    rng, texts = random.Random(seed), [*samples.ALL.values(), samples.ALIST, *TABLES]
    unusual = [{"format": "biadjacency"}, {"format": "adjacency"}, {"header": True}, {"edge_data": [2]}]
    options = [{}] * 6 + unusual
    read.check_read_or_refused(
        (damaged(rng.choice(texts), rng), {"weight": rng.random() < 0.4, **rng.choice(options)})
        for _ in range(400)
    )


OPPOSITE_ARCS = {
    "mtx": "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1.5\n2 1 2.5\n",
    "edgelist": "from,to,weight\n1,2,1.5\n2,1,2.5\n",
    "adjacency": ",a,b\na,0,1.5\nb,2.5,0\n",
    "json": "[[0, 1.5], [2.5, 0]]",
}


@pytest.mark.parametrize("content", OPPOSITE_ARCS.values(), ids=OPPOSITE_ARCS)
@pytest.mark.parametrize("weight", [None, True])
@pytest.mark.parametrize("directed", [False, True])
def test_weights_are_kept_as_data_alike_in_all_formats(read, content, weight, directed):
    graph = read(content, edge_data="weight", weight=weight, directed=directed)
    assert graph.edge_data["weight"].tolist() == [1.5, 2.5]
    assert cs.count_cycles(graph)[2] == (1.5 * 2.5 if weight else 1)


@pytest.mark.parametrize("content", OPPOSITE_ARCS.values(), ids=OPPOSITE_ARCS)
def test_a_name_that_the_file_lacks_is_refused_beside_edge_data(read, content):
    read.check_refused("'nonsense'", content, edge_data="weight", weight="nonsense")
    read.check_refused("edge_data|'nonsense'", content, edge_data="nonsense")


def test_unnamed_weights_may_be_called_weight_beside_edge_data(read):
    assert cs.count_cycles(read(OPPOSITE_ARCS["mtx"], edge_data="weight", weight="weight"))[2] == 1.5 * 2.5


WITH_A_WEIGHT = {
    "edgelist": "from,to,weight\na,b,0.5\nb,a,X\n",
    "networkx": "a b {'weight': 0.5}\nb a {'weight': 'X'}\n",
    "adjacency": ",a,b\na,0,0.5\nb,X,0\n",
    "mtx": "%%MatrixMarket matrix array real general\n2 2\n0\nX\n0.5\n0\n",
    "pajek": "*Vertices 2\n*Arcs\n1 2 X\n",
    "dimacs": "p sp 2 1\na 1 2 X\n",
    "metis": "3 2 1\n2 X\n1 X 3 1\n2 1\n",
    "dot": 'digraph { a -> b [weight="X"] }',
    "json": '{"directed": true, "edges": [{"source": "a", "target": "b", "weight": X}]}',
}


@pytest.mark.parametrize("content", WITH_A_WEIGHT.values(), ids=WITH_A_WEIGHT)
@pytest.mark.parametrize("options", [{"weight": True}, {"edge_data": "weight"}])
def test_a_number_that_a_float_does_not_hold_is_noted(read, content, options):
    for lost in ("1700000000.123456781", "1e-400", "9007199254740993.0", "9.007199254740993e15"):
        read(content.replace("X", lost), **options)
        assert read.notes.count(f"{lost} was rounded to {float(lost)!r}") == 1
    for held in (*(format(0.1, spec) for spec in (".18e", ".17g", ".60f")), "0.2" + "0" * 30, repr(2.0**-44)):
        read(content.replace("X", held), **options)
        assert "rounded" not in read.notes


def test_a_rounded_number_in_a_dictionary_is_noted(read):
    content = "a b {'é': 1, 'weight': 1e-400}\nb a {'t': 1700000000.123456781}\n"
    read(content, weight=True)
    assert "1e-400 was rounded to 0.0" in read.notes
    read(content, edge_data="t")
    assert "1700000000.123456781 was rounded" in read.notes


def test_a_split_dictionary_is_no_header(read):
    read.check_refused("column 't'", 'a b {"t": 1}\nb c {"t": 2}\nc a {"t": 3}\n', edge_data="t")


@pytest.mark.skipif(sys.platform == "win32", reason="its pipes always block")
def test_a_pipe_that_does_not_block_is_read_to_its_end(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    parts, wait = [b"a b\nb c\n", b"c a\n"], select.select

    def write_when_awaited(*arguments):
        os.write(writing, parts.pop(0)) if parts else os.close(writing)
        return wait(*arguments)

    with open(reading) as pipe:
        monkeypatch.setattr(select, "select", write_when_awaited)
        monkeypatch.setattr(sys, "stdin", pipe)
        assert cs.read_graph("-", directed=True).edges == (("a", "b"), ("b", "c"), ("c", "a"))


@pytest.mark.parametrize("timeout", [None, 1000])
def test_standard_input_may_be_any_stream(read, monkeypatch, timeout):
    with io.FileIO(read.write("a b\n")) as raw:
        for stream in (raw, io.BytesIO(b"a b\n")):
            monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=stream))
            with heeding(deadline_after(timeout) if timeout else None):
                assert cs.read_graph("-", directed=True).edges == (("a", "b"),)
    monkeypatch.setattr(sys, "stdin", None)
    with pytest.raises(ValueError, match="standard input is closed"):
        cs.read_graph("-")


def test_without_weights_only_an_edge_that_vanishes_is_noted(read):
    read(WITH_A_WEIGHT["mtx"].replace("X", "1700000000.123456781"))
    assert not read.notes
    read(WITH_A_WEIGHT["mtx"].replace("X", "1e-400"))
    assert "1e-400 was rounded to 0.0" in read.notes


def test_a_rounded_time_far_down_is_noted(read):
    read("from,to,time\n" + "a,b,0.5\n" * 20_000 + "b,a,1700000000.123456781\n", edge_data="time")
    assert "1700000000.123456781 was rounded" in read.notes
