"""Turn a batch of graphs in `edge_index` form into features: the cycles of 3 to 8 edges at each vertex."""

import cyclesieve as cs
import networkx as nx
import numpy as np

# A batch as graph learning has it: the graphs side by side, each edge both ways, and each vertex's graph.
graphs = [nx.watts_strogatz_graph(30, 4, 0.1 * (seed % 5), seed=seed) for seed in range(64)]
edge_index = np.array(nx.disjoint_union_all(graphs).to_directed().edges).T
batch = np.repeat(np.arange(len(graphs)), [len(graph) for graph in graphs])

graph = cs.Graph.from_edge_index(edge_index, len(batch), directed=False)
counts = cs.count_cycles(graph, 8, by="vertex")[3:].T
features = np.log1p(counts.astype(np.float32))

print(f"features of shape {features.shape}")
print(f"the first graph's first vertex is on {counts[batch == 0][0].tolist()} cycles of 3 to 8 edges")
