"""From a path to bytes and text: unpacking, decoding, and the limit on size.

A source can be read any number of times, a block at a time, so a large table is never in memory as a whole.
"""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

from cyclesieve._io.pipes import piped

MOST_BYTES = 512 << 20

_BLOCK = 1 << 20
_LEAST_HEAD = 1 << 19
_MOST_IN_MEMORY = 16 << 20
"""More than this of a pipe, or of what was unpacked, goes to a temporary file."""

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROLS = bytes([*range(0x09), *range(0x0E, 0x1B), *range(0x1C, 0x20)])
_END_OF_FILE = b"\x1a"
_PACKERS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


class Source:
    """A file, unpacked. Its text has no byte-order mark, and every line is ended by a line feed alone."""

    def __init__(self, file: IO[bytes], name: str, encoding: str | None, note: Callable[[str], None]) -> None:
        self._file, self._encoding, self._note = file, encoding, note
        self.name = re.sub(r"\.(gz|bz2|xz|zip)$", "", name.lower())
        self.suffix = self.name.rpartition(".")[2] if "." in self.name else ""
        self.members: list[str] = []
        """The files in a zip archive that is itself a format, such as a workbook."""
        self.size = file.seek(0, io.SEEK_END)
        self.start = self.rewound().read(512)
        """The first bytes."""

    def rewound(self) -> IO[bytes]:
        """The binary file, at its start."""
        self._file.seek(0)
        return self._file

    def _blocks(self) -> Iterator[bytes]:
        for offset in range(0, self.size, _BLOCK):
            self._file.seek(offset)
            yield self._file.read(_BLOCK)

    @cached_property
    def encoding(self) -> str:
        if known := self._encoding or _marked_encoding(self.start):
            return known
        try:
            for _ in codecs.iterdecode(self._blocks(), "utf-8"):
                pass
        except UnicodeError:
            # Latin-1 has a character for the five bytes that Windows-1252 lacks.
            is_beyond = any(re.search(b"[\x81\x8d\x8f\x90\x9d]", block) for block in self._blocks())
            guess = "latin-1" if is_beyond else "cp1252"
            self._note(
                f"the file is not UTF-8, so it was read as {guess}. If names look odd, pass encoding='NAME'."
            )
            return guess
        return "utf-8"

    def _transcoded(self) -> Iterator[bytes]:
        try:
            # Unlike `iterdecode`, this refuses the codecs that are not for text.
            b" ".decode(self.encoding, "ignore")
            for text in codecs.iterdecode(self._blocks(), self.encoding):
                yield text.encode()
        except LookupError:
            raise ValueError(f"there is no encoding {self.encoding!r}.") from None
        except UnicodeError as error:
            problem = getattr(error, "reason", error)
            raise ValueError(f"the file is truncated or not in {self.encoding}: {problem}.") from None

    def chunks(self) -> Iterator[bytes]:
        """The text in UTF-8, cut between characters."""
        held, is_first = b"", True
        for block in self._transcoded():
            while is_first and block.startswith(codecs.BOM_UTF8):
                block = block.removeprefix(codecs.BOM_UTF8)
            # What these last bytes mean depends on those that follow.
            block, is_first = held + block, False
            chunk = block.rstrip(b"\r" + _END_OF_FILE)
            held = block[len(chunk) :]
            yield _as_text(chunk)
        yield _as_text(held.rstrip(_END_OF_FILE))

    @cached_property
    def _head(self) -> tuple[str, bool]:
        found = b""
        for chunk in self.chunks():
            if len(found) >= _LEAST_HEAD and chunk:
                return found[: found.rfind(b"\n") + 1 or None].decode(), False
            found += chunk
        if not found.decode().strip():
            raise ValueError("the file is empty.")
        return found.decode(), True

    @property
    def head(self) -> str:
        """About the first megabyte of the text, in whole lines unless the first is longer."""
        return self._head[0]

    @property
    def is_short(self) -> bool:
        """Whether `head` is all of the text."""
        return self._head[1]

    @cached_property
    def text(self) -> str:
        return self.head if self.is_short else "".join(chunk.decode() for chunk in self.chunks())

    def lines(self) -> Iterator[str]:
        """The same as ``text.split("\\n")``."""
        parts: list[str] = []
        for chunk in self.chunks():
            *ended, rest = chunk.decode().split("\n")
            if ended:
                yield "".join([*parts, ended[0]])
                yield from ended[1:]
                parts = []
            parts.append(rest)
        yield "".join(parts)


@contextmanager
def opened(path: Path | None, encoding: str | None, note: Callable[[str], None]) -> Iterator[Source]:
    """A file, or with no path standard input."""
    with ExitStack() as files:

        def spooled(blocks: Iterable[bytes]) -> IO[bytes]:
            copy: IO[bytes] = io.BytesIO()
            for block in blocks:
                require_size(copy.tell() + len(block))
                if isinstance(copy, io.BytesIO) and copy.tell() >= _MOST_IN_MEMORY:
                    start, copy = copy.getvalue(), files.enter_context(TemporaryFile())
                    copy.write(start)
                copy.write(block)
            return copy

        if path is None and sys.stdin is None:
            raise ValueError("standard input is closed. Name a file instead.")
        file = sys.stdin.buffer if path is None else files.enter_context(path.open("rb"))
        if path is None or not path.is_file():
            file = spooled(piped(file, _BLOCK))
        source = Source(file, path.name if path else "", encoding, note)
        require_size(source.size)
        try:
            for magic, opener in _PACKERS.items():
                if re.match(magic, source.start):
                    with opener(source.rewound()) as packed:
                        source = Source(spooled(_in_blocks(packed)), source.name, encoding, note)
                    break
            if re.match(rb"PK(\x03\x04|\x05\x06)", source.start):
                with zipfile.ZipFile(source.rewound()) as archive:
                    if member := _only_member(archive):
                        with archive.open(member) as packed:
                            name = member.filename if "." in member.filename else source.name
                            source = Source(spooled(_in_blocks(packed)), name, encoding, note)
                    else:
                        source.members = archive.namelist()
        except _DAMAGE as error:
            if isinstance(error, TimeoutError):
                raise
            raise ValueError(f"the compressed file is truncated or damaged ({error}).") from None
        yield source


def _in_blocks(stream: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: stream.read(_BLOCK), b"")


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(f"the file holds more than the limit of {MOST_BYTES >> 20} MiB, packed or unpacked.")


def _only_member(archive: zipfile.ZipFile) -> zipfile.ZipInfo | None:
    """The file in an archive, or None for a document that is stored as one."""
    members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
    require_size(sum(member.file_size for member in members))
    names = [member.filename for member in members]
    if {"[Content_Types].xml", "mimetype"} & set(names) or (names and all(n.endswith(".npy") for n in names)):
        return None
    if len(members) != 1:
        raise ValueError(f"the archive holds {len(members)} files. Unpack it, and name the one to read.")
    return members[0]


def _as_text(chunk: bytes) -> bytes:
    if len(chunk.translate(None, _CONTROLS)) < len(chunk):
        raise ValueError("this is a binary file, and not in a known format. Save the graph as CSV.")
    if b"\r" not in chunk:
        return chunk
    return chunk.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(start[:400]) // 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)["']""", start)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
