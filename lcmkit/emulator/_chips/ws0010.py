"""Winstar's WS0010 in character mode: where its sheet (revision A) differs from an ST7066U's."""

from lcmkit.emulator._chips.chip import nanoseconds
from lcmkit.emulator._chips.st7066u import EmulatedSt7066u

_CLEAR_CLOCKS = 1550  # 6.2 ms at 250 kHz
_OTHER_CLOCKS = 10  # the sheet says 0, so these are an HD44780's
_SYNC_NIBBLES = 5
_EIGHT_BIT = 0x10


class EmulatedWs0010(EmulatedSt7066u):
    _write_strobe = nanoseconds(address_setup=20, pulse=250, rest=0, cycle=500, data=40, hold=20)
    _read_strobe = _write_strobe._replace(data=180e-9)
    line_length = 64

    def power_on(self) -> None:
        super().power_on()
        self._step = -1
        self._shows_text = True
        self._zeros = 0
        self._synchronised = False

    @property
    def is_on(self) -> bool:
        return self.display and self._shows_text

    def write(self, is_data: bool, value: int) -> None:
        self._zeros = self._zeros + 1 if self.four_bit and not is_data and value < 0x10 else 0
        if self._zeros < _SYNC_NIBBLES:
            super().write(is_data, value)
        elif self._ready():  # page 43: the next nibble is a low one
            self._zeros, self._high_nibble = 0, 0
            self._second_nibble = self._synchronised = True

    def read(self, is_data: bool, began: float) -> None:
        self._zeros = 0
        super().read(is_data, began)

    def _execute(self, code: int) -> None:
        if code & 0xF3 == 0x13:  # graphic mode, which is not drawn, and the internal power
            self._shows_text = code == 0x17
        elif code >> 5 == 1:
            # The sheet promises a Function Set only at the start, so Hitachi's 3, 3, 3 does not
            # widen the bus here.
            held = self.four_bit and not self._synchronised
            super()._execute(code & ~_EIGHT_BIT if held else code)
            self._synchronised = False
        else:
            super()._execute(code)

    def _clocks(self, code: int) -> float:
        return _CLEAR_CLOCKS if code == 1 else _OTHER_CLOCKS
