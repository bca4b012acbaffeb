"""SPI with side lines: a D/C line that tells commands from data, a select, and so on."""

from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, Level, Write


class SpiFraming:
    """Turns steps into bytes. It remembers the side lines, so every part must be sent."""

    def __init__(self, pins: PinMap) -> None:
        self._pins = pins
        self._levels = pins.idle
        self._rs, self._cs = pins.mask("rs"), pins.mask("cs")

    def part(self, step: Write | Level) -> tuple[int, bytes]:
        """The levels of the side lines, and the bytes to clock out under them."""
        if isinstance(step, Level):
            self._levels = self._pins.set(self._levels, step.line, step.value > 0)
            return self._levels, b""
        levels = self._levels & ~self._rs if step.register == COMMAND else self._levels | self._rs
        return levels, step.payload

    def parts(self, step: Write | Level) -> list[tuple[int, bytes]]:
        """As `part`. If the select is a side line, a write comes within one pulse of it."""
        levels, data = self.part(step)
        if not (data and self._cs):
            return [(levels, data)]
        return [(levels ^ self._cs, data), (levels, b"")]
