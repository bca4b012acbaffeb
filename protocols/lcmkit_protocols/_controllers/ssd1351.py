"""Solomon SSD1351. Commands are in table 9-1 of its sheet, and the values are luma's."""

from lcmkit_protocols._buses import SpiBus
from lcmkit_protocols._contracts.color import ColorController, Window
from lcmkit_protocols._controllers.dcs import command
from lcmkit_protocols._controllers.modes import with_setup
from lcmkit_protocols._steps import DATA, Step, Unit, Wait, Write

_MODES = {
    "Stop Moving": "9E",
    "Clock": "B3 F1",
    "Multiplex Ratio": "CA 7F",
    "Start Line": "A1 00",
    "Display Offset": "A2 00",
    "GPIO": "B5 00",
    "Regulator On": "AB 01",
    "Phase Length": "B1 32",
    "Segment Low Voltage": "B4 A0 B5 55",
    "VCOMH": "BE 05",
    "Master Contrast": "C7 0F",
    "Second Precharge": "B6 01",
    "Linear Gray Table": "B9",
}
# Without the second, the chip ignores several of those commands.
_UNLOCK = [*command(0xFD, "Unlock", 0x12), *command(0xFD, "Unlock the Rest", 0xB1)]


class Ssd1351(ColorController):
    """A colour OLED. Its commands are not those of the TFTs, though parameters go as data too."""

    name = "SSD1351 OLED"
    buses = (SpiBus(16_000_000),)  # Adafruit's limit. The sheet's is 20 MHz.
    ram_size = (128, 128)
    lit_dots = sets_contrast = True
    usual_contrast = 0.8

    def start(self) -> list[Step]:
        wake = [*self._reset_pulse(0.001), Wait(0.01)]
        return [*wake, *_UNLOCK, *self.power(False), *self.resync()]

    def resync(self) -> list[Step]:
        usual = _MODES | {"Remap": "A0 74" if self.glass.bgr else "A0 70"}
        usual |= {"Inverse Display": "A7"} if self.glass.inversion else {"Normal Display": "A6"}
        steps = list(_UNLOCK)
        for name, (code, *values) in with_setup(usual, self.glass.setup):
            steps += command(code, name, *values)
        return steps

    def write(self, window: Window, pixels: bytes) -> list[Step]:
        x, y = self.glass.offset
        return [
            *command(0x15, "Columns", x + window.left, x + window.right - 1),
            *command(0x75, "Rows", y + window.top, y + window.bottom - 1),
            *command(0x5C, "Write RAM"),
            Write(DATA, pixels, "Pixels", unit=Unit.WORD),
        ]

    def power(self, on: bool) -> list[Step]:
        return command(0xAE | on, "Display On" if on else "Display Off")

    def contrast(self, level: float) -> list[Step]:
        return command(0xC1, "Contrast", *[round(0xFF * level)] * 3)
