"""What the page-addressed chips share: RAM, addresses, the scan, and commands with parameters."""

from abc import abstractmethod
from collections.abc import Mapping
from math import inf
from random import Random
from typing import ClassVar

from lcmkit.emulator._chips.chip import MonoChip

ROWS = 64
_ALL_ROWS = (1 << ROWS) - 1


class PagedChip(MonoChip):
    """RAM is kept by segment, as an int of 64 rows. A remap acts only on later writes."""

    segments: ClassVar[int]
    parameters: ClassVar[Mapping[int, int]]
    """How many bytes follow each command that has any."""
    reset_pulse: ClassVar[float]
    start_up: ClassVar[float] = 0.0
    """How long it takes nothing, after power-on or a pulse on the reset line."""
    highest_contrast: ClassVar[int] = 0xFF
    upright: ClassVar[tuple[bool, bool]]
    """The remap and the scan direction for which glass is wired, unless its `setup` has others."""

    def power_on(self) -> None:
        self.scramble(Random(0))
        self._unwritten = [_ALL_ROWS] * self.segments
        self._held_since: float | None = None
        self._reset()

    def _reset(self) -> None:
        self._reset_at = self.now
        self._pending: list[int] = []
        self._display = self._all_on = self._inverse = self._remap = self._reversed = False
        self._page = self._column = self._start_line = 0
        self._modify_from: int | None = None
        self.contrast = (self.highest_contrast + 1) // 2 / self.highest_contrast

    def reset_line(self, high: bool) -> None:
        held_since, self._held_since = self._held_since, None if high else self.now
        if held_since is not None and self._record.require(
            "The reset pulse", self.now - held_since, self.reset_pulse
        ):
            self._needs_reset = False
            self._reset()

    def scramble(self, random: Random) -> None:
        self._ram = [random.getrandbits(ROWS) for _ in range(self.segments)]
        self._unwritten = [0] * self.segments

    @property
    def is_on(self) -> bool:
        return self._display and self._has_supply() and self._held_since is None

    def columns(self) -> list[int]:
        if not self.is_on:
            return [0] * self.module.width
        flip = _ALL_ROWS * self._inverse
        return self._seen([_ALL_ROWS if self._all_on else dots ^ flip for dots in self._ram])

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
                self.violate("The glass showed RAM that was not written since power-on.")

    @abstractmethod
    def _has_supply(self) -> bool:
        """Whether the glass has the voltage that it needs."""

    def _listening(self) -> bool:
        if self._awaits_reset():
            return False
        if self._held_since is not None:
            self.violate("A write was lost while the reset line was low.")
            return False
        rule = "A write was lost. The wait after a reset"
        return self._record.require(rule, self.now - self._reset_at, self.start_up or -inf)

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
        if self._column < self.segments and self._page < ROWS // 8:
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
