"""What the OLED and LCD chips share that address RAM by page, and by two nibbles of a column.

Parameters go to the command register too. A board with four pins has no reset line, so `resync`
restates every register.
"""

from collections.abc import Mapping, Sequence
from typing import ClassVar

from lcmkit_protocols._contracts.controller import Run
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, DATA, Step, Wait, Write

_CONTRAST, _NOP = 0x81, 0xE3
_READY = 0.01  # the UC1701 is the slowest: about 5 ms after power-on (page 31)


class PagedController(MonoController):
    """A command in a module's `setup` takes the place of the usual one for the same register."""

    scrolls = sets_contrast = True
    _usual: ClassVar[Mapping[str, str]]
    """The commands that set the chip's modes, in hexadecimal, by name."""
    _value_bits: ClassVar[Mapping[int, int]] = {0xA0: 0x01, 0xA6: 0x01, 0xC0: 0x0F}
    """The commands that hold their value in their own low bits, and those bits."""
    _only_while_dark: ClassVar[tuple[int, ...]] = ()
    """The commands that the sheet forbids while the display is on, and so in a refresh."""
    _most_parameters: ClassVar[int] = 1
    _highest_contrast: ClassVar[int] = 0xFF

    def __init__(self, glass: MonoGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        given = [*self._commands(), *(command("Setup", *codes) for codes in glass.setup)]
        self._modes = {self._register(write.payload[0]): write for write in given}
        # Kept apart, so that a refresh does not undo the user's contrast for a moment.
        self.usual_contrast = self._modes.pop(_CONTRAST).payload[1] / self._highest_contrast

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        if glass.offset[1]:
            raise ValueError("this chip scans from its first row. Make the y offset 0.")
        for code, *values in glass.setup:
            if code == _CONTRAST and (len(values) != 1 or values[0] > cls._highest_contrast):
                raise ValueError(f"81 in setup takes one byte, up to {cls._highest_contrast:02X}.")

    def start(self) -> list[Step]:
        steps: list[Step] = [Wait(_READY)]
        if pulse := self._reset_pulse(0.001):  # the SH1106 needs the longest: 10 µs (page 44)
            steps += [*pulse, Wait(_READY)]
        return [*steps, *self._attention(), command("Display Off", 0xAE), *self._bring_up()]

    def resync(self) -> list[Step]:
        allowed = (each for code, each in self._modes.items() if code not in self._only_while_dark)
        return [*self._attention(), *allowed]

    def resync_dark(self) -> list[Step]:
        if self._modes.keys().isdisjoint(self._only_while_dark):
            return self.resync()
        return [*self._attention(), *self.power(False), *self._modes.values()]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        for column, page, codes in runs:
            high, low = divmod(self._first_column + column, 16)
            address = command("Page and Column", 0xB0 | page, low, 0x10 | high)
            steps += [address, Write(DATA, codes, "Write Data")]
        return steps

    def power(self, on: bool) -> list[Step]:
        if on:
            return [command("Show RAM", 0xA4), command("Display On", 0xAF)]
        return [command("Display Off", 0xAE)]

    def scroll(self, lines: int) -> list[Step]:
        return [command("Start Line", 0x40 | lines)]

    def contrast(self, level: float) -> list[Step]:
        return [command("Contrast", _CONTRAST, round(level * self._highest_contrast))]

    @property
    def _first_column(self) -> int:
        return self.glass.offset[0]

    def _commands(self) -> list[Write]:
        return [command(name, *bytes.fromhex(codes)) for name, codes in self._usual.items()]

    def _attention(self) -> list[Step]:
        """Finish a command that was cut short, so that the next byte is taken as a command."""
        return [command("NOP", *[_NOP] * self._most_parameters)]

    def _bring_up(self) -> list[Step]:
        return [*self._modes.values()]

    def _register(self, code: int) -> int:
        found = (first for first, bits in self._value_bits.items() if code & ~bits == first)
        return next(found, code)


def command(name: str, *codes: int) -> Write:
    return Write(COMMAND, bytes(codes), name)
