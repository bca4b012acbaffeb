"""The `module` of a display: a name, or a table that describes one."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from lcmkit._files.node import Node
from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule, find_module
from lcmkit._modules.families import FAMILIES

_MAX_SETUP = 100
_GRAPHIC = ("offset", "setup", "mirror")
_KINDS: dict[str, tuple[Callable[..., Module], tuple[str, ...], tuple[str, ...]]] = {
    "character": (CharacterModule, ("columns", "rows"), ("rom", "linear", "oscillator", "glass")),
    "mono": (
        MonoModule,
        ("width",),
        ("height", "split", "glass", "block_turn", "reverse_blocks", *_GRAPHIC),
    ),
    "color": (
        ColorModule,
        ("width", "height"),
        (*_GRAPHIC, "inversion", "bgr", "ram_size", "round", "small_text"),
    ),
}
"""Each kind of description, with the keys that it must have and those that it may have."""


def read_module(node: Node) -> Module:
    if isinstance(node.value, str):
        with node.blamed():
            return find_module(node.value)
    if not isinstance(node.value, dict) or "kind" not in node:
        raise node.error(
            f'Give a name such as "16x2", or a table with a kind: {", ".join(_KINDS)}.'
        )
    kind, required, optional = node["kind"].choice("kind of module", _KINDS)
    node.check_keys(("kind", *required), ("name", "chip", *optional))
    if "chip" in node:
        chips = {name: family for name, family in FAMILIES.items() if family.kind is kind}
        kind = node["chip"].choice("chip for this kind of module", chips).make
    make = partial(kind, **_values(node, ("name", *required)))
    return node.build(make, _values(node, optional), node)


def _values(table: Node, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: field_value(key, table[key]) for key in keys if key in table}


def field_value(key: str, node: Node) -> object:
    """Only the type is checked here. The API checks the rest."""
    match key:
        case "rom" | "name":
            return node.of(str)
        case "bgr" | "mirror" | "linear" | "inversion" | "round" | "small_text" | "reverse_blocks":
            return node.of(bool)
        case "offset" | "ram_size":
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
