"""I2C port expanders, from NXP's PCF8574 sheet and Microchip's MCP23008 and MCP23017 sheets."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from functools import partial

from lcmkit.emulator._faults import Cable, Fault
from lcmkit.emulator._hardware import Connection, Hardware
from lcmkit.emulator._panel import Panel
from lcmkit_transports import I2cDevice, Message

_IODIR, _IPOL, _IOCON, _INTF, _INTCAP, _GPIO, _OLAT = 0, 1, 5, 7, 8, 9, 10
_BANK, _SEQOP = 0x80, 0x20


class Expander(Hardware):
    """Pins change, and are read, at the acknowledge bit of each byte."""

    faults = (Fault.BOARD_RESTART,)

    def __init__(self, panel: Panel, hertz: int) -> None:
        super().__init__(panel, panel.clock)
        self._bit_seconds = 1 / hertz
        self.power_on()

    def open(self, cable: Cable) -> I2cDevice:
        return _I2cDevice(self, cable)

    def power_on(self) -> None:
        self._reset()
        self.panel.power_on(*self._pins())

    def restart(self) -> None:
        self._reset()
        self.panel.drive(*self._pins())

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
    def _reset(self) -> None: ...

    @abstractmethod
    def _pins(self) -> tuple[int, int]:
        """The levels, and the mask of pins that are not driven."""

    @abstractmethod
    def _take(self, byte: int, *, first: bool) -> None: ...

    @abstractmethod
    def _give(self) -> int: ...


class Pcf8574(Expander):
    """A high pin is only pulled up, so the module can pull it down."""

    def _reset(self) -> None:
        self._port = 0xFF

    def _pins(self) -> tuple[int, int]:
        return self._port, self._port & self.panel.bus.data.mask

    def _take(self, byte: int, *, first: bool) -> None:
        self._port = byte
        self.panel.drive(*self._pins())

    def _give(self) -> int:
        pins = self.panel.pins
        # An active-high light hangs on a transistor's base, which holds the weak pull-up low.
        base = 0 if pins.lights_active_low else pins.mask("backlight")
        return self.panel.sample() & ~base & 0xFF


class Mcp230xx(Expander):
    def __init__(self, panel: Panel, hertz: int, ports: int) -> None:
        self._ports = ports
        super().__init__(panel, hertz)

    def _reset(self) -> None:
        self._registers = [0] * (_OLAT + 1)  # port B in the high byte of each
        self._registers[_IODIR] = (1 << 8 * self._ports) - 1
        self._pointer = 0

    def _pins(self) -> tuple[int, int]:
        return self._registers[_OLAT], self._registers[_IODIR]

    def _take(self, byte: int, *, first: bool) -> None:
        if first:
            self._pointer = byte
            return
        register, shift = self._target()
        register = _OLAT if register == _GPIO else register
        if register == _IOCON:
            self._registers[_IOCON] = (byte & (0xFE if self._ports == 2 else 0x3E)) * 0x0101
        elif register is not None and register not in (_INTF, _INTCAP):
            self._registers[register] = self._registers[register] & ~(0xFF << shift) | byte << shift
            if register in (_IODIR, _OLAT):
                self.panel.drive(*self._pins())
        self._advance()

    def _give(self) -> int:
        register, shift = self._target()
        self._advance()
        if register == _GPIO:
            word = self.panel.sample() ^ (self._registers[_IPOL] & self._registers[_IODIR])
        else:
            word = 0 if register is None else self._registers[register]
        return word >> shift & 0xFF

    @property
    def _paired(self) -> bool:
        """Whether the registers of ports A and B alternate, as they do with BANK low."""
        return self._ports == 2 and not self._registers[_IOCON] & _BANK

    def _target(self) -> tuple[int | None, int]:
        """The register under the pointer, if any, and where its port lies in the word."""
        if self._paired:
            register, port = divmod(self._pointer, 2)
        else:
            port, register = divmod(self._pointer, 0x10)
        return (register, 8 * port) if register <= _OLAT and port < self._ports else (None, 0)

    def _advance(self) -> None:
        if self._registers[_IOCON] & _SEQOP:
            self._pointer ^= self._paired
        elif self._paired:
            self._pointer = (self._pointer + 1) % (2 * _OLAT + 2)
        elif self._pointer & 0x0F == _OLAT:
            self._pointer = (self._pointer - _OLAT + 0x10) % (0x10 * self._ports)
        else:
            self._pointer += 1


EXPANDERS: dict[str, Callable[[Panel, int], Expander]] = {
    "pcf8574": Pcf8574,
    "mcp23008": partial(Mcp230xx, ports=1),
    "mcp23017": partial(Mcp230xx, ports=2),
}


class _I2cDevice(Connection):
    def __init__(self, expander: Expander, cable: Cable) -> None:
        super().__init__(cable, expander.clock)
        self._expander = expander

    async def transfer(self, messages: Sequence[Message]) -> bytes:
        return await self._burst(self._expander.transfer, messages, self._shorten)

    def _shorten(self, message: Message) -> Message:
        register, body = message
        return register, 0 if isinstance(body, int) else body[: self._cable.cut(len(body))]
