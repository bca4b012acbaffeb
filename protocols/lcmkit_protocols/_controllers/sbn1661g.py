"""Avant SBN1661G and Epson SED1520.

The two makers disagree on the column after 79, on the address after a reset, on status bit 6 and
on static drive with the display on. So every access sets its own address and stays below
column 80, bit 6 is ignored, and static drive is used only with the display off.

The cycle time is that of Powertip's PG12032LRS-DGB-H-Q sheet.
"""

from collections.abc import Mapping, Sequence
from itertools import groupby

from lcmkit_protocols._buses import ParallelBus, Timing
from lcmkit_protocols._contracts.controller import Dialogue, Run, check_range
from lcmkit_protocols._contracts.mono import MonoController, MonoGlass
from lcmkit_protocols._controllers.sbn1661g_commands import Commands
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Step, Wait

_TIMING = Timing(write=500e-9, read=500e-9)  # half of tCYC, 1 µs, which needs no polling
_COLUMNS = 80


class Sbn1661g(MonoController):
    """Two SBN1661G or SED1520 chips side by side."""

    name = "two SBN1661G or SED1520"
    # The level at which the reset line rests chooses the bus: low is the 8080 (section 5.1).
    buses = (
        ParallelBus("6800", 8, _TIMING),
        ParallelBus("8080", 8, _TIMING, reset_active_low=False),
    )
    ram_size = (2 * _COLUMNS, 32)
    has_offset, scrolls = False, True

    def __init__(self, glass: MonoGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        self._chips = [Commands(chip, glass.height) for chip in range(2)]

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        width = glass.width
        check_range("width", width, 2, 2 * _COLUMNS)
        check_range("split", glass.split, max(1, width - _COLUMNS), min(_COLUMNS, width - 1))
        if glass.height not in (16, 32):
            raise ValueError(f"height must be 16 or 32, not {glass.height!r}.")
        if glass.offset != (0, 0) or glass.setup:
            raise ValueError("offset and setup do not apply to an SBN1661G. Leave them out.")

    @classmethod
    def chips(cls, glass: MonoGlass) -> int:
        return 2

    @property
    def sections(self) -> Sequence[range]:
        return [range(self.glass.split), range(self.glass.split, self.glass.width)]

    def start(self) -> list[Step]:
        return self._reset() + [step for chip in self._chips for step in chip.start()]

    def resync(self) -> list[Step]:
        return [step for chip in self._chips for step in chip.resync()] + self._until_ready()

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        split = self.glass.split
        for (chip, page), group in groupby(runs, lambda run: (run.column >= split, run.row)):
            spans = ((run.column - split * chip, run.codes) for run in group)
            steps += self._chips[chip].write(page, spans)
        return steps + self._until_ready()

    def power(self, on: bool) -> list[Step]:
        return [step for chip in self._chips for step in chip.power(on)]

    def scroll(self, lines: int) -> list[Step]:
        return [chip.start_line(lines) for chip in self._chips]

    def read(self, page: int, section: range) -> list[Step]:
        return self._chips[section.start > 0].read(page, 0, len(section))

    def read_status(self) -> Dialogue[dict[str, int]]:
        status = yield [chip.read_status() for chip in self._chips]
        return dict(zip(("status", "status2"), status, strict=True))

    def self_test(self, signals: Mapping[str, str], data: Sequence[str]) -> Dialogue[list[str]]:
        from lcmkit_protocols._self_tests.ram import check_mono_chips

        yield self._reset()
        chips = zip(self._chips, map(len, self.sections), strict=True)
        return (yield from check_mono_chips(chips, self.glass.height, signals, data))

    def _reset(self) -> list[Step]:
        """A pulse on the reset line, which the chips share, if it is wired."""
        pulse = self._reset_pulse(0.001)
        return [Wait(0.005), *pulse] if pulse else []

    def _until_ready(self) -> list[Step]:
        return [chip.until_ready() for chip in self._chips]
