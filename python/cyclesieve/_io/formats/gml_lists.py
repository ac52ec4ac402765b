"""The syntax of GML: keys, each with a word, a string, or a list of further keys in brackets."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html.entities import name2codepoint
from typing import NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.formats.syntax import error_at, invalid, shown
from cyclesieve._io.listed import Request, number

KEY = re.compile(r"[^\W\d][\w.-]*")

_TOKEN = r'#.*|({string}|[^\s\[\]"#]+|\S)'
_PLAIN = re.compile(_TOKEN.format(string=r'"[^"]*"'))
_WITH_ESCAPES = re.compile(_TOKEN.format(string=r'"[^"\\]*(?:\\[\s\S][^"\\]*)*"'))
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9A-Fa-f]{1,6})|([0-9A-Za-z]+));")
_NAMED = name2codepoint | {"apos": ord("'")}
_KEPT_DEPTH = 3
"""The file, a graph, and its nodes and edges. Deeper lists say how those are drawn."""


class Block(NamedTuple):
    """A list, and where it starts. A string keeps its quotation marks."""

    offset: int
    pairs: list[tuple[str, str | Block]]

    def get(self, keyword: str, *, any_case: bool = True) -> str | Block | None:
        """Lower case comes first, since an attribute `ID` or `Source` may stand beside the keyword."""
        for key, value in self.pairs:
            if key == keyword:
                return value
        return next((value for key, value in self.pairs if any_case and key.lower() == keyword), None)

    def blocks(self, keyword: str) -> list[Block]:
        return [value for key, value in self.pairs if isinstance(value, Block) and key.lower() == keyword]


def tokens(text: str) -> Iterator[str]:
    return (match[1] for match in _PLAIN.finditer(text) if match[1])


def parse(request: Request) -> Block:
    try:
        return _parse(request, _PLAIN)
    except ValueError as error:
        # GML has no escapes, and a string may end with a backslash. But some programs write \" all the same.
        if '\\"' not in request.source.text:
            raise
        try:
            return _parse(request, _WITH_ESCAPES)
        except ValueError:
            raise error from None


def _parse(request: Request, pattern: re.Pattern[str]) -> Block:
    def error(offset: int, cause: str) -> ValueError:
        return error_at(request, offset, invalid("GML", cause))

    unclosed = [Block(0, [])]
    known_keys: dict[str, str] = {}
    key = None
    for match in polled(pattern.finditer(request.source.text)):
        token = match[1]
        if token is None:
            continue
        if key is None:
            if token in known_keys or KEY.fullmatch(token):
                key = known_keys.setdefault(token, token)
            elif token == "]" and len(unclosed) > 1:
                unclosed.pop()
            else:
                raise error(match.start(), f"a key was expected, not {shown(token)}")
            continue
        if token == "]":
            raise error(match.start(), f"{shown(key)} has no value")
        if token == '"':
            raise error(match.start(), "a quotation mark is never closed")
        value = Block(match.start(), []) if token == "[" else token
        if len(unclosed) <= _KEPT_DEPTH:
            unclosed[-1].pairs.append((key, value))
        if isinstance(value, Block):
            unclosed.append(value)
        key = None
    if len(unclosed) > 1 or key is not None:
        cause = "a [ is never closed" if len(unclosed) > 1 else f"{shown(key)} has no value"
        raise error(len(request.source.text), cause)
    return unclosed[0]


def as_text(token: str) -> str:
    if token[0] != '"':
        return token
    text = token[1:-1].replace('\\"', '"')
    if "\n" in text:
        first, *middle, last = text.split("\n")
        text = " ".join([first.rstrip(), *map(str.strip, middle), last.lstrip()])
    if "&" in text:
        # Java writes a character beyond U+FFFF as two entities.
        text = _ENTITY.sub(_character, text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return text


def as_scalar(token: str) -> int | float | str:
    value = number(token)
    return as_text(token) if value is None else value


def _character(entity: re.Match[str]) -> str:
    decimal, hexadecimal, name = entity.groups()
    if name:
        return chr(_NAMED[name]) if name in _NAMED else entity[0]
    code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if code <= 0x10FFFF else entity[0]
