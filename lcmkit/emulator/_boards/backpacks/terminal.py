"""The text commands that Matrix Orbital's and Adafruit's boards have in common."""

from abc import abstractmethod

from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack, Reading, take
from lcmkit.emulator._boards.backpacks.lcd import BLINK, CLEAR, HOME, UNDERLINE

# The argument of FE 39, and its baud rate.
_BAUD_RATES = {0x53: 1200, 0x29: 2400, 0xCF: 4800, 0x67: 9600, 0x33: 19_200, 0x22: 28_800}
_BAUD_RATES |= {0x19: 38_400, 0x10: 57_600, 0x08: 115_200}


class Terminal(EmulatedBackpack):
    """Keeps its own cursor and a copy of the screen, so that it can wrap and scroll."""

    def _setup(self) -> None:
        self._columns, self._rows = self.eeprom["columns"], self.eeprom["rows"]
        self._x = self._y = 0
        self._screen: dict[tuple[int, int], int] = {}

    @property
    @abstractmethod
    def _scrolls(self) -> bool: ...

    @abstractmethod
    def _seek(self, x: int, y: int) -> None:
        """Point the chip at a cell."""

    def _command(self, code: int) -> Reading[None]:
        """A command that is not known is skipped, and so its arguments are printed."""
        match code:
            case 0x58:
                self._clear()
            case 0x48:
                self._lcd.select(0)
                self._lcd.instruction(HOME)
                self._x = self._y = 0
            case 0x47:
                column, row = yield from take(2)
                self._go((row - 1) % 256 * self._columns + (column - 1) % 256)
            case 0x4C | 0x4D:
                self._step(1 if code == 0x4D else -1)
            case 0x4A | 0x4B:
                self._lcd.switch(UNDERLINE, code == 0x4A)
            case 0x53 | 0x54:
                self._lcd.switch(BLINK, code == 0x53)
            case 0x4E:
                slot, rows = (yield), (yield from take(8))
                for chip in self._lcd.chips:
                    self._lcd.select(chip)
                    self._lcd.define(slot, rows)
                self._step(0)
            case 0x39:
                self._update("baud", _BAUD_RATES.get((yield), self.eeprom["baud"]))
            case 0x40:
                for index in range(self._columns * self._rows):
                    self._store(f"splash {index}", (yield))
            case 0xC1:
                for index, value in enumerate((yield from take(10))[2:]):
                    self._store(f"glyph bank {index}", value)
            case 0xC3:
                self._store("outputs", (yield from take(2))[1])
            case 0x56 | 0x57 | 0xC0:  # outputs and glyph banks are not emulated
                yield

    def _print(self, code: int) -> None:
        self._lcd.write([code])
        self._screen[self._x, self._y] = code
        self._x += 1
        if self._x >= self._columns:
            self._new_line()

    def _new_line(self) -> None:
        if self._y + 1 >= self._rows and self._scrolls:
            self._screen = {(x, y - 1): code for (x, y), code in self._screen.items() if y}
            for y in range(self._rows):
                self._seek(0, y)
                self._lcd.write(self._screen.get((x, y), 0x20) for x in range(self._columns))
            self._y -= 1
        self._go((self._y + 1) * self._columns)

    def _backspace(self) -> None:
        self._step(-1)
        self._lcd.write(b" ")
        self._screen.pop((self._x, self._y), None)
        self._step(0)

    def _clear(self) -> None:
        for chip in reversed(self._lcd.chips):
            self._lcd.select(chip)
            self._lcd.instruction(CLEAR)
        self._screen.clear()
        self._x = self._y = 0

    def _step(self, cells: int) -> None:
        self._go(self._y * self._columns + self._x + cells)

    def _go(self, cell: int) -> None:
        self._y, self._x = divmod(cell % (self._columns * self._rows), self._columns)
        self._seek(self._x, self._y)
