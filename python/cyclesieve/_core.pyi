from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "ENGINES",
    "EXACT_ENGINES",
    "EdgeScan",
    "Graph",
    "Lister",
    "Pace",
    "Query",
    "ResumableCount",
    "Splitter",
    "StoredPart",
    "__version__",
    "require_memory",
    "resident_bytes",
    "resources",
]
__version__: str
ENGINES: tuple[str, ...]
EXACT_ENGINES: tuple[str, ...]
_Edges: TypeAlias = tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[Any] | None]
_Shards: TypeAlias = list[list[list[int]]]

class _Options(Protocol):
    """`RunOptions`, whose other fields are read too."""

    @property
    def seconds_left(self) -> float | None: ...

@final
class Graph:
    def __new__(cls, order: int, directed: bool, edges: _Edges, seconds_left: float | None) -> Graph: ...
    def count(
        self, query: Query, lengths: tuple[int, int], options: _Options
    ) -> tuple[NDArray[Any], NDArray[np.uintp] | None]: ...
    def count_sets(self, max_size: int, dominating: bool, options: _Options) -> NDArray[Any]: ...
    def list_cycles(
        self,
        labels: Sequence[Any],
        through: Sequence[int] | None,
        lengths: tuple[int, int],
        seconds_left: float | None = None,
    ) -> Lister: ...
    def list_paths(
        self,
        labels: Sequence[Any],
        source: int,
        targets: Sequence[int],
        lengths: tuple[int, int],
        seconds_left: float | None = None,
    ) -> Lister: ...
    def list_sets(self, labels: Sequence[Any], max_size: int, dominating: bool) -> Lister: ...
    def estimate(
        self, query: Query, lengths: tuple[int, int], precision: tuple[bool, float, int], options: _Options
    ) -> list[tuple[float, float, float, bool]]: ...
    def count_sequences(
        self,
        edges: _Edges,
        labels: tuple[Sequence[int] | None, Sequence[int] | None],
        wanted: tuple[bool, int],
        options: _Options,
    ) -> list[tuple[tuple[int, ...], Any]]: ...
    def forecast(
        self, query: Query, lengths: tuple[int, int], options: _Options
    ) -> tuple[str, float, float]: ...

@final
class Query:
    @staticmethod
    def cycles(by: str | None, through: Sequence[int] | None) -> Query: ...
    @staticmethod
    def cycles_by_edge(edges: _Edges, through: Sequence[int] | None, seconds_left: float | None) -> Query: ...
    @staticmethod
    def paths(source: int | None, target: int | None) -> Query: ...
    @staticmethod
    def series(sources: Sequence[int], targets: Sequence[int], closed: bool, sparse: bool) -> Query: ...

@final
class Lister:
    def __iter__(self) -> Lister: ...
    def __next__(self) -> list[Any]: ...

@final
class Pace:
    def verdict(self, spent: float, share: float) -> float | None: ...

@final
class StoredPart:
    def __new__(cls, payload: bytes) -> StoredPart: ...

@final
class ResumableCount:
    def __new__(
        cls, part: StoredPart, method: str, shards: _Shards | None, memory_limit: int | None
    ) -> ResumableCount: ...
    def advance(self, seconds: float | None, options: _Options) -> None: ...
    def share_done(self, options: _Options) -> float: ...
    def is_best_kept_here(self) -> bool: ...
    def shards(self) -> _Shards: ...
    def snapshot(self) -> tuple[_Shards, bytes]: ...
    def commit(self, given: _Shards, left: _Shards, tally: bytes) -> None: ...
    def split(self, shards: _Shards, count: int) -> _Shards: ...

def resources() -> tuple[int, int]: ...
def require_memory(bytes: int, limit: int | None) -> None: ...
def resident_bytes() -> int: ...

@final
class Splitter:
    def __new__(cls, separator: str, width: int) -> Splitter: ...
    def feed(self, piece: bytes | None) -> list[tuple[int, list[str]]]: ...

@final
class EdgeScan:
    def __new__(
        cls,
        separator: str,
        width: int,
        first_line: int,
        ends: Sequence[int],
        others: Sequence[int],
        header: Sequence[str],
        is_two_sided: bool,
    ) -> EdgeScan: ...
    def feed(self, piece: bytes | None) -> None: ...
    def take_ends(self) -> list[NDArray[np.uint32]]: ...
    @property
    def order(self) -> int: ...
    @property
    def repeated_headers(self) -> int: ...
    def odd_rows(self) -> list[tuple[int, list[str]]]: ...
    def line(self, edge: int) -> int: ...
    def integers(self, start: int, stop: int) -> list[int] | None: ...
    def cells(self, column: int | None, places: NDArray[np.intp]) -> list[str]: ...
    def numbers(self, column: int, start: int, stop: int, doubtful: str) -> NDArray[np.float64]: ...
