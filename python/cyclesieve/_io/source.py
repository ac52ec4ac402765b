"""From a path to text: unpacking, decoding, and the limit on size."""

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
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any

MOST_BYTES = 512 << 20

_CHUNK = 1 << 20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")


def read_text(path: Path | None, encoding: str | None, note: Callable[[str], None]) -> str:
    """The text of a file, or of standard input, with every line ended by a line feed alone."""
    if path is None:
        data = _read(sys.stdin.buffer)
    else:
        if path.stat().st_size > MOST_BYTES:
            raise _too_large()
        with path.open("rb") as file:
            data = _read(file)
    text = _decode(_unpack(data), encoding, note).lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL.search(text):
        raise _binary()
    if not text.strip():
        raise ValueError("the file is empty.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _too_large() -> ValueError:
    return ValueError(f"the file holds more than the limit of {MOST_BYTES >> 20} MiB, packed or unpacked.")


def _binary() -> ValueError:
    return ValueError("this is a binary file, not a graph in a text format. Save a spreadsheet as CSV.")


def _read(file: IO[bytes] | io.BufferedIOBase, *, text: bool = False) -> bytes:
    chunks, size = [], 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        if size > MOST_BYTES:
            raise _too_large()
        if text and bytes(8) in chunk:
            raise _binary()
        chunks.append(chunk)
    return b"".join(chunks)


def _open_zip(packed: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(packed)
    members = [m for m in archive.infolist() if not m.is_dir() and not m.filename.startswith("__MACOSX/")]
    if any(member.filename in ("[Content_Types].xml", "mimetype") for member in members):
        raise _binary()
    if len(members) != 1:
        raise ValueError(f"the archive holds {len(members)} files. Unpack it, and name the one to read.")
    if members[0].file_size > MOST_BYTES:
        raise _too_large()
    return archive.open(members[0])


def _unpack(data: bytes) -> bytes:
    openers: dict[bytes, Callable[[Any], Any]] = {
        rb"\x1f\x8b": gzip.open,
        rb"BZh[1-9]": bz2.open,
        rb"\xfd7zXZ": lzma.open,
        rb"PK(\x03\x04|\x05\x06)": _open_zip,
    }
    for magic, opener in openers.items():
        if re.match(magic, data):
            try:
                with opener(io.BytesIO(data)) as file:
                    return _read(file, text=True)
            except (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile) as error:
                raise ValueError(f"the compressed file is truncated or damaged ({error}).") from None
    return data


def _decode(data: bytes, encoding: str | None, note: Callable[[str], None]) -> str:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"there is no encoding {encoding!r}.") from None
    except UnicodeError as error:
        if encoding:
            raise ValueError(f"the file is truncated or not in {encoding}: {error}.") from None
    # Latin-1 has a character for the five bytes that Windows-1252 lacks.
    guess = "latin-1" if re.search(b"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"
    note(f"the file is not UTF-8, so it was read as {guess}. If names look wrong, pass encoding='NAME'.")
    return data.decode(guess)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > 4 * min(even, odd) + len(data[:400]) // 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", data)
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None
