"""The functions under test, the values to try for their arguments, and what the docs say they refuse."""

import math
from fractions import Fraction
from typing import NamedTuple

from differential import conditions
from differential.inputs import Input
from differential.weights import Hour


class Picker:
    """Draws the values of arguments. Its vertices mostly lie near each other, so that paths join them."""

    def __init__(self, rng, case):
        self.rng, self.case = rng, case
        self.anchor = rng.choice(case.edges)[0]

    def vertex(self):
        if self.rng.random() < 0.2:
            return self.rng.randrange(self.case.n)
        vertex = self.anchor
        for _ in range(self.rng.randint(0, 6)):
            vertex = self.rng.choice([u + v - vertex for u, v, _ in self.case.edges if vertex in (u, v)])
        return vertex

    def vertices(self):
        """They may repeat, and there may be none."""
        return [self.vertex() for _ in range(self.rng.choice([0, 1, 1, 1, 1, 2, 2, 2, 3, 3, 5, 9]))]

    def bound(self):
        n = self.case.n
        if self.rng.random() < 0.2:
            return self.rng.choice([0, 1, 2, n - 1, n, n + 2])
        return self.rng.randint(3, self.rng.choice([min(12, n - 1), n - 1]))

    def least_length(self):
        return self.rng.randint(0, self.rng.choice([5, self.case.n + 1]))

    def node_labels(self):
        return {v: self.rng.choice("CCNO") for v in range(self.case.n)}

    def edge_labels(self):
        labels = {}
        for u, v, _ in self.case.edges:
            labels[u, v] = labels[v, u] = self.rng.randint(1, 2)
        return labels


BOUND = [None, Picker.bound]
LENGTHS = {"max_length": BOUND, "min_length": [1, Picker.least_length]}
TOTAL = {"total": [False, True]}
VERTICES = [None, Picker.vertices]
ENDS = {"source": [None, Picker.vertex], "target": [None, Picker.vertex]}
SETS = {"max_size": BOUND, "dominating": [False, True]}
SERIES = {"max_length": BOUND, "sources": VERTICES, "targets": VERTICES, "sparse": [False, True]}
LABELS = {"node_label": [None, Picker.node_labels], "edge_label": [None, Picker.edge_labels]}
SEQUENCES = {"max_length": BOUND, **LABELS, "kind": ["cycles", "paths"]}
BY = {"by": [None, "vertex", "edge"]}

# The first choice leaves an option out.
CONDITIONS = {
    "through_edges": [None, conditions.pairs],
    "chordless": [False, True],
    "costs": [conditions.Several(), conditions.costs],
    "times": [conditions.Several(), conditions.times],
}
OF_CYCLES = CONDITIONS | {"isometric": [False, True]}
OF_PATHS = CONDITIONS | {"through": VERTICES, "sources": VERTICES, "targets": VERTICES}
LISTING = {"edges": [False, True], "order": [None, "length"]}


class Function(NamedTuple):
    arguments: dict  # The choices for each: plain values, or methods of `Picker`.
    task: str | None = None  # That of `cs.plan`, if it can predict the function.
    engines: tuple | None = None  # If it does not take all.
    is_listing: bool = False  # Or else takes no run options.
    is_weighted: bool = True
    frequency: int = 1  # Among the random cases.
    options: dict = {}  # noqa: RUF012 (further arguments, which are too many for a full product)


# `reference.py` has a function of the same name for each.
FUNCTIONS = {
    "count_cycles": Function(
        LENGTHS | TOTAL | BY | {"through": VERTICES}, "cycles", frequency=12, options=OF_CYCLES
    ),
    "count_paths": Function(LENGTHS | TOTAL | ENDS, "paths", frequency=10, options=OF_PATHS | BY),
    "path_series": Function(SERIES, "series", frequency=3),
    "count_hamiltonian_cycles": Function({}, "hamiltonian"),
    "count_hamiltonian_paths": Function(ENDS, "hamiltonian"),
    "hamiltonian_matrix": Function({}, "hamiltonian"),
    "count_connected_sets": Function(SETS, engines=("auto", "sieve"), is_weighted=False),
    "count_label_sequences": Function(SEQUENCES, engines=("auto", "search"), options=ENDS),
    "simple_cycles": Function(
        LENGTHS | {"through": VERTICES},
        is_listing=True,
        is_weighted=False,
        frequency=3,
        options=OF_CYCLES | LISTING,
    ),
    "simple_paths": Function(
        LENGTHS | ENDS, is_listing=True, is_weighted=False, frequency=3, options=OF_PATHS | LISTING
    ),
    "girth": Function({}, is_listing=True, is_weighted=False),
    "connected_sets": Function(SETS, is_listing=True, is_weighted=False),
}


def draw_arguments(rng, case, choices):
    picker = Picker(rng, case)
    arguments = {}
    for name, choice in choices.items():
        value = choice(picker) if callable(choice) else choice
        arguments |= value if isinstance(value, conditions.Several) else {name: value}
    for end in ENDS:
        several = arguments.pop(f"{end}s", None) if end in arguments else None
        if several is not None:
            del arguments[end]
            arguments[f"{end}s"] = several
        if arguments.get("kind") == "cycles":
            arguments.pop(end, None)
    return arguments


class Refusal(NamedTuple):
    error: type
    words: str  # Of its message.
    is_certain: bool = True  # Or else the reductions may leave the engine nothing to refuse.


class Query(NamedTuple):
    name: str
    input: Input
    arguments: dict
    expected: dict

    @property
    def function(self):
        return FUNCTIONS[self.name]

    @property
    def number_type(self):
        """The type of number that the result holds. Floats that are all whole count as integers."""
        weights = self.input.weights if self.function.is_weighted else []
        if all(isinstance(weight, int | float) and weight % 1 == 0 for weight in weights):
            return int
        return type(weights[0])

    def refusals(self, run):
        """Those that the docs state for these run options."""
        engine, given = run.get("engine"), self.arguments.get
        is_ring, is_object = self.number_type is Hour, self.number_type in (Hour, Fraction)
        longest, has_paths = given("max_length"), self.name == "count_paths"
        # A set of ends is a new vertex, and paths by vertex or edge are the cycles through one.
        has_sets = has_paths and any(given(name) is not None for name in ("sources", "targets"))
        has_pairs = given("through_edges") is not None
        added = 2 * (has_sets or (has_paths and bool(given("by"))))
        is_long = min(self.input.meaning.n, math.inf if longest is None else longest) + added > 8
        is_by_and_through = given("by") and (given("through") is not None or has_pairs or has_paths)
        is_shortcut_unfit = given("isometric") and self.input.meaning.directed
        needs_search = given("chordless") or given("isometric") or given("cost") or given("time")
        rules = {
            Refusal(ValueError, "undirected cycles only"): is_shortcut_unfit,
            Refusal(ValueError, "need a search"): needs_search and engine not in (None, "auto", "search"),
            Refusal(ValueError, "Lower max_length", is_certain=False): engine == "algebra" and is_long,
            Refusal(ValueError, "engine"): self.function.engines and engine not in self.function.engines,
            Refusal(ValueError, "by with through", is_certain=False): engine == "sieve" and is_by_and_through,
            Refusal(ValueError, "numeric weights"): is_ring and engine not in ("auto", "search"),
            Refusal(TypeError, "checkpoint"): is_ring and run.get("checkpoint"),
            Refusal(TypeError, "sparse=False"): is_object and given("sparse"),
            Refusal(TypeError, "weight=False"): is_object and self.name == "count_label_sequences",
        }
        return [refusal for refusal, applies in rules.items() if applies]

    def __str__(self):
        case, given = self.input.meaning, (self.arguments | self.input.options).items()
        arguments = ", ".join(
            f"{name}={'...' if isinstance(v, dict) or name in ('cost', 'time') else repr(v)}"
            for name, v in given
        )
        graph = f"{type(self.input.graph).__name__} of {case.n} vertices and {len(case.edges)} edges"
        return f"{self.name}(<{graph}, {self.number_type.__name__}>, {arguments})"
