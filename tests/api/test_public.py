"""Released names never change. After adding one, run this file to extend public.txt."""

import dataclasses
import enum
import importlib
import inspect
import re
from pathlib import Path

import typer

from lcmkit._cli.app import app
from lcmkit._links import _SCHEMES
from lcmkit._modules import MODULES
from lcmkit_protocols.backpacks import DIALECTS
from lcmkit_protocols.framing.boards import BOARDS

PINNED = Path(__file__).with_name("public.txt")
PACKAGES = ["lcmkit", "lcmkit.widgets", "lcmkit.emulator", "lcmkit_transports"]
MADE_BY_LCMKIT = {"Display", "Region", "Canvas"}


def signature(function):
    found = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    kind = "async " * inspect.iscoroutinefunction(function)
    return f"{found.replace(parameters=parameters, return_annotation=found.empty)} {kind}".rstrip()


def describe_class(path, kind):
    if issubclass(kind, enum.Enum):
        yield from (f"{path}.{member.name} = {member.value!r}" for member in kind)
        return
    if issubclass(kind, Exception):
        yield f"{path} is a {', '.join(base.__name__ for base in kind.__bases__)}"
        return
    made_by_users = kind.__name__ not in MADE_BY_LCMKIT and not getattr(kind, "_is_protocol", False)
    yield path + signature(kind) * made_by_users
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    if kind.__name__ in ("Canvas", "Emulator"):
        fields = re.findall(r"self\.(\w+)(?=[ ,:].*=)", inspect.getsource(kind.__init__))
    for name in sorted({*dir(kind), *fields} - {*dir(tuple)}):
        if not name.startswith("_"):
            member = getattr(kind, name, None)
            yield f"{path}.{name}{signature(member) if inspect.isfunction(member) else ''}"


def surface():
    for package in map(importlib.import_module, PACKAGES):
        for name in package.__all__:
            path, value = f"{package.__name__}.{name}", getattr(package, name)
            if inspect.isclass(value):
                yield from describe_class(path, value)
            else:
                yield path + (signature(value) if inspect.isfunction(value) else "")
    root = typer.main.get_command(app)
    for name, command in {"": root, **root.commands}.items():
        for parameter in command.params:
            for spelling in parameter.opts + parameter.secondary_opts:
                yield " ".join(filter(None, ["$ lcmkit", name, spelling]))
    for scheme, wiring in _SCHEMES.items():
        yield from (f"link {scheme}: {option}" for option in wiring.option_names)
    for kind, names in {"module": MODULES, "board": BOARDS, "backpack": DIALECTS}.items():
        yield from (f"{kind} {name}" for name in names)


def test_the_public_surface_is_the_pinned_one():
    assert list(surface()) == PINNED.read_text(encoding="utf-8").splitlines()


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()), encoding="utf-8")
