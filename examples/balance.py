"""Two factions with a few ties that break ranks: short cycles are balanced, and long ones forget."""

import random

import cyclesieve as cs
import networkx as nx

rng, network = random.Random(1), nx.gnm_random_graph(300, 3000, seed=1)
for u, v, tie in network.edges(data=True):
    tie["weight"] = (1 if u % 2 == v % 2 else -1) * (-1 if rng.random() < 0.05 else 1)
print(cs.balance(network, 16, seed=1))
