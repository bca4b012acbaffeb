"""Solomon SSD1322. Commands are in table 9-1 of its sheet, and the values are u8g2's."""

from lcmkit_protocols._buses import SpiBus
from lcmkit_protocols._contracts.color import Window
from lcmkit_protocols._contracts.controller import check_range
from lcmkit_protocols._contracts.mono import GrayController, MonoGlass
from lcmkit_protocols._controllers.dcs import command
from lcmkit_protocols._controllers.modes import with_setup
from lcmkit_protocols._steps import DATA, Step, Wait, Write

_MODES = {
    "Unlock": "FD 12",
    "Clock": "B3 91",
    "Display Offset": "A2 00",
    "Start Line": "A1 00",
    "Remap": "A0 14 11",  # the way up that luma has
    "Regulator On": "AB 01",
    "Enhancement A": "B4 A0 FD",
    "Master Contrast": "C7 0F",
    "Phase Length": "B1 E2",
    "Enhancement B": "D1 A2 20",
    "Precharge Voltage": "BB 1F",
    "Second Precharge": "B6 08",
    "VCOMH": "BE 07",
    "Normal Display": "A6",
    "Exit Partial Display": "A9",
    # The chip's own table, but for level 1, which that leaves dark.
    "Gray Table": "B8 04 08 10 18 20 28 30 38 40 48 50 58 60 68 70",
    "Use Gray Table": "00",
}


class Ssd1322(GrayController):
    """A column is four dots, and parameters go as data."""

    name = "SSD1322 OLED"
    buses = (SpiBus(10_000_000),)
    ram_size = (480, 128)
    alignment = (4, 1)
    power_on_seconds = 0.3  # section 8.9
    lit_dots = sets_contrast = True
    usual_contrast = 0x9F / 0xFF

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        check_range("height", glass.height, 16, 64)  # as Dual COM Line mode allows
        check_range("the y offset", glass.offset[1], 0, 0)

    def start(self) -> list[Step]:
        wake = [*self._reset_pulse(0.001), Wait(self.power_on_seconds)]
        return [*wake, *command(0xFD, "Unlock", 0x12), *self.power(False), *self.resync()]

    def resync(self) -> list[Step]:
        usual = _MODES | {"Multiplex Ratio": f"CA {self.glass.height - 1:02X}"}
        modes = with_setup(usual, self.glass.setup)
        return [step for name, (code, *values) in modes for step in command(code, name, *values)]

    def write(self, window: Window, dots: bytes) -> list[Step]:
        left = self.glass.offset[0]
        return [
            *command(0x15, "Columns", (left + window.left) // 4, (left + window.right) // 4 - 1),
            *command(0x75, "Rows", window.top, window.bottom - 1),
            *command(0x5C, "Write RAM"),
            Write(DATA, dots, "Dots"),
        ]

    def power(self, on: bool) -> list[Step]:
        return command(0xAE | on, "Display On" if on else "Display Off")

    def contrast(self, level: float) -> list[Step]:
        return command(0xC1, "Contrast", round(0xFF * level))
