"""Holds a result against the brute force's, by the conventions of docs/counting.md."""

import sys
from collections import Counter
from decimal import Decimal

import numpy as np

from differential.reference import least_direction, least_rotation
from differential.weights import Hour, Precise, exact

ERROR_BOUND = Decimal("1e-10")
LARGEST_FLOAT, SMALLEST_FLOAT = Decimal(sys.float_info.max), Decimal(sys.float_info.min)


def _scales(query):
    return [Precise.of(value).scale for value in query.expected.values()]


def may_overflow(query):
    if query.number_type in (float, complex):
        return any(scale > LARGEST_FLOAT for scale in _scales(query))
    return bool(query.arguments.get("sparse")) and sum(_scales(query)) >= 2**63


def may_underflow(query):
    """Whether an entry's error bound reaches below the floats of full precision."""
    return query.number_type in (float, complex) and any(
        0 < scale * ERROR_BOUND < SMALLEST_FLOAT for scale in _scales(query)
    )


def check(query, result):
    if query.name == "girth":
        assert result == query.expected[()], f"it is {result!r}, and should be {query.expected[()]}"
        return
    entries = _entries(query, result)
    number_type = query.number_type
    for index in entries.keys() | query.expected.keys():
        got, expected = entries.get(index, 0), query.expected.get(index, 0)
        assert _agree(number_type, got, expected), f"entry {index} is {got!r}, and should be {expected!r}"


def _agree(number_type, got, expected):
    if isinstance(expected, Precise):
        allowed = ERROR_BOUND * expected.scale + (SMALLEST_FLOAT if expected.scale else 0)
        return got == got and Precise.of(got).distance(expected) <= allowed
    if number_type is Hour:
        return exact(got) == expected % 12
    return got == expected and (type(got) is number_type or got == 0)


def _entries(query, result):
    """The result as a mapping like the brute force's, once its shape and type have been checked."""
    if query.function.is_listing:
        return _listed(query, list(result))
    if isinstance(result, dict):
        return result
    shape, number_type = _shape(query), query.number_type
    if not shape:
        assert type(result) is number_type or (number_type not in (float, complex) and result == 0)
        return {(): result}
    if query.arguments.get("sparse"):
        assert [(matrix.format, matrix.shape) for matrix in result] == [("csr", shape[1:])] * shape[0]
        dtypes = {matrix.dtype for matrix in result}
        entries = {
            (length, int(row), int(column)): value.item()
            for length, matrix in enumerate(result)
            if matrix.nnz
            for (row, column), value in matrix.todok().items()
        }
    else:
        assert result.shape == shape, f"the shape is {result.shape}, and should be {shape}"
        dtypes = {result.dtype}
        entries = {index: result.item(index) for index in map(tuple, np.argwhere(result != 0).tolist())}
    dtype = _dtype(number_type, entries.values())
    assert dtypes == {dtype}, f"the dtype is {dtypes}, and should be {dtype}"
    return entries


def _listed(query, found):
    directed = query.input.meaning.directed
    if query.arguments.get("order"):
        assert found == sorted(found, key=len), "the lengths do not rise"
    if query.name == "simple_cycles":
        return Counter(least_rotation(cycle, directed) for cycle in found)
    if query.name == "simple_paths":
        return Counter(least_direction(path, directed, query.arguments) for path in found)
    return Counter(found)


def _shape(query):
    case, given = query.input.meaning, query.arguments.get
    if "hamiltonian" in query.name:
        return (case.n, case.n) if query.name == "hamiltonian_matrix" else ()
    longest = given("max_length", given("max_size"))
    lengths = (case.n if longest is None else longest) + 1
    if query.name == "path_series":
        return lengths, *(case.n if given(end) is None else len(given(end)) for end in ("sources", "targets"))
    cells = {None: (), "vertex": (case.n,), "edge": (len(case.edges),)}[given("by")]
    return cells if given("total") else (lengths, *cells)


def _dtype(number_type, values):
    if number_type is int:
        return np.dtype(np.int64 if sum(map(abs, values)) < 2**63 else object)
    return np.dtype(number_type if number_type in (float, complex) else object)
