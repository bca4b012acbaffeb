"""Sitronix ST7920 on glass of 128x64, used for graphics alone.

A Function Set changes only one of the bus's width, the instruction set and graphics, so each is
sent twice. The display is never switched off while graphics are on, which is reported to put DC
on the glass: it is blanked by dropping graphics.
"""

from collections.abc import Sequence

from lcmkit_protocols._buses import ParallelBus, SpiBus, Timing
from lcmkit_protocols._contracts.controller import Dialogue, Run
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._steps import COMMAND, DATA, Poll, Read, Step, Wait, Write

_BUSY = 80e-6  # a tenth over the sheet's time for any byte
_BASIC, _EXTENDED, _GRAPHICS = 0x30, 0x34, 0x02
_TEXT_CELLS = 64


class St7920(MonoController):
    """On 8 data lines, or on SPI, where a start byte takes the place of RS."""

    name = "ST7920"
    buses = (
        ParallelBus("6800", 8, Timing(write=900e-9, read=900e-9)),  # a cycle of 1.8 µs at 2.7 V
        SpiBus(200_000, dc=False, cs_active="high"),  # at which the wire's time covers `_BUSY`
    )
    ram_size = (128, 64)
    layout, word, has_offset = "rows", 2, False

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        if glass.setup:
            raise ValueError("an ST7920 has nothing to set up. Leave setup out.")

    def start(self) -> list[Step]:
        wake: list[Step] = [Wait(0.05), *self._reset_pulse(0.001), Wait(0.001)]
        for _ in range(2):  # over 100 µs apart
            wake += [self._command("Function Set", _BASIC), Wait(0.001)]
        clear: list[Step] = [
            self._command("Clear", 0x01),
            Poll(0x80, _BUSY, fallback=0.01, timeout=0.1),
        ]
        return [*wake, self._command("Display On", 0x0C), *clear, *self.resync_dark()]

    def resync(self) -> list[Step]:
        return self._restate(_GRAPHICS)

    def resync_dark(self) -> list[Step]:
        return self._restate(0)

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        for column, row, dots in runs:
            steps += [self._address(row, column), self._write(DATA, dots, "Write Data")]
        return [*steps, _UNTIL_READY]

    def power(self, on: bool) -> list[Step]:
        return [self._command("Graphics", _EXTENDED | _GRAPHICS * on)]

    def read(self, page: int, section: range) -> list[Step]:
        return [self._address(page, 0), Read(DATA, 1 + len(section), "Dummy and Data", _BUSY)]

    def read_status(self) -> Dialogue[dict[str, int]]:
        (status,) = yield [Read(COMMAND, 1, "Status")]
        return {"status": status}

    def _restate(self, graphics: int) -> list[Step]:
        return [
            self._command("Basic Set", *[_BASIC | graphics] * 2),
            self._command("Display On, Count Upwards, First Cell", 0x0C, 0x06, 0x80),
            self._write(DATA, b" " * _TEXT_CELLS, "Blank the Text"),  # which shows over graphics
            self._command("Extended Set", *[_EXTENDED | graphics] * 2),
            self._command("No Scrolling", 0x03, 0x40, 0x02),
            _UNTIL_READY,
        ]

    def _address(self, row: int, column: int) -> Write:
        """The lower half of the glass continues the rows of the upper half."""
        half, row = divmod(row, 32)
        return self._command("Row and Word", 0x80 | row, 0x80 | 8 * half + column // 2)

    def _command(self, name: str, *codes: int) -> Write:
        return self._write(COMMAND, bytes(codes), name)

    def _write(self, register: int, payload: bytes, name: str) -> Write:
        if self.pins.data:
            return Write(register, payload, name, _BUSY)
        nibbles = (nibble for byte in payload for nibble in (byte & 0xF0, byte << 4 & 0xF0))
        return Write(register, bytes([0xF8 | register << 1, *nibbles]), name, _BUSY / 2)


_UNTIL_READY = Poll(0x80, settle=_BUSY, fallback=0, timeout=0.1)
