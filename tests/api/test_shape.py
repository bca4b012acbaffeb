"""Rules of the architecture that the import contract cannot see."""

import ast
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
