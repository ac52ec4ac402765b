"""GML, GraphML and graph6, through networkx's parsers."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from cyclesieve._convert.networkx import from_networkx
from cyclesieve._io.listed import Line, Listed, Request, as_labels, number


def _parse(name: str, parser: Callable[[], Any], request: Request) -> Any:
    try:
        return parser()
    except MemoryError:
        raise
    # On malformed input those parsers raise errors of many kinds.
    except Exception as error:
        problem = f"this is truncated or invalid {name} ({str(error)[:200]})"
        lines, place = request.text.split("\n"), re.search(r"(?:at \(|line )(\d+)", str(error))
        if place and 0 < int(place[1]) <= len(lines) and lines[int(place[1]) - 1].strip():
            raise Line(int(place[1]), lines[int(place[1]) - 1]).error(problem) from None
        raise ValueError(f"{problem}.") from None


def _listed(graph: Any, request: Request) -> Listed:
    attribute = request.weight if isinstance(request.weight, str) else None
    edges = [data for *_, data in graph.edges(data=True)]
    if request.weight is True:
        names = {str(name).lower(): name for data in edges for name in data}
        attribute = names.get("weight", names.get("value", "weight"))
        if str(attribute).lower() == "value":
            request.notes.append(
                "no edge has a 'weight', so its 'value' was used. To choose, pass weight='NAME'."
            )
    for data in edges if attribute else ():
        value = data.get(attribute, graph.graph.get("edge_default", {}).get(attribute))
        if value is not None:
            data[attribute] = value if isinstance(value, int | float) else number(str(value).strip())
            if data[attribute] is None:
                raise ValueError(f"an edge's {attribute!r} is {value!r}, which is not a number.")
    return Listed(from_networkx(graph, attribute))


def gml(request: Request) -> list[Listed]:
    """Vertices go by their `label` or `name` if those tell them apart, and otherwise by `id`."""
    import networkx as nx

    # Real files repeat edges without saying so, which networkx allows only in a multigraph.
    text = re.sub(r"\bmultigraph[ \t]+[01]\b", "", request.text, count=1)
    text = re.sub(r"(?m)(^|\s)(graph\s*\[)", r"\1\2 multigraph 1 ", text, count=1)
    graph = _parse("GML", lambda: nx.parse_gml(text, label=None), request)
    listed = _listed(graph, request)
    for key in ("label", "name"):
        names = [str(data[key]) for _, data in graph.nodes(data=True) if key in data]
        if len(set(names)) == len(graph):
            listed.table = listed.table._replace(nodes=as_labels(names))
            break
    return [listed]


def graphml(request: Request) -> list[Listed]:
    import networkx as nx

    if re.search(r"<!ENTITY|<!DOCTYPE[^>]*\[", request.text):
        raise ValueError("the file declares XML entities, which are never expanded. Remove its DOCTYPE.")
    text = re.sub(r"<\?xml[^>]*\?>", "", request.text, count=1)
    graph = _parse("GraphML", lambda: nx.parse_graphml(text, force_multigraph=True), request)
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        request.notes.append("the file has several graph elements, and only the first was read.")
    listed = _listed(graph, request)
    listed.table = listed.table._replace(nodes=as_labels(list(map(str, graph))))
    return [listed]


def graph6(request: Request) -> list[Listed]:
    import networkx as nx

    request.wants_weights(possible=False)
    graphs = []
    for line in request.lines():
        code = line.text.removeprefix(">>graph6<<")
        if not is_graph6(code):
            raise line.error("this is truncated or invalid graph6")
        graphs.append(Listed(from_networkx(nx.from_graph6_bytes(code.encode()), None)))
    return graphs


def is_graph6(code: str) -> bool:
    """Whether a line has the letters of graph6, and as many as the number of vertices calls for."""
    if not re.fullmatch(r"[?-~]+", code) or code.startswith("~~"):
        return False
    start = 4 if code[0] == "~" else 1
    order = sum((ord(letter) - 63) << 6 * i for i, letter in enumerate(reversed(code[start // 4 : start])))
    return len(code) == start + (order * (order - 1) // 2 + 5) // 6
