"""Loads the arrays of .npy and .npz files, trusting nothing that they declare, and never unpickling."""

from __future__ import annotations

import lzma
import math
import tokenize
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.polling import slices
from cyclesieve._io.listed import MOST_VERTICES
from cyclesieve._io.source import Source

MAGIC = b"\x93NUMPY"

_BLOCK = 1 << 22
_BAD_HEADER = (ValueError, TypeError, SyntaxError, LookupError, ArithmeticError, tokenize.TokenError)
_BAD_ARCHIVE = (OSError, EOFError, RuntimeError, UnicodeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def load(file: IO[bytes], size: int, what: str = "the array", kinds: str = "biufc") -> NDArray[Any]:
    """The array that fills the `size` bytes of `file`, if its dtype is of one of these `kinds`."""
    shape, is_fortran, dtype = _header(file, what)
    if dtype.hasobject:
        raise ValueError(
            f"{what} holds Python objects, which are stored as a pickle and never loaded. "
            "Save an array of numbers, or a sparse matrix with scipy.sparse.save_npz."
        )
    if dtype.kind not in kinds or dtype.itemsize == 0:
        raise ValueError(f"{what} has the dtype {dtype}, which cannot be used. Save plain numbers.")
    if min(shape, default=0) < 0 or math.prod(filter(None, shape)) >= 2**56 or len(shape) > 3:
        raise ValueError(f"{what} declares the shape {shape}, which no graph has.")
    needed, left = math.prod(shape) * dtype.itemsize, size - file.tell()
    if needed < left:
        raise ValueError(f"{what} is followed by {left - needed:,} more bytes. Save one array to a file.")
    data = bytearray()
    for part in slices(needed if needed == left else 0, _BLOCK):
        data += file.read(part.stop - part.start)
    if len(data) < needed:
        raise ValueError(f"the file is truncated: {what} of shape {shape} needs {needed:,} bytes.")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if is_fortran else "C")
    return array.astype(dtype.newbyteorder("="), copy=False)


def _header(file: IO[bytes], what: str) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    formats = np.lib.format
    try:
        major, _ = formats.read_magic(file)
        # Version 3 differs from 2 only in how it encodes the names of a record's fields.
        readers = {1: formats.read_array_header_1_0, 2: formats.read_array_header_2_0}
        read = readers[2 if major == 3 else major]
        with warnings.catch_warnings():
            # numpy remarks on the headers that Python 2 wrote.
            warnings.simplefilter("ignore")
            shape, is_fortran, dtype = read(file)
    except _BAD_HEADER:
        raise ValueError(f"{what} has no valid .npy header. Save it with numpy.save.") from None
    return tuple(map(int, shape)), is_fortran, dtype


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        raise
    except _BAD_ARCHIVE as error:
        raise ValueError(f"the .npz file is truncated or damaged ({error}).") from None


class Archive:
    """An .npz file. Only the arrays that are asked for are loaded, so the others may be pickles."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.names = [name.removesuffix(".npy") for name in source.members if name.endswith(".npy")]

    def load(self, name: str, kinds: str = "biufc") -> NDArray[Any]:
        if name not in self.names:
            raise ValueError(f"the file has no array {name!r}, but only {self.names}.")
        with _reporting_damage(), zipfile.ZipFile(self._source.rewound()) as archive:
            member = archive.getinfo(f"{name}.npy")
            with archive.open(member) as file:
                return load(file, member.file_size, f"the array {name!r}", kinds)

    def sparse(self, layout: str, prefix: str = "") -> Any:
        """The matrix whose parts have these names after the `prefix`. scipy would trust their indices."""
        try:
            import scipy.sparse
        except ImportError:
            raise ImportError(
                "Reading a sparse matrix needs scipy. Install it with: pip install scipy"
            ) from None
        sizes = self.load(f"{prefix}shape", "iu")
        if sizes.shape != (2,) or not 0 <= int(sizes.min()) <= int(sizes.max()) <= MOST_VERTICES:
            raise ValueError(f"a sparse matrix's shape must be two numbers from 0 to {MOST_VERTICES:,}.")
        shape, data = (int(sizes[0]), int(sizes[1])), self.load(f"{prefix}data")
        if data.ndim != {"bsr": 3, "dia": 2}.get(layout, 1):
            raise _damaged(f"its data has the shape {data.shape}")
        parts: tuple[Any, ...]
        if layout == "coo":
            parts = data, self._coordinates(shape, len(data))
        elif layout == "dia":
            parts = data, _checked(self.load("offsets", "iu"), len(data), -MOST_VERTICES, MOST_VERTICES)
        elif layout in ("csr", "csc", "bsr"):
            parts = data, *self._compressed(prefix, shape[::-1] if layout == "csc" else shape, data)
        else:
            raise ValueError(f"the sparse format {layout!r} is unknown. Save the matrix as CSR.")
        try:
            return getattr(scipy.sparse, f"{layout}_array")(parts, shape=shape)
        except (TypeError, ValueError) as error:
            raise _damaged(str(error).rstrip(".")) from None

    def _coordinates(self, shape: tuple[int, int], count: int) -> tuple[NDArray[Any], ...]:
        if "coords" not in self.names:
            axes = [self.load("row", "iu"), self.load("col", "iu")]
        elif (coordinates := self.load("coords", "iu")).shape[:1] == (2,):
            axes = list(coordinates)
        else:
            raise _damaged(f"its coordinates have the shape {coordinates.shape}")
        return tuple(_checked(axis, count, 0, size - 1) for axis, size in zip(axes, shape, strict=True))

    def _compressed(
        self, prefix: str, shape: tuple[int, ...], data: NDArray[Any]
    ) -> tuple[NDArray[Any], ...]:
        """The indices, and where each row's start."""
        height, width = data.shape[1:] or (1, 1)
        if not (height and width) or shape[0] % height or shape[1] % width:
            raise _damaged("its blocks do not tile it")
        indices = _checked(self.load(f"{prefix}indices", "iu"), len(data), 0, shape[1] // width - 1)
        starts = _checked(self.load(f"{prefix}indptr", "iu"), shape[0] // height + 1, 0, len(data))
        if starts[0] != 0 or starts[-1] != len(data) or (starts[1:] < starts[:-1]).any():
            raise _damaged("its indptr does not rise from 0 to the number of entries")
        return indices, starts


def _checked(indices: NDArray[Any], count: int, low: int, high: int) -> NDArray[np.int64]:
    if indices.shape != (count,):
        raise _damaged(f"an array of indices has the shape {indices.shape}, and not ({count},)")
    if count and not low <= int(indices.min()) <= int(indices.max()) <= high:
        raise _damaged(f"an index lies outside {low:,} to {high:,}")
    return indices.astype(np.int64, copy=False)


def _damaged(problem: str) -> ValueError:
    return ValueError(f"the sparse matrix is damaged: {problem}. Save it again with scipy.sparse.save_npz.")
