"""GPIO lines through gpiod 2."""

import glob
import struct
from collections.abc import Callable, Sequence
from functools import partial
from time import perf_counter
from typing import TYPE_CHECKING

from lcmkit_transports._contracts import GpioLines, Stroke
from lcmkit_transports._errors import InUseError, TransportError, needs_extra, opening
from lcmkit_transports._mapped_gpio import gil_keeping_ioctl, is_memory_mapped
from lcmkit_transports._threaded import Threaded

if TYPE_CHECKING:
    import gpiod

_PI_HEADERS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")
_CONSUMER = "lcmkit"
_NO_CHIP = "`lcmkit scan` lists the GPIO chips."

# `set_values` converts a dict at each call, which costs far more than the call to the kernel.
# So we make that call ourselves: GPIO_V2_LINE_SET_VALUES_IOCTL, with bits and mask.
_SET_VALUES = 0xC010B40F
_VALUES = struct.Struct("QQ")
_FASTEST_CALL = 50e-9
_RUSHED_EDGES = 32
_CONTENDED = 0.002
"""Seconds. An edge that is this late has had to win the GIL back from a thread that computes."""
_KEEP_SECONDS = 0.01
"""How long edges then keep the GIL. Such a thread takes it again sooner, and so renews this."""


class LineRequest:
    """A request for lines of one chip. Bit n of a state is the line `offsets[n]`."""

    def __init__(self, path: str, offsets: Sequence[int], levels: int) -> None:
        with needs_extra("gpio"):
            import gpiod  # noqa: F401
        import fcntl  # Windows has none

        self.calls = 0
        self._path = path or find_pi_header()
        self._offsets = offsets
        self._levels = levels
        self._inputs = 0
        self._still_until = self._keep_until = 0.0
        self._request = request_lines(self._path, dict(self._settings()))
        self._values = bytearray(_VALUES.size)  # given bytes, `ioctl` takes three times as long
        call = self._request.fd, _SET_VALUES, self._values
        self._set_gently: Callable[[], object] = partial(fcntl.ioctl, *call)
        self._set_quickly: Callable[[], object] = (
            gil_keeping_ioctl(*call) if is_memory_mapped(self._path) else self._set_gently
        )

    def play(self, strokes: Sequence[Stroke]) -> list[int]:
        """Other threads run between edges, until one is slow to give the GIL back."""
        samples = []
        try:
            for states, hold, pause, inputs, sample in strokes:
                if inputs != self._inputs:
                    self._turn_round(inputs)
                (self._drive if hold > _FASTEST_CALL else self._rush)(states, hold)
                self._still_until += max(0.0, pause - hold)
                if sample:
                    samples.append(self._read())
        except OSError as error:
            raise self._stopped(error) from error
        return samples

    def set(self, levels: int) -> None:
        """Drive all the lines as outputs, at once."""
        _VALUES.pack_into(self._values, 0, levels, (1 << len(self._offsets)) - 1)
        try:
            self._set_quickly()
        except OSError as error:
            raise self._stopped(error) from error
        self._levels = levels

    def close(self) -> None:
        self._keep_still()
        self._request.release()

    def _stopped(self, error: OSError) -> TransportError:
        return TransportError(
            f"{self._path} stopped working: {error.strerror}. Check its connection."
        )

    def _drive(self, states: Sequence[int], hold: float) -> None:
        pack, values = _VALUES.pack_into, self._values
        gently, quickly = self._set_gently, self._set_quickly
        outputs = (1 << len(self._offsets)) - 1 - self._inputs
        now = perf_counter()
        due = max(now, self._still_until)
        for state in states:
            pack(values, 0, state, outputs)
            while now < due:
                now = perf_counter()
            (quickly if now < self._keep_until else gently)()
            self.calls += 1
            now = perf_counter()
            if now - due > _CONTENDED:
                self._keep_until = now + _KEEP_SECONDS
            due = now + hold
        self._levels, self._still_until = states[-1], due

    def _rush(self, states: Sequence[int], hold: float) -> None:
        """As `_drive`, for a hold that any call outlasts. The clock is read only now and then."""
        pack, values = _VALUES.pack_into, self._values
        outputs = (1 << len(self._offsets)) - 1 - self._inputs
        self._keep_still()
        now = perf_counter()
        for start in range(0, len(states), _RUSHED_EDGES):
            set_lines = self._set_quickly if now < self._keep_until else self._set_gently
            for state in states[start : start + _RUSHED_EDGES]:
                pack(values, 0, state, outputs)
                set_lines()
                self.calls += 1
            began, now = now, perf_counter()
            if now - began > _CONTENDED:
                self._keep_until = now + _KEEP_SECONDS
        self._levels, self._still_until = states[-1], now + hold

    def _keep_still(self) -> None:
        # A sleep would take longer than the gap, and up to 5 ms more to get the GIL back.
        until = self._still_until
        while perf_counter() < until:
            pass

    def _read(self) -> int:
        self._keep_still()
        return sum(value.value << bit for bit, value in enumerate(self._request.get_values()))

    def _turn_round(self, inputs: int) -> None:
        self._inputs = inputs
        self._keep_still()
        self._request.reconfigure_lines(dict(self._settings()))

    def _settings(self) -> "list[tuple[int, gpiod.LineSettings]]":
        """For every line, because older kernels reset any that is left out."""
        from gpiod import LineSettings
        from gpiod.line import Direction, Value

        return [
            (offset, LineSettings(direction=Direction.INPUT))
            if self._inputs >> bit & 1
            else (
                offset,
                LineSettings(Direction.OUTPUT, output_value=Value(self._levels >> bit & 1)),
            )
            for bit, offset in enumerate(self._offsets)
        ]


class _Gpio(Threaded[LineRequest]):
    async def play(self, strokes: Sequence[Stroke]) -> list[int]:
        return await self._worker.run(self._blocking.play, strokes)


async def open_gpio(path: str, offsets: Sequence[int], levels: int) -> GpioLines:
    """Claim lines as outputs at `levels`. An empty path means the Raspberry Pi's header."""
    name = f"lines {','.join(map(str, offsets))} of {path or 'the header'}"
    return await _Gpio.open(name, lambda: LineRequest(path, offsets, levels))


def request_lines(
    path: str, settings: "dict[int, gpiod.LineSettings]", event_buffer_size: int | None = None
) -> "gpiod.LineRequest":
    """Claim lines, or say plainly why one cannot be had."""
    import gpiod

    with opening(path, group="gpio", if_missing=_NO_CHIP), gpiod.Chip(path) as chip:
        count = chip.get_info().num_lines
        for offset in settings:
            if offset >= count:
                raise TransportError(
                    f"{path} has lines 0 to {count - 1}, and no line {offset}. "
                    "Give GPIO numbers, not places on the header."
                )
            if (line := chip.get_line_info(offset)).used:
                kind = InUseError if line.consumer == _CONSUMER else TransportError
                raise kind(
                    f"Line {offset} of {path} is in use by "
                    f"{line.consumer or 'the kernel'!r}. Stop that, or use another line."
                )
        return chip.request_lines(
            dict(settings.items()), consumer=_CONSUMER, event_buffer_size=event_buffer_size
        )


def find_pi_header() -> str:
    """Its number differs between boards and kernels, but its label does not."""
    with needs_extra("gpio"):
        import gpiod

    refusal = None
    for path in sorted(glob.glob("/dev/gpiochip*")):
        try:
            with opening(path, group="gpio", if_missing=_NO_CHIP), gpiod.Chip(path) as chip:
                if chip.get_info().label in _PI_HEADERS:
                    return path
        except TransportError as error:
            refusal = error
    raise refusal or TransportError(
        f"Found no Raspberry Pi header. Name the chip, such as /dev/gpiochip0. {_NO_CHIP}"
    )
