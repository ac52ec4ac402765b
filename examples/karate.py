"""Count the cycles of Zachary's karate club, and the paths between its two leaders."""

import cyclesieve as cs
import networkx as nx

club = cs.Graph(nx.karate_club_graph())
cycles = cs.count_cycles(club, 10)
paths = cs.count_paths(club, 10, source=0, target=33)

print(f"{'length':>6} {'cycles':>10} {'paths from 0 to 33':>20}")
for length in range(1, 11):
    print(f"{length:>6} {cycles[length]:>10,} {paths[length]:>20,}")
