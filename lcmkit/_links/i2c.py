"""`i2c:` links: a parallel bus behind a port expander."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.options import Options
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._links.wiring import Speed, Wiring
from lcmkit._modules import CharacterModule, Module
from lcmkit._ports.i2c import I2cPort
from lcmkit._ports.port import Port
from lcmkit_protocols.framing.boards import BOARDS, with_rw
from lcmkit_protocols.framing.expanders import EXPANDERS, Expander
from lcmkit_protocols.steps import Timing
from lcmkit_transports import I2cDevice
from lcmkit_transports._i2c import bus_clock, open_i2c


@dataclass(frozen=True, kw_only=True)
class I2cWiring(Wiring):
    scheme = "i2c"
    option_names = ("addr", "board", "clock", "read", *PIN_OPTIONS)

    address: int
    expander: str
    clock: int

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        if device.lower().startswith("0x"):
            raise InputError(f"An address is an option. Write i2c:/dev/i2c-1?addr={device}.")
        default = "pcf8574" if isinstance(module, CharacterModule) else "mcp23017"
        board = options.choice("board", BOARDS, BOARDS[default])
        highest = 8 * EXPANDERS[board.expander].ports - 1
        pins = with_rw(read_bus(options, highest, module, board.pins), board)
        readable = options.flag("read")
        if readable and not pins.readable:
            raise UnsupportedError(
                "This link does not wire R/W or /RD. Leave read=true out, or if that pin goes to "
                "the expander, say where with rw= or rd=."
            )
        if readable and board.expander == "mcp23017" and {7, 15} & set(pins.data):
            raise UnsupportedError(
                "An MCP23017 must not read on pins 7 and 15: that can corrupt the I2C bus. "
                "Move those data lines, or leave read=true out."
            )
        path = f"/dev/i2c-{device or 1}" if device.isdecimal() or not device else device
        return cls(
            device=path,
            pins=pins,
            readable=readable,
            address=_read_address(options, board.address),
            expander=board.expander,
            clock=options.integer("clock", 1_000, 3_400_000, bus_clock(path) or 100_000),
        )

    @property
    def speed(self) -> Speed:
        state = 9 * EXPANDERS[self.expander].ports / self.clock
        return Speed(2 * state * 8 / len(self.pins.data), state)

    async def connect(self) -> I2cDevice:
        return await open_i2c(self.device, self.address)

    def port(self, device: I2cDevice, timing: Timing) -> Port:
        return I2cPort(device, self._framing, timing, self.speed.per_byte, readable=self.readable)

    @cached_property
    def _framing(self) -> Expander:
        """One for all connections: after a fault, the chip may have forgotten its unused pins."""
        return EXPANDERS[self.expander](self.pins, self.clock)


def _read_address(options: Options, default: int) -> int:
    # i2cdetect prints hex with no prefix, and people copy that.
    typed = options.text("addr") or ""
    if typed.lower() in {f"{address:x}" for address in [*range(0x20, 0x28), *range(0x38, 0x40)]}:
        raise InputError(f"I2C addresses are given in hexadecimal. Write addr=0x{typed}.")
    return options.integer("addr", 0x03, 0x77, default)
