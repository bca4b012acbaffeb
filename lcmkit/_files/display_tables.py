"""The `displays` of a file."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lcmkit._display.config import DisplayConfig, make_config
from lcmkit._display.resolving import emulated
from lcmkit._errors import unknown
from lcmkit._files.module_tables import field_value, read_module
from lcmkit._files.node import Node
from lcmkit._files.root import read_root
from lcmkit._files.schedules import level_now, read_level, read_schedule
from lcmkit._files.theme_tables import read_theme
from lcmkit._links import SIM, is_emulated
from lcmkit._links.parsed import clash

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
    "mirror",
    "offset",
    "block_turn",
    "reverse_blocks",
    "backlight",
    "backlight_timeout",
    "contrast",
    "keys",
    "exit_text",
    "exit_dark",
    "theme",
    "pixel_shift",
    "refresh",
    "timeout",
)


def read_displays(node: Node, *, sim: bool) -> dict[str, DisplayConfig]:
    """With `sim`, every link is emulated."""
    configs: dict[str, DisplayConfig] = {}
    owners: dict[str, tuple[str, str]] = {}
    for name, table in node.named(MAX_DISPLAYS).items():
        if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
            raise table.error(f"A display's name is 1 to {_LONGEST_NAME} printable characters.")
        if name in ("module", "link") and isinstance(table.value, str):
            raise node.error("Give the display a name, as in [displays.main].")
        configs[name] = _read_display(name, table, sim)
        if not is_emulated(table.value.get("link", SIM)):
            for key, claim in _claims(configs[name], table):
                owner, first = owners.setdefault(claim, (name, claim))
                if owner != name and clash(first, claim):
                    raise table[key].error(
                        f"The display {owner} uses {claim} too. Give each its own."
                    )
    if not configs:
        raise node.error("There is no display. Add one, as in [displays.main].")
    return configs


def _claims(config: DisplayConfig, table: Node) -> Iterator[tuple[str, str]]:
    """What a display needs all to itself, each with the key of its table that says so."""
    yield from (("link", claim) for claim in config.link.claims())
    if "keys" in table or config.link.keys:
        key = "keys" if "keys" in table else "link"
        yield from ((key, claim) for keys in config.key_wiring().devices for claim in keys.claims())


def _arguments(table: Node) -> dict[str, Any]:
    """The arguments of `open_display` that a display's table gives."""
    table.check_keys(["module"], [*_OPTIONS, "show"])
    options = {key: _option(key, table) for key in _OPTIONS if key in table}
    return {"module": read_module(table["module"]), **options}


def read_display_options(path: Path, name: str) -> dict[str, Any]:
    """The arguments of `open_display` for one display of a file."""
    tables = read_root(path)["displays"].named(MAX_DISPLAYS)
    if name not in tables:
        raise unknown("display", name, tables)
    _read_display(name, tables[name], sim=False)  # so that a mistake is told with its line
    return _arguments(tables[name])


def _read_display(name: str, table: Node, sim: bool) -> DisplayConfig:
    options = _arguments(table)
    module = options.pop("module")

    def make(link: str = SIM, **options: Any) -> DisplayConfig:
        return make_config(module, emulated(link, module) if sim else link, name=name, **options)

    return table.build(make, options, table)


def _option(key: str, table: Node) -> object:
    """Only the type is checked here. The API checks the rest."""
    node = table[key]
    match key:
        case "link" | "exit_text":
            return node.of(str)
        case "glyphs" | "invert" | "exit_dark" | "pixel_shift":
            return node.of(bool)
        case "theme":
            return read_theme(node)
        case "backlight":
            return level_now(times) if (times := read_schedule(table)) else read_level(node)
        case "contrast":
            return node.between(0, 1)
        case "keys":
            links = node.value if isinstance(node.value, list) else [node.value]
            if not all(isinstance(link, str) for link in links):
                raise node.refusal("a link in quotes, or a list of them")
            return links
        case "refresh" | "timeout" | "backlight_timeout":
            if type(node.value) not in (int, float) or not node.value > 0:
                raise node.refusal("a number of seconds above 0, or inf")
            return node.value
    return field_value(key, node)
