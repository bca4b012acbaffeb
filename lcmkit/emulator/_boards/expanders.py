"""I2C port expanders, from NXP's PCF8574 sheet and Microchip's MCP23008 and MCP23017 sheets."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial

from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.i2c import I2cTarget
from lcmkit.emulator._faults import Fault

_IODIR, _IPOL, _IOCON, _GPPU, _INTF, _INTCAP, _GPIO, _OLAT = 0, 1, 5, 6, 7, 8, 9, 10
_BANK, _SEQOP = 0x80, 0x20


class EmulatedExpander(I2cTarget):
    """Pins change, and are read, at the acknowledge bit of each byte."""

    faults = (Fault.BOARD_RESTART,)
    buttons = 0
    """The mask of pins that have a button to ground."""
    grounded = 0
    """Those of them whose button is down."""

    def __init__(self, circuit: Circuit, hertz: int) -> None:
        super().__init__(circuit, hertz)
        self.power_on()

    def power_on(self) -> None:
        self._reset()
        self.circuit.power_on(*self._pins())

    def restart(self) -> None:
        self._reset()
        self.circuit.drive(*self._pins())

    @abstractmethod
    def _reset(self) -> None: ...

    @abstractmethod
    def _pins(self) -> tuple[int, int]:
        """The levels, and the mask of pins that are not driven."""


class EmulatedPcf8574(EmulatedExpander):
    """A high pin is only pulled up, so the module can pull it down."""

    def _reset(self) -> None:
        self._port = 0xFF

    def _pins(self) -> tuple[int, int]:
        return self._port, self._port & self.circuit.bus.data.mask

    def _take(self, byte: int, *, first: bool) -> None:
        self._port = byte
        self.circuit.drive(*self._pins())

    def _give(self) -> int:
        pins = self.circuit.pins
        # An active-high light hangs on a transistor's base, which holds the weak pull-up low.
        base = 0 if pins.lights_active_low else pins.mask("backlight")
        return self.circuit.sample() & ~base & ~self.grounded & 0xFF


class EmulatedMcp230xx(EmulatedExpander):
    def __init__(self, circuit: Circuit, hertz: int, ports: int) -> None:
        self._ports = ports
        super().__init__(circuit, hertz)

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
                self.circuit.drive(*self._pins())
        self._advance()

    def _give(self) -> int:
        register, shift = self._target()
        self._advance()
        if register == _GPIO:
            # A button's pin floats if it has no pull-up. At worst, it reads low.
            low = self.grounded | self.buttons & ~self._registers[_GPPU]
            levels = self.circuit.sample() & ~low
            word = levels ^ (self._registers[_IPOL] & self._registers[_IODIR])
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


EXPANDERS: dict[str, Callable[[Circuit, int], EmulatedExpander]] = {
    "pcf8574": EmulatedPcf8574,
    "mcp23008": partial(EmulatedMcp230xx, ports=1),
    "mcp23017": partial(EmulatedMcp230xx, ports=2),
}
