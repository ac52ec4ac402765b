"""The sheets of an Excel workbook, each as CSV."""

from __future__ import annotations

import datetime
import re
import warnings
from typing import Any

from cyclesieve._base.polling import polled
from cyclesieve._io.source import Source, require_size

_UNPRINTABLE = re.compile(r"[\x00-\x1f]+")


def fits(source: Source) -> bool:
    return any(member.startswith("xl/") for member in source.members)


def sheets(source: Source) -> dict[str, bytes]:
    """By name, those that are neither empty nor hidden. Each line is the row of that number."""
    import openpyxl

    if not fits(source):
        raise ValueError("this is not an Excel workbook.")
    try:
        # It warns of the styles and extensions that it would lose in saving.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(source.rewound(), read_only=True, data_only=True, keep_links=False)
            found = {
                sheet.title: _as_csv(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"
            }
    except (MemoryError, TimeoutError):
        raise
    # On malformed input it raises errors of many kinds.
    except Exception as error:
        raise ValueError(f"the workbook cannot be read ({str(error)[:200].rstrip('.')}).") from None
    return {name: text for name, text in found.items() if text.strip(b',"\n')}


def _as_csv(sheet: Any) -> bytes:
    # Some programs declare a wrong size, which would cut the rows.
    sheet.reset_dimensions()
    lines, commas, size = [], [], 0
    for cells in polled(map(_cells, sheet.iter_rows(values_only=True))):
        lines.append(",".join(map(_quoted, cells)))
        commas.append(max(len(cells) - 1, 0))
        require_size(size := size + len(lines[-1]) + 1)
    most = max(commas, default=0)
    require_size(size + most * sum(map(bool, lines)))
    padded = (line and line + "," * (most - count) for line, count in zip(lines, commas, strict=True))
    return "\n".join(padded).encode(errors="replace")


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if re.search('[",]|^[#%/]', cell) else cell


def _cells(values: tuple[Any, ...]) -> list[str]:
    cells = list(map(_spelt, values))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _spelt(value: object) -> str:
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return "" if value is None else _UNPRINTABLE.sub(" ", str(value))
