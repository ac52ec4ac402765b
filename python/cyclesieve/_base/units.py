"""Times, sizes and tables, as people read them."""

from __future__ import annotations

_YEAR = 365.25 * 86400
_TIMES = [(100 * _YEAR, "centuries"), (_YEAR, "years"), (86400, "days"), (3600, "hours"), (60, "minutes")]


def duration(seconds: float) -> str:
    if seconds > 1e8 * _YEAR:
        return "over a million centuries"
    for size, unit in _TIMES:
        if seconds >= 2 * size:
            return f"{_rough(seconds / size)} {unit}"
    return f"{_rough(seconds)} s" if seconds >= 0.001 else "under 0.001 s"


def size(count: float) -> str:
    for power, unit in [(12, "TB"), (9, "GB"), (6, "MB")]:
        if count >= 10**power:
            return f"{_rough(count / 10**power)} {unit}"
    return "under 1 MB"


def _rough(value: float) -> str:
    """Two significant digits, with no exponent."""
    return f"{float(f'{value:.2g}'):,.10g}"


def aligned(rows: list[list[str]]) -> str:
    """A table with its columns set to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)).rstrip() for row in rows)
