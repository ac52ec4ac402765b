"""A table is read as what it is, or refused. Most hold the ring of three arcs."""

import csv
import io
import random

import cyclesieve as cs
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from cyclesieve._io import source
from files import written

RING = (("a", "b"), ("b", "c"), ("c", "a"))
NUMBERED = ((11, 12), (12, 13), (13, 11))


def rows(template, edges=RING, header=""):
    return header + "".join(template.format(u=u, v=v, i=i, n=i + 1) + "\n" for i, (u, v) in enumerate(edges))


def random_edges(size=300, order=40, first=0):
    rng = random.Random(size)
    return tuple(dict.fromkeys(tuple(rng.sample(range(first, first + order), 2)) for _ in range(size)))


@pytest.mark.parametrize(
    "content",
    [
        rows('{u},{v},"x;y"', header="source,target,tags\n"),
        rows("{u},{v},x;y", header="source,target,tags\n"),
        rows("{u},{v},x|y|z"),
        rows('{u},{v},"x\ty"'),
        rows("{u};{v};1,5"),
        rows("{u} {v} 0,5"),
        rows('{u} {v} "x,y"'),
        rows("{u}::{v}::5"),
        rows("{u} {v} {{'weight': 4, 'color': 'red'}}"),
        rows("{u},{v},{{'weight': 4, 'color': 'red'}}"),
        rows("{u} {v} # seen twice, at least"),
        "a\tb\nb c\nc\ta\n",
        rows("{u} -> {v}"),
        rows("{u}->{v}"),
        rows("  {u} -> {v};"),
        rows("{u} --> {v} 0.5"),
        rows("{v} <- {u}"),
        rows("{u} → {v}"),
        "a -> b\nc <- b\nc -> a\n",
        rows("e {u} {v}"),
        rows("{u},knows,{v}"),
        rows("{u}\tr{i}\t{v}", header="head\trelation\ttail\n"),
        rows('"{n}","{u}","{v}"', header='"","V1","V2"\n'),
        rows('"{u}","{v}"', header='"V1","V2"\n'),
        rows('"{n}" "{u}" "{v}"', header='"from" "to"\n'),
        rows('"{n}" "{u}" "{v}" 0.5', header='"V1" "V2" "V3"\n'),
        rows("{n}\t{u}\t{v}", header="from\tto\n"),
        rows("{u},{v},7", header="from,to\n"),
        rows("{i},{u},{v}", header=",0,1\n"),
        rows("{u},{v}", header="0,1\n"),
        rows("{i},{i},{u},{v}", header=",Unnamed: 0,who,whom\n"),
        rows("{i},{u},{v}"),
        rows("2024-01-0{n},{u},{v},9.50", header="Booked,Debit party,Credit party,Sum\n"),
        rows("0{n}/01/2024 10:00,{u},{v},9.50"),
        rows("{n},PAYMENT,9.5,{u},0.0,{v}", header="step,type,amount,nameOrig,oldbalanceOrg,nameDest\n"),
        rows("{v},{u}", header="RECEIVERID,SENDERID\n"),
        rows("{u},{v},5,{n},{n}", header="account,counterparty,amount,start,end\n"),
        rows("{u},{v},2020-01-0{n},2021-01-0{n}", header="who,whom,from,to\n"),
        rows("t{n},10,{u},2{i},{v}", header="Timestamp,From Bank,Account,To Bank,Account\n"),
        rows("8{i},{u},9{i},{v}", header="src_port,src_ip,dst_port,dst_ip\n"),
        rows("9{i},y2h,{u},{v}", header="pmid,method,gene1,gene2\n"),
        rows("{u},{v},{i},{n}", header="who,whom,score1,score2\n"),
        rows("{u} {v}", header="protein1 protein2\n"),
        rows("{u} {v}", header="Payments from one account to another\n\nfrom to\n"),
        "from,to\na,b\nfrom,to\nb,c\n\ufefffrom,to\nc,a\n",
        "from,to,remark\na,b\nb,c,late\nc,a\n",
        "from,to,fee,remark\na,b,1,\nb,c,2,late, again\nc,a,3,\n",
        rows(",,{u},{v},"),
        rows("web,{u},{v}", header="source,from,to\n"),
        rows("{u},{v},5.5,{i}", header="sender,receiver,amount,target\n"),
        rows("{u},{v},db", header="TF,Target,Source\n"),
        rows("{n}30,{n}55,{u},{v}", header="departure,arrival,origin,dest\n"),
        rows("{n}:30,{n}:55,{u},{v}", header="departure,arrival,origin_airport,destination_airport\n"),
        rows("{u},{v},199{i},199{n}", header="owner,company,valid_from,valid_to\n"),
        rows("{u},{v},5{i},5{n}", header="client,server,src_pkts,dst_pkts\n"),
        rows("{u},{v},1.5,2.5", header="account,counterparty,oldbalanceOrig,oldbalanceDest\n"),
        rows("{u},{v},9{i}", header="country,neighbour,km\n"),
        rows("{u},r,{v}", header=":START_ID(Person),role,:END_ID(Person)\n"),
        rows("{u},r,{v}", header="head_id,rel,tail_id\n"),
        rows("{v};{u}", header="Nach;Von\n"),
        rows("{u} {v} {i} {n}", header="# format: source target weight\n"),
        rows("{u} {v} {i}", header="# source -> target\n"),
        rows("{u} {v} {i} {n}", header="# from A to B\n"),
        rows("| {u} | {v} |", header="| from | to |\n|---|:---:|\n"),
        rows(r'{u},{v},"say \"hi\", then"', header="from,to,memo\n"),
        pytest.param("# a comment\n" * 4000 + rows("{u},{v}"), id="long preamble"),
        rows("{i},{n},{u},{v}", header="start,end,source,target\n"),
        rows("{i},{n},{u},{v}", header="from,to,payer,payee\n"),
        rows("x{i},x{n},{u},{v}", header="src,dst,source,target\n"),
        rows("{u},{v},199{i},199{n}", header="employee,manager,from,to\n"),
        rows("{u},{v},+", header="regulator,gene,effect\n"),
        rows("{i},{u},{v},4", header=",0,1,2\n"),
        "// made by hand\n" + rows("{u} {v}"),
    ],
)
def test_the_ends_are_found(read, content):
    assert read(content, directed=True).edges == RING


@pytest.mark.parametrize(
    "content",
    [
        rows("900{n},{u},{v},WIRE,5.00", NUMBERED, "tran_id,orig_acct,bene_acct,tx_type,base_amt\n"),
        rows("{n}0,{u},{v},1,{n},{n}", NUMBERED, "TXN_ID,ACCOUNT_ID,OTHER_NUM,tx_count,start,end\n"),
        rows("{i},{u},{v}", NUMBERED, ",0,1\n"),
        rows("{i},{u},{v}", NUMBERED),
        rows("170000000{i} {u} {v}", NUMBERED),
        rows("{u},{v}.0", NUMBERED, "source,target\n"),
        rows('"{n}" {u} {v}', NUMBERED, '"V1" "V2"\n'),
        rows("{u} {v}", NUMBERED, "13\n"),
        rows("{u} {v}", NUMBERED, "13\n3\n"),
        rows("{u},{v},200{i},200{n}", NUMBERED, "employee,manager,from,to\n"),
        rows("{u} - {v}", NUMBERED),
        "11 + 12\n12 - 13\n13 + 11\n",
        rows("{u} to {v}", NUMBERED),
        "11 12\n12 13 0.5\n13 11\n",
        "11 12\n12 13 4\n13 11\n",
    ],
)
def test_numbered_ends_are_found(read, content):
    assert read(content, directed=True).edges == NUMBERED


@pytest.mark.parametrize(
    ("template", "header"),
    [
        ("{n}0000 {u} {v}", ""),
        ("{i},{u},{v},3", ""),
        ("{u} {v} {i} {n}", ""),
        ("{u} {v} 1 0 0 0 0", ""),
        ("{u} {v}", "40 {size}\n"),
        ("{u} {v}", "40 40 {size}\n"),
        ("{u} {v} 2", "40 {size}\n"),
    ],
)
def test_longer_lists_of_numbers(read, template, header):
    edges = random_edges()
    assert read(rows(template, edges, header.format(size=len(edges))), directed=True).edges == edges


@pytest.mark.parametrize("header", ["", "user,item,rating\n", "a,b,c\n"])
@pytest.mark.parametrize(("users", "items"), [("u{}", "i{}"), ("10{}", "{}"), ("Lee, Al {}", "Part {}")])
def test_the_sides_of_a_bipartite_list_need_share_nothing(read, header, users, items):
    rng, text = random.Random(1), io.StringIO()
    edges = [(users.format(u), items.format(v)) for u in range(1, 9) for v in rng.sample(range(1, 6), 3)]
    csv.writer(text).writerows([*edge, rng.randint(1, 5)] for edge in edges)
    assert [tuple(map(str, edge)) for edge in read(header + text.getvalue(), directed=True).edges] == edges


@pytest.mark.parametrize(
    "edges",
    [
        [("node1", "node2"), ("node2", "node3"), ("node3", "node1")],
        [("node13", "node23"), ("node5", "node6")],
        [("hot", "cold"), ("up", "down"), ("head", "tail"), ("cold", "ice")],
        [("0704.0001", "0705.0002"), ("0801.1234", "0704.0001")],
        [("100", "1e2"), ("1e2", "7"), ("7", "100")],
        [("v1", "v2"), ("v3", "v4")],
        [("source", "a"), ("a", "target"), ("source", "target")],
        [("start", "end"), ("end", "a"), ("a", "start")],
        [("1.1", "1.10"), ("1.10", "2.5"), ("2.5", "1.1")],
        [("NA", "ZA"), ("ZA", "BW"), ("BW", "NA")],
        [("std::map", "std::pair"), ("std::pair", "main")],
        [("Lee, Al", "Ng, Bo"), ("Ng, Bo", "Lee, Al")],
        [("New York", "Rome (Italy)"), ("Rome (Italy)", '5" disk')],
        [("a" * 300, "a" * 301), ("a" * 301, "a" * 299 + "b")],
    ],
)
@pytest.mark.parametrize("separator", ",;\t| ")
def test_odd_names_are_kept(read, edges, separator):
    if separator == " " and '"' in edges[1][1]:
        edges = edges[:1]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(edges)
    assert list(read(text.getvalue(), directed=True).edges) == edges


def test_two_rows_are_no_metis_graph_of_one_vertex(read):
    assert read("1 2 1 5\n1 3 1 1\n").edges == ((1, 2), (1, 3))


def test_arrows_may_join_names_with_spaces(read):
    graph = read('New York -> Rome\nRome -> "A -> B"\n')
    assert (graph.edges, read.notes) == ((("New York", "Rome"), ("Rome", "A -> B")), "")


@pytest.mark.parametrize("data", [False, True, ["weight"]])
def test_what_networkx_writes(read, data):
    graph = nx.grid_2d_graph(3, 3)
    nx.set_edge_attributes(graph, {edge: np.float64(i + 0.5) for i, edge in enumerate(graph.edges)}, "weight")
    found = read(written(nx.write_edgelist, graph, data=data), directed=False, weight=bool(data))
    expected = [(str(u), str(v), w if data else None) for u, v, w in graph.edges(data="weight")]
    assert nx.utils.edges_equal(found.to_networkx().edges(data="weight"), expected)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n", {}, "Git LFS"),
        ("404: Not Found", {}, "error message"),
        ("DL N = 3\nData:\n0 1 1\n1 0 1\n1 1 0\n", {}, "UCINET"),
        ("1 One\n2 Two\n#\n1 2\n", {}, "Trivial Graph Format"),
        ("# a\nb 1\nc 2\n# b\nc 1\n# c\nd 3\n", {}, "LGL"),
        ("nodedef>name VARCHAR,label VARCHAR\na,b\n", {}, "GDF"),
        ("OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", {}, "mesh"),
        ('<?xml version="1.0"?>\n<gxl><graph id="a b"/></gxl>\n', {}, "neither GraphML nor GEXF"),
        (b"\x80\x04\x95\x00", {}, "pickle"),
        (
            "It was late.\nThe last train had gone home.\nNobody came.\n",
            {},
            "Put names with a space in quotes",
        ),
        ("Boston New York\nChicago Boston\nAustin Chicago\n", {}, "line 1: the row has 3 cells"),
        ("from,to\nAl,Bo\nLee, Al,Bo\n", {}, "line 3: the row has 3 cells"),
        ("1 2 3 4\n2 3\n3 1 4\n4 2\n", {}, "format='adjlist'"),
        ("0 1 2 3\n1 0 2 3\n2 0 1 3\n3 0 1 2\n4 5 6 7\n5 4 6 7\n6 4 5 7\n7 4 5 6\n", {}, "format='adjlist'"),
        ("(1, 2)\n(2, 3)\n(3, 1)\n", {}, "two vertices|inside brackets"),
        ("a -> b -> c\nc -> a\n", {}, "one arrow|format='adjlist'"),
        ("a -> b, c\nb -> c\nc -> a\n", {}, "more than two names"),
        ("a->b\nb->c\nc<->a\n", {}, "line 3: the line has more than two names"),
        ("Al Ng -> Bo Li 3\nBo Li -> Cy 4\n", {}, "more than two names"),
        ("a -> b (1)\na -> c (2)\n", {}, "more than two names"),
        ("- a -> b\n- b -> a\n", {}, "more than two names"),
        ("Al Ng -> Bo Li\nBo Li -> Cy, Al Ng\n", {}, "line 2: the line has more than two names"),
        ("Al Ng -> Bo Li,5\nBo Li -> Cy,4\n", {}, "more than two names"),
        ("from,to\nNA,NA\n", {}, "line 2: .* NA stands for none"),
        ("a->b 5\nb->a 3\n", {}, "more than two names"),
        ("a -> b: 5\nb -> a: 3\n", {}, "more than two names"),
        ("1 2 2 3 3 4 4 5 5 6 6 1\n", {}, "one line"),
        ("a x b c\nb x c d\nc x d a\nd x a b\n", {}, "no two columns"),
        ("0 1 2 3 4\n1 2 3 4 0\n", {}, "a row of tails"),
        ("from,to,amount\na,b,7\nb,c,1,200.50\n", {"weight": True}, "line 3: .* cut at a comma"),
        ("from;to;amount\na;b;1,200\nb;c;950.50\n", {"weight": True}, "line 2: the weight '1,200'"),
        ("from\tto\tamount\na\tb\t1.200\nb\tc\t0,5\n", {"weight": True}, "line 2: the weight '1.200'"),
        ("x,y\n0.5,1.25\n1.5,2.75\n2.25,0.1\n", {}, "'x' has decimals"),
        ("day,price\n2024-01-01,5\n2024-01-02,6\n", {}, "'day' has dates"),
        ("Id,Label\n1,Al\n2,Bo\n3,Cy\n", {}, "table of vertices"),
        ("id,group\n1,1\n2,1\n3,2\n", {}, "table of vertices"),
        (rows("p{i},Name {i},north", random_edges(9)), {}, "table of vertices"),
        ("from,to\n1,2\n2,NA\n", {}, "line 3: an edge needs two vertices, and NA stands for none"),
        ('"from","to"\n"a","b"\n"b",NA\n', {}, "line 3: .* NA stands for none"),
        ('a,b,"x\nb,c,y\nc,a,"z\nc,d,w\n', {}, "line 1: a quotation mark"),
        ("from,to\na,b\n", {"columns": ("from", "From")}, "twice"),
        ("1 2\n", {"columns": (1, 1)}, "twice"),
        ("1 2\n", {"columns": (0, 2)}, "no column 2"),
        ("1 2\n", {"separator": '"'}, "separator must be"),
        ("1 2\n", {"weight": True}, "only the ends"),
        ("1 2 {'w': 1}\n", {"weight": True}, "no edge has the attribute 'weight'"),
        ("p edge 2 1\ne 1 2\n", {"separator": ","}, "separator is not for the format 'dimacs'"),
        ("p edge 2 1\ne 1 2\n", {"edge_data": ["time"]}, "edge_data is not for"),
        ("from,to,t\na,b,1\n", {"edge_data": "t", "parallel": "merge"}, "apart"),
    ],
)
def test_what_is_no_list_of_edges_is_refused(read, content, options, message):
    read.check_refused(message, content, **options)


@pytest.mark.parametrize("options", [{"format": "edgelist"}, {"columns": (0, 1)}])
@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("1 2 3 4\n2 3\n3 1 4\n", ((1, 2), (2, 3), (3, 1))),
        ("0.5,1.5\n2.5,3.5\n", (("0.5", "1.5"), ("2.5", "3.5"))),
        ("1 0 1 1\n0 1 1 0\n", ((1, 0), (0, 1))),
        ("4 6\n2 3 4\n1 3 4\n1 2 4\n3 2 1\n", ((4, 6), (2, 3), (1, 3), (1, 2), (3, 2))),
    ],
)
def test_the_caller_overrides_any_doubt(read, content, edges, options):
    assert read(content, directed=True, **options).edges == edges


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (rows("{u} {v} 5"), "columns 0 and 1"),
        (rows("{i},{u},{v}", header="id,p,q\n"), "columns 'p' and 'q', which start with 'a' and 'b'"),
        (rows("{u},1,{v},2", header="from_id,from_ref,to_id,to_ref\n"), "columns 'from_id' and 'to_id'"),
        (rows("{u},{v}.0", NUMBERED), "12.0 was read as 12"),
        ("4 4\n1 2\n2 3\n3 4\n4 1\n", "first line was read as the graph's size"),
        ("4 3\n3 2\n2 1\n1 4\n", "first line was read as an edge"),
        ("from,to\n1,2.0\n2,1.0\nATM,1.0\n", "2.0 was read as 2"),
        ("1,2 # first\n2,1\n", "two vertices"),
        ("0,1\n1,2\n2,3\n3,1\n", "If it is a header"),
        ("bill,from,to\n# 1,a,b\n2,b,a\n", "line 2 was passed over as a comment"),
        ('from,to,memo\na,b,"big\nb,c,x\nc,a,3"\n', "a quote in line 2 encloses"),
        ("user,movie\n1,1\n1,2\n2,1\n", "'% bip'"),
        ("5 4\n1 2\n1 3\n2 4\n2 3\n3 4\n", "first line was read as an edge"),
        ("NA,ZA\nZA,NA\n", "'NA' was read as a vertex"),
    ],
)
def test_a_choice_is_said(read, content, note):
    read(content, directed=True)
    assert note in read.notes


@pytest.mark.parametrize("header", ["amount,target,source", "amount,to_id,from_id", "fee,Receiver,Sender"])
def test_names_that_settle_it_need_no_note(read, header):
    assert read(rows("5,{v},{u}", header=header + "\n"), directed=True).edges == RING
    assert read.notes == ""


@pytest.mark.parametrize(
    ("name", "separator"), [("#c", " "), ("%c", " "), ("% c", ","), ("#", "\t"), ("// c", ";")]
)
def test_a_comment_that_starts_with_a_vertex_is_noted(read, name, separator):
    start = f"a{separator}b\nb{separator}{name}\n"
    read(f"{start}{name}{separator}a\n", directed=True)
    assert "line 3 was passed over as a comment" in read.notes
    graph = read(f'{start}"{name}"{separator}a\n', directed=True)
    assert (graph.edges, read.notes) == ((("a", "b"), ("b", name), (name, "a")), "")


def test_other_comments_beside_hashtags_need_no_note(read):
    assert len(read("# on #c\na,b\nb,#c\n#c,a\n", directed=True).edges) == 3
    assert read.notes == ""


def test_two_columns_of_one_name_are_the_two_ends(read):
    content = rows("1,{u},2,{v}", header="Bank,Account,Bank,Account\n")
    assert read(content, columns=["Account"] * 2).edges == RING


@pytest.mark.parametrize(
    ("separator", "mark"), [(":", ":"), ("tab", "\t"), (" ", "  "), ("§", "§"), ("<>", " <> ")]
)
def test_a_separator_may_be_given(read, separator, mark):
    assert read(f"a,1{mark}b,2\n", separator=separator).edges == (("a,1", "b,2"),)


def test_gephis_type_gives_the_direction(read):
    assert not read(rows("{u},{v},Undirected", header="Source,Target,Type\n")).directed
    assert read("Source,Target,Type\na,b,Directed\nb,a,DIRECTED\n").directed
    assert read.notes == ""
    mixed = read("Source,Target,Type,Weight\na,b,Directed,2\nb,c,Undirected,3\n", weight=True)
    assert sorted(mixed.to_networkx().edges(data="weight")) == [("a", "b", 2), ("b", "c", 3), ("c", "b", 3)]


@pytest.mark.parametrize(
    ("content", "weight", "product"),
    [
        ("from,to,sign\na,b,+\nb,a,-\n", True, -1),
        ("a b -\nb a -\n", True, 1),
        ("a -> b 2\nb -> a 3\n", True, 6),
        ("a b {'weight': 2}\nb a {}\n", True, 2),
        ("a b {'cost': 2, 'weight': 5}\nb a {'cost': 3}\n", "cost", 6),
        ("a b 1 2\nb a 1 3\n", "3", 6),
        ("0,a,b,2\n1,b,c,9\n2,b,a,3\n", True, 6),
        ("id,from,to,kind,base_amt\n1,a,b,x,2\n2,b,a,x,3\n", True, 6),
        (f"a b {2**70 + 1}\nb a 3\n", True, 3 * (2**70 + 1)),
        ("from,to,paid,block\na,b,2,70\nb,a,3,75\n", True, 6),
        ("a;b;1,250\nb;a;2\n", True, 2.5),
        ("a b 1.250\nb a -2e0\n", True, -2.5),
    ],
)
def test_weights(read, content, weight, product):
    assert cs.count_cycles(read(content, weight=weight, directed=True))[2] == product


def test_further_columns_are_kept_with_their_kinds(read):
    graph = read(
        "from,to,when,fee,code,n\na,b,2024-03-01 10:00+01:00,0.5,007,1\n"
        "a,b,2024-03-02,NA,NA,2\nb,a,2024/3/3,2,x,3\n",
        edge_data=["when", "fee", "code", "n"],
    )
    assert graph.edges == (("a", "b"), ("a", "b"), ("b", "a"))
    data = graph.edge_data
    assert (data["when"] == np.array(["2024-03-01T09", "2024-03-02", "2024-03-03"], "datetime64[h]")).all()
    assert data["fee"].tolist() == [0.5, None, 2]
    assert data["code"].tolist() == ["007", "NA", "x"]
    assert data["n"].tolist() == [1, 2, 3]
    assert data["n"].dtype == np.int64


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("block", [1, 7, 64])
def test_the_blocks_in_which_a_file_is_read_do_not_matter(read, monkeypatch, encoding, block):
    edges = [(f"é{u}", f'"é"\n{v}') for u, v in random_edges(30)]
    text = io.StringIO()
    csv.writer(text).writerows([("from", "to"), *edges])
    monkeypatch.setattr(source, "_BLOCK", block)
    assert list(read(text.getvalue().encode(encoding), directed=True).edges) == edges


def test_a_fault_far_down_is_found(read):
    content = rows("n{u},n{v}", random_edges(20_000, 5000))
    read.check_refused(f"line {content.count(chr(10)) + 1}: the row has 3 cells", content + "Lee, Al,n1\n")


@pytest.mark.parametrize("seed", range(4))
def test_what_pandas_writes(read, seed):
    rng = random.Random(seed)
    for _ in range(25):
        edges = random_edges(rng.choice([12, 40, 200]), rng.choice([9, 25]), rng.choice([0, 1, 500]))
        if rng.random() < 0.5:
            edges = tuple((f"No. {u}, Ltd", f"No. {v}, Ltd") for u, v in edges)
        names = rng.choice([[0, 1], ["p", "q"], ["source", "target"], ["gene_a", "gene_b"]])
        frame = pd.DataFrame(edges, columns=names)
        if rng.random() < 0.5 and frame.columns[0]:
            frame.insert(rng.choice([0, 2]), "when", pd.date_range("2024-01-01", periods=len(frame)))
            frame.insert(rng.choice([0, 3]), "paid", [round(rng.uniform(1, 99), 2) for _ in edges])
        text = frame.to_csv(
            sep=rng.choice(",;\t"), index=not frame.columns[0] or rng.random() < 0.5, quoting=rng.randrange(3)
        )
        assert read(text, directed=True).edges == edges, text
