"""The `displays` of a file."""

from typing import Any

from lcmkit._display.config import DisplayConfig, make_config
from lcmkit._files.module_tables import field_value, read_module
from lcmkit._files.node import Node
from lcmkit._links import SIM, is_emulated
from lcmkit._resolving import emulated

MAX_DISPLAYS = 128
_LONGEST_NAME = 60

_OPTIONS = (
    "link",
    "rom",
    "oscillator",
    "glyphs",
    "rotate",
    "invert",
    "split",
    "bgr",
    "offset",
    "refresh",
    "timeout",
)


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
    table.check_keys(["module"], _OPTIONS)
    module = read_module(table["module"])

    def make(link: str = SIM, **options: Any) -> DisplayConfig:
        return make_config(module, emulated(link, module) if sim else link, name=name, **options)

    return table.build(
        make, {key: _option(key, table[key]) for key in _OPTIONS if key in table}, table
    )


def _option(key: str, node: Node) -> object:
    """Only the type is checked here. The API checks the rest."""
    match key:
        case "link":
            return node.of(str)
        case "glyphs" | "invert":
            return node.of(bool)
        case "refresh" | "timeout":
            if type(node.value) not in (int, float) or not node.value > 0:
                raise node.refusal("a number of seconds above 0, or inf")
            return node.value
    return field_value(key, node)
