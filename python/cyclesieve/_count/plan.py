"""Forecasts of what a count will take."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

from cyclesieve._base.checks import flag, one_of
from cyclesieve._base.units import duration, size
from cyclesieve._core import ENGINES
from cyclesieve._count.arithmetic import forecast
from cyclesieve._count.call import checked_call
from cyclesieve._count.conditions import CONDITION_NAMES, CountOptions, checked_query, path_ends
from cyclesieve._count.queries import Cycles, Query, Series
from cyclesieve._run.options import Unpack
from cyclesieve._run.progress import Progress

Counted = Literal["cycles", "paths", "series", "hamiltonian"]


@dataclass(frozen=True, repr=False)
class Plan:
    """What a count is predicted to take. It prints as a table.

    Attributes
    ----------
    engine
        The engine that does most of the work. Other parts of the graph may get other engines.
    seconds
        The time on the given number of threads.
    memory
        The bytes for the work and the result.
    alternatives
        The plan for each named engine that can do the count.
    """

    __module__ = "cyclesieve"

    engine: str
    seconds: float
    memory: int
    alternatives: tuple[Plan, ...] = ()

    def __repr__(self) -> str:
        shown = [(self.engine + " (chosen)" * bool(self.alternatives), self)]
        shown += [(other.engine, other) for other in self.alternatives if other.engine != self.engine]
        rows = [("engine", "time", "memory")]
        rows += [(name, duration(plan.seconds), size(plan.memory)) for name, plan in shown]
        names, times, sizes = (max(map(len, column)) for column in zip(*rows, strict=True))
        return "\n".join(f"{name:<{names}}  {time:>{times}}  {held:>{sizes}}" for name, time, held in rows)


def plan(
    graph: Any,
    max_length: int | None = None,
    *,
    task: Counted = "cycles",
    source: Hashable | None = None,
    target: Hashable | None = None,
    min_length: int = 1,
    by: Literal["vertex", "edge"] | None = None,
    through: Iterable[Hashable] | None = None,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    sparse: bool = False,
    total: bool = False,
    **options: Unpack[CountOptions],
) -> Plan:
    """Predict the time and memory of a count, without counting.

    The forecast comes from short random probes of each engine's work. It tells seconds from hours
    and hours from centuries; expect it to be off by a small factor.

    Parameters
    ----------
    graph, max_length, min_length, **options
        As for `count_cycles`.
    task
        ``"cycles"`` for `count_cycles`, ``"paths"`` for `count_paths`, ``"series"`` for `path_series`,
        ``"hamiltonian"`` for `count_hamiltonian_cycles` or, with an end, `count_hamiltonian_paths`.
    source, target
        The ends of the paths, or the one row or column of a series.
    by, through, total
        As for `count_cycles` and `count_paths`, like the conditions among the options.
    sources, targets
        As for `count_paths` or `path_series`.
    sparse
        As for `path_series`.

    Examples
    --------
    >>> import networkx as nx
    >>> plan(nx.gnp_random_graph(24, 0.5, seed=1)).engine
    'sieve'
    >>> plan(nx.gnp_random_graph(100, 0.5, seed=1)).seconds > 1e9
    True
    """
    one_of("task", task, get_args(Counted))
    if by is not None:
        one_of("by", by, ("vertex", "edge"))
    given: dict[str, Any] = {"by": by, "through": through, "total": flag("total", total), **options}
    for name in ("by", "through", "total", *sorted(CONDITION_NAMES)):
        if task not in ("cycles", "paths") and given.get(name) is not None and given[name] is not False:
            raise ValueError(
                f"{name} applies to cycles and paths. Pass one of those as the task, or leave it out."
            )
    if task not in ("paths", "series") and (sources is not None or targets is not None):
        raise ValueError(
            "sources and targets apply to paths or a series. Pass one as the task, or leave them out."
        )
    if flag("sparse", sparse) and task != "series":
        raise ValueError("sparse applies to a series. Pass task='series', or leave it out.")
    if task == "cycles" and (source is not None or target is not None):
        raise ValueError("Cycles have no source or target. Pass task='paths', or leave them out.")
    call = checked_call("plan", graph, options, min_length, max_length, CountOptions)
    call = call.in_total() if total else call
    ends = path_ends(call.graph, "source", source, sources), path_ends(call.graph, "target", target, targets)
    query: Query
    if task == "hamiltonian":
        ended = source is not None or target is not None
        call = call.at_length(max(len(call.graph) - ended, 0))
        query = call.paths(source, target) if ended else Cycles()
    elif task == "series":
        rows, columns = (range(len(call.graph)) if own is None else own for own in ends)
        query = Series(rows, columns, sparse=bool(sparse))
    else:
        own = ends if task == "paths" else None
        query = checked_query(graph, call, options, through, own, by)

    run = replace(call.run, progress=Progress(False))
    if run.is_saved_or_sent:
        from cyclesieve._run.parts import for_planning

        run = for_planning(run)
    plans = {}
    for name in dict.fromkeys([run.engine, *ENGINES]):
        try:
            engine, seconds, memory = forecast(replace(call, run=replace(run, engine=name)), query)
        except ValueError:
            if name == run.engine:
                raise
            continue
        plans[name] = Plan(engine, seconds, int(memory))
    return replace(plans[run.engine], alternatives=tuple(plans[name] for name in ENGINES if name in plans))
