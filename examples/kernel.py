"""Tell small worlds from random regular graphs of the same size by their paths and cycles."""

import networkx as nx
from cyclesieve.ml import PathCycleKernel
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

graphs = [nx.watts_strogatz_graph(20, 4, 0.2, seed=seed) for seed in range(30)]
graphs += [nx.random_regular_graph(4, 20, seed=seed) for seed in range(30)]
model = make_pipeline(PathCycleKernel(max_length=5, kind="cycles"), SVC(kernel="precomputed", C=100))
print(f"accuracy {cross_val_score(model, graphs, [0] * 30 + [1] * 30).mean():.2f}")
