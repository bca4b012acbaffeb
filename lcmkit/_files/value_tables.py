"""The `values` of a file."""

import math
import os
import re
from collections.abc import Collection
from dataclasses import replace
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path

from lcmkit._drawing import checks
from lcmkit._drawing.colors import Color
from lcmkit._files.node import Node
from lcmkit._files.syntax import BACKSLASH_ADVICE
from lcmkit._values.definition import Definition, FileSource, MqttSource, SystemSource
from lcmkit._values.forms import FORMS
from lcmkit._values.system import READINGS

MAX_VALUES = 100
NAME = r"[^\W\d][\w-]{0,59}"
_MAX_HISTORY, _MAX_COLORS = 1000, 32
_SECONDS = (0.05, 100_000_000)
_FILE_SECONDS = 2
_SOURCES = ("system", "file", "mqtt")
_FOR_ALL = ("stale", "scale", "offset", "form", "history", "colors")


def read_values(node: Node, glyphs: Collection[str]) -> dict[str, Definition]:
    definitions = {}
    for name, table in node.named(MAX_VALUES).items():
        if not re.fullmatch(NAME, name):
            raise table.error(
                "Name a value with letters, digits, - and _, and start with a letter."
            )
        if name in glyphs:
            raise table.error(f"A glyph is named {name} too. Rename one of them.")
        if not isinstance(table.value, dict):
            raise table.refusal('a table such as { system = "cpu" }, or {} to set it from outside')
        definitions[name] = _with_options(_read_source(table), table)
    return definitions


def _read_source(table: Node) -> Definition:
    given = [key for key in _SOURCES if key in table]
    if len(given) > 1:
        raise table[given[1]].error(f"A value has one source. Take out {given[0]} or {given[1]}.")
    if "system" in table:
        return _read_system(table)
    table.check_keys([], [*_SOURCES, "key", *_FOR_ALL, *["every"] * ("file" in table)])
    if "file" in table:
        max_age = _seconds(table, "stale", math.inf)
        return _polled(Definition(FileSource(_path(table["file"]), max_age)), table, _FILE_SECONDS)
    if "mqtt" in table:
        if not re.fullmatch(r"[^+#\x00-\x1f\x7f-\x9f]{1,500}", table["mqtt"].of(str)):
            raise table["mqtt"].refusal("one topic, with no + or #")
        return Definition(MqttSource(table["mqtt"].value))
    return Definition()


def _read_system(table: Node) -> Definition:
    kind = table["system"].choice("reading", READINGS)
    table.check_keys(["system"], ["every", *_FOR_ALL, *filter(None, [kind.option])])
    if kind.needs_psutil and not find_spec("psutil"):
        raise table["system"].error("This reading needs psutil. Run: pip install psutil")
    which = None
    if kind.option and kind.option in table:
        option = table[kind.option]
        which = str(_path(option)) if kind.option == "path" else option.of(str)
    source = SystemSource(table["system"].value, which)
    return _polled(Definition(source, form=kind.form), table, kind.every)


def _polled(definition: Definition, table: Node, usual: float) -> Definition:
    """A source that hangs says nothing, so its reading lasts for only a few rounds."""
    every = _seconds(table, "every", usual)
    if _seconds(table, "stale", math.inf) <= every:
        raise table["stale"].error(f"It is read every {every:g} s. Make stale longer than that.")
    return replace(definition, every=every, stale=2 * every + 2)


def _with_options(definition: Definition, table: Node) -> Definition:
    def number(key: str, usual: float) -> float:
        return table[key].between(-(10**15), 10**15) if key in table else usual

    history = table["history"].between(1, _MAX_HISTORY, int) if "history" in table else None
    return replace(
        definition,
        key=table["key"].of(str) if "key" in table else None,
        scale=number("scale", 1),
        offset=number("offset", 0),
        form=table["form"].choice("form", FORMS) if "form" in table else definition.form,
        stale=_seconds(table, "stale", definition.stale),
        history=int(history or definition.history),
        colors=_read_colors(table["colors"]) if "colors" in table else (),
    )


def _read_colors(node: Node) -> tuple[tuple[float, Color], ...]:
    items = node.items(2 * _MAX_COLORS)
    is_in_turn = len(items) % 2 and all(type(item.value) in (int, float) for item in items[1::2])
    starts = [-math.inf, *(item.value for item in items[1::2])]
    if not is_in_turn or not all(low < high for low, high in pairwise(starts)):
        raise node.refusal('colours with rising numbers between, as in ["green", 70, "red"]')
    colors = []
    for item in items[::2]:
        with item.blamed():
            colors.append(checks.color(item.value))
    return tuple(zip(starts, colors, strict=True))


def _seconds(table: Node, key: str, usual: float) -> float:
    if key == "stale" and table.value.get(key) == math.inf:
        return math.inf
    return table[key].between(*_SECONDS) if key in table else usual


def _path(node: Node) -> Path:
    """It need not be there yet."""
    if re.search("[\0-\x1f]", node.of(str)):
        raise node.error(f"A \\ in this path was read as an escape. {BACKSLASH_ADVICE}")
    return (node.path.parent / os.path.expanduser(node.of(str).replace("\\", "/"))).absolute()
