"""Finds a file's format by its content, and hands it to that format's parser."""

from __future__ import annotations

import io
import re
from collections.abc import Callable
from dataclasses import replace
from tempfile import TemporaryFile
from typing import IO

from cyclesieve._io import parquet, unknown, workbook
from cyclesieve._io.formats import (
    adjlist,
    alist,
    arrays,
    dimacs,
    dot,
    gexf,
    gml,
    graph6,
    graphml,
    hcp,
    metis,
    mtx,
    node_link,
    pajek,
    qc,
    sif,
)
from cyclesieve._io.listed import Listed, Request
from cyclesieve._io.source import Source
from cyclesieve._io.tables import readers
from cyclesieve._io.tables.pairing import has_named_ends

Parser = Callable[[Request], list[Listed]]

_MARKED = {
    "mtx": mtx,
    "gexf": gexf,
    "graphml": graphml,
    "json": node_link,
    "dot": dot,
    "gml": gml,
    "pajek": pajek,
    "dimacs": dimacs,
    "hcp": hcp,
    "graph6": graph6,
}
"""Text formats that a file shows beyond doubt, in the order in which they are tried."""

_BARE = {"alist": alist, "qc": qc, "metis": metis, "sif": sif, "adjlist": adjlist}
"""Those that are only rows of cells. An option for tables speaks against them."""

_TABLE = "table"
_TOP_LINES = 100
_PARSERS: dict[str, Parser] = {
    _TABLE: readers.either,
    "edgelist": readers.edge_list,
    "adjacency": readers.adjacency,
    "biadjacency": readers.biadjacency,
    "numpy": arrays.read,
    "sparse6": graph6.read,
    "digraph6": graph6.read,
    **{name: module.read for name, module in (_MARKED | _BARE).items()},
}
_TAKERS = {
    "columns": (_TABLE, "edgelist", "numpy", "json"),
    "separator": (_TABLE, "edgelist", "adjacency", "biadjacency", "adjlist", "qc", "sif"),
    "lifting": ("qc", "numpy"),
    "edge_data": (_TABLE, "edgelist", "gml", "graphml", "gexf", "dot", "json", "sif"),
}
"""The formats for which an option has a meaning."""

_UNNAMED = "Its only name for a cost, a time or other data is 'weight'."

_SUFFIXES = {
    **{name: name for name in (*_MARKED, "alist")},
    **{"net": "pajek", "paj": "pajek", "clq": "dimacs", "col": "dimacs", "gr": "dimacs", "gv": "dot"},
    **{"g6": "graph6", "s6": "sparse6", "d6": "digraph6"},
}


def parse(request: Request, format: str | None) -> list[Listed]:
    """Each graph's `facts` say how it was read."""
    source = request.source
    if format == "xlsx" or workbook.fits(source):
        return _parse_workbook(request, None if format == "xlsx" else format)
    if format == "parquet" or parquet.fits(source):
        with TemporaryFile() as file:
            parquet.write_csv(source, file)
            request = replace(request, header=request.header is not False or None)
            return _parse_csv(request, file, None if format == "parquet" else format, {"format": "parquet"})
    if format is None and arrays.fits(request):
        format = "numpy"
    if format != "numpy":
        unknown.refuse_binary(source)
    format = format or _recognise(request)
    found = _parse_as(request, format)
    for listed in found:
        encoding = {} if format == "numpy" else {"encoding": source.encoding}
        listed.facts = {"format": format, **encoding, **listed.facts}
    return found


def _recognise(request: Request) -> str:
    if request.lifting and node_link.fits(request):
        return "qc"
    for name, module in _MARKED.items():
        if module.fits(request):
            return _variant(request) if name == "graph6" else name
    if request.columns is not None:
        return _TABLE
    unknown.refuse_text(request.source)
    for name, module in _BARE.items():
        # SIF is too like a table to be recognised against a separator.
        takes_separator = name in _TAKERS["separator"] and name != "sif"
        if request.header is None and (takes_separator or not request.separator) and module.fits(request):
            return name
    if request.lifting:
        return "qc"
    named = _SUFFIXES.get(request.source.suffix)
    return named if named == "alist" or (named and not _starts_as_table(request.source)) else _TABLE


def _starts_as_table(source: Source) -> bool:
    """Plain lists of edges are saved under all sorts of names, so a name speaks only for other text."""
    rows = (re.split(r"[\s,;]+", line.strip()) for line in source.head.split("\n", _TOP_LINES)[:_TOP_LINES])
    firsts = [row for row in rows if row[0] and not row[0].startswith(("#", "%"))]
    is_numbered = all(len(row) > 1 and row[0].isdigit() for row in firsts[:4])
    is_even = len({*map(len, firsts)}) == 1 and len(firsts[0]) > 1
    return is_numbered or (is_even and not any(re.search(r"[][{}<*]", "".join(row)) for row in firsts))


def _variant(request: Request) -> str:
    first = re.sub(r">>\w+<<", "", request.source.head.lstrip()[:20])[:1]
    return {":": "sparse6", "&": "digraph6"}.get(first, "graph6")


def _parse_as(request: Request, format: str) -> list[Listed]:
    # Where nothing has a name, "weight" is the number that each edge has. The reader keeps it as data.
    if request.keeps_weights() and format not in _TAKERS["edge_data"]:
        weight = True if request.weight in (False, "weight") else request.weight
        request = replace(request, weight=weight, edge_data=())
    for option, takers in _TAKERS.items():
        if getattr(request, option) and format not in takers:
            mend = "Leave it out, or pass format='edgelist'." if option != "lifting" else "Leave it out."
            mend = _UNNAMED if option == "edge_data" else mend
            raise ValueError(f"{option} is not for the format {format!r}, which this file has. {mend}")
    found = _PARSERS[format](request)
    if not found:
        raise ValueError("the file holds no graph.")
    if request.edge_data and not (found[0].table.data or request.keeps_weights()):
        raise ValueError(f"edge_data names columns, but a matrix has none. {_UNNAMED}")
    return found


def _parse_csv(request: Request, file: IO[bytes], format: str | None, facts: dict[str, str]) -> list[Listed]:
    if request.separator is not None:
        raise ValueError(
            f"separator is not for the format {facts['format']!r}, which this file has. Leave it out."
        )
    source = Source(file, "", "utf-8", request.notes.append)
    format = format or ("qc" if request.lifting else _TABLE)
    found = _parse_as(replace(request, source=source, separator=","), format)
    for listed in found:
        kept = {name: fact for name, fact in listed.facts.items() if name not in ("format", "separator")}
        listed.facts = facts | kept
    return found


def _parse_workbook(request: Request, format: str | None) -> list[Listed]:
    """The sheet that is plainly the edges, or else a graph for each sheet that holds one."""
    sheets = workbook.sheets(request.source)
    named = [name for name in sheets if re.fullmatch(r"(?i)(edge|link|arc|tie)(s| ?list)?", name.strip())]
    graphs, notes, faults = dict[str, Listed](), dict[str, list[str]](), list[str]()
    for name in named or sheets:
        own = replace(request, notes=[])
        try:
            facts = {"format": "xlsx", "sheet": name}
            (graphs[name],) = _parse_csv(own, io.BytesIO(sheets[name]), format, facts)
            notes[name] = own.notes
        except ValueError as error:
            faults.append(f"sheet {name!r}: {error}")
    ends = {name: listed.facts.get("columns", ()) for name, listed in graphs.items()}
    sure = [name for name in graphs if has_named_ends(list(map(str, ends[name])))]
    if not graphs or (faults and not sure and not named and format is None and len(faults) > len(graphs)):
        raise ValueError(faults[0] if faults else "the workbook is empty.")
    chosen = sure or list(graphs)
    request.notes += [note for name in chosen for note in notes[name]]
    if len(chosen) < len(sheets):
        others = ", ".join(repr(name) for name in sheets if name not in chosen)
        request.note(f"the sheet {', '.join(map(repr, chosen))} was read, and not {others}.")
    return [graphs[name] for name in chosen]
