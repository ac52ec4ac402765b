"""The public readers."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cyclesieve._base.checks import flag, one_of, whole_number
from cyclesieve._base.names import FORMATS, PARALLELS, Parallel
from cyclesieve._base.warnings import ReadWarning, warn
from cyclesieve._graph.graph import Graph, graph_of
from cyclesieve._io.listed import Listed, Request
from cyclesieve._io.recognition import parse
from cyclesieve._io.source import opened
from cyclesieve._io.tu import collection, find_collection

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class Reading:
    """A file's graphs, and what else a caller may want to know."""

    graphs: list[Graph]
    notes: list[str]
    defaults: dict[str, Any]
    facts: list[dict[str, Any]]
    """How each graph was read."""


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool | None = None,
    weight: bool | str | None = None,
    parallel: Parallel | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    lifting: int | None = None,
    edge_data: Sequence[str | int] | str | None = None,
) -> Graph:
    """Read a graph from a file, which may be compressed. ``"-"`` is standard input.

    Whatever has to be assumed is reported as a `ReadWarning`.

    Parameters
    ----------
    format
        By default it is recognised. Tables are ``"edgelist"``, ``"adjacency"``, ``"biadjacency"``, ``"xlsx"``
        or ``"parquet"``. The others are ``"gml"``, ``"graphml"``, ``"gexf"``, ``"dot"``, ``"json"``,
        ``"mtx"``, ``"numpy"``, ``"pajek"``, ``"dimacs"``, ``"hcp"``, ``"metis"``, ``"sif"``, ``"adjlist"``,
        ``"alist"``, ``"qc"``, ``"graph6"``, ``"sparse6"``, ``"digraph6"`` and ``"tu"``.
    directed
        By default, what the file states. Otherwise as for `Graph`.
    weight
        Weights are read only when asked for: ``True``, or the name of a column or attribute.
    parallel
        ``"merge"`` makes one edge of those that are listed repeatedly, and ``"distinct"`` keeps them.
        By default they are merged, unless there is `edge_data`.
    columns
        In a list of edges, the names of the two columns with the ends, or their positions from 0.
    header
        Whether a list of edges starts with the columns' names. By default it is recognised.
    encoding
        By default what the file marks, or else UTF-8, or else Windows-1252.
    separator
        What is between a table's cells. ``" "`` is any white space. By default it is recognised.
    lifting
        The size of the blocks of a quasi-cyclic code, whose base matrix the file holds.
    edge_data
        The names of further columns or attributes, to keep in `Graph.edge_data`.

    Raises
    ------
    ValueError
        If the file is malformed, in doubt or too large, or holds several graphs.
    """
    reading = read(**locals())
    graph = only_graph(reading, path)
    _warn(reading)
    return graph


def read_graphs(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    directed: bool | None = None,
    weight: bool | str | None = None,
    parallel: Parallel | None = None,
    columns: Sequence[str | int] | None = None,
    header: bool | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    lifting: int | None = None,
    edge_data: Sequence[str | int] | str | None = None,
) -> list[Graph]:
    """Read all graphs of a graph6 or DOT file, a Pajek project, a workbook or the folder of a TU collection.

    A TU collection's labels become each graph's `label`, `node_labels` and `edge_labels`. The
    options are those of `read_graph`.
    """
    reading = read(**locals())
    _warn(reading)
    return reading.graphs


def _warn(reading: Reading) -> None:
    for note in reading.notes:
        warn(note, ReadWarning)


def only_graph(reading: Reading, path: str | os.PathLike[str]) -> Graph:
    if len(reading.graphs) != 1:
        raise ValueError(f"{path}: the file holds {len(reading.graphs)} graphs. Read them with read_graphs.")
    return reading.graphs[0]


def read(
    path: str | os.PathLike[str],
    *,
    format: str | None,
    parallel: Parallel | None,
    encoding: str | None,
    **given: Any,
) -> Reading:
    """`given` are the other options of `read_graph`."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the name of a file, or '-', not {type(path).__name__}.")
    one_of("format", format or "edgelist", FORMATS)
    options, notes = _checked(**given), list[str]()
    default = "distinct" if options["edge_data"] else "merge"
    merges = one_of("parallel", default if parallel is None else parallel, PARALLELS) == "merge"
    if merges and options["edge_data"]:
        raise ValueError("edge_data keeps repeated edges apart. Leave out parallel='merge'.")
    try:
        file = None if path == "-" else Path(path)
        edges = find_collection(file) if file and format in (None, "tu") else None
        if edges is None and (format == "tu" or (file and file.is_dir())):
            raise ValueError(
                "a TU collection is a folder with one NAME_A.txt and its NAME_graph_indicator.txt."
            )
        with opened(edges or file, encoding, notes.append) as source:
            request = Request(source, notes=notes, **options)
            if edges and not any(options[name] for name in ("columns", "separator", "lifting", "edge_data")):
                found = collection(request, edges, encoding)
            elif edges and (format or not file or file.is_dir()):
                raise ValueError("a TU collection takes no columns, separator, lifting or edge_data.")
            else:
                found = parse(request, format)
        graphs = [_build(listed, request, merges=merges) for listed in found]
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    facts = [listed.facts or {"format": "tu"} for listed in found]
    return Reading(graphs, [f"{path}: {note}" for note in dict.fromkeys(notes)], found[0].defaults, facts)


def _checked(
    *, directed: Any, weight: Any, columns: Any, header: Any, separator: Any, lifting: Any, edge_data: Any
) -> dict[str, Any]:
    """The options of a `Request`."""
    if not isinstance(weight, bool | str | None):
        raise TypeError(f"weight must be True, or the name of a column or attribute, not {weight!r}.")
    if columns is not None and not (_are_columns(columns) and len(columns) == 2):
        raise ValueError(f"columns must be two names, or two positions from 0, not {columns!r}.")
    edge_data = () if edge_data is None else [edge_data] if isinstance(edge_data, str) else edge_data
    if not _are_columns(edge_data):
        raise TypeError(f"edge_data must be a list of the names of columns or attributes, not {edge_data!r}.")
    is_mark = isinstance(separator, str) and separator and {*separator}.isdisjoint('"\r\n')
    if separator is not None and not is_mark:
        raise ValueError(
            f"separator must be a mark such as ';' or '::', or ' ' for white space, not {separator!r}."
        )
    return {
        "directed": None if directed is None else flag("directed", directed),
        "weight": weight or False,
        "columns": columns,
        "header": None if header is None else flag("header", header),
        "separator": separator and _SEPARATOR_NAMES.get(separator, separator),
        "lifting": None if lifting is None else whole_number("lifting", lifting, least=1),
        "edge_data": tuple(dict.fromkeys(map(str, edge_data))),
    }


def _are_columns(columns: object) -> bool:
    if not isinstance(columns, list | tuple):
        return False
    return all(isinstance(column, str) or (type(column) is int and column >= 0) for column in columns)


def _build(listed: Listed, request: Request, *, merges: bool) -> Graph:
    table, directed = listed.table, request.directed
    if merges:
        table = table.merged()
        if repeats := len(listed.table.tails) - len(table.tails):
            summed = ", summing their weights" * (table.weights is not None)
            request.note(
                f"{repeats:,} repeated edges were merged{summed}. To keep them, pass parallel='distinct'."
            )
    if directed is None and not listed.states_direction:
        is_bare = table.weights is None and not table.data and len(table.tails) > 0
        directed = not (is_bare and table.is_symmetric())
        undirected = "it lists every edge both ways, so it was read as undirected"
        assumed = "each edge was read as an arc" if directed else undirected
        request.note(
            f"the file does not state its direction, and {assumed}. Otherwise pass directed={not directed}."
        )
    if request.edge_data and not table.data:
        if table.weights is None:
            raise ValueError("edge_data asks for the weights, but the file has none.")
        table = table._replace(
            weights=table.weights if request.weight else None, data={"weight": table.weights}
        )
    table = table.oriented(directed)
    labels = listed.labels if table is listed.table else listed.labels._replace(edges=None)
    # The edges as they were listed would otherwise stay in memory beside the core's.
    listed.table = table
    return graph_of(table, labels)
