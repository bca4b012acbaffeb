"""The SBN1661G, or the SED1520. Whatever their sheets disagree on is undefined here."""

from random import Random

from lcmkit.emulator._chips.chip import MonoChip, nanoseconds

PAGES, COLUMNS = 4, 80


class EmulatedSbn1661g(MonoChip):
    _has_busy_flag = True

    def power_on(self) -> None:
        self._is_8080 = is_8080 = self.pins.is_8080
        shared = {"address_setup": 20, "rest": 0, "cycle": 1000, "hold": 10}
        self._write_strobe = nanoseconds(pulse=200 if is_8080 else 80, data=80, **shared)
        self._read_strobe = nanoseconds(pulse=200 if is_8080 else 100, data=90, **shared)
        self._random = Random(self.index)
        self._wrong_bus = False  # a reset pin that the host does not drive is strapped to suit
        self.scramble(self._random)
        self._latch = 0
        self._reset()

    def reset_line(self, high: bool) -> None:
        """Either edge resets. High then chooses the 68-family bus, and low the 80-family."""
        self._wrong_bus = high == self._is_8080
        self._needs_reset = False
        self._reset()

    def _reset(self) -> None:
        self._display = self._static = self._mirrored = False
        self._duty = 32
        self._start_line = 0
        self._page: int | None = None
        self._column: int | None = 0
        self._modifying = False
        self._column_before: int | None = None

    @property
    def is_on(self) -> bool:
        return self._display

    def columns(self) -> list[int]:
        width, split = self.module.width, self.module.split
        return [*map(self._dots, range(width - split if self.index else split))]

    def _dots(self, segment: int) -> int:
        if not self._display:
            return 0
        if self._static:
            return 0xFFFFFFFF
        column = COLUMNS - 1 - segment if self._mirrored else segment
        lines = int.from_bytes(self.ram[column::COLUMNS], "little")
        dots = (lines | lines << 32) >> self._start_line & (1 << self._duty) - 1
        return dots | dots << 16 if self._duty == 16 else dots

    def write(self, is_data: bool, value: int) -> None:
        if self._stuck or not self._listening():
            return
        self._record.executed("data" if is_data else "instruction", value, self.index)
        if not is_data:
            self._execute(value)
        elif (cell := self._cell()) is not None:
            self.ram[cell] = value
            self._next_column()
        else:
            self._record.violate(
                "Data was written with no address set since a reset or since column 79."
            )

    def output(self, is_data: bool) -> int:
        if is_data:
            return self._latch
        # The sheets give bit 6 opposite senses.
        return self._stuck << 7 | self._random.getrandbits(1) << 6 | (not self._display) << 5

    def read(self, is_data: bool, began: float) -> None:
        if not is_data or self._stuck:
            return
        # A read fetches the next byte, so the last one of a page fetches one that nobody sees.
        cell = self._cell()
        self._latch = self._random.getrandbits(8) if cell is None else self.ram[cell]
        if not self._modifying:
            self._next_column()

    def scramble(self, random: Random) -> None:
        self.ram = bytearray(random.randbytes(PAGES * COLUMNS))

    def _listening(self) -> bool:
        if self._wrong_bus:
            self._record.violate("A write was lost. The reset line chose the other bus family.")
        return not (self._wrong_bus or self._awaits_reset())

    def _execute(self, code: int) -> None:
        low_bit = bool(code & 1)
        if code < COLUMNS and self._modifying:
            self._record.violate("The column was set during read-modify-write.")
        elif code < COLUMNS:
            self._column = code
        elif code & 0xFC == 0xB8:
            self._page = code & 3
        elif code & 0xE0 == 0xC0:
            self._start_line = code & 31
        elif code in (0xAE, 0xAF):
            self._display = low_bit
        elif code in (0xA0, 0xA1):
            self._mirrored = low_bit
        elif code in (0xA4, 0xA5):
            self._static = low_bit
        elif code in (0xA8, 0xA9):
            self._duty = 32 if low_bit else 16
        elif code == 0xE0:
            self._modifying, self._column_before = True, self._column
        elif code == 0xEE:
            self._column = self._column_before if self._modifying else self._column
            self._modifying = False
        elif code == 0xE2:
            self._start_line, self._page, self._column = 0, None, None
        else:
            self._record.violate(f"{code:02X} is not a command.")
        if code in (0xA5, 0xAF) and self._display and self._static:
            self._record.violate("Static drive with the display on: the chips differ on this.")

    def _cell(self) -> int | None:
        if self._page is None or self._column is None:
            return None
        return self._page * COLUMNS + self._column

    def _next_column(self) -> None:
        if self._column is not None:
            self._column = self._column + 1 if self._column + 1 < COLUMNS else None
