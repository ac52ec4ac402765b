"""A random case on 12 to 300 vertices, as a function of one integer."""

import itertools
import math
import random

import cyclesieve as cs
from cyclesieve._base.names import ENGINE_CHOICES
from cyclesieve._core import ENGINES

from differential import reference, shapes
from differential.inputs import GRAPH_OPTIONS, draw_input
from differential.queries import FUNCTIONS, Query, draw_arguments
from differential.runs import ask, draw_options, draw_run
from differential.weights import Hour

SMALLEST, LARGEST = 12, 300
# An engine runs if it is predicted to take no more seconds than the first, and is stopped at the second.
QUICK, PATIENCE = 0.2, 1.0
# The least share of runs that end in a comparison, leaving aside refusals and want of memory.
LEAST_COMPARED = 0.6

# Shapes, their greatest order, and the brute force's budget of steps.
FOR_A_BOUND = [
    (shapes.THIN, LARGEST, 60_000),
    (shapes.WIDE, LARGEST, 60_000),
    (shapes.WIDE, LARGEST, 60_000),
    (shapes.WIDE, 30, 100_000),
    (shapes.DENSE, 40, 100_000),
]
FOR_NO_BOUND = [
    (shapes.THIN, LARGEST, 100_000),
    (shapes.THIN, 60, 100_000),
    (shapes.WIDE, 24, 200_000),
    (shapes.DENSE, 13, 600_000),
]
# The budget where the library takes a step in Python for each walk, or the brute force spells each one out.
FEW_STEPS = 20_000


def draw_query(seed):
    rng = random.Random(seed)
    [name] = rng.choices(list(FUNCTIONS), [function.frequency for function in FUNCTIONS.values()])
    choices = {argument: rng.choice(values) for argument, values in FUNCTIONS[name].arguments.items()}
    boldness = rng.choice([0, 0.2, 0.4])
    choices |= draw_options(rng, FUNCTIONS[name].options, boldness)
    bound = next((argument for argument in ("max_length", "max_size") if argument in choices), None)
    # A function with no bound to lower gets smaller graphs and budgets, until the brute force can finish one.
    for attempt in itertools.count():
        family, largest, budget = rng.choice(FOR_A_BOUND if choices.get(bound) else FOR_NO_BOUND)
        n = max(round(SMALLEST * (largest / SMALLEST) ** rng.random() / 2**attempt), SMALLEST)
        pairs = rng.choice(family)(rng, n)
        if not pairs or ("hamiltonian" in name and rng.random() < 0.7):
            pairs += shapes.ring(n)
        graph_options = {option: rng.choice(values) for option, values in GRAPH_OPTIONS.items()}
        given = draw_input(rng, n, pairs, **graph_options)
        arguments = draw_arguments(rng, given.meaning, choices)
        if given.meaning.directed:
            arguments.pop("isometric", None)
        budget = max(
            _affordable(budget, name, given.weights[0]) // (1 + 4 * bool(boldness)) // 2**attempt, FEW_STEPS
        )
        while True:
            try:
                expected = getattr(reference, name)(given.meaning, budget, **arguments)
                return Query(name, given, arguments, expected)
            except reference.OverBudget as stop:
                if bound is None:
                    break
                arguments[bound] = stop.reached
                if arguments.get("min_length", 0) > stop.reached:
                    arguments["min_length"] = rng.randint(0, stop.reached)


def _affordable(budget, name, weight):
    if FUNCTIONS[name].is_listing or name == "count_label_sequences" or isinstance(weight, Hour):
        return FEW_STEPS
    # Other numbers take a few times as long as integers.
    return budget if isinstance(weight, int) else budget // 3


def _predictions(query):
    """The seconds for each engine, of the count or of the nearest that `cs.plan` knows."""
    task = query.function.task
    if task is None or query.number_type is Hour:
        return {}
    try:
        plan = cs.plan(
            query.input.graph,
            task=task,
            threads=1,
            timeout=PATIENCE,
            **query.arguments,
            **query.input.options,
        )
    except TimeoutError:
        return dict.fromkeys(ENGINES, math.inf)
    return {other.engine: other.seconds for other in plan.alternatives}


def run_case(seed, outcomes):
    try:
        query = draw_query(seed)
        outcomes["cases"] += 1
        outcomes["unbounded"] += query.arguments.get("max_length", query.arguments.get("max_size")) is None
        if query.function.is_listing:
            return ask(None, query, {}, outcomes)
        predictions = _predictions(query)
        for engine in query.function.engines or ENGINE_CHOICES:
            if predictions.get(engine, 0) > QUICK:
                outcomes["predicted slow"] += 1
                continue
            # Each has its own generator, so that a timeout in one does not change the next.
            rng = random.Random(f"{seed} {engine}")
            ask(rng, query, draw_run(rng) | {"engine": engine, "timeout": PATIENCE}, outcomes)
    except Exception as error:
        raise AssertionError(f"{error}\n  {rerun_advice(seed)}") from error


def rerun_advice(seed):
    return f"Seed {seed} failed. To rerun it: make soak SEED={seed} MINUTES=0"


def compared_enough(outcomes):
    missed = outcomes["predicted slow"] + outcomes["timed out"] + outcomes["overflowed"]
    return outcomes["compared"] >= LEAST_COMPARED * (outcomes["compared"] + missed) > 0


def summary(outcomes):
    shown = [
        "compared",
        "refused",
        "overflowed",
        "out of memory",
        "timed out",
        "predicted slow",
        "resumed midway",
    ]
    runs = ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in shown)
    return f"{outcomes['cases']} cases ({outcomes['unbounded']} with no bound on the length); runs: {runs}"
