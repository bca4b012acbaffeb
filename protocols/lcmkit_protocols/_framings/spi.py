"""Four-wire SPI: a D/C line tells commands from data."""

from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, Level, Write


class SpiFraming:
    """Turns steps into bytes. It remembers the side lines, so every part must be sent."""

    def __init__(self, pins: PinMap) -> None:
        self._pins = pins
        self._levels = pins.idle
        self._rs = pins.mask("rs")

    def part(self, step: Write | Level) -> tuple[int, bytes]:
        """The levels of the side lines, and the bytes to clock out under them."""
        if isinstance(step, Level):
            self._levels = self._pins.set(self._levels, step.line, step.value > 0)
            return self._levels, b""
        levels = self._levels & ~self._rs if step.register == COMMAND else self._levels | self._rs
        return levels, step.payload
