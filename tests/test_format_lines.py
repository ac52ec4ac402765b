"""What holds for all formats that are read line by line."""

import random

import pytest
from cyclesieve._io.formats import adjlist, dimacs, graph6, hcp, metis, mtx, pajek, sif
from files import SAVED_LINES, damaged, pairs

MODULES = [mtx, pajek, dimacs, hcp, graph6, metis, sif, adjlist]
EDGES = [(1, 2), (1, 3), (2, 3), (3, 4)]
FILES = {
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1d0\n3 1 2\n3 2 3e1\n4 3 4\n",
    "bare.mtx": "4 4 4\n1 2\n1 3\n2 3\n3 4\n",
    "a.net": '*Network n\n*Vertices 4\n1 "1" 0 0 box [1-2]\n*Edges :1\n1 2 1\n*Edgeslist\n3 1 2 4\n',
    "a.paj": "*Vector v\n*Vertices 1\n5\n*Network n\n*Vertices 4\n"
    "*Matrix\n0 1 1 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
    "a.col": "c note\np edge 4 4\ne 1 2 1\ne 1 3 1\ne 2 3 1\ne 3 4 1\n",
    "a.gr": "p ocr 2 2 4 1\n1\n2\n3\n4\n1 2\n1 3\n2 3\n3 4\n",
    "a.stp": "33D32945 STP File\nSECTION Graph\nNodes 4\nEdges 4\nE 1 2 1\nE 1 3 1\nE 2 3 1\nE 3 4 1\nEND\n",
    "a.hcp": "DIMENSION : 4\nEDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n3 1 2 4 -1\n-1\nEOF\n",
    "a.graph": "% note\n4 4 11\n7 2 1 3 1\n7 1 1 3 1\n7 1 1 2 1 4 1\n7 3 1\n",
    "metis": "5 4\n2 3\n1 3\n1 2 4\n3\n\n",
    "pace": "4 4 0\n2 3\n3\n4\n\n",
    "a.sif": "1\tactivates\t2\t3\n2\tinhibits\t3\n3\tinhibits\t4\n",
    "a.adj": "1: 2, 3\n2: 3\n3: 4\n",
    "networkx": "#run.py\n# GMT Mon Jan  4 10:00:00 2021\n# \n1 2 3\n2 3\n3 4\n4\n",
    "a.g6": "DJC\n",
    "a.s6": ">>sparse6<<:DgXI~\n",
    "a.d6": "&D?WOO?\n",
}
DAMAGE = [*"\n \t,;:\"'-*#%[]{}(0127~", "", "", "\n\n", "1e999", "9" * 25, "9" * 5000, "\xb2", "\u2003", "-1"]


@pytest.mark.parametrize("name", FILES)
def test_the_graph_is_the_same_however_it_is_saved(read, name):
    cases = [str] if name.endswith("6") else [str, str.upper, str.lower]
    for save in SAVED_LINES:
        for case in cases:
            assert pairs(read(save(case(FILES[name])), name).edges) == EDGES


def edge_list(rng):
    names = rng.choice([range(4), range(1, 6), range(1, 40), ["p", "c", "a", "e", "GO:1", "GO:2"]])
    values = rng.choice([[], [[1]], [[0, 1]], [range(1, 5)], [[0.5, 2.5]], [[1, -1], range(9, 99)]])
    separator = rng.choice(" \t,")
    rows = [[*rng.sample(names, 2), *map(rng.choice, values)] for _ in range(rng.randint(8, 30))]
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("suffix", ["txt", "graph", "metis", "net", "gr", "mtx", "hcp", "g6"])
def test_a_list_of_edges_is_left_alone_under_any_name(read, suffix):
    rng = random.Random(suffix)
    for _ in range(60):
        content = edge_list(rng)
        # That is how a DIMACS file begins.
        if not any(line.startswith(("p ", "p\t")) for line in content.split("\n")):
            claims = read.ask(lambda request: [m for m in MODULES if m.fits(request)], content, f"a.{suffix}")
            assert not claims, content


@pytest.mark.parametrize("seed", range(2))
def test_damaged_files_give_a_graph_or_a_value_error(read, seed):
    rng, outcomes = random.Random(seed), set()

    def try_all(request):
        for module in MODULES:
            module.fits(request)
            try:
                found = module.read(request)
            except ValueError as error:
                outcomes.add("refused")
                # Only a message that was written for users ends like this.
                assert str(error).endswith((".", "?", "'", '"')), request.text  # noqa: PT017
                assert "int()" not in str(error), request.text  # noqa: PT017
            else:
                outcomes.add("read")
                for table in (listed.table for listed in found):
                    assert all(end < len(table.nodes) for end in [*table.tails, *table.heads])

    for name, text in rng.choices(list(FILES.items()), k=600):
        broken = damaged(text, rng, [mark.encode() for mark in DAMAGE]).decode(errors="ignore")
        read.ask(try_all, broken if broken.strip() else "x", name, weight=rng.random() < 0.3)
    assert outcomes == {"read", "refused"}
