"""Passes the elements of an XML file to a reader, one by one. No entity is expanded, and nothing is fetched.

Namespaces are not checked: real files leave them out, misspell them, or use prefixes that they never declare.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Protocol
from xml.parsers import expat

from cyclesieve._base.polling import slices
from cyclesieve._io.formats.syntax import error_on_line, invalid, opening, shown
from cyclesieve._io.listed import Request

_FIRST_NAME = re.compile(r"<!--.*?(?:-->|\Z)|<([\w:.-]+)(?![^\s/>])", re.DOTALL)
_DECLARATION = re.compile(rb"<\?xml\s[^<>]*\?>")
_OWN_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
"""The text is already decoded. And unless it stands alone, expat drops unknown entities in silence."""


class ElementError(Exception):
    """What is wrong with the element that is being read."""


class Reader(Protocol):
    """A tag is in lower case, without its prefix. `text` is stripped, and leaves out that of the children."""

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...

    def end(self, tag: str, text: str) -> None: ...


def has_root(request: Request, root: str) -> bool:
    head = opening(request).lstrip()
    if not head.startswith("<"):
        return False
    first = next((match[1] for match in _FIRST_NAME.finditer(head) if match[1]), None)
    if first is None:
        return head.startswith(("<?xml", "<!")) and request.source.suffix == root
    return _local(first) == root


def required(attributes: dict[str, str], name: str, tag: str) -> str:
    if name not in attributes:
        raise ElementError(f"this {tag} has no {name}")
    return attributes[name]


def setting(attributes: dict[str, str], name: str) -> str | None:
    """An attribute that is one of a few words, in whatever letter case."""
    return next((value.strip().lower() for key, value in attributes.items() if key.lower() == name), None)


def walk(request: Request, format_name: str, reader: Reader) -> None:
    """The root must bear the format's name."""
    unclosed: list[tuple[str, list[str]]] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = _local(name)
        if not unclosed and tag != format_name.lower():
            raise ElementError(f"this is not {format_name}, but XML with the root {shown(name)}")
        unclosed.append((tag, []))
        reader.start(tag, attributes)

    def end(_: str) -> None:
        tag, texts = unclosed.pop()
        reader.end(tag, "".join(texts).strip())

    def refuse_entities(*_: object) -> None:
        raise ValueError("the file declares XML entities, which are never expanded. Remove its DOCTYPE.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = lambda text: unclosed[-1][1].append(text)
    parser.EntityDeclHandler = refuse_entities
    try:
        for chunk in _chunks(request):
            parser.Parse(chunk)
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        is_cut = unclosed and expat.ErrorString(error.code) == expat.errors.XML_ERROR_NO_ELEMENTS
        cause = f"{shown(unclosed[-1][0])} is never closed" if is_cut else expat.ErrorString(error.code)
        raise error_on_line(request, error.lineno, invalid(format_name, cause)) from None
    except ElementError as error:
        raise error_on_line(request, parser.CurrentLineNumber, str(error)) from None


def _chunks(request: Request) -> Iterator[bytes]:
    yield _OWN_DECLARATION
    for place, chunk in enumerate(request.source.chunks()):
        if place == 0:
            chunk = _DECLARATION.sub(lambda match: b"\n" * match[0].count(b"\n"), chunk, count=1)
        for part in slices(len(chunk)):
            yield chunk[part]


def _local(name: str) -> str:
    return name.rpartition(":")[2].lower()
