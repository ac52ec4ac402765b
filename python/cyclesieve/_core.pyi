from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from cyclesieve._options import RunOptions

__all__ = ["Graph", "Lister", "Query", "__version__", "require_memory"]
__version__: str

@final
class Graph:
    def __new__(
        cls,
        order: int,
        directed: bool,
        tails: NDArray[np.uint32],
        heads: NDArray[np.uint32],
        weights: NDArray[Any] | None,
    ) -> Graph: ...
    def count(
        self, query: Query, lengths: tuple[int, int], options: RunOptions
    ) -> tuple[NDArray[Any], NDArray[np.uintp] | None]: ...
    def arcs(self) -> NDArray[np.uint64]: ...
    def count_sets(self, max_size: int, dominating: bool, options: RunOptions) -> NDArray[Any]: ...
    def list_cycles(
        self, labels: Sequence[Any], through: Sequence[int] | None, lengths: tuple[int, int]
    ) -> Lister: ...
    def list_paths(
        self, labels: Sequence[Any], source: int, targets: Sequence[int], lengths: tuple[int, int]
    ) -> Lister: ...
    def list_sets(self, labels: Sequence[Any], max_size: int, dominating: bool) -> Lister: ...
    def estimate(
        self, query: Query, lengths: tuple[int, int], goal: tuple[bool, float, int], options: RunOptions
    ) -> list[tuple[float, float, float, bool]]: ...
    def count_sequences(
        self,
        edges: tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[Any] | None],
        labels: tuple[Sequence[int] | None, Sequence[int] | None],
        wanted: tuple[bool, int],
        options: RunOptions,
    ) -> list[tuple[list[int], Any]]: ...
    def forecast(
        self, query: Query, lengths: tuple[int, int], options: RunOptions
    ) -> tuple[str, float, float]: ...

@final
class Query:
    @staticmethod
    def cycles(by: str | None, through: Sequence[int] | None) -> Query: ...
    @staticmethod
    def paths(source: int | None, target: int | None) -> Query: ...
    @staticmethod
    def series(sources: Sequence[int], targets: Sequence[int], closed: bool, sparse: bool) -> Query: ...

@final
class Lister:
    def __iter__(self) -> Lister: ...
    def __next__(self) -> list[Any]: ...

def require_memory(bytes: int, limit: int | None) -> None: ...
