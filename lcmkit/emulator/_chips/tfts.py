"""Where other TFT chips differ from an ST7789. Supply and gamma values change nothing here."""

from math import inf

from lcmkit.emulator._chips.frame_memory import MX, MY
from lcmkit.emulator._chips.st7789 import EmulatedSt7789


class EmulatedSt7735(EmulatedSt7789):
    _wired = MX | MY

    def _has_restarted(self) -> bool:
        """The sheet asks for 120 ms (page 80). Drivers that do not wait work, so it carries on."""
        if not self._record.require("The wait after a reset", self.now - self._reset_at, 0.12):
            self._reset_at = -inf
        return True


class EmulatedIli9341(EmulatedSt7789):
    """Also the ST7796 and the GC9A01, whose panels are wired the same way round."""

    _wired = MX


class EmulatedIli9488(EmulatedIli9341):
    def _pixel_size(self) -> int | None:
        if self._colmod & 7 == 6:
            return 3
        self.violate(f"COLMOD {self._colmod:02X} is not 18-bit colour, which SPI needs.")
        return None
