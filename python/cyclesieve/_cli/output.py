"""Results as an aligned table, as CSV, as JSON, or as the picture that --plot asks for."""

from __future__ import annotations

import csv
import importlib.util
import json
import os
import sys
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

Style = str
"""One of "table", "csv" and "json"."""


def printable(text: str) -> str:
    """With control characters spelt out, so that a name cannot drive the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def write_rows(style: Style, header: Sequence[str], rows: Iterable[Sequence[Any]], document: Any) -> None:
    """`document` is the same result for JSON."""
    if style == "json":
        print(_as_json(document))
    elif style == "csv":
        _write_csv([header])
        _write_csv(rows)
    else:
        body = list(rows)
        cells = [list(header), *([_for_people(value) for value in row] for row in body)]
        widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
        left = [isinstance(value, str) for value in (body[0] if body else header)]
        for row in cells:
            gaps = (" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
            padded = (c + gap if text else gap + c for c, gap, text in zip(row, gaps, left, strict=True))
            print("  ".join(padded).rstrip())


def write_lists(style: Style, name: str, lists: Iterable[Sequence[Any]]) -> None:
    """One to a line, as they come."""
    if style == "csv":
        _write_csv(lists)
    elif style == "json":
        sys.stdout.write(f'{{"{name}": [')
        sys.stdout.writelines(f"{',' * bool(i)}\n{_as_json(vertices)}" for i, vertices in enumerate(lists))
        print("\n]}")
    else:
        sys.stdout.writelines(" ".join(map(_word, vertices)) + "\n" for vertices in lists)


def prepare_plot(path: str | None) -> None:
    """Fail before the count, not after it."""
    if path and not importlib.util.find_spec("matplotlib"):
        raise ImportError("--plot needs matplotlib. Install it with: pip install matplotlib")
    if path and not os.path.isdir(os.path.dirname(path) or "."):
        raise ValueError(f"--plot names {path}, whose folder does not exist.")


def save_plot(path: str, title: str, draw: Callable[..., Any], result: object) -> None:
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    draw(result, ax=figure.subplots()).set_title(title)
    figure.savefig(path, dpi=120)


def _as_json(document: Any) -> str:
    return json.dumps(document, default=_for_json)


def _for_json(value: object) -> object:
    if isinstance(value, complex):
        return {"real": value.real, "imag": value.imag}
    return float(value) if isinstance(value, Fraction) else str(value)


def _write_csv(rows: Iterable[Sequence[Any]]) -> None:
    csv.writer(sys.stdout, lineterminator="\n").writerows(map(_inert, row) for row in rows)


def _inert(value: Any) -> Any:
    """A spreadsheet takes text that starts with an apostrophe as it stands, and never as a formula."""
    if not isinstance(value, str):
        return float(value) if isinstance(value, Fraction) else value
    return "'" * (value.lstrip()[:1] in ("=", "+", "-", "@")) + printable(value)


def _word(vertex: Any) -> str:
    text = "" if vertex is None else printable(str(vertex))
    return json.dumps(text, ensure_ascii=False) if not text or " " in text or '"' in text else text


def _for_people(value: Any) -> str:
    if isinstance(value, str):
        return printable(value)
    return f"{value:,}" if isinstance(value, int) else f"{_inert(value):.12g}"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)
