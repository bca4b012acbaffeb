"""A backlight that follows the time of day."""

import re
import time
from typing import TypeAlias

from lcmkit._display.config import DisplayConfig
from lcmkit._files.node import Node
from lcmkit._panels.panel import Settings
from lcmkit_protocols import Light

Schedule: TypeAlias = dict[int, float]
"""Levels, by the minute of the day from which each holds."""

_MOST_CHANGES = 8
"""In a day. A board that stores its light in EEPROM then lasts for 30 years."""


def read_schedule(display: Node, config: DisplayConfig | None = None) -> Schedule:
    """Empty if the display's `backlight` is no table. A `config` must allow each level."""
    if not isinstance(display.value.get("backlight"), dict):
        return {}
    schedule = {}
    for typed, node in display["backlight"].named(_MOST_CHANGES).items():
        if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", typed)):
            raise node.error('Write a time of day in quotes, as in "22:30" = 0.2')
        level = schedule[60 * int(found[1]) + int(found[2])] = read_level(node)
        if config:
            with node.blamed():
                config.panel.check(Settings(light=Light(level)))
    if not schedule:
        raise display["backlight"].refusal('a level, or times such as { "7:00" = 1, "22:30" = 0 }')
    return schedule


def read_level(node: Node) -> float:
    if not isinstance(node.value, int | float) or not 0 <= node.value <= 1:
        raise node.refusal("true, false or a number from 0 to 1")
    return float(node.value)


def level_now(schedule: Schedule) -> float:
    now = time.localtime()
    passed = [minute for minute in schedule if minute <= 60 * now.tm_hour + now.tm_min]
    return schedule[max(passed or schedule)]
