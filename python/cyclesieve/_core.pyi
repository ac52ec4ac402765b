from collections.abc import Sequence
from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from cyclesieve._options import RunOptions

__all__ = ["Graph", "__version__"]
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
    def cycles(self, lengths: tuple[int, int], options: RunOptions) -> NDArray[Any]: ...
    def paths(
        self, source: int | None, target: int | None, lengths: tuple[int, int], options: RunOptions
    ) -> NDArray[Any]: ...
    def series(
        self, sources: Sequence[int], targets: Sequence[int], lengths: tuple[int, int], options: RunOptions
    ) -> NDArray[Any]: ...
