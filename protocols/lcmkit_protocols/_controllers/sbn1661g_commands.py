"""The commands of an SBN1661G or SED1520, from Powertip's PG12032LRS-DGB-H-Q sheet."""

from collections.abc import Iterable

from lcmkit_protocols._steps import COMMAND, DATA, Poll, Read, Step, Wait, Write

_BUSY, _RESETTING = 0x80, 0x10


class Commands:
    """The command table of one chip."""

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
