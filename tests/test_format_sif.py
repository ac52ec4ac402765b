"""Cytoscape's simple interaction format."""

import pytest
from cyclesieve._io.formats import sif
from files import weights


def test_a_line_has_any_number_of_targets(read):
    graph = read("a likes b c\nd\nc  owes  a\n", "a.sif")
    assert (graph.nodes, graph.edges) == (tuple("abcd"), (("a", "b"), ("a", "c"), ("c", "a")))
    assert "does not state its direction" in read.notes


def test_with_tabs_names_have_spaces(read):
    graph = read("heat shock protein\ncyclin D\tinteracts with\tp53\t\n")
    assert graph.nodes == ("heat shock protein", "cyclin D", "p53")


@pytest.mark.parametrize(
    ("plus", "minus"), [("1", "-1"), ("+", "-"), ("->", "-|"), ("Activates", "INHIBITS")]
)
def test_signs_are_weights(read, plus, minus):
    graph = read(f"1 {plus} 2\n2 {minus} 3\n3 {minus} 1\n", "a.sif", weight=True)
    assert (graph.edges, weights(graph)) == (((1, 2), (2, 3), (3, 1)), [1, -1, -1])


def test_the_types_can_be_kept(read):
    (listed,) = read.ask(sif.read, "a pp b c\nb pd c\n", edge_data=["interaction"])
    assert listed.table.data["interaction"].tolist() == ["pp", "pp", "pd"]
    with pytest.raises(ValueError, match="no column 'time'"):
        read.ask(sif.read, "a pp b\n", edge_data=["time"])


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tSOURCE\na\tin-complex-with\tb\tKEGG\n", "a.sif"),
        ("source interaction target\na pp b\n", "a.sif"),
        ("a b pp\nb c pd\n", "a.sif"),
        ("a -> b\nb -> c\n", "a.txt"),
        ("a pp b\npp pd a\n", "a.txt"),
        ("ann pp 3\nbob pd 4\n", "a.txt"),
    ],
)
def test_a_table_is_left_alone(read, content, name):
    assert not read.ask(sif.fits, content, name)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a activates b\nb binds c\n", {"weight": True}, "line 2: the type 'binds'"),
        ("a pp b\nb pp\n", {}, "line 2: expected a vertex"),
        ("a\tpp\tb\nb pp c\n", {}, "line 2: other lines have tabs"),
        ("a pp b 0.9\nb pp c 0.2\n", {}, r"columns=\(0, 2\)"),
    ],
)
def test_bad_files(read, content, options, message):
    read.check_refused(message, content, "a.sif", **options)


@pytest.mark.parametrize("name", ["a.tsv", "a.sif"])
@pytest.mark.parametrize("middle", ["mode", "effect_type", "action", "predicate", "Link", "regulates"])
@pytest.mark.parametrize("notes", [[""] * 4, ["\tnote", "\tcurated", "\tcurated", "\t"]])
def test_a_header_makes_it_a_table(read, middle, notes, name):
    rows = [f"source\t{middle}\ttarget", "A\tactivation\tB", "B\tinhibition\tC", "C\tinhibition\tD"]
    content = "".join(f"{row}{note}\n" for row, note in zip(rows, notes, strict=True))
    assert read(content, name).edges == (("A", "B"), ("B", "C"), ("C", "D"))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("kinase mode substrate\na activates b\nb inhibits c\n", {}),
        ("a activates b\nb inhibits c\n", {"weight": "2"}),
        ("a activates b\nb inhibits c\n", {"edge_data": ["2"]}),
        ("a activates b KEGG\nb inhibits c Reactome\n", {}),
        ("a\tactivates\tb\tcurated\nb\tinhibits\tc\t\n", {}),
    ],
)
def test_without_the_suffix_other_columns_rule_it_out(read, content, options):
    assert not read.ask(sif.fits, content, "a.txt", **options)


@pytest.mark.parametrize("content", ["SRC activates DST\nDST inhibits a\n", "a likes b\nb pp c\n"])
def test_with_the_suffix_an_odd_first_line_is_an_edge(read, content):
    assert len(read(content, "a.sif").edges) == 2


@pytest.mark.parametrize(
    ("there", "back", "directed", "note"),
    [
        ("activates", "inhibits", True, ""),
        ("pd", "controls-expression-of", True, ""),
        ("pd", "pp", True, "'pp' were read as arcs"),
        ("pp", "pp", False, "both ways"),
    ],
)
def test_types_state_the_direction(read, there, back, directed, note):
    graph = read(f"A\t{there}\tB\nB\t{back}\tA\n")
    assert (graph.directed, len(graph.edges)) == (directed, 1 + directed)
    assert note in read.notes if note else not read.notes


@pytest.mark.parametrize(("name", "format"), [("a.sif", None), ("a.txt", None), ("a.txt", "sif")])
def test_the_options_that_are_advised_are_taken(read, name, format):
    content = "a\tinhibits\tb\nb activates c\nc\tactivates\ta\n"
    read.check_refused("pass format='sif' and separator=' '", content, name, format=format)
    graph = read(content, name, format="sif", separator=" ", weight=True)
    assert (graph.edges, weights(graph)) == ((("a", "b"), ("b", "c"), ("c", "a")), [-1, 1, 1])


@pytest.mark.parametrize("mark", [",", "\t", " "])
def test_with_a_separator_alone_it_is_a_table(read, mark):
    content = '"a,x"|pp|b|0.5\nb|pp|c|0.25\nc|pp|"a,x"|2\n'.replace("|", mark)
    graph = read(content, "a.sif", separator=mark, weight=True, directed=True)
    assert (graph.edges, weights(graph)) == ((("a,x", "b"), ("b", "c"), ("c", "a,x")), [0.5, 0.25, 2])


def test_other_separators_are_refused(read):
    read.check_refused("only tabs or spaces", "a,pp,b\n", "a.sif", format="sif", separator=",")
