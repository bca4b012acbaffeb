"""Sitronix ST7565 and ST7567, and UltraChip UC1701. Pages are those of the UC1701's sheet.

Bias, ratio and contrast set the voltage on the glass, so a module gives its own in `setup`.
"""

from collections.abc import Mapping
from typing import ClassVar

from lcmkit_protocols._buses import SpiBus
from lcmkit_protocols._controllers.paged import PagedController, command
from lcmkit_protocols._steps import Step, Wait

_POWER_CONTROL = 0x28
_SUPPLY_RISES = 0.05  # the longest that u8g2 and Adafruit's driver wait


class St7565(PagedController):
    """The ST7565, ST7567 or UC1701 of a graphic LCD."""

    name = "ST7565, ST7567 or UC1701"
    buses = (SpiBus(4_000_000),)  # as u8g2 has it
    ram_size = (132, 64)
    _highest_contrast = 0x3F
    _value_bits: ClassVar[Mapping[int, int]] = {
        **PagedController._value_bits,
        0x20: 0x07,
        0xA2: 0x01,
        _POWER_CONTROL: 0x07,
    }
    _usual: ClassVar[Mapping[str, str]] = {  # page 12
        "End Read-Modify-Write": "EE",
        "Segment Direction": "A0",
        "COM Direction": "C8",
        "Normal Display": "A6",
        "Bias 1/9": "A2",
        "Regulator Ratio": "23",
        "Booster Ratio": "F8 00",
        "Power Control": "2F",
        "Contrast": "81 28",
    }

    def power(self, on: bool) -> list[Step]:
        """Switch the display on, or into power save, which keeps the RAM (page 12)."""
        return super().power(on) if on else [*super().power(on), command("All Dots On", 0xA5)]

    def _bring_up(self) -> list[Step]:
        """Start the booster, the regulator and the follower in turn."""
        modes = dict(self._modes)
        wanted = modes.pop(_POWER_CONTROL).payload[0]
        steps: list[Step] = [command("System Reset", 0xE2), Wait(0.01), *modes.values()]
        for stage in 0x2C, 0x2E, 0x2F:
            steps += [command("Power Control", stage & wanted), Wait(_SUPPLY_RISES)]
        return steps
