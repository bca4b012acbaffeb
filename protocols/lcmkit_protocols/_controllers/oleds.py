"""Monochrome OLED chips. Sections and pages are those of each chip's own sheet."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from lcmkit_protocols._buses import I2cBus, SpiBus
from lcmkit_protocols._contracts.controller import Run, check_range
from lcmkit_protocols._contracts.mono import MonoGlass
from lcmkit_protocols._controllers.paged import PagedController, command
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import DATA, Step, Write

_SCAN = {
    "Display Offset": "D3 00",
    "COM Pins": "DA 12",  # rows are wired to alternate sides (SSD1306, section 10.1.18)
    "Segment Remap": "A1",  # with the next, upright on most boards
    "COM Scan Direction": "C8",
    "Normal Display": "A6",
}
_SOLOMON = {
    "Deactivate Scroll": "2E",
    **_SCAN,
    "Precharge": "D9 F1",  # as luma and u8g2 have it
    "Contrast": "81 CF",
}


class _Oled(PagedController):
    lit_dots = True

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        check_range("height", glass.height, 16, 64)  # SSD1306, section 10.1.11

    def _commands(self) -> list[Write]:
        return [command("Multiplex Ratio", 0xA8, self.glass.height - 1), *super()._commands()]


class Ssd1306(_Oled):
    """Solomon SSD1306 and SSD1315."""

    name = "SSD1306 or SSD1315 OLED"
    buses = (I2cBus(0x3C), SpiBus(10_000_000))  # a cycle of 100 ns, page 52
    ram_size = (128, 64)
    has_windows, address_cost = True, 8
    _most_parameters = 6  # to set up scrolling
    _usual: ClassVar[Mapping[str, str]] = {
        **_SOLOMON,
        "Clock": "D5 80",  # as after a reset (section 10.1.16)
        "VCOMH": "DB 20",
        "Charge Pump": "8D 14",  # off after a reset (the application note, section 2)
    }

    def __init__(self, glass: MonoGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        # Windows need it (section 10.1.3), whatever a maker's `setup` says.
        self._modes[0x20] = command("Horizontal Addressing", 0x20, 0x00)

    def write(self, runs: Sequence[Run]) -> list[Step]:
        windows: list[list[Run]] = []
        for run in runs:
            if windows and _lies_under(run, windows[-1][-1]):
                windows[-1].append(run)
            else:
                windows.append([run])
        return [step for window in windows for step in self._fill(window)]

    def _fill(self, runs: list[Run]) -> list[Step]:
        left = self._first_column + runs[0].column
        right, pages = left + len(runs[0].codes) - 1, (runs[0].row, runs[-1].row)
        return [
            command("Columns and Pages", 0x21, left, right, 0x22, *pages),
            Write(DATA, b"".join([run.codes for run in runs]), "Write Data"),
        ]


class Ssd1309(Ssd1306):
    """Solomon SSD1309, whose board makes the panel's supply."""

    name = "SSD1309 OLED"
    _most_parameters = 7  # page 28
    _usual: ClassVar[Mapping[str, str]] = {
        **_SOLOMON,
        "Clock": "D5 A0",  # as u8g2 has it
        "VCOMH": "DB 34",  # as after a reset, page 34
    }

    def _attention(self) -> list[Step]:
        """A locked chip takes nothing else (section 10.22)."""
        return [*super()._attention(), command("Unlock", 0xFD, 0x12)]


class Sh1106(_Oled):
    """Sino Wealth SH1106. The values are those after a reset (pages 27, 30 and 31)."""

    name = "SH1106 OLED"
    buses = (I2cBus(0x3C), SpiBus(4_000_000))  # a cycle of 250 ns, page 41
    ram_size = (132, 64)
    _only_while_dark = (0xAD,)  # page 22
    _value_bits: ClassVar[Mapping[int, int]] = {**_Oled._value_bits, 0x30: 0x03}
    _usual: ClassVar[Mapping[str, str]] = {
        "End Read-Modify-Write": "EE",
        **_SCAN,
        "Clock": "D5 50",
        "Precharge": "D9 22",
        "VCOM": "DB 35",
        "Pump Voltage": "32",
        "DC-DC On": "AD 8B",
        "Contrast": "81 80",
    }


def _lies_under(run: Run, above: Run) -> bool:
    return (run.column, len(run.codes), run.row) == (above.column, len(above.codes), above.row + 1)
