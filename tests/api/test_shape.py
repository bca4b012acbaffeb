"""Rules of the architecture that the import contract cannot see."""

import ast
import subprocess
import sys
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[2]
FILES = [
    path for name in ("lcmkit", "protocols", "transports") for path in (ROOT / name).rglob("*.py")
]
TREES = {path.relative_to(ROOT).as_posix(): ast.parse(path.read_bytes()) for path in FILES}


def nodes(kind, under=""):
    for path, tree in TREES.items():
        if path.startswith(under):
            yield from ((path, node) for node in ast.walk(tree) if isinstance(node, kind))


def test_no_two_classes_have_one_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef) if not node.name.startswith("_"))
    assert [name for name, count in names.items() if count > 1] == []


def test_few_places_ask_a_modules_class():
    kinds = {"CharacterModule", "MonoModule", "ColorModule"}
    asking = {
        path
        for path, call in nodes(ast.Call)
        if ast.unparse(call.func) == "isinstance" and kinds & set(ast.unparse(call.args[1]).split())
    }
    assert asking == {
        "lcmkit/_diagnostics/cards/__init__.py",
        "lcmkit/_panels/__init__.py",
        "lcmkit/_panels/kept.py",
        "lcmkit/emulator/_views/glass.py",
    }


def test_the_emulator_takes_only_plain_data_from_the_protocols():
    imports = (node for _, node in nodes(ast.ImportFrom, "lcmkit/emulator"))
    taken = {
        name.name for node in imports if node.module == "lcmkit_protocols" for name in node.names
    }
    assert taken == {"Cursor", "PinMap"}


def imports(tree):
    """Our own modules that a file loads when it runs, at the top or in a function."""
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            continue
        if isinstance(node, ast.ImportFrom):
            for name in node.names:
                inner = f"{node.module}.{name.name}"
                yield inner if inner in MODULES else node.module
        yield from imports(node)


def module_name(path):
    name = path.removeprefix("protocols/").removeprefix("transports/").removesuffix(".py")
    return name.replace("/", ".").removesuffix(".__init__")


MODULES = {module_name(path): tree for path, tree in TREES.items()}
GRAPH = {name: set(imports(tree)) & MODULES.keys() for name, tree in MODULES.items()}


def reached_from(name, graph):
    found, left = set(), [name]
    while left:
        left += (new := graph[left.pop()] - found)
        found |= new
    return found


def test_no_files_import_each_other_in_a_circle():
    """But for `lcd.blocking`, whose class takes its signatures from `Display`."""
    graph = GRAPH | {
        "lcmkit._display.display": GRAPH["lcmkit._display.display"] - {"lcmkit.blocking"}
    }
    assert [name for name in graph if name in reached_from(name, graph)] == []


def test_two_threads_cannot_enter_a_package_by_two_doors():
    """Python locks `a.b` before `a`. If `a` loads `a.b`, two threads can deadlock, and one fails.

    That needs a package which is not yet loaded, and a file outside it that names an inner one.
    """
    program = "import lcmkit, sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    at_top = {
        name: set(imports(ast.Module([n for n in tree.body if isinstance(n, ast.ImportFrom)])))
        & MODULES.keys()
        for name, tree in MODULES.items()
    }
    doors = [
        f"{outer} -> {inner}"
        for package in MODULES.keys() - loaded
        for outer, inners in GRAPH.items()
        if not f"{outer}.".startswith(f"{package}.")
        for inner in inners
        if inner.startswith(f"{package}.") and inner in reached_from(package, at_top)
    ]
    assert doors == []


def test_only_the_runtime_tells_the_event_loops_apart():
    """pyserial-asyncio and bleak are asyncio's, so the transports are not held to this."""
    users = {
        path.rpartition("/")[0]
        for path, node in nodes(ast.Import, "lcmkit/")
        if {name.name for name in node.names} & {"asyncio", "trio"}
    }
    assert users == {"lcmkit/_runtime"}
