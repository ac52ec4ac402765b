"""What the formats with a grammar share: a safe look at the start, and errors that show their line."""

from __future__ import annotations

from cyclesieve._io.listed import Request, line_at

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def opening(request: Request) -> str:
    """The start of the text, or nothing if the file is not text."""
    try:
        return request.source.head
    except ValueError:
        return ""


def error_on_line(request: Request, number: int, problem: str) -> ValueError:
    line = line_at(request.source, number)
    return line.error(problem) if line.text.strip() else ValueError(f"line {number}: {problem}.")


def error_at(request: Request, offset: int, problem: str) -> ValueError:
    """For a place in `request.source.text`. Its end counts as on the last line that is not blank."""
    offset = min(offset, len(request.source.text.rstrip()))
    return error_on_line(request, request.source.text.count("\n", 0, offset) + 1, problem)


def invalid(format_name: str, cause: str) -> str:
    return f"this is truncated or invalid {format_name} ({cause})"


def shown(value: object) -> str:
    """A value from the file, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def truth(value: object) -> bool | None:
    """None if the value means neither true nor false."""
    return _TRUTHS.get(str(value).strip().lower()) if isinstance(value, str | int) else None
