"""Avant SBN1661G and Epson SED1520.

The two makers disagree on the column after 79, on the address after a reset, on status bit 6 and
on static drive with the display on. So every access sets its own address and stays below
column 80, bit 6 is ignored, and static drive is used only with the display off.
"""

from collections.abc import Iterable

from lcmkit_protocols.steps import COMMAND, DATA, Level, Poll, Read, Step, Timing, Wait, Write

TIMING = Timing(write=500e-9, read=500e-9)  # half of the 1 µs cycle, which needs no polling

PAGE_HEIGHT = 8
_BUSY, _RESETTING = 0x80, 0x10


def hardware_reset() -> list[Step]:
    """Pulse the reset line, which the chips of a module share."""
    return [Wait(0.005), Level("reset", 1), Wait(0.001), Level("reset", 0)]


class Sbn1661:
    """One chip. A byte of RAM is a column of eight dots, bit 0 on top."""

    def __init__(self, chip: int, height: int) -> None:
        self._chip = chip
        self._height = height

    def start(self) -> list[Step]:
        """Leaves the display off, because the RAM holds noise."""
        return [Wait(0.005), self.end(), *self.soft_reset(), self.display(False), *self.resync()]

    def resync(self) -> list[Step]:
        return [self.end(), self.duty(), self.mapping(mirrored=False)]

    def power(self, on: bool) -> list[Step]:
        """Off is power save, which keeps the RAM."""
        if on:
            return [self.static_drive(False), self.display(True)]
        return [self.display(False), self.static_drive(True)]

    def write(self, page: int, runs: Iterable[tuple[int, bytes]]) -> list[Step]:
        """Each run is a column, and the bytes from there on."""
        steps = [step for column, data in runs for step in (self._column(column), self._data(data))]
        return [self._page(page), *steps]

    def read(self, page: int, column: int, size: int) -> list[Step]:
        """Returns one dummy byte, and then `size` bytes."""
        return [*self._address(page, column), Read(DATA, 1 + size, "Read Data", chip=self._chip)]

    def begin_modify(self, page: int, column: int) -> list[Step]:
        """Enter read-modify-write, in which only writes advance the column."""
        return [*self._address(page, column), self._command(0xE0, "Read-Modify-Write")]

    def read_to_modify(self) -> Read:
        """Returns one dummy byte, and then the byte that `write_modified` replaces."""
        return Read(DATA, 2, "Read Data", chip=self._chip)

    def write_modified(self, byte: int) -> Write:
        return self._data(bytes([byte]))

    def end(self) -> Write:
        """Leave read-modify-write."""
        return self._command(0xEE, "End")

    def soft_reset(self) -> list[Step]:
        return [self._command(0xE2, "Software Reset"), self.until_ready(fallback=0.001)]

    def display(self, on: bool) -> Write:
        return self._command(0xAE | on, "Display On/Off")

    def start_line(self, line: int) -> Write:
        return self._command(0xC0 | line, "Display Start Line")

    def mapping(self, *, mirrored: bool) -> Write:
        return self._command(0xA0 | mirrored, "Column Mapping")

    def static_drive(self, on: bool) -> Write:
        return self._command(0xA4 | on, "Static Drive")

    def duty(self) -> Write:
        return self._command(0xA8 | (self._height == 32), "Duty Select")

    def read_status(self) -> Read:
        return Read(COMMAND, 1, "Read Status", chip=self._chip)

    def until_ready(self, fallback: float = 0.0) -> Poll:
        return Poll(_BUSY | _RESETTING, 0.0, fallback, 0.1, self._chip)

    def _address(self, page: int, column: int) -> list[Step]:
        return [self._page(page), self._column(column)]

    def _page(self, page: int) -> Write:
        return self._command(0xB8 | page, "Set Page")

    def _column(self, column: int) -> Write:
        return self._command(column, "Set Column")

    def _data(self, data: bytes) -> Write:
        return Write(DATA, data, "Write Data", chip=self._chip)

    def _command(self, code: int, name: str) -> Write:
        return Write(COMMAND, bytes([code]), name, chip=self._chip)
