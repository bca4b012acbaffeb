"""Solomon SSD1327. Commands are in table 8-1 of its sheet, and the values are u8g2's."""

from lcmkit_protocols._buses import I2cBus, SpiBus
from lcmkit_protocols._contracts.color import Window
from lcmkit_protocols._contracts.controller import check_range
from lcmkit_protocols._contracts.mono import GrayController, MonoGlass
from lcmkit_protocols._controllers.modes import with_setup
from lcmkit_protocols._steps import COMMAND, DATA, Step, Wait, Write

_MODES = {
    "Deactivate Scroll": "2E",
    "Multiplex Ratio": "A8 7F",
    "Start Line": "A1 00",
    "Display Offset": "A2 00",
    "Remap": "A0 51",
    "Regulator On": "AB 01",
    "Phase Length": "B1 51",
    "Clock": "B3 01",
    # The chip's own table, but for level 1, which that leaves dark.
    "Gray Table": "B8 01 02 04 06 08 0A 0C 0E 10 12 14 16 18 1A 1C",
    "Precharge Voltage": "BC 08",
    "VCOMH": "BE 07",
    "Second Precharge": "B6 01",
    "Second Precharge On": "D5 62",
    "Normal Display": "A4",
}
# The no-ops finish any command that was cut short. The longest has 15 parameters.
_ATTENTION = Write(COMMAND, b"\xb2" * 15 + b"\xfd\x12", "NOP and Unlock")


class Ssd1327(GrayController):
    """A column is two dots, and parameters go as commands."""

    name = "SSD1327 OLED"
    buses = (I2cBus(0x3C), SpiBus(6_250_000))
    ram_size = (128, 128)
    power_on_seconds = 0.3  # the sheet's power-on sequence
    lit_dots = sets_contrast = True
    usual_contrast = 0x53 / 0xFF

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        check_range("height", glass.height, 16, 128)

    def start(self) -> list[Step]:
        wake = [*self._reset_pulse(0.001), Wait(self.power_on_seconds)]
        return [*wake, _ATTENTION, *self.power(False), *self._modes()]

    def resync(self) -> list[Step]:
        return [_ATTENTION, *self._modes()]

    def write(self, window: Window, dots: bytes) -> list[Step]:
        x, y = self.glass.offset
        columns = 0x15, (x + window.left) // 2, (x + window.right) // 2 - 1
        rows = 0x75, y + window.top, y + window.bottom - 1
        return [
            Write(COMMAND, bytes(columns + rows), "Columns and Rows"),
            Write(DATA, dots, "Dots"),
        ]

    def power(self, on: bool) -> list[Step]:
        return [Write(COMMAND, bytes([0xAE | on]), "Display On" if on else "Display Off")]

    def contrast(self, level: float) -> list[Step]:
        return [Write(COMMAND, bytes([0x81, round(0xFF * level)]), "Contrast")]

    def _modes(self) -> list[Step]:
        return [Write(COMMAND, codes, name) for name, codes in with_setup(_MODES, self.glass.setup)]
