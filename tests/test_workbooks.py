"""Tables in Excel and Parquet files."""

import datetime
import random

import cyclesieve as cs
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from files import written

DAY = datetime.datetime(2024, 3, 1)
ROWS = [("when", "to", "from", "amount"), (DAY, "b, c", 7, 1.5), (DAY.replace(hour=9), 7, "b, c", 4)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(openpyxl.Workbook.save, book)


def payments():
    when, heads, tails, amounts = zip(*ROWS[1:], strict=True)
    columns = [when, pa.array(map(str, heads)).dictionary_encode(), list(map(str, tails)), amounts, [[1], []]]
    return pa.table(columns, [*ROWS[0], "tags"])


@pytest.mark.parametrize(
    "make",
    [
        lambda: workbook(one=ROWS),
        lambda: workbook(one=[["Payments in March"], [], *([None, *row] for row in ROWS)]),
        lambda: workbook(nodes=[("id", "label"), (7, "x"), (8, "y")], payments=ROWS),
        lambda: written(pq.write_table, payments()),
    ],
)
def test_a_table_of_payments(read, make):
    graph = read(make(), directed=True, weight=True, edge_data=["when"])
    assert graph.edges == (("7", "b, c"), ("b, c", "7"))
    assert cs.count_cycles(graph).tolist() == [0, 0, 6]
    assert graph.edge_data["when"].tolist() == [row[0] for row in ROWS[1:]]


def test_a_matrix_in_a_sheet_may_leave_its_zeros_blank(read):
    content = workbook(one=[(None, "a", "b", "c"), ("a", None, 1), ("b", None, None, 1), ("c", 1)])
    assert read(content).edges == (("a", "b"), ("b", "c"), ("c", "a"))


def test_a_sheet_may_hold_a_code(read):
    assert len(read(workbook(one=[(1, 1, 0), (0, 1, 1)]), format="biadjacency")) == 5
    assert len(read(workbook(one=[(0, 1, -1), (2, 0, 1)]), lifting=3)) == 15


def test_each_sheet_of_edges_is_a_graph(tmp_path):
    path = tmp_path / "years.xlsx"
    path.write_bytes(workbook(first=ROWS, second=ROWS[:2]))
    assert [len(graph.edges) for graph in cs.read_graphs(path, directed=True)] == [2, 1]
    with pytest.raises(ValueError, match="holds 2 graphs"):
        cs.read_graph(path, directed=True)


def test_a_fault_names_its_sheet_and_row(read):
    read.check_refused("sheet 'one': line 5: an edge needs two vertices", workbook(one=[*ROWS, (), (DAY, 7)]))


def test_parquet_keeps_large_integers_and_drops_the_index(read):
    frame = pd.DataFrame({"p": [2**63 + 1, 2], "q": [2, 2**63 + 1]}, index=[5, 3], dtype=np.uint64)
    assert read(frame.to_parquet(), directed=True).edges == ((2**63 + 1, 2), (2, 2**63 + 1))


def test_parquet_keeps_the_labels_of_a_matrix(read):
    frame = pd.DataFrame([[0, 1, 0], [0, 0, 1], [1, 0, 0]], list("abc"), list("abc"))
    assert read(frame.to_parquet()).edges == (("a", "b"), ("b", "c"), ("c", "a"))


def test_a_sheet_has_no_comments(read):
    assert len(read(workbook(one=[("bill", "from", "to"), ("# 1", "a", "b"), ("% 2", "b", "c")])).edges) == 2


def test_a_missing_end_in_parquet_is_refused(read):
    read.check_refused("two vertices", written(pq.write_table, pa.table({"from": [1, 2], "to": [2, None]})))


@pytest.mark.parametrize("make", [lambda: workbook(one=ROWS), lambda: written(pq.write_table, payments())])
def test_damaged_files_give_a_graph_or_a_value_error(read, make):
    rng, content, refused = random.Random(0), make(), 0
    for _ in range(60):
        start = rng.randrange(len(content))
        try:
            graph = read(content[:start] + rng.randbytes(1) + content[start + rng.choice([1, 1, 500]) :])
        except ValueError:
            refused += 1
        else:
            assert len(graph.edges) <= 2
    assert refused > 10
