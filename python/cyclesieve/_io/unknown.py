"""Names the formats that are not read, since many of them would pass for a table."""

from __future__ import annotations

import re

from cyclesieve._io.source import Source

_CONVERT = "Export the graph as GraphML or as a CSV list of edges."
_UNPACK = "Unpack it, and name the file to read."
_NO_GRAPH = "It holds no list of edges."

_BINARY = {
    rb"\xd0\xcf\x11\xe0": ("an old Excel workbook, or one with a password", "Save it as .xlsx or CSV."),
    rb"(?s).{257}ustar": ("a tar archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18": ("packed with zstd, 7z, RAR or LZ4", _UNPACK),
    rb"\x80[\x02-\x05]": ("a pickle, which is never opened", "Load it yourself, and pass it to Graph."),
    rb"MATLAB \d|\x89HDF": ("a MATLAB or HDF5 file", "Load the matrix yourself, and pass it to Graph."),
    rb"RD[ABX]\d\n|X\n\0\0\0": ("an R data file", "Save the table with write.csv."),
    rb"ARROW1\0|FEA1": ("an Arrow or Feather file", "Save it as Parquet."),
    rb"SQLite format 3": ("an SQLite database", _CONVERT),
    rb"%PDF-|\x89PNG|\xff\xd8\xff|%!PS": ("a document or a picture", _NO_GRAPH),
}

_TEXT = {
    r"\Aversion https://git-lfs": ("a Git LFS pointer, and not the file itself", "Run git lfs pull."),
    r"\A/annex/objects/": ("a git-annex pointer, and not the file itself", "Run git annex get."),
    r"\A\s*(<\?xml[^>]*>\s*)?(<!doctype html|<html|<head|<body)": ("a web page", "Download the raw file."),
    r"\A\s*(\d{3}:? )?(not found|forbidden|bad request)\s*\Z": (
        "a server's error message",
        "Download it again.",
    ),
    r"\A\s*(<\?xml|<!--|<!doctype|<[\w:]+(\s+[\w:]+=|>\s*<\w+[^>]*>[^\n]*(\n|\Z)(?=[\s\S]*</)))": (
        "XML, but neither GraphML nor GEXF",
        _CONVERT,
    ),
    r"\A\s*dl\b[\s,]*(n[rcm]?\b[\s=]*\d|format\b)": ("a UCINET DL file", "Export it from UCINET for Pajek."),
    r"^\*(node|tie) (data|properties)": ("a NetDraw VNA file", _CONVERT),
    r"^leda\.graph": ("a LEDA graph", _CONVERT),
    r"\A\s*\(tlp\b": ("a Tulip graph", _CONVERT),
    r"\A\s*nodedef>": ("a GDF file", _CONVERT),
    r"\A(\w+( [^\n]*)?\n)+#[ \t]*\n\w+ \w+": ("in Trivial Graph Format", _CONVERT),
    r"\A(# \S+\n([^\s#]+( [\d.e+-]+)?\n)*){2}(?=[\s\S]*^[^\s#]+$)|\A(# \S+\n([^\s#]+( [\d.e+-]+)?\n)+){3}": (
        "in the LGL format",
        _CONVERT,
    ),
    r"\A0\n\d+[ \t]+\d+\n[01][ \t]+[01]{3}\n": ("a Scotch graph", "Convert it with gcv -om."),
    r"\A.*\n[ \d]+\n[rcpi][suhzr][ae] +\d+ +\d+": (
        "a Harwell-Boeing matrix",
        "Use its Matrix Market version.",
    ),
    r"\A0 \d+ \S+ \S+\n\S+ \d+\n": ("a GAL file of spatial weights", _CONVERT),
    r"\A\s*(graph|flowchart) +(td|tb|bt|lr|rl);?[ \t]*\n|\A\s*@startuml": (
        "a Mermaid or PlantUML diagram",
        _CONVERT,
    ),
    r"^@prefix\s": ("RDF in Turtle", _CONVERT),
    r"^@relation\s": ("an ARFF table", "Save it as CSV."),
    r"\bv[23]000[ \t]*$|^m  end$|^@<tripos>|^(atom  |hetatm)[ \d]{5} ": (
        "a molecule in the MDL, MOL2 or PDB format",
        "Load it with a chemistry library, and pass its bonds to Graph.from_edges.",
    ),
    r"\A\s*([cn]?off|ply)[ \t]*\n|\A# vtk datafile|\A\$meshformat|^v -?\d+\.\d+ -?\d+\.\d+ -?\d+\.\d+": (
        "a mesh",
        "List the edges of its faces.",
    ),
    r"\A(---\n|%yaml)": ("YAML", _CONVERT),
    r"\A#!/": ("a script", _NO_GRAPH),
}

_TOP = 4000


def refuse_binary(source: Source) -> None:
    if "mimetype" in source.members:
        raise ValueError("this is an OpenDocument file. Save it as .xlsx or CSV.")
    for sign, (name, mend) in _BINARY.items():
        if re.match(sign, source.start):
            raise ValueError(f"this is {name}. {mend}")


def refuse_text(source: Source) -> None:
    top = source.head[:_TOP]
    for sign, (name, mend) in _TEXT.items():
        if re.search(sign, top, re.IGNORECASE | re.MULTILINE):
            raise ValueError(f"this is {name}. {mend}")
    widths = (len(line.split()) for line in top.split("\n")[:-1])
    if source.suffix in ("dl", "tgf", "lgl", "gal") and len({*widths} - {0}) > 1:
        raise ValueError(f"this is a {source.suffix.upper()} file. {_CONVERT}")
