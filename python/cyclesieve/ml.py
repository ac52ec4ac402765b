"""A graph kernel for scikit-learn."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cyclesieve._base.checks import flag, one_of
from cyclesieve._count.sequences import count_label_sequences
from cyclesieve._graph.convert.edge_index import from_holder, has_edge_index, warn_if_undirected
from cyclesieve._graph.convert.networkx import is_networkx
from cyclesieve._graph.graph import Graph
from cyclesieve._graph.labels import Label

try:
    from joblib import Parallel, delayed
    from scipy.sparse import csr_array
    from sklearn.base import BaseEstimator, TransformerMixin
    from sklearn.utils.validation import check_is_fitted
except ImportError:
    raise ImportError("cyclesieve.ml needs scikit-learn. Install it with: pip install scikit-learn") from None

__all__ = ["PathCycleKernel"]

_Features = dict[tuple[str, tuple[Hashable, ...]], Any]
_BATCH = 32


class PathCycleKernel(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Compares graphs by the label sequences along their simple paths and cycles.

    The kernel of two graphs is the dot product of their counts from `count_label_sequences`.
    `transform` gives its values between some graphs and the fitted ones, which is what
    ``SVC(kernel="precomputed")`` takes. Weights are ignored.

    Parameters
    ----------
    max_length, node_label, edge_label
        As for `count_label_sequences`.
    normalize
        Whether to scale each graph's counts to length one, unseen sequences included. A graph with no
        sequence gets zeros.
    kind
        ``"both"``, ``"cycles"`` or ``"paths"``.
    directed
        As for `count_cycles`. Graphs with an ``edge_index`` are directed unless this is ``False``.
    n_jobs
        How many graphs to work on at once, as in joblib. By default, one for each core.

    Attributes
    ----------
    vocabulary_
        The column of each sequence of the fitted graphs, by its kind and labels.
    features_
        The fitted graphs' counts, scaled if `normalize`, as a sparse array.

    Examples
    --------
    >>> import networkx as nx
    >>> graphs = [nx.cycle_graph(3), nx.complete_graph(4), nx.path_graph(3)]
    >>> PathCycleKernel(kind="cycles", normalize=False).fit_transform(graphs).tolist()
    [[1.0, 4.0, 0.0], [4.0, 25.0, 0.0], [0.0, 0.0, 0.0]]
    """

    # For kernels that were pickled without it.
    directed: bool | None = None

    def __init__(
        self,
        max_length: int | None = 6,
        node_label: Label = None,
        edge_label: Label = None,
        normalize: bool = True,
        *,
        kind: Literal["both", "cycles", "paths"] = "both",
        directed: bool | None = None,
        n_jobs: int | None = -1,
    ) -> None:
        self.max_length, self.node_label, self.edge_label = max_length, node_label, edge_label
        self.normalize, self.kind, self.n_jobs = normalize, kind, n_jobs
        self.directed = directed

    def fit(self, X: Iterable[Any], y: object = None) -> PathCycleKernel:
        """Remember the counts of the graphs `X`."""
        counts = self._count(X)
        seen = dict.fromkeys(sequence for features in counts for sequence in features)
        self.vocabulary_ = dict(zip(seen, range(len(seen)), strict=True))
        self.features_ = self._matrix(counts)
        return self

    def transform(self, X: Iterable[Any]) -> NDArray[np.float64]:
        """The kernel between each of the graphs `X` and each fitted graph."""
        check_is_fitted(self)
        return np.asarray((self._matrix(self._count(X)) @ self.features_.T).toarray())

    def fit_transform(self, X: Iterable[Any], y: object = None) -> NDArray[np.float64]:
        """The Gram matrix of the graphs `X`, which are counted only once."""
        self.fit(X)
        return np.asarray((self.features_ @ self.features_.T).toarray())

    def _count(self, graphs: Iterable[Any]) -> list[_Features]:
        one_of("kind", self.kind, ("both", "cycles", "paths"))
        kinds = ("cycles", "paths") if self.kind == "both" else (self.kind,)
        graphs = _as_list(graphs)
        if self.directed is None:
            # One warning will do for all, and it comes from the caller's thread.
            any(warn_if_undirected(from_holder(graph, None)) for graph in graphs if has_edge_index(graph))
        options = {name: getattr(self, name) for name in ("max_length", "node_label", "edge_label")}
        options |= {"weight": False, "threads": 1, "progress": False}
        size = max(1, min(_BATCH, len(graphs) // _BATCH))
        batches = (
            delayed(_features)(graphs[i : i + size], kinds, self.directed, options)
            for i in range(0, len(graphs), size)
        )
        # The core lets go of the GIL, so threads will do.
        return [features for batch in Parallel(self.n_jobs, prefer="threads")(batches) for features in batch]

    def _matrix(self, counts: list[_Features]) -> Any:
        keys = (key for features in counts for key in features)
        columns = np.array([self.vocabulary_.get(key, -1) for key in keys], dtype=np.intp)
        values = np.array([count for features in counts for count in features.values()], dtype=float)
        rows = np.repeat(np.arange(len(counts)), list(map(len, counts)))
        if flag("normalize", self.normalize):
            values /= np.sqrt(np.bincount(rows, values**2))[rows]
        seen = columns >= 0
        shape = len(counts), max(len(self.vocabulary_), 1)
        return csr_array((values[seen], (rows[seen], columns[seen])), shape=shape)


def _as_list(graphs: Any) -> list[Any]:
    if hasattr(graphs, "to_data_list"):
        # A batch of PyTorch Geometric, which has its graphs side by side in one edge index.
        graphs = graphs.to_data_list()
    is_one_graph = is_networkx(graphs) or has_edge_index(graphs) or isinstance(graphs, Graph)
    if is_one_graph or not isinstance(graphs, Iterable):
        raise TypeError("X must be a list of graphs. For one graph, pass [graph].")
    if not (listed := list(graphs)):
        raise ValueError("X must hold at least one graph.")
    return listed


def _features(
    graphs: list[Any], kinds: tuple[Any, ...], directed: bool | None, options: dict[str, Any]
) -> list[_Features]:
    batch = []
    for graph in graphs:
        is_directed = True if directed is None and has_edge_index(graph) else directed
        features: _Features = {}
        for kind in kinds:
            counts = count_label_sequences(graph, kind=kind, directed=is_directed, **options)
            features |= {(kind, sequence): count for sequence, count in counts.items()}
        batch.append(features)
    return batch
