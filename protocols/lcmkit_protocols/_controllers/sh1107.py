"""Sino Wealth SH1107. Pages are those of its sheet, whose values after a reset these are."""

from collections.abc import Mapping
from typing import ClassVar

from lcmkit_protocols._buses import I2cBus, SpiBus
from lcmkit_protocols._contracts.controller import check_range
from lcmkit_protocols._contracts.mono import MonoGlass
from lcmkit_protocols._controllers.paged import PagedController, command
from lcmkit_protocols._steps import Step, Write

_LINES = 128


class Sh1107(PagedController):
    """It scans columns. So the x offset is the line where the glass starts, and it wraps."""

    name = "SH1107 OLED"
    buses = (I2cBus(0x3C), SpiBus(4_000_000))
    ram_size = (_LINES, 128)
    lit_dots, scrolls = True, False
    _only_while_dark = (0xAD,)  # the converter, which only a module's `setup` sends
    _first_column = 0
    _usual: ClassVar[Mapping[str, str]] = {  # pages 41 and 42
        "End Read-Modify-Write": "EE",
        "Page Addressing": "20",
        "Start Line": "DC 00",
        "Segment Remap": "A0",
        "COM Scan Direction": "C0",
        "Multiplex Ratio": "A8 7F",
        "Normal Display": "A6",
        "Clock": "D5 50",
        "Precharge": "D9 22",
        "VCOM": "DB 35",
        "Contrast": "81 80",
    }

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        check_range("the x offset", glass.offset[0], 0, _LINES - 1)
        super().check(glass._replace(offset=(0, glass.offset[1])))

    def scroll(self, lines: int) -> list[Step]:
        return []

    def _commands(self) -> list[Write]:
        offset = command("Display Offset", 0xD3, -self.glass.offset[0] % _LINES)
        return [*super()._commands(), offset]
