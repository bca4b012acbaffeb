"""A chain of MAX7219s on FC-16 blocks: one long shift register, which all chips latch together."""

from collections import deque
from random import Random

from lcmkit.emulator._chips.chip import MonoChip

_DECODE, _INTENSITY, _SCAN_LIMIT, _AWAKE, _TEST = 0x09, 0x0A, 0x0B, 0x0C, 0x0F
_CODE_B = bytes.fromhex("7E 30 6D 79 33 5B 5F 70 7F 7B 01 4F 37 0E 67 00")  # table 5


class EmulatedMax7219(MonoChip):
    def power_on(self) -> None:
        count = self.module.width * self.module.height // 64
        self.registers = [bytearray(16) for _ in range(count)]
        """Of each chip, the nearest first."""
        self._shifted = deque(bytes(2 * count), 2 * count)
        self.scramble(Random(0))
        self.contrast = 0

    def scramble(self, random: Random) -> None:
        for chip in self.registers:
            chip[1:9] = random.randbytes(8)

    @property
    def is_on(self) -> bool:
        return all(chip[_AWAKE] & 1 for chip in self.registers)

    def write(self, is_data: bool, value: int) -> None:
        self._record.executed("data", value, 0)
        self._shifted.append(value)

    def deselect(self) -> None:
        words = bytes(self._shifted)
        for chip, register, value in zip(self.registers, words[-2::-2], words[::-2], strict=True):
            chip[register & 0x0F] = value
            if chip[_AWAKE] & 1 and not chip[_TEST] & 1 and chip[_SCAN_LIMIT] & 7 < 3:
                self.violate("Under four rows were scanned, which can overheat the drivers.")
        self.contrast = (self.registers[0][_INTENSITY] & 15) / 15

    def rows(self) -> list[int]:
        module = self.module
        blocks = [_mounted(_dots(chip), module.block_turn) for chip in self.registers]
        blocks = blocks[::-1] if module.reverse_blocks else blocks
        across = module.width // 8
        lines = (blocks[first : first + across] for first in range(0, len(blocks), across))
        return [int("".join(block[y] for block in line), 2) for line in lines for y in range(8)]


def _dots(chip: bytearray) -> list[str]:
    """Rows of ones and zeros, from the top left."""
    rows = []
    for digit in reversed(range(8)):
        value = chip[1 + digit]
        if chip[_DECODE] >> digit & 1:
            value = value & 0x80 | _CODE_B[value & 0x0F]
        is_lit = chip[_AWAKE] & 1 and digit <= chip[_SCAN_LIMIT] & 7
        rows.append(f"{0xFF if chip[_TEST] & 1 else value * bool(is_lit):08b}"[::-1])
    return rows


def _mounted(rows: list[str], turn: int) -> list[str]:
    """A block whose picture must be turned clockwise is mounted the other way round."""
    for _ in range(turn // 90):
        rows = ["".join(column) for column in zip(*rows, strict=True)][::-1]
    return rows
