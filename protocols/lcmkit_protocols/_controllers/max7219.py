"""Maxim MAX7219s in a chain, each behind a block of 8x8 LEDs.

Blocks are as on the common FC-16 board, with its input on the left: register 1 is the bottom row,
and bit 0 the left dot. The chain runs in reading order.
"""

from collections.abc import Sequence

from lcmkit_protocols._buses import SpiBus
from lcmkit_protocols._contracts.controller import Run
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._steps import DATA, Step, Write

_MOST_BLOCKS = 128  # so that a word for each fits one pulse of the select
_NO_OP = b"\0\0"
_DECODE, _INTENSITY, _SCAN_LIMIT, _AWAKE, _TEST = 0x09, 0x0A, 0x0B, 0x0C, 0x0F
_MIRRORED = bytes(int(f"{dots:08b}"[::-1], 2) for dots in range(256))


class Max7219(MonoController):
    """All chips latch together, so each write holds one word for each, the farthest first."""

    name = "MAX7219 LED blocks"
    buses = (SpiBus(1_000_000, dc=False),)  # a tenth of the sheet's, for long chains on loose wires
    ram_size = (8 * _MOST_BLOCKS, 8 * _MOST_BLOCKS)
    layout, block, has_offset = "rows", 8, False
    lit_dots = sets_contrast = True
    usual_contrast = 0.2  # at full brightness, four blocks can draw 1.3 A

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        if (blocks := glass.width * glass.height // 64) > _MOST_BLOCKS:
            raise ValueError(f"a chain has up to {_MOST_BLOCKS} blocks, not {blocks}. Split it.")
        if glass.setup:
            raise ValueError("a MAX7219 has nothing to set up. Leave setup out.")

    def start(self) -> list[Step]:
        return [*self.power(False), *self.resync()]

    def resync(self) -> list[Step]:
        return [
            self._to_all("Test Off", _TEST, 0),
            self._to_all("No Decoding", _DECODE, 0),
            self._to_all("Scan 8 Rows", _SCAN_LIMIT, 7),
        ]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        pulses: dict[int, list[bytes]] = {}
        for column, row, dots in runs:
            register, first = 8 - row % 8, row // 8 * self.glass.width // 8 + column
            words = pulses.setdefault(register, [_NO_OP] * self._blocks)
            for block, value in enumerate(dots.translate(_MIRRORED), first):
                words[block] = bytes([register, value])
        return [Write(DATA, b"".join(reversed(words)), "Row") for words in pulses.values()]

    def power(self, on: bool) -> list[Step]:
        return [self._to_all("Awake" if on else "Shutdown", _AWAKE, on)]

    def contrast(self, level: float) -> list[Step]:
        return [self._to_all("Intensity", _INTENSITY, round(15 * level))]

    @property
    def _blocks(self) -> int:
        return self.glass.width * self.glass.height // 64

    def _to_all(self, name: str, register: int, value: int) -> Write:
        return Write(DATA, bytes([register, value]) * self._blocks, name)
