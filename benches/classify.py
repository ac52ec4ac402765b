"""Classify a TU collection, such as MUTAG, under nested cross-validation: classify.py FOLDER."""

from __future__ import annotations

import itertools
import sys
import time
from collections import Counter
from functools import partial
from typing import Any

import cyclesieve as cs
import networkx as nx
import numpy as np
from cyclesieve.ml import PathCycleKernel
from sklearn.feature_extraction import DictVectorizer
from sklearn.metrics.pairwise import cosine_similarity
from sklearn.model_selection import RepeatedStratifiedKFold, StratifiedKFold
from sklearn.svm import SVC
from timing import print_table, seconds, timed

PENALTIES = (0.1, 1, 10, 100, 1000)


def shortest_path_kernel(graphs: list[cs.Graph]) -> Any:
    """Borgwardt and Kriegel's: pairs of vertices, by their labels and their distance."""
    counts = []
    for graph in graphs:
        labels = dict(zip(graph.nodes, map(str, graph.node_labels or ()), strict=True))
        distances = nx.all_pairs_shortest_path_length(graph.to_networkx())
        pairs = (f"{labels[u]} {labels[v]} {d}" for u, row in distances for v, d in row.items() if d)
        counts.append(Counter(pairs))
    return cosine_similarity(DictVectorizer().fit_transform(counts))


def accuracy(gram: Any, classes: Any, penalty: float, train: Any, test: Any) -> float:
    model = SVC(kernel="precomputed", C=penalty).fit(gram[np.ix_(train, train)], classes[train])
    return float(np.mean(model.predict(gram[np.ix_(test, train)]) == classes[test]))


def nested(grams: list[Any], classes: Any) -> str:
    """Three times ten folds. Five inner folds choose the Gram matrix and the penalty."""
    scores = []
    folds = RepeatedStratifiedKFold(n_splits=10, n_repeats=3, random_state=0)
    for train, test in folds.split(classes, classes):
        inner = list(StratifiedKFold(5, shuffle=True, random_state=0).split(train, classes[train]))
        choices = list(itertools.product(grams, PENALTIES))
        merits = [sum(accuracy(g, classes, p, train[a], train[b]) for a, b in inner) for g, p in choices]
        gram, penalty = choices[np.argmax(merits)]
        scores.append(accuracy(gram, classes, penalty, train, test))
    return f"{np.mean(scores):.1%} ± {np.std(scores):.1%}"


def main(folder: str) -> None:
    graphs = cs.read_graphs(folder)
    classes, rows = np.array([graph.label for graph in graphs]), []
    kernels: dict[str, list[Any]] = {
        "Paths and cycles, to length 2, 4, 6, 8 or 10": [
            PathCycleKernel(k, True, True).fit_transform for k in (2, 4, 6, 8, 10)
        ],
        "Shortest paths": [shortest_path_kernel],
    }
    for name, makers in kernels.items():
        start = time.perf_counter()
        grams = [make(graphs) for make in makers]
        each = (time.perf_counter() - start) / len(grams)
        validation, score = timed(partial(nested, grams, classes))
        rows.append([name, score, seconds(each), seconds(validation)])
    print_table("The label kernel", ["Kernel", "Accuracy", "Each Gram matrix", "Cross-validation"], rows)


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
