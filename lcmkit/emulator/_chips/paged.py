"""What the page-addressed chips share: RAM, addresses, the scan, and commands with parameters."""

from abc import abstractmethod
from collections.abc import Mapping
from random import Random
from typing import ClassVar

from lcmkit._modules import MonoModule
from lcmkit.emulator._chips.chip import MonoChip
from lcmkit.emulator._chips.resettable import ResettableChip

ROWS = 64


class PagedChip(ResettableChip[MonoModule], MonoChip):
    """RAM is kept by segment, with a bit for each row. A remap acts only on later writes."""

    segments: ClassVar[int]
    parameters: ClassVar[Mapping[int, int]]
    """How many bytes follow each command that has any."""
    ram_rows: ClassVar[int] = ROWS
    highest_contrast: ClassVar[int] = 0xFF
    upright: ClassVar[tuple[bool, bool]]
    """The remap and the scan direction for which glass is wired, unless its `setup` has others."""

    def power_on(self) -> None:
        self.scramble(Random(0))
        self._unwritten = [self._all_rows] * self.segments
        super().power_on()

    def _reset(self) -> None:
        self._pending: list[int] = []
        self._display = self._all_on = self._inverse = self._remap = self._reversed = False
        self._page = self._column = self._start_line = 0
        self._modify_from: int | None = None
        self.contrast = (self.highest_contrast + 1) // 2 / self.highest_contrast

    def scramble(self, random: Random) -> None:
        self._ram = [random.getrandbits(self.ram_rows) for _ in range(self.segments)]
        self._unwritten = [0] * self.segments

    @property
    def is_on(self) -> bool:
        return self._display and self._has_supply() and self._held_since is None

    def columns(self) -> list[int]:
        if not self.is_on:
            return [0] * self.module.width
        flip = self._all_rows * self._inverse
        return self._seen([self._all_rows if self._all_on else dots ^ flip for dots in self._ram])

    def write(self, is_data: bool, value: int) -> None:
        if not self._listening():
            return
        self._record.executed("data" if is_data else "instruction", value, 0)
        if is_data:
            self._store(value)
            return
        self._pending.append(value)
        code, *values = self._pending
        if len(values) == self.parameters.get(code, 0):
            self._pending, was_on = [], self.is_on
            self._execute(code, values)
            if self.is_on and not was_on and any(self._seen(self._unwritten)):
                self._unwritten = [0] * self.segments
                self._showed_noise()

    @property
    def _all_rows(self) -> int:
        return (1 << self.ram_rows) - 1

    @abstractmethod
    def _has_supply(self) -> bool:
        """Whether the glass has the voltage that it needs."""

    def _execute(self, code: int, values: list[int]) -> None:
        low_bit = bool(code & 1)
        if code < 0x10:
            self._column = self._column & 0xF0 | code
        elif code < 0x20:
            self._column = self._column & 0x0F | code << 4 & 0xF0
        elif 0x40 <= code < 0x80:
            self._start_line = code - 0x40
        elif code == 0x81:
            self.contrast = (values[0] & self.highest_contrast) / self.highest_contrast
        elif code in (0xA0, 0xA1):
            self._remap = low_bit
        elif code in (0xA4, 0xA5):
            self._all_on = low_bit
        elif code in (0xA6, 0xA7):
            self._inverse = low_bit
        elif code in (0xAE, 0xAF):
            self._display = low_bit
        elif code >> 4 == 0xB:
            self._page = code & 0x0F
        elif code >> 4 == 0xC:
            self._reversed = bool(code & 0x08)
        elif code == 0xE0:
            self._modify_from = self._column
        elif code == 0xEE and self._modify_from is not None:
            self._column, self._modify_from = self._modify_from, None

    def _store(self, value: int) -> None:
        if self._column < self.segments and self._page < self.ram_rows // 8:
            segment = self.segments - 1 - self._column if self._remap else self._column
            others = ~(0xFF << 8 * self._page)
            self._ram[segment] = self._ram[segment] & others | value << 8 * self._page
            self._unwritten[segment] &= others
        self._advance()

    def _advance(self) -> None:
        self._column = min(self._column + 1, self.segments)

    def _wiring(self) -> tuple[bool, bool]:
        remap, reverse = self.upright
        for code, *_ in self.module.setup:
            remap = code == 0xA1 if code in (0xA0, 0xA1) else remap
            reverse = code >= 0xC8 if code >> 4 == 0xC else reverse
        return remap, reverse

    def _scanned(self) -> list[int | None]:
        """The row of RAM behind each row of the glass, if that is driven."""
        rows = range(self.module.height)
        order = rows if self._reversed == self._wiring()[1] else reversed(rows)
        return [(self._start_line + row) % ROWS for row in order]

    def _seen(self, ram: list[int]) -> list[int]:
        left = self.module._glass().offset[0]
        wired = (ram[::-1] if self._wiring()[0] else ram)[left : left + self.module.width]
        rows = [(y, row) for y, row in enumerate(self._scanned()) if row is not None]
        return [dots and sum((dots >> row & 1) << y for y, row in rows) for dots in wired]
