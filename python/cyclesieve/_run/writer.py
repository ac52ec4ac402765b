"""Keeps the record of a call in its checkpoint: the results of finished steps, and the parts of the next.

A step is one call of the core. Most functions have one, and an estimate has several.
"""

from __future__ import annotations

import base64
import contextlib
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from cyclesieve import _core
from cyclesieve._base.polling import heeding
from cyclesieve._base.warnings import warn
from cyclesieve._graph.edges import EdgeTable
from cyclesieve._run.checkpoint import (
    REVISION,
    CheckpointFile,
    Fingerprint,
    PlannedResources,
    Record,
    SavedTables,
    Shards,
    TablesPlace,
)
from cyclesieve._run.json_values import digest, pack, unpack

T = TypeVar("T")

_INTERVAL = 2.0
_THRIFT = 100
"""Work goes on for this many times as long as a save took."""

_MISCOUNTED = "frontier"
"""The engine and method that could not combine `by` with `through` in revision 0."""


class CheckpointWriter:
    _record: Record

    def __init__(self, path: str, cores: int, deadline: float | None) -> None:
        self._file, self._cores, self._deadline = CheckpointFile(path), cores, deadline
        self._is_locked = self._has_failed = False
        self._is_whole = True
        """Whether the record has the result of every step so far."""
        self._digested: tuple[EdgeTable, str] | None = None
        self._current: tuple[str, str, _core.ResumableCount] | None = None
        self._tables: SavedTables | None = None
        """Those that the file had, until their part is taken up."""
        self._saved, self._costs = time.monotonic(), (0.0, 0.0)

    @contextlib.contextmanager
    def recording(self, fingerprint: Fingerprint, resources: PlannedResources) -> Iterator[PlannedResources]:
        """The context of the whole call. It gives the resources to plan for: those of the first call."""
        record, _ = self._file.read(fingerprint) or (None, None)
        if record is not None and record["finished"]:
            self._record = record
            yield resources
            return
        with self._file.locked():
            record, self._tables = self._file.read(fingerprint) or (None, None)
            if record is None:
                record = Record(
                    job=fingerprint,
                    plan=resources,
                    seconds=0.0,
                    finished=False,
                    answers={},
                    pieces={},
                    revision=REVISION,
                )
                self._file.write(record)
            self._record, self._is_locked, self._saved = record, True, time.monotonic()
            try:
                yield record["plan"]
                record["finished"] = self._is_whole
            finally:
                self._save()

    def digest_of(self, table: EdgeTable) -> str:
        """A call and its step mostly have the same graph, which may be large."""
        if self._digested is None or self._digested[0] is not table:
            graph = [len(table.nodes), table.directed, table.tails, table.heads, table.weights]
            with heeding(self._deadline):
                self._digested = table, digest(graph)
        return self._digested[1]

    def remember(
        self, table: EdgeTable, step: object, count: Callable[[], T], is_final: Callable[[T], bool]
    ) -> T:
        """What `count` gives or has given."""
        key, results = digest([self.digest_of(table), step]), self._record["answers"]
        if key in results:
            found: T = unpack(results[key])
            return found
        result = count()
        if is_final(result):
            results[key] = pack(result)
            self._record["pieces"].clear()
            self._tables = None
        else:
            self._is_whole = False
        return result

    def first_known(self, table: EdgeTable, steps: Iterable[object]) -> int | None:
        """The place of the first of some steps whose result is saved."""
        if not (results := self._record["answers"]):
            return None
        graph = self.digest_of(table)
        return next((place for place, step in enumerate(steps) if digest([graph, step]) in results), None)

    def drop_miscounts(self, are_results_right: Callable[[], bool]) -> None:
        """For a call with both `by` and `through`, whose file may be of an earlier revision."""
        record = self._record
        if record.get("revision", 0) >= REVISION or record["job"]["engine"] not in ("auto", _MISCOUNTED):
            return
        parts = record["pieces"].items()
        record["pieces"] = {key: part for key, part in parts if part["method"] != _MISCOUNTED}
        if record["answers"] and not are_results_right():
            record["answers"].clear()
            warn(
                f"The checkpoint {self._file.name!r} holds a wrong count, from a release that could not "
                "combine by with through. The count starts again. Name a new file to have it saved.",
                RuntimeWarning,
            )
        record["revision"] = REVISION

    @property
    def has_parts(self) -> bool:
        return bool(self._record["pieces"])

    def saved_part(self, key: str) -> tuple[str, Shards, bytes] | None:
        """Its method, its open shards, and the tally of the others."""
        part = self._record["pieces"].get(key)
        return None if part is None else (part["method"], part["shards"], base64.b64decode(part["sums"]))

    def has_tables(self, key: str) -> bool:
        return self._tables is not None and self._tables.place["piece"] == key

    def start_part(self, key: str, method: str, work: _core.ResumableCount) -> None:
        """From now on each save takes a snapshot of `work`, also the one after an error."""
        if self._tables is not None and self.has_tables(key):
            (place, chunks), self._tables = self._tables, None
            if self._record["pieces"][key]["method"] == method and isinstance(chunks, list):
                work.restore(place["root"], chunks)
        self._current = key, method, work

    def finish_part(self, shards: Shards, tally: bytes) -> None:
        self._note(shards, tally)
        self._current = None

    def drop_part(self, key: str) -> None:
        self._current = None
        self._record["pieces"].pop(key, None)

    def save_if_due(self) -> None:
        # One slow save may be chance.
        if self._is_locked and time.monotonic() > self._saved + max(_INTERVAL, _THRIFT * min(self._costs)):
            self._save()

    def _note(self, shards: Shards, tally: bytes) -> None:
        assert self._current is not None
        key, method, _ = self._current
        text = base64.b64encode(tally).decode()
        self._record["pieces"][key] = {"method": method, "shards": shards, "sums": text}

    def _save(self) -> None:
        start, tables = time.monotonic(), self._tables
        if self._current is not None:
            key, _, work = self._current
            self._note(*work.snapshot())
            if tables is None and (begun := work.tables()):
                tables = SavedTables(TablesPlace(piece=key, root=begun[0]), begun[1])
        self._record["seconds"] += self._cores * (start - self._saved)
        try:
            self._file.write(self._record, tables)
            self._has_failed = False
        except OSError as error:
            if not self._has_failed:
                self._has_failed = True
                warn(
                    f"The checkpoint {self._file.name!r} cannot be saved: {error.strerror}. "
                    "It keeps its last state, and the count goes on.",
                    RuntimeWarning,
                )
        self._saved, self._costs = start, (self._costs[1], time.monotonic() - start)
