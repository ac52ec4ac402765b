"""What networkx tells its users about the backend. Every import of networkx loads this, so it stays light."""

_ORDER = "The results may come in another order."
_LISTINGS = ("all_simple_edge_paths", "all_simple_paths", "chordless_cycles", "simple_cycles")


def backend_info() -> dict[str, object]:
    return {
        "backend_name": "cyclesieve",
        "project": "cyclesieve",
        "package": "cyclesieve",
        "short_summary": "Lists and counts simple cycles and paths in compiled code.",
        "functions": {name: {"additional_docs": _ORDER} for name in _LISTINGS}
        | {"girth": {}, "triangles": {}},
    }
