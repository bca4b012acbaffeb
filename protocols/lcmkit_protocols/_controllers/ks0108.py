"""Samsung KS0108 and its clones. The times are openGLCD's, since no sheet was at hand."""

from collections.abc import Sequence
from itertools import groupby

from lcmkit_protocols._buses import ParallelBus, Timing
from lcmkit_protocols._contracts.controller import Dialogue, Run
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._steps import COMMAND, DATA, Poll, Read, Step, Wait, Write

_COLUMNS = 64
_BUSY = 15e-6  # three of the chip's clocks at 200 kHz. Most run at 250.
_BUSY_OR_IN_RESET = 0x90
_SLOW_RESET_CIRCUIT = 0.05


class Ks0108(MonoController):
    """One KS0108 for every 64 columns. They share E, and each has a select."""

    name = "KS0108"
    buses = (ParallelBus("6800", 8, Timing(write=500e-9, read=500e-9), cs_active="high"),)
    ram_size = (3 * _COLUMNS, 64)
    has_offset, scrolls = False, True
    address_cost = 2

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        if glass.setup:
            raise ValueError("a KS0108 has nothing to set up. Leave setup out.")

    @classmethod
    def chips(cls, glass: MonoGlass) -> int:
        return len(range(0, glass.width, _COLUMNS))

    @property
    def sections(self) -> Sequence[range]:
        columns = range(self.glass.width)
        return [columns[first : first + _COLUMNS] for first in columns[::_COLUMNS]]

    def start(self) -> list[Step]:
        reset = [*self._reset_pulse(0.002), Wait(_SLOW_RESET_CIRCUIT)]
        return [*reset, *self.resync(), *self.power(False)]

    def resync(self) -> list[Step]:
        """No command has parameters, so there is no step to lose."""
        return [_until_ready(chip) for chip in self._every_chip]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        for chip, its_runs in groupby(runs, lambda run: run.column // _COLUMNS):
            for column, page, dots in its_runs:
                steps += [
                    _address(chip, page, column),
                    Write(DATA, dots, "Write Data", _BUSY, chip),
                ]
            steps.append(_until_ready(chip))
        return steps

    def power(self, on: bool) -> list[Step]:
        return self._to_every_chip(0x3E | on, "Display On" if on else "Display Off")

    def scroll(self, lines: int) -> list[Step]:
        return self._to_every_chip(0xC0 | lines, "Start Line")

    def read(self, page: int, section: range) -> list[Step]:
        chip = section.start // _COLUMNS
        return [
            _address(chip, page, 0),
            Read(DATA, 1 + len(section), "Dummy and Data", _BUSY, chip),
        ]

    def read_status(self) -> Dialogue[dict[str, int]]:
        status = yield [Read(COMMAND, 1, "Status", chip=chip) for chip in self._every_chip]
        return dict(zip(("status", "status2", "status3"), status, strict=False))

    @property
    def _every_chip(self) -> range:
        return range(self.chips(self.glass))

    def _to_every_chip(self, code: int, name: str) -> list[Step]:
        return [Write(COMMAND, bytes([code]), name, _BUSY, chip) for chip in self._every_chip]


def _address(chip: int, page: int, column: int) -> Write:
    codes = bytes([0xB8 | page, 0x40 | column % _COLUMNS])
    return Write(COMMAND, codes, "Page and Column", _BUSY, chip)


def _until_ready(chip: int) -> Poll:
    return Poll(_BUSY_OR_IN_RESET, settle=_BUSY, fallback=0, timeout=0.1, chip=chip)
