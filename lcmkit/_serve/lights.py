"""A backlight, as clients ask for it."""

import re
from dataclasses import replace

from lcmkit._errors import InputError, unknown
from lcmkit._files.json_nodes import as_number, parse_json
from lcmkit._files.node import Node

SWITCH = {"on": 1, "true": 1, "yes": 1, "1": 1, "off": 0, "false": 0, "no": 0, "0": 0}
_LIGHT_FORMS = 'Give on, off, a level from 0 to 1, or JSON such as {"level": 1, "color": "red"}.'
_PASSED_OVER = ("color_mode", "transition", "flash", "effect")  # Home Assistant sends them


def read_light(text: str, lit_level: float) -> tuple[float, object]:
    """The level and any colour. JSON that gives no level means `lit_level`."""
    word = text.strip().lower()
    if word in SWITCH:
        return SWITCH[word], None
    try:
        value = (node := parse_json(text if "{" in text else re.sub(r"^\.", "0.", word))).value
    except InputError:
        value = None
    if isinstance(value, str) and value.lower() in SWITCH:
        return SWITCH[value.lower()], None
    if isinstance(value, dict) and value:
        return _light_from_json(node, lit_level)
    if isinstance(value, int | float) and 0 <= value <= 1:
        return value, None
    raise InputError(f"{text!r:.60} is no backlight. {_LIGHT_FORMS}")


def _light_from_json(node: Node, level: float) -> tuple[float, object]:
    """`state`, `brightness` and a colour with `r`, `g` and `b` are Home Assistant's form."""
    node.check_keys([], ["level", "color", "state", "brightness", *_PASSED_OVER])
    node = replace(node, value=node.value | _numbers_in(node.value))
    if "level" in node:
        given = node["level"]
        level = given.value if isinstance(given.value, bool) else given.between(0, 1)
    if "brightness" in node:
        level = node["brightness"].between(0, 255) / 255
    if "state" in node:
        if (state := node["state"].of(str).lower()) not in SWITCH:
            raise unknown("state", state, ["ON", "OFF"])
        level *= SWITCH[state]
    color = node.value.get("color")
    return level, [color.get(part) for part in "rgb"] if isinstance(color, dict) else color


def _numbers_in(table: dict[str, object]) -> dict[str, object]:
    return {key: as_number(table[key]) for key in ("level", "brightness") if key in table}
