"""The instructions of an ST7066U or HD44780.

Pages are those of Hitachi's HD44780U sheet. "Powertip" is the NPC1602LRS-JWT-H's sheet.
"""

from lcmkit_protocols._steps import COMMAND, DATA, Poll, Read, Step, Unit, Wait, Write

_BUSY_FLAG = 0x80
_BEFORE_BUSY_READ = 80e-6  # Powertip, in the note under the instruction table
_BUSY_TIMEOUT = 0.1


class Instructions:
    """The instruction table of one chip, with the time that each instruction takes."""

    def __init__(self, oscillator: int, chip: int = 0) -> None:
        # Pages 24 and 25 give 37 µs, 4 µs more for the address update, and 1.52 ms, at 270 kHz.
        # At the slowest clock, 190 kHz (page 49), those are 53 µs, 61 µs and 2.16 ms.
        slowness = 190_000 / oscillator
        self._short = 60e-6 * slowness
        self._data = 65e-6 * slowness
        self._long = 2.2e-3 * slowness
        self._chip = chip

    def clear(self) -> list[Step]:
        return [self.command(0x01, "Clear Display"), self.until_ready(self._long)]

    def home(self) -> list[Step]:
        return [self.command(0x02, "Return Home"), self.until_ready(self._long)]

    def entry_mode(self, *, increment: bool = True, shift: bool = False) -> Write:
        return self.command(0x04 | increment << 1 | shift, "Entry Mode Set")

    def display_control(self, *, on: bool, underline: bool = False, blink: bool = False) -> Write:
        return self.command(0x08 | on << 2 | underline << 1 | blink, "Display On/Off")

    def shift(self, *, display: bool, right: bool) -> Write:
        return self.command(0x10 | display << 3 | right << 2, "Cursor or Display Shift")

    def function_set(self, *, eight_bit: bool, two_lines: bool, tall: bool = False) -> Write:
        return self.command(0x20 | eight_bit << 4 | two_lines << 3 | tall << 2, "Function Set")

    def cgram_address(self, address: int) -> Write:
        return self.command(0x40 | address, "Set CGRAM Address")

    def ddram_address(self, address: int) -> Write:
        return self.command(0x80 | address, "Set DDRAM Address")

    def write(self, data: bytes) -> Write:
        return Write(DATA, data, "Write Data", self._data, self._chip)

    def read(self, size: int) -> Read:
        """Valid only straight after an address."""
        return Read(DATA, size, "Read Data", self._data, self._chip)

    def read_status(self) -> list[Step]:
        return [self.until_ready(), Read(COMMAND, 1, "Read Busy Flag and Address", 0, self._chip)]

    def until_ready(self, fallback: float = 0.0) -> Poll:
        return Poll(_BUSY_FLAG, _BEFORE_BUSY_READ, fallback, _BUSY_TIMEOUT + fallback, self._chip)

    def synchronise(self, *, eight_bit: bool, two_lines: bool) -> list[Step]:
        """Reach a known bus width from 8-bit mode or from either nibble phase.

        The waits of over 4.1 ms and over 100 µs are those of pages 45 and 46.
        """
        function = self.function_set(eight_bit=eight_bit, two_lines=two_lines)
        wide = self.function_set(eight_bit=True, two_lines=two_lines)
        strobe = wide._replace(unit=Unit.STROBE, busy=max(110e-6, self._short))
        return [
            Wait(self._long),  # noise may have started a Clear
            strobe,
            Wait(max(4.2e-3, self._long)),  # the strobe may have completed a Return Home
            strobe,
            strobe,
            *([] if eight_bit else [function._replace(unit=Unit.STROBE)]),
            function,
        ]

    def command(self, code: int, name: str) -> Write:
        return Write(COMMAND, bytes([code]), name, self._short, self._chip)
