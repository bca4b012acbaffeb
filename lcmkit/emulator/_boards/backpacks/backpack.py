"""What every emulated backpack has: a receive buffer, a boot time and an EEPROM.

A byte is carried out as soon as it arrives, on a clock of the board's own that may run ahead of
the wire's. It counts as buffered until the wire's clock reaches the moment of its turn.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Generator
from typing import ClassVar, TypeVar

from lcmkit._modules import CharacterModule
from lcmkit.emulator._boards.backpacks.lcd import CLEAR, Lcd
from lcmkit.emulator._clock import ChipClock

Result = TypeVar("Result")
Reading = Generator[None, int, Result]
"""Firmware that waits for each byte with `yield`."""

_EEPROM_SECONDS = 3.4e-3
_POWERED_EARLIER = 10.0


class EmulatedBackpack(ABC):
    """A new board has been on for some time, and is set up for the module and the baud rate."""

    buffer_size: ClassVar[int] = 63
    boot_seconds: ClassVar[float]
    splash: ClassVar[bytes] = b""
    buffers_while_booting: ClassVar[bool] = False
    nibble_seconds: ClassVar[float]
    """How long the firmware takes over half a byte."""

    def __init__(self, module: CharacterModule, clock: ChipClock, baud: int) -> None:
        self._wire = clock
        self._clock = ChipClock()
        self._clock.now = clock.now - _POWERED_EARLIER
        self._lcd = Lcd(module, self._clock, self.nibble_seconds)
        self._line_baud = baud
        self._output = bytearray()
        folded = module.rows == 1 and not module.linear
        columns, rows = (module.columns // 2, 2) if folded else module.size
        self.circuit = self._lcd.circuit
        self.eeprom = {"baud": baud, "columns": columns, "rows": rows}
        self.eeprom_writes = 0
        self._boot()
        self.finish()
        self.take_output()
        self.circuit.record.log.clear()

    def receive(self, byte: int) -> None:
        now = self._wire.now
        while self._turns and self._turns[0] <= now:
            self._turns.popleft()
        if self.eeprom["baud"] != self._line_baud:
            self._lose(f"the board was switched to {self.eeprom['baud']} baud")
        elif now < self._ready_at and not self.buffers_while_booting:
            self._lose("the board was still starting")
        elif len(self._turns) >= self.buffer_size:
            self._lose(f"the board's buffer of {self.buffer_size} bytes overflowed")
        else:
            self._losing = False
            self._end_splash()
            self._clock.advance_to(now)
            self._turns.append(self._clock.now)
            self._firmware.send(byte)

    def report_key(self, report: bytes) -> None:
        """A board that is still starting scans no keys."""
        if self._wire.now >= self._ready_at:
            self._output += report

    def take_output(self) -> bytes:
        output, self._output = bytes(self._output), bytearray()
        return output

    def finish(self) -> None:
        if self._wire.now >= self._ready_at:
            self._end_splash()

    def restart(self) -> None:
        self._clock.advance_to(self._wire.now)
        self._boot()

    @abstractmethod
    def _setup(self) -> None:
        """Set all that is in the firmware's RAM, and apply what is stored."""

    @abstractmethod
    def _handle(self, byte: int) -> Reading[None]:
        """Carry out a character, or the command that starts with it."""

    def _boot(self) -> None:
        self._ready_at = self._clock.now + self.boot_seconds
        self._turns: deque[float] = deque()
        self._losing = False
        self._splashing = True
        self._lcd.begin(two_lines=self.eeprom["rows"] > 1)
        self._setup()
        self._lcd.write(self.splash)
        self._firmware = self._loop()
        next(self._firmware)

    def _end_splash(self) -> None:
        if self._splashing:
            self._splashing = False
            self._clock.advance_to(self._ready_at)
            self._lcd.instruction(CLEAR)

    def _loop(self) -> Reading[None]:
        while True:
            yield from self._handle((yield))

    def _lose(self, reason: str) -> None:
        if not self._losing:
            self.circuit.violate(f"Bytes were lost: {reason}.")
        self._losing = True

    def _store(self, name: str, value: int) -> None:
        self.eeprom[name] = value
        self.eeprom_writes += 1
        self._clock.advance(_EEPROM_SECONDS)

    def _update(self, name: str, value: int) -> None:
        """Store a byte only if it differs. An erased byte holds FF."""
        if self.eeprom.get(name, 0xFF) != value:
            self._store(name, value)

    def _stored_color(self) -> tuple[int, int, int]:
        red, green, blue = (self.eeprom.get(name, 0xFF) for name in ("red", "green", "blue"))
        return red, green, blue

    def _update_color(self, color: bytes) -> None:
        for name, value in zip(("red", "green", "blue"), color, strict=True):
            self._update(name, value)


def take(count: int) -> Reading[bytes]:
    """Wait for arguments, for ever if need be."""
    arguments = bytearray()
    while len(arguments) < count:
        arguments.append((yield))
    return bytes(arguments)
