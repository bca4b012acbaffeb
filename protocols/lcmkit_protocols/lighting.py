"""Backlight and contrast: the business of a board or a few lines, never of the controller."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lcmkit_protocols.framing.pins import PinMap
from lcmkit_protocols.steps import Level, Step


class Light(NamedTuple):
    level: float = 1.0
    """0 is off and 1 is full."""
    color: tuple[int, int, int] | None = None
    """None until the user asks for one."""


@dataclass(frozen=True, kw_only=True)
class LightTraits:
    switch: bool = False
    dim: bool = False
    color: bool = False
    contrast: bool = False
    switch_stored: bool = False
    """Even switching the light on or off writes EEPROM."""
    level_stored: bool = False
    """Brightness and colour go to EEPROM."""
    contrast_stored: bool = False


class Lighting(Protocol):
    @property
    def light_traits(self) -> LightTraits: ...

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        """Go from one light to another. `previous` is None if nothing has been sent yet.

        Whatever the board stores is written only if it differs from `previous`, so a refresh
        passes the same light twice and gets only the commands that are free.
        """

    def contrast(self, level: float) -> list[Step]:
        """Set the contrast, from 0 to 1."""


class LineLighting:
    """A backlight on one line, on a dimmer, or on three lines that mix eight colours."""

    _CHANNELS = ("red", "green", "blue")

    def __init__(self, pins: PinMap, *, dimmer: bool) -> None:
        color = all(channel in pins.signals for channel in self._CHANNELS)
        switch = dimmer or color or "backlight" in pins.signals
        self.light_traits = LightTraits(switch=switch, dim=dimmer, color=color)

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        if not self.light_traits.color:
            return [Level("backlight", wanted.level)] if self.light_traits.switch else []
        color = wanted.color or (255, 255, 255)
        return [
            Level(channel, wanted.level > 0 and 2 * value > max(color))
            for channel, value in zip(self._CHANNELS, color, strict=True)
        ]

    def contrast(self, level: float) -> list[Step]:
        return []  # a trimmer sets it
