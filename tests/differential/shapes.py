"""Random graphs with the structures that the reductions and engines treat specially.

A shape takes a random generator and an order `n`, and gives pairs of vertices below `n`.
"""

import itertools
import math


def tree(rng, n):
    reach = rng.choice([1, 3, n])
    return [(rng.randrange(max(v - reach, 0), v), v) for v in range(1, n)]


def ring(n):
    return [(v, (v + 1) % n) for v in range(n)]


def scattered(rng, n, size):
    return [tuple(rng.sample(range(n), 2)) for _ in range(size)]


def chorded_tree(rng, n):
    return tree(rng, n) + scattered(rng, n, rng.randint(0, 7))


def chorded_ring(rng, n):
    return ring(n) + scattered(rng, n, rng.randint(0, 7))


def sparse(rng, n):
    return scattered(rng, n, int(n * rng.uniform(1, 3)))


def dense(rng, n):
    density = rng.choice([0.4, 0.6, 0.8, 1])
    return [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]


def tournament(rng, n):
    upsets = rng.choice([0.05, 0.5])
    return [(v, u) if rng.random() < upsets else (u, v) for u, v in itertools.combinations(range(n), 2)]


def hubs(rng, n):
    count, share = rng.randint(1, min(4, n - 1)), rng.uniform(0.3, 1)
    spokes = [(hub, v) for hub in range(count) for v in range(hub + 1, n) if rng.random() < share]
    return [rng.choice([spoke, spoke[::-1]]) for spoke in spokes] + scattered(rng, n, rng.randint(1, n))


def chains(rng, n):
    """A small core whose edges are drawn out into chains."""
    core = min(rng.randint(2, 7), n)
    routes = [list(pair) for pair in ring(core) + scattered(rng, core, rng.randint(1, core + 2))]
    for v in range(core, n):
        rng.choice(routes).insert(-1, v)
    return [pair for route in routes for pair in itertools.pairwise(route)]


def grid(rng, n):
    width, holes = rng.randint(2, max(math.isqrt(n), 2)), rng.choice([0, 0, 0.15])
    pairs = [(v, v + 1) for v in range(n - 1) if (v + 1) % width]
    pairs += [(v, v + width) if v % width % 2 else (v + width, v) for v in range(n - width)]
    if rng.random() < 0.25:
        pairs += [(v, v + width + 1) for v in range(n - width - 1) if (v + 1) % width]
    return [pair for pair in pairs if rng.random() >= holes]


def twins(rng, n):
    """Each vertex of a thin graph becomes a few with the same neighbours, joined to each other or not."""
    size = rng.randint(2, 4)
    groups = [range(first, min(first + size, n)) for first in range(0, n, size)]
    if len(groups) < 3:
        return dense(rng, n)
    links = dict.fromkeys(rng.choice([chorded_tree, chorded_ring])(rng, len(groups)))
    between = [pair for a, b in links for pair in itertools.product(groups[a], groups[b])]
    cliques = [group for group in groups if rng.random() < 0.5]
    return between + [pair for group in cliques for pair in itertools.combinations(group, 2)]


def stacked(rng, n):
    """Each vertex is joined to most of an earlier clique, so the treewidth is small."""
    width = rng.randint(2, 4)
    pairs, cliques = list(itertools.combinations(range(min(width, n)), 2)), [tuple(range(width))]
    for v in range(width, n):
        clique = rng.choice(cliques)
        pairs += [rng.choice([(u, v), (v, u)]) for u in clique if rng.random() < 0.9]
        cliques += [(*rest, v) for rest in itertools.combinations(clique, width - 1)]
    return pairs


def lifted(rng, n):
    """Copies of a small graph, whose edges go round by a shift each. Turning the copies is a symmetry."""
    base = rng.randint(1, max(min(3, n // 3), 1))
    order = n - n % base
    shifts = [(rng.randrange(base), rng.randrange(1, order)) for _ in range(base + rng.randint(1, 2))]
    return [(v, (v + shift) % order) for first, shift in shifts for v in range(first, order, base)]


def glued(rng, n, parts, largest):
    """Parts that share up to two vertices with the earlier ones."""
    pairs, used = [], 0
    while used < n:
        shared = rng.sample(range(used), min(rng.choice([0, 1, 1, 1, 1, 2]), used))
        fresh = range(used, min(used + rng.randint(3, largest), n))
        vertices, used = [*shared, *fresh], fresh.stop
        if len(vertices) > 1:
            pairs += [(vertices[u], vertices[v]) for u, v in rng.choice(parts)(rng, len(vertices))]
    return pairs


def blocks(rng, n):
    return glued(rng, n, [dense, tournament, tree, chains], 5)


def mixture(rng, n):
    return glued(rng, n, [chorded_ring, sparse, hubs, chains, grid, twins, blocks], max(n // 2, 3))


THIN = [chorded_tree, chorded_ring, chains, blocks]
WIDE = [sparse, hubs, grid, twins, stacked, lifted, mixture]
DENSE = [dense, tournament]


def roughened(rng, n, pairs, directed):
    """Perhaps with loops, parallel edges and turned or opposite arcs, and always in a random order."""
    pairs = list(pairs)
    if directed:
        turned, opposed = rng.choice([0, 0, 0.1, 0.5]), rng.choice([0, 0.3, 0.3, 1])
        pairs = [pair[::-1] if rng.random() < turned else pair for pair in pairs]
        pairs += [pair[::-1] for pair in pairs if rng.random() < opposed]
    pairs += [(v, v) for v in rng.choices(range(n), k=rng.choice([0, 1, 3]))]
    pairs += rng.choices(pairs, k=rng.choice([0, 1, 4]))
    names = rng.sample(range(n), n)
    return [(names[u], names[v]) for u, v in rng.sample(pairs, len(pairs))]
