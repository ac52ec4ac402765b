"""The layers of the package and its core, as the source shows them. An import counts wherever it stands."""

import ast
import graphlib
import re
from collections import Counter
from pathlib import Path

import cyclesieve

# From the bottom up. Those that share a line do not use each other. `_work` only serves old pickles.
LAYERS = [
    ["_core"],
    ["_base"],
    ["_graph"],
    ["_io", "_run"],
    ["_count", "_work"],
    ["_estimate"],
    ["_backend", "_backend_info", "ml", "plot"],
    ["__init__"],
    ["_cli"],
    ["__main__"],
]
ROOT = Path(cyclesieve.__file__).parent
TREES = {
    path.relative_to(ROOT).with_suffix("").parts: ast.parse(path.read_bytes())
    for path in [*ROOT.rglob("*.py"), *ROOT.rglob("*.pyi")]
}


def imports(module):
    """The package's modules that this one names, and the subpackages that those lie in."""
    for node in ast.walk(TREES[module]):
        for alias in node.names if isinstance(node, ast.Import | ast.ImportFrom) else ():
            assert not getattr(node, "level", 0), f"{module} has a relative import"
            package, *name = f"{getattr(node, 'module', '')}.{alias.name}".strip(".").split(".")
            if package == "cyclesieve":
                prefixes = [tuple(name[:end]) for end in range(1, len(name) + 1)]
                found = TREES.keys() & {*prefixes, *((*prefix, "__init__") for prefix in prefixes)}
                yield from found or [("__init__",)]


def test_each_layer_imports_only_those_below_it():
    height = {name: place for place, layer in enumerate(LAYERS) for name in layer}
    for module in TREES:
        for other in imports(module):
            assert other[0] == module[0] or height[other[0]] < height[module[0]], (module, other)


def test_no_modules_import_each_other_even_round_a_circle():
    graphlib.TopologicalSorter({module: set(imports(module)) for module in TREES}).prepare()


def test_each_module_of_the_core_uses_only_those_declared_after_it():
    core = Path(__file__).parents[1] / "rust" / "core" / "src"
    order = re.findall(r"mod (\w+);", (core / "lib.rs").read_text(encoding="utf-8"))
    engines = {path.parent.name for path in core.glob("engines/*/mod.rs")}
    for path in (path for path in core.rglob("*.rs") if path.stem not in ("lib", "tests")):
        own = path.relative_to(core).with_suffix("").parts
        code = re.sub(r"//.*", "", path.read_text(encoding="utf-8").partition("#[cfg(test)]\nmod tests {")[0])
        assert set(re.findall(r"crate::([a-z{]\w*)", code)) <= set(order[order.index(own[0]) :]), own
        assert set(re.findall(r"(\w+)::", code)) & engines <= set(own), own


def test_no_two_classes_share_a_name():
    nodes = (node for module, tree in TREES.items() if module != ("_core",) for node in ast.walk(tree))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
