"""The `displays` of a file."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from lcmkit._display.config import DisplayConfig, make_config
from lcmkit._files.node import Node
from lcmkit._links import SIM, is_emulated
from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule, find_module
from lcmkit._resolving import emulated

MAX_DISPLAYS = 128
_LONGEST_NAME = 60
_MAX_SETUP = 100

_OPTIONS = ("link", "rom", "oscillator", "glyphs", "rotate", "invert", "split", "bgr", "offset")
_DURATIONS = ("refresh", "timeout")
_KINDS: dict[str, tuple[Callable[..., Module], tuple[str, ...], tuple[str, ...]]] = {
    "character": (CharacterModule, ("columns", "rows"), ("rom", "linear", "oscillator", "glass")),
    "mono": (MonoModule, ("width",), ("height", "split", "glass")),
    "color": (ColorModule, ("width", "height"), ("offset", "inversion", "bgr", "setup")),
}
"""Each kind of description, with the keys that it must have and those that it may have."""


def read_displays(node: Node, *, sim: bool) -> dict[str, DisplayConfig]:
    """With `sim`, every link is emulated."""
    configs: dict[str, DisplayConfig] = {}
    owners: dict[str, str] = {}
    for name, table in node.named(MAX_DISPLAYS).items():
        if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
            raise table.error(f"A display's name is 1 to {_LONGEST_NAME} printable characters.")
        if name in ("module", "link") and isinstance(table.value, str):
            raise node.error("Give the display a name, as in [displays.main].")
        configs[name] = _read_display(name, table, sim)
        if not is_emulated(table.value.get("link", SIM)):
            for claim in configs[name].link.claims():
                if owners.setdefault(claim, name) != name:
                    raise table["link"].error(
                        f"The display {owners[claim]} uses {claim} too. Give each its own."
                    )
    if not configs:
        raise node.error("There is no display. Add one, as in [displays.main].")
    return configs


def _read_display(name: str, table: Node, sim: bool) -> DisplayConfig:
    table.check_keys(["module"], _OPTIONS + _DURATIONS)
    module = _read_module(table["module"])

    def config(link: str = SIM, **options: Any) -> DisplayConfig:
        return make_config(module, emulated(link, module) if sim else link, name=name, **options)

    return table.build(config, _values(table, _OPTIONS + _DURATIONS), table)


def _read_module(node: Node) -> Module:
    if isinstance(node.value, str):
        with node.blamed():
            return find_module(node.value)
    if not isinstance(node.value, dict) or "kind" not in node:
        raise node.error(
            f'Give a name such as "16x2", or a table with a kind: {", ".join(_KINDS)}.'
        )
    kind, required, optional = node["kind"].choice("kind of module", _KINDS)
    node.check_keys(("kind", *required), ("name", *optional))
    make = partial(kind, **_values(node, ("name", *required)))
    return node.build(make, _values(node, optional), node)


def _values(table: Node, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: _value(key, table[key]) for key in keys if key in table}


def _value(key: str, node: Node) -> object:
    """Only the type is checked here. The API checks the rest."""
    match key:
        case "link" | "rom" | "name":
            return node.of(str)
        case "glyphs" | "invert" | "bgr" | "linear" | "inversion":
            return node.of(bool)
        case "refresh" | "timeout":
            if type(node.value) not in (int, float) or not node.value > 0:
                raise node.refusal("a number of seconds above 0, or inf")
            return node.value
        case "offset":
            return tuple(part.of(int) for part in node.items(2))
        case "glass":
            if not re.fullmatch("#[0-9a-fA-F]{6}", node.of(str)):
                raise node.refusal('a colour such as "#9fc131"')
            return node.value
        case "setup":
            return tuple(map(_command, node.items(_MAX_SETUP)))
    return node.of(int)


def _command(node: Node) -> bytes:
    try:
        return bytes.fromhex(node.of(str))
    except ValueError:
        raise node.refusal('bytes in hexadecimal, such as "B7 35"') from None
