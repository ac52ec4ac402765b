"""Estimate the long cycles of a scale-free network, where counting them would take centuries."""

import cyclesieve as cs
import networkx as nx

network = nx.powerlaw_cluster_graph(3000, 5, 0.3, seed=1)
print(cs.estimate_cycles(network, 20, rel_error=0.05, seed=1))
