"""Where other TFT chips differ from an ST7789. Supply and gamma values change nothing here."""

from math import inf

from lcmkit.emulator._chips.frame_memory import MX, MY
from lcmkit.emulator._chips.st7789 import EmulatedSt7789

_COMMAND_SET = 0xF0
_UNLOCK, _LOCK = b"\xc3\x96", b"\x3c\x69"  # each has a part I and a part II
_MAKERS_REGISTERS = bytes.fromhex("B4 B6 C1 C2 C5 E0 E1 E8")


class EmulatedSt7735(EmulatedSt7789):
    _wired = MX | MY

    def _has_restarted(self) -> bool:
        """The sheet asks for 120 ms (page 80). Drivers that do not wait work, so it carries on."""
        if not self._record.require("The wait after a reset", self.now - self._reset_at, 0.12):
            self._reset_at = -inf
        return True


class EmulatedIli9341(EmulatedSt7789):
    """Also the GC9A01, whose panels are wired the same way round."""

    _wired = MX


class EmulatedSt7796(EmulatedIli9341):
    """Its lock guards the maker's registers that TFT_eSPI unlocks it for."""

    def _reset(self, moment: float) -> None:
        super()._reset(moment)
        self._unlocked = [False, False]

    def _execute(self, command: int) -> None:
        super()._execute(command)
        if command in _MAKERS_REGISTERS and not all(self._unlocked):
            self.violate(f"Register {command:02X} was written while locked. Send F0 C3 and F0 96.")

    def _write_data(self, data: bytes) -> None:
        super()._write_data(data)
        if self._command == _COMMAND_SET:
            for part, (unlock, lock) in enumerate(zip(_UNLOCK, _LOCK, strict=True)):
                self._unlocked[part] = unlock in data or (self._unlocked[part] and lock not in data)


class EmulatedIli9488(EmulatedIli9341):
    def _pixel_size(self) -> int | None:
        if self._colmod & 7 == 6:
            return 3
        self.violate(f"COLMOD {self._colmod:02X} is not 18-bit colour, which SPI needs.")
        return None
