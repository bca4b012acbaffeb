"""Released names never change. After adding one, run this file to extend public.txt."""

import dataclasses
import enum
import importlib
import inspect
import re
from pathlib import Path

import click
import pytest

from lcmkit._cli.app import app
from lcmkit._keys.links import _EVDEV_OPTIONS, _GPIO_OPTIONS
from lcmkit._links import _SCHEMES, link_class
from lcmkit._links.dialects import DIALECTS
from lcmkit._links.expander_boards import BOARDS
from lcmkit._modules import MODULES
from lcmkit._serve.http.openapi import describe_api
from lcmkit._serve.mqtt import session
from lcmkit._serve.mqtt.reports import REPORT_TOPICS
from lcmkit._serve.mqtt.topics import COMMAND_TOPICS

PINNED = Path(__file__).with_name("public.txt")
PACKAGES = [
    "lcmkit",
    "lcmkit.blocking",
    "lcmkit.widgets",
    "lcmkit.menu",
    "lcmkit.emulator",
    "lcmkit_transports",
    "lcmkit_transports.inputs",
    "lcmkit_transports.runtime",
    "lcmkit_protocols",
    "lcmkit_protocols.bridge",
    "lcmkit_protocols.keys",
    "lcmkit_protocols.lcdproc",
    "pytest_lcmkit",
]
MADE_BY_LCMKIT = {
    "Display",
    "Displays",
    "Region",
    "Canvas",
    "Port",
    "Keys",
    "Glass",
    "BlockingServer",
    "BlockingKeys",
    "BlockingDisplay",
    "BlockingDisplays",
    "BlockingRegion",
    "CharacterChip",
    "MonoChip",
    "ColorChip",
    "GrayChip",
}


def signature(function):
    found = inspect.signature(function)
    parameters = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    kind = "async " * inspect.iscoroutinefunction(function)
    text = str(found.replace(parameters=parameters, return_annotation=found.empty))
    return re.sub(r"<class '[\w.]*\.(\w+)'>", r"\1", f"{text} {kind}".rstrip())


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
    if kind.__name__ in ("Canvas", "Emulator", "Glass", "BlockingServer"):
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
    context = click.Context(app)
    commands = {name: app.get_command(context, name) for name in app.list_commands(context)}
    for name, command in {"": app, **commands}.items():
        for parameter in command.params:
            for spelling in parameter.opts + parameter.secondary_opts:
                yield " ".join(filter(None, ["$ lcmkit", name, spelling]))
    for scheme in _SCHEMES:
        yield from (f"link {scheme}: {option}" for option in link_class(scheme).option_names)
    for kind, names in {"module": MODULES, "board": BOARDS, "backpack": DIALECTS}.items():
        yield from (f"{kind} {name}" for name in names)
    for scheme, options in {"gpio": _GPIO_OPTIONS, "evdev": _EVDEV_OPTIONS}.items():
        yield from (f"keys {scheme}: {option}" for option in options)
    for path, methods in describe_api()["paths"].items():
        yield from (f"route {method.upper()} {path}" for method in methods)
    yield from (f"topic {topic}" for topic in (*COMMAND_TOPICS, *REPORT_TOPICS, session.HELLO))
    yield f"topic {session.shared_status_topic('PREFIX')}"
    yield f"topic {session._own_status('PREFIX', ['NAME'])}"


def test_the_public_surface_is_the_pinned_one():
    assert list(surface()) == PINNED.read_text(encoding="utf-8").splitlines()


def without_new_keywords(line, released):
    """`line`, less the optional keywords that it has gained at the end of its signature."""
    head, bracket, tail = released.rpartition(")")
    gained = rf"(, |(?<=\())(\*, )?(\w+=[^=]*?(, |(?=\){re.escape(tail)}$)))+"
    same = bracket and re.fullmatch(re.escape(head) + gained + re.escape(bracket + tail), line)
    return released if same else line


@pytest.mark.parametrize("release", sorted(PINNED.parent.glob("[0-9]*.txt")), ids=lambda p: p.stem)
def test_every_line_of_a_release_still_holds(release):
    now = set(surface())
    changed = set(release.read_text(encoding="utf-8").splitlines()) - now
    assert [old for old in changed if all(without_new_keywords(n, old) != old for n in now)] == []


@pytest.mark.parametrize(
    ("line", "holds"),
    [
        ("f(a, b=1, *, c=(0, 0), d=None) async", True),
        ("f(a, b=1, *, c) async", False),
        ("f(a, b=12) async", False),
        ("f(a, c=0, b=1) async", False),
        ("f(a, b=1, c=0)", False),
    ],
)
def test_only_an_optional_keyword_may_be_gained(line, holds):
    released = "f(a, b=1) async"
    assert (without_new_keywords(line, released) == released) == holds


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()), encoding="utf-8")
