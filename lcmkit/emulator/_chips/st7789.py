"""The ST7789V, from Sitronix's ST7789VW sheet and Powertip's PH240320T075-ZEA sheet."""

import struct
from math import inf
from random import Random

import numpy as np

from lcmkit.emulator._chips import frame_memory as memory
from lcmkit.emulator._chips.chip import ColorChip, nanoseconds

_NOP, _SWRESET, _SLPIN, _SLPOUT, _NORON = 0x00, 0x01, 0x10, 0x11, 0x13
_INVOFF, _INVON, _DISPOFF, _DISPON, _IDMOFF, _IDMON = 0x20, 0x21, 0x28, 0x29, 0x38, 0x39
_CASET, _RASET, _RAMWR, _RAMRD, _WRMEMC = 0x2A, 0x2B, 0x2C, 0x2E, 0x3C
_VSCRDEF, _MADCTL, _VSCSAD, _COLMOD = 0x33, 0x36, 0x37, 0x3A

_PARAMETERS = {
    _CASET: ">2H",
    _RASET: ">2H",
    _VSCRDEF: ">3H",
    _VSCSAD: ">H",
    _MADCTL: "B",
    _COLMOD: "B",
}
_PIXEL_SIZES = {5: 2, 6: 3}
_ID = b"\x85\x85\x52"
_RESET_PULSE, _COMMAND_WAIT, _SLEEP_WAIT = 10e-6, 5e-3, 120e-3

_READ_REGISTER = nanoseconds(address_setup=0, pulse=45, rest=90, cycle=160, data=40, hold=10)
_READ_MEMORY = nanoseconds(address_setup=0, pulse=355, rest=90, cycle=450, data=340, hold=10)


class EmulatedSt7789(ColorChip):
    _write_strobe = nanoseconds(address_setup=0, pulse=15, rest=15, cycle=66, data=10, hold=10)
    _takes_runs = True
    _wired = 0
    """The flips of MADCTL with which the glass is upright."""

    def power_on(self) -> None:
        self._width, self._height = self.module._ram_size()
        self._wide = len(self.pins.data) == 16
        self._ram = memory.junk(Random(0), self._width, self._height) | np.uint32(memory.NOISE)
        self._noise_seen = False
        self._held_since: float | None = None
        self._madctl, self._colmod = 0x00, 0x66
        self._reset(-inf)

    def _reset(self, moment: float) -> None:
        self._reset_at, self._sleep_changed_at = moment, -inf
        self._awake = self._display = self._inverted = self._idle = False
        self._columns, self._rows = (0, self._width - 1), (0, self._height - 1)
        if self._madctl & memory.MV:
            self._columns, self._rows = self._rows, self._columns
        self._scroll_areas = (0, self._height, 0)
        self._scroll_start: int | None = None
        self._position = 0
        self._start(0x00)

    def reset_line(self, high: bool) -> None:
        self._flush()
        now, held_since = self._clock.now, self._held_since
        self._held_since = None if high else now
        if held_since is not None and self._record.require(
            "The reset pulse", now - held_since, _RESET_PULSE
        ):
            self._needs_reset = False
            self._madctl, self._colmod = 0x00, 0x66  # a soft reset keeps these two
            self._reset(now)

    @property
    def is_on(self) -> bool:
        return self._awake and self._display and self._held_since is None

    def pixels(self) -> bytes:
        self._flush()
        colors = memory.channels(self._visible())
        if self._idle:
            colors = np.where(colors > 127, np.uint8(255), np.uint8(0))
        if self._inverted != self.module.inversion:
            colors = ~colors
        if bool(self._madctl & memory.BGR) != self.module.bgr:
            colors = colors[..., ::-1]
        return colors.tobytes() if self.is_on else bytes(colors.size)

    def write(self, is_data: bool, value: int) -> None:
        if is_data:
            self._write_data(value.to_bytes(2 if self._wide else 1))
        elif self._needs_reset and value & 0xFF == _NOP:
            return  # nothing is lost
        elif self._listening():
            self._flush()
            self._execute(value & 0xFF)
            self._check_noise()

    def _write_data(self, data: bytes) -> None:
        """Many data strobes at once. On the 16-bit bus each is two bytes, the high one first."""
        if not self._listening():
            return
        if self._command in (_RAMWR, _WRMEMC):
            self._received += data
            if len(self._received) > 0xFFFF:
                self._flush()
            return
        for value in data[1::2] if self._wide else data:
            self._record.executed("data", value, 0)
            if layout := _PARAMETERS.get(self._command):
                self._received.append(value)
                if len(self._received) == struct.calcsize(layout):
                    self._set(struct.unpack(layout, self._received))
                    self._start(0x00)

    def _flush(self) -> None:
        """Store the pixels received so far. They wait so that NumPy can take them together."""
        if self._command not in (_RAMWR, _WRMEMC) or not self._received:
            return
        if (size := self._pixel_size()) is None:
            self._received.clear()
        elif count := len(self._received) // size:
            pixels = memory.decode(bytes(self._received[: count * size]), size)
            del self._received[: count * size]
            self._record.executed("pixels", count, 0)
            window, start = self._window(), self._position
            self._position += count
            if window is not None:
                if start < window.size:
                    window.flat[start : self._position] = pixels[: window.size - start]
                if self._position > window.size:
                    self._record.violate("More pixels were written than the window holds.")

    def _pixel_size(self) -> int | None:
        if (size := _PIXEL_SIZES.get(self._colmod & 7)) is None:
            self._record.violate(f"COLMOD {self._colmod:02X} is neither 16-bit nor 18-bit colour.")
        return size

    def output(self, is_data: bool) -> int:
        size = self._read_size()
        return int.from_bytes(
            self._answer[self._answered : self._answered + size].ljust(size, b"\0")
        )

    def read(self, is_data: bool, began: float) -> None:
        if not is_data:
            self._record.violate("The chip was read with RS low. It has no status register there.")
        self._answered += self._read_size()

    def scramble(self, random: Random) -> None:
        self._flush()
        self._ram = memory.junk(random, self._width, self._height)

    def _listening(self) -> bool:
        if self._awaits_reset():  # section 8.16, note 4
            return False
        if self._held_since is not None:
            self._record.violate("A write was lost while the reset line was low.")
            return False
        return self._has_restarted()

    def _has_restarted(self) -> bool:
        rule = "A write was lost. The wait after a reset"
        return self._record.require(rule, self._clock.now - self._reset_at, _COMMAND_WAIT)

    def _start(self, command: int) -> None:
        self._command = command
        self._received = bytearray()
        self._answer, self._answered = b"", 0
        self._read_strobe = _READ_MEMORY if command == _RAMRD else _READ_REGISTER

    def _execute(self, command: int) -> None:
        now = self._clock.now
        self._record.executed("instruction", command, 0)
        rule = "The wait after Sleep In or Sleep Out"
        self._record.require(rule, now - self._sleep_changed_at, _COMMAND_WAIT)
        self._start(command)
        if command == _SWRESET:
            self._reset(now)
        elif command in (_SLPIN, _SLPOUT) and self._awake != (command == _SLPOUT):
            rule = "The time between a reset, Sleep Out and Sleep In"
            self._record.require(
                rule, now - max(self._reset_at, self._sleep_changed_at), _SLEEP_WAIT
            )
            self._awake, self._sleep_changed_at = not self._awake, now
        elif command in (_DISPOFF, _DISPON):
            self._display = command == _DISPON
        elif command in (_INVOFF, _INVON):
            self._inverted = command == _INVON
        elif command in (_IDMOFF, _IDMON):
            self._idle = command == _IDMON
        elif command == _NORON:
            self._scroll_start = None
        elif command == _RAMWR:
            self._position = 0
        elif command == _RAMRD:
            self._answer = bytes(self._read_size()) + self._read_memory()
        elif command < 0x10 or command >= 0xDA:
            self._answer = b"\0" + self._read_register(command)

    def _set(self, values: tuple[int, ...]) -> None:
        if self._command == _CASET:
            self._columns = values[0], values[1]
        elif self._command == _RASET:
            self._rows = values[0], values[1]
        elif self._command == _MADCTL:
            self._madctl = values[0]
        elif self._command == _COLMOD:
            self._colmod = values[0]
        elif self._command == _VSCSAD:
            top, height, _ = self._scroll_areas
            if not top <= values[0] < top + height:
                self._record.violate(f"Scroll start {values[0]} is outside the scrolling area.")
            self._scroll_start = values[0]
            self._check_noise()
        elif sum(values) == self._height:
            self._scroll_areas = values[0], values[1], values[2]
        else:
            self._record.violate(
                f"The scroll areas add up to {sum(values)} rows, not {self._height}."
            )

    def _window(self) -> memory.Pixels | None:
        window = memory.window(self._ram, self._madctl, self._columns, self._rows)
        if window is None:
            self._record.violate(f"The window {self._columns} by {self._rows} is outside the RAM.")
        return window

    def _visible(self) -> memory.Pixels:
        rows = np.arange(self._height)
        if self._scroll_start is not None:
            top, height, _ = self._scroll_areas
            scanned = rows[::-1] if self._madctl & memory.ML else rows
            area = scanned[top : top + height]
            area[:] = np.roll(area, top - self._scroll_start)
        width, height, (x, y), *_ = self.module._glass()
        rows = rows[::-1] if self._wired & memory.MY else rows
        ram = self._ram[:, ::-1] if self._wired & memory.MX else self._ram
        return ram[rows[y : y + height], x : x + width]

    def _check_noise(self) -> None:
        reveals = self._command in (_SLPOUT, _DISPON, _NORON, _VSCSAD)
        if (
            reveals
            and self.is_on
            and not self._noise_seen
            and self._visible().max() >= memory.NOISE
        ):
            self._noise_seen = True
            self._record.violate("The glass showed RAM that was not written since power-on.")

    def _read_size(self) -> int:
        return 2 if self._wide and self._command == _RAMRD else 1

    def _read_memory(self) -> bytes:
        if self._colmod & 7 != 6:
            self._record.violate("Pixels were read without 18-bit colour (COLMOD 66).")
        elif (window := self._window()) is not None:
            return (memory.channels(window) & 0xFC).tobytes()
        return b""

    def _read_register(self, command: int) -> bytes:
        awake, idle, display = self._awake, self._idle, self._display
        power = awake << 7 | idle << 6 | awake << 4 | 0x08 | display << 2
        image = (self._scroll_start is not None) << 7 | self._inverted << 5
        status = [
            awake << 7 | self._madctl >> 1 & 0x7E,
            (self._colmod & 7) << 4 | idle << 3 | awake << 1 | 0x01,
            image | display << 2,
            0x00,
        ]
        single = {0x0A: power, 0x0B: self._madctl & 0xFC, 0x0C: self._colmod & 0x77, 0x0D: image}
        single |= zip((0xDA, 0xDB, 0xDC), _ID, strict=True)
        return {0x04: _ID, 0x09: bytes(status)}.get(command, bytes([single.get(command, 0)]))
