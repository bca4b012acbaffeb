"""The 6800 and 8080 buses: steps become states of the lines.

The two differ only in which line strobes, and in its polarity. Both latch as the strobe ends, so
data may change as it begins; RS, R/W and CS need a state of their own before that.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from lcmkit_protocols._buses import Timing
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, DATA, Level, Poll, Read, Unit, Write

BusStep = Write | Read | Poll | Level


class Waveform(NamedTuple):
    """Drive each state for `hold`, perhaps sample the lines, then keep still for `pause`.

    It has the shape that `lcmkit_transports.GpioLines.play` takes.
    """

    states: Sequence[int]
    hold: float
    pause: float = 0.0
    inputs: int = 0
    sample: bool = False


class ParallelFraming:
    """Turns steps into states of the lines, each a bit in an integer.

    It remembers the lines' levels, so every waveform that it makes must be played.
    """

    def __init__(self, pins: PinMap, timing: Timing) -> None:
        self._pins = pins
        self._timing = timing
        self._width = len(pins.data)
        self._data_mask = sum(1 << line for line in pins.data)
        self._low_lines = tuple(pins.data[:8])
        self._low_byte = _spread(self._low_lines)
        self._high_byte = _spread(pins.data[8:])
        self._rest = pins.idle
        chips = range(len(pins.SELECTS))
        self._selecting = pins.mask("rs") | sum(map(pins.mask, pins.SELECTS))
        selects = [sum(pins.mask(n) * high for n, high in pins.select(c).items()) for c in chips]
        self._selections = [  # by register and chip
            [pins.mask("rs") * register | select for select in selects]
            for register in (COMMAND, DATA)
        ]
        enables = [pins.mask("e2" if chip and "e2" in pins.signals else "e") for chip in chips]
        self._write_strobes = [pins.mask("wr") | enable for enable in enables]
        self._read_strobes = [pins.mask("rd") | enable for enable in enables]

    def rest(self) -> Waveform:
        """The state of the lines when nothing strobes, with the side lines as last set."""
        return Waveform((self._rest,), self._timing.write)

    def waveforms(self, step: BusStep) -> list[Waveform]:
        """Turn a step into waveforms.

        A `Poll` becomes one read of the status. The caller must wait, and repeat it.
        """
        if isinstance(step, Write):
            return self._select(step.register, step.chip) + self._write(step)
        if isinstance(step, Read):
            return self._select(step.register, step.chip) + self._read(step)
        if isinstance(step, Poll):
            settle = self.rest()._replace(pause=step.settle)
            return [settle, *self.waveforms(_status(step))]
        self._rest = self._pins.set(self._rest, step.line, step.value > 0)
        return [self.rest()]

    def decode(self, steps: Sequence[BusStep], samples: Sequence[int]) -> bytes:
        """The bytes that the steps read, from the levels that their waveforms sampled."""
        values = map(self._gather, samples)
        data = bytearray()
        for step in steps:
            read = _status(step) if isinstance(step, Poll) else step
            if isinstance(read, Read):
                data += self._join(read, values)
        return bytes(data)

    def _select(self, register: int, chip: int) -> list[Waveform]:
        rest = self._rest & ~self._selecting | self._selections[register][chip]
        if rest == self._rest:
            return []
        self._rest = rest
        return [self.rest()]

    def _write(self, step: Write) -> list[Waveform]:
        rest, hold, spread = self._rest, self._timing.write, self._low_byte
        active = rest ^ self._write_strobes[step.chip]
        if step.unit is Unit.WORD:
            return [Waveform(self._word_states(step.payload, active), hold)]
        if self._width > 4 and not step.busy:
            edges = [edge | spread[byte] for byte in step.payload for edge in (active, rest)]
            return [Waveform(edges, hold)]
        shifts = (0,) if self._width > 4 else (4, 0) if step.unit is Unit.BYTE else (4,)
        strobes = _strobes(self._low_lines, shifts, active, rest, hold, step.busy)
        return [*map(strobes.__getitem__, step.payload)]

    def _word_states(self, payload: bytes, active: int) -> list[int]:
        import numpy as np  # only graphic modules send words

        data = np.frombuffer(payload, np.uint8)
        if self._width == 16:
            levels = np.take(self._high_byte, data[0::2]) | np.take(self._low_byte, data[1::2])
        else:
            levels = np.take(self._low_byte, data)
        states: list[int] = np.stack([levels | active, levels | self._rest], 1).ravel().tolist()
        return states

    def _read(self, step: Read) -> list[Waveform]:
        # The data lines are inputs from before R/W rises until after it has fallen.
        hold, inputs = self._timing.read, self._data_mask
        reading = self._rest | self._pins.mask("rw")
        sample = Waveform((reading ^ self._read_strobes[step.chip],), hold, 0.0, inputs, True)
        release = Waveform((reading,), hold, 0.0, inputs)
        unit = [sample, release] * (2 if self._width == 4 else 1)
        unit[-1] = release._replace(pause=step.busy)
        count = step.size // 2 if self._whole_words(step) else step.size
        return [release, *unit * count, Waveform((self._rest,), hold, 0.0, inputs)]

    def _join(self, step: Read, values: Iterator[int]) -> bytes:
        if self._whole_words(step):
            return b"".join(next(values).to_bytes(2) for _ in range(step.size // 2))
        if self._width == 4:
            return bytes(next(values) << 4 | next(values) for _ in range(step.size))
        return bytes(next(values) & 0xFF for _ in range(step.size))

    def _whole_words(self, step: Read) -> bool:
        return step.unit is Unit.WORD and self._width == 16

    def _gather(self, levels: int) -> int:
        return sum((levels >> line & 1) << bit for bit, line in enumerate(self._pins.data))


class _Strobes(dict[int, Waveform]):
    """The waveform of each byte. Text uses few, and each takes longer to make than to find."""

    def __init__(
        self,
        lines: Sequence[int],
        shifts: tuple[int, ...],
        active: int,
        rest: int,
        hold: float,
        busy: float,
    ) -> None:
        self._spread, self._shifts = _spread(lines), shifts
        self._edges, self._times = (active, rest), (hold, busy)

    def __missing__(self, byte: int) -> Waveform:
        levels = [self._spread[(byte >> shift) % len(self._spread)] for shift in self._shifts]
        states = tuple([edge | each for each in levels for edge in self._edges])
        self[byte] = waveform = Waveform(states, *self._times)
        return waveform


_strobes = lru_cache(maxsize=64)(_Strobes)


def _status(poll: Poll) -> Read:
    return Read(COMMAND, 1, "Status", chip=poll.chip)


def _spread(lines: Sequence[int]) -> list[int]:
    """For each value, the levels that put it on `lines`."""
    table = [0]
    for line in lines:
        table += [levels | 1 << line for levels in table]
    return table
