"""Makes standard output and standard error behave on Windows as they do elsewhere."""

from __future__ import annotations

import errno
import io
import os
import sys
from typing import Any, TextIO


def prepare_streams() -> None:
    if sys.platform == "win32":
        sys.stdout, sys.stderr = as_on_posix(sys.stdout), as_on_posix(sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def as_on_posix(stream: TextIO) -> TextIO:
    """A file or a pipe gets UTF-8 in place of a code page, which lacks most letters. A console has all."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    if not isinstance(getattr(stream.buffer, "raw", stream.buffer), io.FileIO):
        return stream
    stream.flush()
    is_chosen = bool(os.environ.get("PYTHONIOENCODING", "").partition(":")[0])
    return io.TextIOWrapper(
        io.BufferedWriter(_Redirected(stream.fileno(), "w", closefd=False)),
        encoding=stream.encoding if is_chosen else "utf-8",
        errors="backslashreplace",
        line_buffering=stream.line_buffering or stream.write_through,
    )


class _Redirected(io.FileIO):
    """Windows calls a closed pipe an invalid argument. Only here can that be told from other such errors."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno == errno.EINVAL:
                raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from None
            raise
