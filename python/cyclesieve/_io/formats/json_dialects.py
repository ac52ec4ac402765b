"""Brings the dialects of JSON into one form: a list of nodes and a list of edges, which are both objects."""

from __future__ import annotations

from typing import Any, NamedTuple

from cyclesieve._base.polling import polled
from cyclesieve._io.formats import json_plain
from cyclesieve._io.formats.json_ends import end_keys, refuse_columns, spelling
from cyclesieve._io.formats.syntax import shown, truth
from cyclesieve._io.listed import Request

Record = dict[str, Any]

_HOLDERS = ("data", "attributes", "metadata", "properties")
"""Where the dialects keep the attributes of a node or edge."""


class NodeLink(NamedTuple):
    nodes: list[Record]
    edges: list[Record]
    directed: bool | None = None
    may_use_positions: bool = False
    edges_state_direction: bool = True
    by_name: bool = False
    """Cytoscape's ids are serial numbers, and what it shows is the `name`."""
    has_own_keys: bool = True
    """Whether the file names the keys of the ends. Otherwise they are `source` and `target`."""


def graphs_in(request: Request, document: Any) -> list[NodeLink]:
    if isinstance(document, dict) and _all(document.get("graphs") or None, dict):
        parts = [{"graph": part} for part in document["graphs"]]
    elif document and _all(document, dict) and all(_is_whole_graph(request, part) for part in document):
        parts = document
    else:
        parts = [document]
    return [_node_link(request, part) for part in parts]


def _all(values: Any, kind: type) -> bool:
    return isinstance(values, list) and all(isinstance(value, kind) for value in values)


def _is_whole_graph(request: Request, document: Any) -> bool:
    if not isinstance(document, dict):
        return False
    lists = ("nodes", "links", "edges", "elements")
    has_lists = any(isinstance(document.get(key), list | dict) for key in lists)
    return has_lists and not end_keys(request, document)


def _node_link(request: Request, document: Any) -> NodeLink:
    found = None
    if isinstance(document, dict):
        found = _from_object(request, document)
    elif document and _all(document, list):
        edges = json_plain.rows_as_records(request, document)
        found = NodeLink([], edges) if edges else None
    elif document and _all(document, dict):
        if not end_keys(request, document[0]) and any(map(_is_edge_element, document)):
            found = _from_elements(document, None)
        elif request.columns or end_keys(request, document[0]):
            found = NodeLink([], _records(document, "edges"))
    if found is None:
        keys = ", ".join(map(shown, list(document)[:8])) if isinstance(document, dict) else ""
        raise ValueError(
            f"this is JSON{f' with the keys {keys}' * bool(keys)}, but not a graph in a known layout. "
            'Save it as {"nodes": [{"id": ...}], "edges": [{"source": ..., "target": ...}]}, '
            "or as a list of pairs. For records with other keys, pass columns with those of the ends."
        )
    if not found.has_own_keys:
        refuse_columns(request)
    return found


def _from_object(request: Request, document: Record) -> NodeLink | None:
    if edges := json_plain.nested_as_records(document):
        nodes = [{"id": name} for name in document]
        return NodeLink(nodes, edges, edges_state_direction=False, has_own_keys=False)
    if edges := json_plain.columns_as_records(request, document):
        return NodeLink([], edges)
    if json_plain.is_neighbour_mapping(document):
        edges = [{"source": tail, "target": head} for tail, heads in document.items() for head in heads]
        names = dict.fromkeys([*document, *(spelling(edge["target"]) for edge in edges)])
        return NodeLink([{"id": name} for name in names], edges, has_own_keys=False)
    is_wrapped = not _is_whole_graph(request, document) and _is_whole_graph(request, document.get("graph"))
    directed = _direction(document)
    if is_wrapped:
        document = document["graph"]
        directed = _direction(document) if "directed" in document else directed
    if document.get("hyperedges") or document.get("incidences"):
        raise ValueError("hyperedges cannot be read. Replace each by edges, or by a node with edges.")
    if isinstance(document.get("elements"), list | dict):
        return _from_elements(document["elements"], directed)
    nodes = _records(document.get("nodes") or [], "nodes")
    if nodes and _all(document.get("adjacency"), list):
        return _from_adjacency(nodes, document["adjacency"], directed)
    keys = [key for key in ("links", "edges") if isinstance(document.get(key), list | dict)]
    if not keys:
        ends = end_keys(request, document)
        is_one_edge = ends and not any(isinstance(document[end], list | dict) for end in ends)
        return NodeLink([], _records([document], "edges")) if is_one_edge else None
    if all(document.get(key) for key in ("links", "edges")) and document["links"] != document["edges"]:
        raise ValueError("the JSON has both 'links' and 'edges'. Remove the one that is not the graph's.")
    key = max(keys, key=lambda key: len(document[key]))
    if is_wrapped and key == "edges" and directed is None:
        request.note("the graph does not state its direction, so as in JSON Graph Format it is directed.")
        directed = True
    if len(nodes) in (2, 3) and len(document[key]) == len(nodes) and json_plain.is_matrix(document[key]):
        request.note(f"each row of {key!r} was read as an edge. If they are a matrix, save it alone.")
    elif _may_be_edge_index(document[key]):
        request.note(
            f"the two rows of {key!r} were read as two edges with weights. "
            "If they are an edge index, with the tails above the heads, save its transpose."
        )
    is_networkx = "multigraph" in document
    # networkx wrote positions only while it called the edges links.
    may_use_positions = key == "links" or not (is_networkx or is_wrapped or "options" in document)
    edges = _records(document[key], key)
    has_own_keys = not (edges and _all(document[key], list))
    return NodeLink(nodes, edges, directed, may_use_positions, not is_networkx, has_own_keys=has_own_keys)


def _may_be_edge_index(rows: Any) -> bool:
    """Longer rows are refused as edges."""
    return _all(rows, list) and len(rows) == 2 and all(len(row) == 3 and _all(row, int) for row in rows)


def _direction(document: Record) -> bool | None:
    if (stated := document.get("directed")) is not None:
        if truth(stated) is None:
            raise ValueError("the graph's 'directed' must be true or false.")
        return truth(stated)
    # In graphology's mixed graphs, an edge is an arc unless it says otherwise.
    options = document.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    return kind != "undirected" if kind in ("directed", "undirected", "mixed") else None


def _records(values: Any, key: str) -> list[Record]:
    """The nodes or the edges, each with its attributes beside its id or its ends."""
    if isinstance(values, dict):
        values = [(value if isinstance(value, dict) else {}) | {"id": name} for name, value in values.items()]
    if not isinstance(values, list):
        raise ValueError(f"the graph's {key!r} must be a list.")
    if key == "nodes":
        return [_flat(value) if isinstance(value, dict) else {"id": value} for value in polled(values)]
    if not all(isinstance(value, dict | list) for value in values):
        raise ValueError(f"each of the graph's {key!r} must be an object or a pair.")
    return [
        _flat(edge) if isinstance(edge, dict) else json_plain.row_as_record(edge) for edge in polled(values)
    ]


def _flat(record: Record) -> Record:
    for key in _HOLDERS:
        if isinstance(record.get(key), dict):
            record = record[key] | {name: value for name, value in record.items() if name != key}
    return record


def _is_edge_element(element: Record) -> bool:
    data = element.get("data")
    has_ends = isinstance(data, dict) and "source" in data and "target" in data
    return element.get("group") == "edges" or (has_ends and element.get("group") != "nodes")


def _from_elements(elements: Any, directed: bool | None) -> NodeLink | None:
    if isinstance(elements, dict) and {"nodes", "edges"} & set(elements):
        nodes, edges = elements.get("nodes") or [], elements.get("edges") or []
    elif _all(elements, dict) and all(isinstance(element.get("data"), dict) for element in elements):
        nodes = [element for element in elements if not _is_edge_element(element)]
        edges = list(filter(_is_edge_element, elements))
    else:
        return None
    return NodeLink(_records(nodes, "nodes"), _records(edges, "edges"), directed, by_name=True)


def _from_adjacency(nodes: list[Record], rows: list[list[Any]], directed: bool | None) -> NodeLink | None:
    """As networkx writes it, with an undirected edge in the rows of both its ends."""
    if len(rows) != len(nodes) or not all(_all(row, dict) for row in rows):
        return None
    edges = []
    seen = set()
    for node, row in zip(polled(nodes), rows, strict=True):
        for entry in row:
            tail, head = spelling(node.get("id")), spelling(entry.get("id"))
            key = spelling(entry.get("key", 0))
            if directed is not False or tail == head or (head, tail, key) not in seen:
                seen.add((tail, head, key))
                others = {name: value for name, value in entry.items() if name != "id"}
                edges.append(others | {"source": tail, "target": head})
    return NodeLink(nodes, edges, directed, edges_state_direction=False, has_own_keys=False)
