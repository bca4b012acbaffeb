"""A 6800 or 8080 bus: turns line levels into strobes, and times every edge."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import Any

from lcmkit.emulator._chips.chip import Chip
from lcmkit.emulator._clock import SLACK, ChipClock
from lcmkit.emulator._record import Record
from lcmkit_protocols import PinMap


class DataLines:
    """The wires between the host's lines and the chip's data pins, with their faults."""

    def __init__(self, lines: tuple[int, ...]) -> None:
        self.bits = range(4, 8) if len(lines) == 4 else range(len(lines))
        self.mask = sum(1 << line for line in lines)
        self._wires = tuple(zip(lines, self.bits, strict=True))
        self._pulled_up = 0x0F if len(lines) == 4 else 0
        in_order = lines and lines == tuple(range(lines[0], lines[0] + len(lines)))
        self._lowest = lines[0] if in_order else None
        self.stuck: dict[int, bool] = {}
        self.shorts: set[int] = set()
        """Masks of bits that are joined. A low one pulls the other down."""

    def value(self, levels: Any) -> Any:
        """What the chip sees, for one word of levels or for a NumPy array of them."""
        if self._lowest is None:
            value = sum((levels >> line & 1) << bit for line, bit in self._wires)
        else:
            value = (levels & self.mask) >> self._lowest << self.bits.start
        for pair in self.shorts:
            value &= ~(pair * (value & pair != pair))
        for bit, level in self.stuck.items():
            value = value & ~(1 << bit) | level << bit
        return value | self._pulled_up

    def levels(self, value: int) -> int:
        return sum((value >> bit & 1) << line for line, bit in self._wires)


@dataclass(slots=True)
class _Tap:
    """One chip's place on the bus."""

    chip: Chip[Any]
    strobes: int
    selects: int
    selected: int
    """The levels of those lines at which the chip listens."""
    active: bool = False
    reading: bool = False
    began: float = -inf
    ended: float = -inf


def _enable(pins: PinMap, chip: int) -> str:
    return "e2" if chip and "e2" in pins.signals else "e"


def _selection(pins: PinMap, chip: int) -> tuple[int, int]:
    """The selects that reach a chip, and their levels while it is selected."""
    if pins.cs_encoded:
        low, high = pins.mask("cs"), pins.mask("cs2")
        return low | high, (0, low, high)[chip]
    own = pins.mask(PinMap.SELECTS[chip])
    return own, 0 if pins.cs_active_low else own


class CircuitBus:
    def __init__(
        self, chips: Sequence[Chip[Any]], pins: PinMap, clock: ChipClock, record: Record
    ) -> None:
        self._clock = clock
        self._record = record
        self.data = DataLines(pins.data)
        mask = pins.mask
        self._rs = mask("rs")
        self._read = mask("rw") | mask("rd")
        self._active_low = mask("wr") | mask("rd")
        self._address = mask("rs") | mask("rw") | sum(map(mask, PinMap.SELECTS))
        self._taps = [
            _Tap(chip, mask(_enable(pins, index)) | self._active_low, *_selection(pins, index))
            for index, chip in enumerate(chips)
        ]
        self.restart(pins.idle, 0)

    def restart(self, levels: int, inputs: int) -> None:
        """Power comes on with the lines as given. A strobe that is already on does nothing."""
        self.levels, self.inputs = levels, inputs
        self._address_at = self._data_at = self._address_until = self._data_until = -inf
        asserted = levels ^ self._active_low
        for tap in self._taps:
            tap.active = bool(asserted & tap.strobes) and levels & tap.selects == tap.selected
            tap.reading = bool(asserted & self._read)
            tap.began = tap.ended = -inf

    def drive(self, levels: int, inputs: int) -> None:
        now = self._clock.now
        changed = levels ^ self.levels
        asserted = levels ^ self._active_low
        for tap in self._taps:
            if tap.active and (levels & tap.selects != tap.selected or not asserted & tap.strobes):
                self._end(tap, now)
        if changed & self.data.mask:
            self._data_at = now
            if now < self._data_until:
                self._record.violate("The data lines changed before their hold time was over.")
        if changed & self._address:
            self._address_at = now
            if now < self._address_until:
                self._record.violate("RS, R/W or /CS changed during a strobe or its hold time.")
        self.levels, self.inputs = levels, inputs
        for tap in self._taps:
            if not tap.active and asserted & tap.strobes and levels & tap.selects == tap.selected:
                self._begin(tap, now, reading=bool(asserted & self._read))
            if tap.reading and tap.active and self.data.mask & ~inputs and tap.began > -inf:
                self._record.violate("Bus contention: the host drove the data lines in a read.")

    def sample(self) -> int:
        """The lines as the host reads them."""
        levels = self.levels
        for tap in self._taps:
            if tap.active and tap.reading:
                rule = "The time from the start of a read to sampling"
                self._record.require(rule, self._clock.now - tap.began, tap.chip._read_strobe.data)
                output = self.data.levels(tap.chip.output(bool(levels & self._rs)))
                levels &= output | ~(self.inputs & self.data.mask)
        return levels & ~self.data.mask | self.data.levels(self.data.value(levels))

    def _begin(self, tap: _Tap, now: float, *, reading: bool) -> None:
        rules = tap.chip._read_strobe if reading else tap.chip._write_strobe
        require = self._record.require
        require("The address set-up time", now - self._address_at, rules.address_setup)
        require("The strobe's cycle time", now - tap.began, rules.cycle)
        require("The rest between strobes", now - tap.ended, rules.rest)
        if reading and any(other.active for other in self._taps):
            self._record.violate("Bus contention: two chips were read at once.")
        tap.active, tap.reading, tap.began = True, reading, now
        self._address_until = inf

    def _end(self, tap: _Tap, now: float) -> None:
        tap.active = False
        if tap.began == -inf:
            return
        tap.ended = now
        rules = tap.chip._read_strobe if tap.reading else tap.chip._write_strobe
        self._record.require("The strobe's width", now - tap.began, rules.pulse)
        self._address_until = now + rules.hold - SLACK
        rs = bool(self.levels & self._rs)
        if tap.reading:
            tap.chip.read(rs, tap.began)
        else:
            self._record.require("The data set-up time", now - self._data_at, rules.data)
            self._data_until = self._address_until
            tap.chip.write(rs, self.data.value(self.levels))
