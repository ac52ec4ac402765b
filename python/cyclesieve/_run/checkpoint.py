"""The checkpoint file, whose format docs/long-runs.md describes."""

from __future__ import annotations

import contextlib
import errno
import hashlib
import json
import os
import re
import shutil
import time
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import Path
from typing import BinaryIO, NamedTuple, TypedDict, TypeVar

from fasteners import InterProcessLock

from cyclesieve import _core
from cyclesieve._base.warnings import warn

T = TypeVar("T")

_VERSION = 2
"""That of a file with tables. One without is written as version 1."""

REVISION = 1
"""Rises when a release corrects counts that earlier ones may have saved. A file without it has 0."""

_HEADER = re.compile(rb"cyclesieve checkpoint ([0-9]{1,9}) sha256:([0-9a-f]{64})\n")
_OTHER = "It was left as it is. Name another file, or delete this one to start afresh."

_NO_LOCKS = {errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP}
"""How Lustre without `flock`, NFS without its lock daemon and some FUSE mounts refuse a lock."""

_NAPS = (0.002, 0.01, 0.04, 0.15, 0.3, 0.5)
"""Seconds between the tries at a file that is refused. A virus scanner or a copy lets go within their sum."""

Shards = list[list[list[int]]]

_locked: dict[tuple[int, Path], object] = {}
"""The system's locks keep out other processes, but not the other threads of this one."""


class Fingerprint(TypedDict):
    """What a call has to match."""

    function: str
    graph: str
    query: str
    engine: str


class PlannedResources(TypedDict):
    cores: int
    threads: int
    bytes: int


class SavedPart(TypedDict):
    method: str
    shards: Shards
    sums: str


class TablesPlace(TypedDict):
    """The part and the root that some tables belong to."""

    piece: str
    root: int


class SavedTables(NamedTuple):
    place: TablesPlace
    chunks: list[bytes] | _core.Tables


class _Revised(TypedDict, total=False):
    revision: int
    tables: TablesPlace


class Record(_Revised):
    """The keys are those of the file, whatever the code calls these things."""

    job: Fingerprint
    plan: PlannedResources
    seconds: float
    finished: bool
    answers: dict[str, object]
    pieces: dict[str, SavedPart]


class CheckpointFile:
    def __init__(self, path: str) -> None:
        self.name, self._path = path, Path(os.path.realpath(path))

    def read(self, fingerprint: Fingerprint) -> tuple[Record, SavedTables | None] | None:
        """What the file holds, if there is one. It must belong to `fingerprint`."""
        if not self._path.parent.is_dir():
            raise self._error("lies in a folder that does not exist. Create the folder first.")
        if not self._path.exists():
            return None
        if not self._path.is_file():
            raise self._error("is not a regular file. Give the name of a file.")
        with _patiently(lambda: self._path.open("rb")) as file:
            first = file.readline(200)
            if not first.startswith(b"cyclesieve checkpoint "):
                raise self._error(f"is {'not a checkpoint' if first else 'empty'}. {_OTHER}")
            header, body = _HEADER.fullmatch(first), file.readline() if b" 2 " in first else file.read()
            checksum = hashlib.sha256(body)
            chunks = list(_read_chunks(file, checksum))
        if header and int(header[1]) > _VERSION:
            raise self._error(
                f"has format {int(header[1])}, which needs a later release. Upgrade cyclesieve."
            )
        if not header or header[1] not in (b"1", b"2") or header[2].decode() != checksum.hexdigest():
            raise self._error(f"is damaged: its checksum does not match. {_OTHER}")
        try:
            record: Record = json.loads(body)
            if not Record.__required_keys__ <= record.keys():
                raise ValueError
            difference = _difference(record["job"], fingerprint)
        except (ValueError, TypeError, KeyError, AttributeError):
            raise self._error(f"is damaged: it lacks what a checkpoint holds. {_OTHER}") from None
        if difference:
            raise self._error(f"belongs to another job, {difference}. {_OTHER}")
        return record, SavedTables(record.pop("tables"), chunks) if "tables" in record else None

    def write(self, record: Record, tables: SavedTables | None = None) -> None:
        """Replace the file in one step, or else leave it as it was. The lock must be held."""
        body = json.dumps(record if tables is None else {**record, "tables": tables.place}).encode() + b"\n"
        start = b"cyclesieve checkpoint %d sha256:" % (1 if tables is None else _VERSION)
        draft, checksum = self._beside(".part"), hashlib.sha256()
        try:
            with draft.open("wb") as file:
                file.write(start + b"0" * 64 + b"\n")
                for data in chain([body], _framed(tables)):
                    checksum.update(data)
                    file.write(data)
                file.seek(len(start))
                file.write(checksum.hexdigest().encode())
                file.flush()
                os.fsync(file.fileno())
            # The only mode on Windows is read-only, and such a draft could not be removed.
            if os.name != "nt":
                with contextlib.suppress(OSError):
                    shutil.copymode(self._path, draft)
            _patiently(lambda: os.replace(draft, self._path))
        except BaseException:
            _remove(draft)
            raise

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Keep other counts out. The lock ends with its process, even if forked workers live on."""
        path, token = self._beside(".lock"), object()
        busy = self._error("is in use by another count. Wait for that to end, or name another file.")
        if _locked.setdefault((os.getpid(), path), token) is not token:
            raise busy
        lock, held = InterProcessLock(path), False
        try:
            held = self._acquire(lock, path)
            if not held:
                raise busy
            yield
        finally:
            # Windows removes no file that is open. Elsewhere it has to go while it is still locked.
            if held and os.name != "nt":
                _remove(path)
            if lock.acquired:
                lock.release()
            elif lock.lockfile is not None:
                lock.lockfile.close()
            if held and os.name == "nt":
                _remove(path)
            del _locked[os.getpid(), path]

    def _acquire(self, lock: InterProcessLock, path: Path) -> bool:
        """Whether this process may write."""
        try:
            return bool(lock.acquire(blocking=False)) and _is_in_place(lock, path)
        except (OSError, RuntimeError) as error:
            # fasteners raises a RuntimeError while it handles the system's error.
            cause = error if isinstance(error, OSError) else error.__context__
            if not isinstance(cause, OSError) or cause.errno not in _NO_LOCKS:
                raise
            warn(
                f"The checkpoint {self.name!r} cannot be locked: {cause.strerror}. "
                "The count goes on. Make sure that no other process uses the file.",
                RuntimeWarning,
            )
            return True

    def _beside(self, suffix: str) -> Path:
        return self._path.with_name(f"{self._path.name}.cyclesieve{suffix}")

    def _error(self, fault: str) -> ValueError:
        return ValueError(f"The checkpoint {self.name!r} {fault}")


def _framed(tables: SavedTables | None) -> Iterator[bytes]:
    """Each chunk after its size. They are made one at a time, since they may add up to gigabytes."""
    chunks = [] if tables is None else tables.chunks
    for place in range(len(chunks)):
        chunk = chunks[place]
        yield from (len(chunk).to_bytes(8, "little"), chunk)


def _read_chunks(file: BinaryIO, checksum: hashlib._Hash) -> Iterator[bytes]:
    most = os.fstat(file.fileno()).st_size
    while size := file.read(8):
        chunk = file.read(min(int.from_bytes(size, "little"), most))
        checksum.update(size)
        checksum.update(chunk)
        yield chunk


def _difference(saved: Fingerprint, fingerprint: Fingerprint) -> str | None:
    if saved["function"] != fingerprint["function"]:
        return f"a call of {saved['function']}"
    if saved["graph"] != fingerprint["graph"]:
        return "on another graph, or one whose vertices and edges come in another order"
    if saved["query"] != fingerprint["query"]:
        return "with other lengths, vertices or settings"
    return None if saved["engine"] == fingerprint["engine"] else f"with engine={saved['engine']!r}"


def _is_in_place(lock: InterProcessLock, path: Path) -> bool:
    """Whether the locked file is not one that its last holder has just removed."""
    try:
        return os.path.samestat(os.fstat(lock.lockfile.fileno()), path.stat())
    except FileNotFoundError:
        return False


def _patiently(call: Callable[[], T]) -> T:
    """Windows and its network shares replace no file that is open, and open none that is being replaced."""
    for nap in _NAPS:
        with contextlib.suppress(PermissionError):
            return call()
        time.sleep(nap)
    return call()


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
