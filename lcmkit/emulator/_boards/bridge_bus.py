"""The emulated bridge's pins. What the sketch would refuse is a `ValueError`."""

from collections.abc import Mapping, Sequence

from lcmkit.emulator._devices.circuit import Circuit

_NO_PIN = 0xFF
_SHORTEST_HOLD = 250e-9
_SHORTEST_POLL = 50e-6
_BYTES, _WORDS, _STROBES = range(3)


class BridgeBus:
    """`wiring` gives the circuit's line, as a mask, for each pin that has a wire on it."""

    def __init__(self, circuit: Circuit, wiring: Mapping[int, int], pin_count: int) -> None:
        self._circuit = circuit
        self._wiring = wiring
        self._pin_count = pin_count
        self._levels = 0
        self._inputs = sum(wiring.values())
        self._states: list[int] = []
        self._hold = self._read_hold = _SHORTEST_HOLD
        self._data: list[int] = []
        self._chip, self._unit, self._busy = 0, _BYTES, 0.0
        circuit.drive(self._levels, self._inputs)

    @property
    def is_configured(self) -> bool:
        return bool(self._data)

    @property
    def in_words(self) -> bool:
        return self._unit == _WORDS

    def configure(
        self, is_8080: bool, write: float, read: float, control: Sequence[int], data: Sequence[int]
    ) -> None:
        if len(data) not in (4, 8, 16):
            raise ValueError("No such bus width")
        lines = [self._line(pin) for pin in (*control, *data)]
        self.flush()
        self._is_8080 = is_8080
        self._hold, self._read_hold = max(write, _SHORTEST_HOLD), max(read, _SHORTEST_HOLD)
        self._rs, self._first, self._second, self._read, *self._selects = lines[:6]
        self._data = lines[6:]
        self._can_read = control[3] != _NO_PIN
        self._low, self._high = _table(self._data[:8]), _table(self._data[8:])
        self._set(self._first | self._second, is_8080)
        self._set(self._read, is_8080)
        self._set(sum(self._selects) & self._inputs, True)
        self._set((self._rs | sum(self._data)) & self._inputs, False)

    def set_pin(self, pin: int, high: bool, *, claim: bool) -> None:
        self._set(self._line(pin) & (self._inputs if claim else -1), high)

    def select(self, rs: bool, chip: int, unit: int, busy: float) -> None:
        if unit > _STROBES:
            raise ValueError("No such unit")
        self._chip, self._unit, self._busy = chip, unit, busy
        self._set(self._selects[1 - chip], True)
        self._set(self._selects[chip], False)
        self._set(self._rs, rs)

    def write(self, data: bytes, times: int = 1) -> None:
        low, high = self._low, self._high
        if self._takes_words(len(data)):
            words = [
                high[upper] | low[lower] for upper, lower in zip(data[::2], data[1::2], strict=True)
            ]
        elif len(self._data) > 4:
            words = [low[byte] for byte in data]
        elif self._unit == _STROBES:
            words = [low[byte >> 4] for byte in data]
        else:
            words = [low[nibble] for byte in data for nibble in divmod(byte, 16)]
        rest = self._levels & ~sum(self._data)
        phases = rest ^ self._strobe(self._first), rest
        states = [word | phase for word in words for phase in phases] * times
        if not states:
            return
        self._levels = states[-1]
        if not self._busy:
            self._states += states
            return
        each = 4 if len(self._data) == 4 and self._unit != _STROBES else 2
        for start in range(0, len(states), each):
            self._play(states[start : start + each], self._hold)
            self._circuit.clock.advance(self._busy)

    def read(self, size: int) -> bytes:
        if not self._can_read:
            raise ValueError("Not wired for reading")
        width = 2 if self._takes_words(size) else 1
        self.flush()
        self._inputs |= sum(self._data)
        reading = self._levels if self._is_8080 else self._levels | self._read
        self._play([self._levels, reading], self._read_hold)
        data = b""
        while len(data) < size:
            value = self._sample(reading)
            if len(self._data) == 4:
                value = value << 4 | self._sample(reading)
            data += value.to_bytes(2)[-width:]
            self._circuit.clock.advance(self._busy)
        self._play([self._levels], self._read_hold)
        self._set(sum(self._data), True)
        return data

    def poll(self, mask: int, settle: float, timeout: float) -> bool:
        """Whether the bits of `mask` went low in time."""
        self.flush()
        clock = self._circuit.clock
        deadline = clock.now + timeout
        while clock.now <= deadline:
            clock.advance(settle)
            if not self.read(1)[0] & mask:
                return True
            clock.advance(_SHORTEST_POLL)
        return False

    def flush(self) -> None:
        """Writes with no busy time gather, since the circuit is quicker with many at once."""
        if self._states:
            states, self._states = self._states, []
            self._circuit.play(states, self._hold, self._inputs)

    def _line(self, pin: int) -> int:
        if pin != _NO_PIN and not 2 <= pin < self._pin_count:
            raise ValueError("No such pin")
        return self._wiring.get(pin, 0)

    def _takes_words(self, size: int) -> bool:
        if self.in_words and size % 2:
            raise ValueError("Half a word")
        return self.in_words and len(self._data) == 16

    def _strobe(self, on_8080: int) -> int:
        return on_8080 if self._is_8080 else (self._first, self._second)[self._chip]

    def _sample(self, reading: int) -> int:
        self._play([reading ^ self._strobe(self._read)], self._read_hold)
        levels = self._circuit.sample()
        self._play([reading], self._read_hold)
        return sum(1 << bit for bit, line in enumerate(self._data) if levels & line)

    def _set(self, lines: int, high: bool) -> None:
        levels = self._levels | lines if high else self._levels & ~lines
        if levels != self._levels or lines & self._inputs:
            self.flush()
            self._levels, self._inputs = levels, self._inputs & ~lines
            self._play([levels], self._hold)

    def _play(self, states: Sequence[int], hold: float) -> None:
        self.flush()
        self._circuit.play(states, hold, self._inputs)


def _table(lines: Sequence[int]) -> list[int]:
    values = range(1 << len(lines))
    return [sum(line for bit, line in enumerate(lines) if value >> bit & 1) for value in values]
