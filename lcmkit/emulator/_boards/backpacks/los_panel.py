"""LCD on Serial as an Arduino sketch, after LCDproc's driver and the ag-panel firmware."""

from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack, Reading


class EmulatedLosPanel(EmulatedBackpack):
    boot_seconds = 1.6  # the bootloader's wait
    nibble_seconds = 40e-6  # about six calls of digitalWrite

    def press(self, code: str) -> None:
        row, column = int(code[1]) - 1, int(code[3]) - 1
        self.report_key(bytes([0xFE, column << 4 | 1 << row]))

    def _setup(self) -> None:
        self.circuit.backlight = 1.0

    def _handle(self, byte: int) -> Reading[None]:
        if byte == 0xFE:
            self._lcd.instruction((yield))
        elif byte == 0xFD:
            self.circuit.backlight = float(bool((yield)))
        else:
            self._lcd.write([byte])
