from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from cyclesieve._options import RunOptions

__all__ = ["Graph", "Query", "__version__"]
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
    def count(self, query: Query, lengths: tuple[int, int], options: RunOptions) -> NDArray[Any]: ...
    def forecast(
        self, query: Query, lengths: tuple[int, int], options: RunOptions
    ) -> tuple[str, float, float]: ...

@final
class Query:
    @staticmethod
    def cycles() -> Query: ...
    @staticmethod
    def paths(source: int | None, target: int | None) -> Query: ...
    @staticmethod
    def series(sources: Sequence[int], targets: Sequence[int]) -> Query: ...
