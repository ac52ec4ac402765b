"""The functions under test, the values to try for their arguments, and what the docs say they refuse."""

import math
from fractions import Fraction
from typing import NamedTuple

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


class Function(NamedTuple):
    arguments: dict  # The choices for each: plain values, or methods of `Picker`.
    task: str | None = None  # That of `cs.plan`, if it can predict the function.
    engines: tuple | None = None  # If it does not take all.
    is_listing: bool = False
    is_weighted: bool = True
    frequency: int = 1  # Among the random cases.


# `reference.py` has a function of the same name for each.
FUNCTIONS = {
    "count_cycles": Function(
        LENGTHS | TOTAL | {"by": [None, "vertex", "edge"], "through": VERTICES}, "cycles", frequency=9
    ),
    "count_paths": Function(LENGTHS | TOTAL | ENDS, "paths", frequency=5),
    "path_series": Function(SERIES, "series", frequency=3),
    "count_hamiltonian_cycles": Function({}, "hamiltonian"),
    "count_hamiltonian_paths": Function(ENDS, "hamiltonian"),
    "hamiltonian_matrix": Function({}, "hamiltonian"),
    "count_connected_sets": Function(SETS, engines=("auto", "sieve"), is_weighted=False),
    "count_label_sequences": Function(SEQUENCES, engines=("auto", "search")),
    "simple_cycles": Function(LENGTHS | {"through": VERTICES}, is_listing=True, is_weighted=False),
    "simple_paths": Function(
        LENGTHS | {"source": [Picker.vertex], "target": [Picker.vertex]}, is_listing=True, is_weighted=False
    ),
    "connected_sets": Function(SETS, is_listing=True, is_weighted=False),
}


def draw_arguments(rng, case, choices):
    picker = Picker(rng, case)
    return {name: choice(picker) if callable(choice) else choice for name, choice in choices.items()}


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
        is_by_and_through = given("by") and given("through") is not None
        longest = given("max_length")
        is_long = min(self.input.meaning.n, math.inf if longest is None else longest) > 8
        rules = {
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
        arguments = ", ".join(f"{name}={'...' if isinstance(v, dict) else repr(v)}" for name, v in given)
        graph = f"{type(self.input.graph).__name__} of {case.n} vertices and {len(case.edges)} edges"
        return f"{self.name}(<{graph}, {self.number_type.__name__}>, {arguments})"
