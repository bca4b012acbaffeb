"""Something at an I2C address: an expander, or a chip that is on I2C itself."""

from abc import abstractmethod
from collections.abc import Sequence

from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import EmulatedTransport, Hardware
from lcmkit.emulator._devices.uart import SerialBoard
from lcmkit.emulator._faults import Cable, Fault
from lcmkit_transports import I2cDevice, Message

_ONE_BYTE_FOLLOWS, _IS_DATA = 0x80, 0x40


class I2cTarget(Hardware):
    """It takes a byte, or gives one, at that byte's acknowledge bit."""

    def __init__(self, circuit: Circuit, hertz: int) -> None:
        super().__init__(circuit, circuit.clock)
        self._bit_seconds = 1 / hertz

    def open(self, cable: Cable) -> I2cDevice:
        return _I2cDevice(self, cable)

    def write(self, data: bytes) -> None:
        """One write transaction, from its start condition on."""
        clock, byte_seconds = self.clock, 9 * self._bit_seconds
        clock.now += 10 * self._bit_seconds
        for index, byte in enumerate(data):
            clock.now += byte_seconds
            self._take(byte, first=not index)

    def read(self, count: int) -> bytes:
        """One read transaction."""
        self.clock.advance(10 * self._bit_seconds)
        data = bytearray()
        for _ in range(count):
            data.append(self._give())
            self.clock.advance(9 * self._bit_seconds)
        return bytes(data)

    def transfer(self, messages: Sequence[Message]) -> bytes:
        received = b""
        for register, body in messages:
            head = b"" if register is None else bytes([register])
            if not isinstance(body, int):
                self.write(head + body)
                continue
            if head:
                self.write(head)
            received += self.read(body)
        return received

    @abstractmethod
    def _take(self, byte: int, *, first: bool) -> None: ...

    @abstractmethod
    def _give(self) -> int: ...


class ControlByteTarget(I2cTarget):
    """A chip whose messages start with a control byte (SSD1306 sheet, section 8.1.5)."""

    _control: int | None = None

    def power_on(self) -> None:
        super().power_on()
        if self.light:
            self.light.power_on()

    def _take(self, byte: int, *, first: bool) -> None:
        if first or self._control is None:
            self._control = byte
            return
        self.circuit.chips[0].write(bool(self._control & _IS_DATA), byte)
        if self._control & _ONE_BYTE_FOLLOWS:
            self._control = None

    def _give(self) -> int:
        self.circuit.violate("The chip was read over I2C, which can hang the bus.")
        return 0xFF


class BackpackTarget(I2cTarget):
    """A backpack, whose firmware puts bytes from I2C in the same buffer as those from its UART."""

    faults = (Fault.BOARD_RESTART,)
    _longest_message = 32  # Arduino's Wire library holds no more
    _length = 0

    def __init__(self, board: SerialBoard, clock: ChipClock, hertz: int) -> None:
        super().__init__(board.circuit, hertz)
        self.board, self.clock = board, clock

    @property
    def eeprom_writes(self) -> int:
        return self.board.eeprom_writes

    def finish(self) -> None:
        self.clock.catch_up()
        self.board.finish()

    def power_on(self) -> None:
        self.circuit.clock.advance_to(self.clock.now)
        super().power_on()
        self.restart()

    def restart(self) -> None:
        self.board.restart()

    def _take(self, byte: int, *, first: bool) -> None:
        self._length = 1 if first else self._length + 1
        if self._length <= self._longest_message:
            self.board.receive(byte)
        else:
            self.circuit.violate(f"A byte was lost: a message holds {self._longest_message}.")

    def _give(self) -> int:
        return 0


class _I2cDevice(EmulatedTransport):
    def __init__(self, target: I2cTarget, cable: Cable) -> None:
        super().__init__(cable, target.clock)
        self._target = target

    async def transfer(self, messages: Sequence[Message]) -> bytes:
        return await self._burst(self._target.transfer, messages, self._shorten)

    def _shorten(self, message: Message) -> Message:
        register, body = message
        return register, 0 if isinstance(body, int) else body[: self._cable.cut(len(body))]
