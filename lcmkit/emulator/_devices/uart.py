"""A serial line to a backpack or the bridge. The wire runs on while the host does other things."""

import threading
from collections.abc import Callable
from typing import Protocol, cast

import anyio
from anyio.abc import ByteStream
from anyio.lowlevel import checkpoint

from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import EmulatedTransport, Hardware
from lcmkit.emulator._faults import Cable, Fault, bus_error
from lcmkit_transports.runtime import loop_caller

_BITS_PER_BYTE = 10


class SerialBoard(Protocol):
    """Reads the wire's clock and never moves it. Its circuit has a clock of its own."""

    @property
    def circuit(self) -> Circuit: ...

    @property
    def eeprom_writes(self) -> int: ...

    def receive(self, byte: int) -> None:
        """A byte has fully arrived."""

    def take_output(self) -> bytes: ...

    def finish(self) -> None:
        """Work off what is buffered."""

    def restart(self) -> None: ...


class _WithKeypad(Protocol):
    def press(self, code: str) -> None: ...


class SerialLine(Hardware):
    faults = (Fault.BOARD_RESTART, Fault.DROPPED_BYTE, Fault.CORRUPTED_BYTE)

    def __init__(
        self,
        make_board: Callable[[ChipClock], SerialBoard],
        clock: ChipClock,
        baud: int,
        *,
        answers: bool,
    ) -> None:
        """If the board `answers`, the host waits for it, and so lives through its working time."""
        self._wire = ChipClock()
        self._byte_seconds = _BITS_PER_BYTE / baud
        self._answers = answers
        self.board = make_board(self._wire)
        self.on_output: set[Callable[[], None]] = set()
        super().__init__(self.board.circuit, clock)

    @property
    def eeprom_writes(self) -> int:
        return self.board.eeprom_writes

    def open(self, cable: Cable) -> ByteStream:
        return _Stream(self, cable)

    def write(self, data: bytes) -> None:
        """Put bytes on the wire, behind any that are still on their way."""
        self._meet_host()
        for byte in data:
            self._wire.now += self._byte_seconds
            self.board.receive(byte)
        self._wake_readers()

    def press(self, code: str) -> None:
        """A key on the board's keypad."""
        self._meet_host()
        cast(_WithKeypad, self.board).press(code)
        self._wake_readers()

    def read(self) -> bytes:
        """Whatever the board has sent."""
        self._meet_host()
        if self._answers:
            self.board.finish()
        output = self.board.take_output()
        if output and self._answers:
            self.clock.advance_to(max(self._wire.now, self.circuit.clock.now))
        return output

    def finish(self) -> None:
        self._meet_host()
        self.board.finish()
        super().finish()

    def rest(self, seconds: float) -> None:
        self.finish()
        self.clock.advance_to(self._wire.now)
        self.clock.advance(seconds)
        self._meet_host()
        self.circuit.clock.advance_to(self.clock.now)

    def power_on(self) -> None:
        super().power_on()
        self.restart()

    def restart(self) -> None:
        self.board.restart()
        self._wake_readers()

    def _meet_host(self) -> None:
        self.clock.catch_up()
        self._wire.advance_to(self.clock.now)

    def _wake_readers(self) -> None:
        for wake in self.on_output:
            wake()


class _Stream(EmulatedTransport, ByteStream):
    def __init__(self, uart: SerialLine, cable: Cable) -> None:
        super().__init__(cable, uart.clock)
        self._uart = uart
        self._unread = b""
        self._closed = False
        self._thread, self._call_soon = threading.get_ident(), loop_caller()
        self._news = anyio.Event()
        uart.on_output.add(self._wake)

    async def send(self, item: bytes) -> None:
        await checkpoint()
        self._check()
        cable, data = self._cable, bytearray(item)
        if data and cable.strikes(Fault.CORRUPTED_BYTE):
            data[cable.random.randrange(len(data))] ^= 1 << cable.random.randrange(8)
        if data and cable.strikes(Fault.DROPPED_BYTE):
            del data[cable.random.randrange(len(data))]
        if data and cable.strikes(Fault.BUS_ERROR):
            del data[cable.cut(len(data)) :]
            self._break(bus_error())
        self._uart.write(bytes(data))
        self._check()

    async def receive(self, max_bytes: int = 65536) -> bytes:
        await checkpoint()
        self._check()
        while not self._unread:
            self._news = anyio.Event()
            self._unread = self._uart.read()
            if not self._unread:
                await self._news.wait()
                self._check()
        data, self._unread = self._unread[:max_bytes], self._unread[max_bytes:]
        return data

    async def send_eof(self) -> None:
        raise NotImplementedError("A serial line has no end of file.")

    async def aclose(self) -> None:
        self._closed = True
        await super().aclose()

    def _check(self) -> None:
        if self._closed:
            raise anyio.ClosedResourceError
        super()._check()

    def _break(self, error: OSError) -> None:
        super()._break(error)
        self._uart.on_output.discard(self._wake)
        self._wake()

    def _wake(self) -> None:
        if threading.get_ident() == self._thread:
            self._news.set()
        else:  # a fault that a program with no async has injected
            self._call_soon(lambda: self._news.set())
