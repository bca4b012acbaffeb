"""A firmware's LCD routines: a 4-bit bus, and a wait until the chip is done with each byte."""

from collections.abc import Iterable

from lcmkit._modules import CharacterModule
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit_protocols import PinMap

CLEAR, HOME = 0x01, 0x02
DISPLAY, UNDERLINE, BLINK = 0x04, 0x02, 0x01

_PINS = PinMap({"rs": 4, "e": 5, "e2": 6}, (0, 1, 2, 3))
_EDGE = 1e-6
_SHORT_CLOCKS, _LONG_CLOCKS = 12, 410


class Lcd:
    def __init__(self, module: CharacterModule, clock: ChipClock, nibble_seconds: float) -> None:
        self.circuit = Circuit(module, _PINS, clock)
        self.chips = range(module.chips)
        self.chip = 0
        """The one that is being talked to."""
        self._clock = clock
        self._period = 1 / module.oscillator
        self._nibble_seconds = nibble_seconds
        self._control = 0

    def begin(self, *, two_lines: bool) -> None:
        """Initialise by instruction, to a blank screen with no cursor."""
        self._clock.advance(0.05)
        for chip in reversed(self.chips):
            self.chip = chip
            for nibble in 3, 3, 3, 2:
                self._strobe(nibble, rs=False)
                self._clock.advance(_LONG_CLOCKS * self._period)
            for code in 0x28 if two_lines else 0x20, 0x0C, CLEAR, 0x06:
                self.instruction(code)
        self._control = DISPLAY

    def instruction(self, code: int) -> None:
        self._send(code, rs=False, clocks=_LONG_CLOCKS if code < 4 else _SHORT_CLOCKS)

    def write(self, codes: Iterable[int]) -> None:
        for code in codes:
            self._send(code, rs=True, clocks=_SHORT_CLOCKS)

    def seek(self, address: int) -> None:
        self.instruction(0x80 | address)

    def define(self, slot: int, rows: bytes) -> None:
        self.instruction(0x40 | slot % 8 * 8)
        self.write(rows)

    def switch(self, flags: int, on: bool) -> None:
        """Change some of the display control flags, and send them all."""
        self._control = self._control | flags if on else self._control & ~flags
        self.instruction(0x08 | self._control)

    def select(self, chip: int) -> None:
        """Talk to a chip from now on, and take the cursor along."""
        if chip != self.chip:
            self.instruction(0x08 | self._control & DISPLAY)
            self.chip = chip
            self.instruction(0x08 | self._control)

    def _send(self, value: int, *, rs: bool, clocks: int) -> None:
        self._strobe(value >> 4, rs=rs)
        self._strobe(value & 0x0F, rs=rs)
        self._clock.advance(clocks * self._period)

    def _strobe(self, nibble: int, *, rs: bool) -> None:
        levels = nibble | rs << 4
        self.circuit.play([levels, levels | 0x20 << self.chip, levels], _EDGE)
        self._clock.advance(self._nibble_seconds)
