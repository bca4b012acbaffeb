"""`i2c:` links: a chip that is on I2C itself, a backpack, or a parallel bus on an expander."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.buses import (
    buses_of,
    chip_lines,
    parallel_buses,
    require_buses,
    require_one_chip,
)
from lcmkit._links.expander_boards import BOARDS, EXPANDERS, with_rw
from lcmkit._links.light_chips import LIGHT_CHIPS
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink, Speed, device_name
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._modules import MODULES, Module
from lcmkit._ports.base import BasePort
from lcmkit._ports.i2c import ControlBytePort, ExpanderPort, I2cStream
from lcmkit_protocols import Expander, I2cBus, ParallelBus, PinMap, Timing
from lcmkit_transports import I2cDevice, Message, i2c_clock, open_i2c

EXPANDER_ADDRESSES = (*range(0x20, 0x28), *range(0x38, 0x40))
_ONLY_EXPANDERS = range(0x20, 0x28)  # which spares loading every controller to ask it
_EXPANDER_OPTIONS = ("board", "read", *PIN_OPTIONS)


@dataclass(frozen=True, kw_only=True)
class I2cLink(ParsedLink):
    option_names = (
        "addr",
        "board",
        "clock",
        "read",
        "light",
        "backpack",
        "boot",
        *PIN_OPTIONS,
        "keys",
    )

    harmless_message: ClassVar[Message]
    """Shows whether anything answers, and changes nothing."""

    address: int
    clock: int

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> "I2cLink":
        if device.lower().startswith("0x"):
            raise InputError(f"An address is an option. Write i2c:/dev/i2c-1?addr={device}.")
        path = f"/dev/i2c-{device or 1}" if device.isdecimal() or not device else device
        clock = options.integer("clock", 1_000, 3_400_000, i2c_clock(path) or 100_000)
        if "backpack" in options:
            return _parse_backpack(path, clock, options, module)
        _refuse(options, ["boot"], "Only a backpack takes time to boot")
        option = next((name for name in _EXPANDER_OPTIONS if name in options), None)
        if buses_of(module, ParallelBus) and (option or not buses_of(module, I2cBus)):
            return _parse_expander(path, clock, options, module)
        bus, *_ = require_buses(module, I2cBus)
        require_one_chip(module, I2cBus)
        _refuse(options, _EXPANDER_OPTIONS, f"{module.name} is on I2C itself")
        if not module._has_backlight:
            _refuse(options, ["light"], f"{module.name} has no backlight")
        return ControlByteLink(
            device=path,
            pins=PinMap({}),
            address=_read_address(options, bus.address),
            clock=clock,
            light=options.choice("light", {**LIGHT_CHIPS, "none": None}, None),
        )

    @property
    @abstractmethod
    def likely_addresses(self) -> Sequence[int]: ...

    def claims(self) -> Iterator[str]:
        for address in self.address, *([self.light.address] if self.light else []):
            yield f"address 0x{address:02x} on {device_name(self.device)}"

    async def _open(self) -> Any:
        return await (self.opener or open_i2c)(self.device, self.address)


class ControlByteLink(I2cLink):
    harmless_message = None, b"\0"  # a control byte alone, since reading hangs some chips
    no_light_advice = "If the board has an RGB one, add light=."

    @property
    def likely_addresses(self) -> Sequence[int]:
        return [self.address ^ 1]  # such chips have one address pin at most

    @property
    def bus_speed(self) -> Speed:
        return Speed(9 / self.clock, 20 / self.clock)

    def port(self, transport: I2cDevice) -> BasePort:
        return ControlBytePort(transport, self.clock, self.bus_speed.per_byte)


@dataclass(frozen=True, kw_only=True)
class I2cBackpackLink(I2cLink):
    harmless_message = None, 1

    boot: float | None

    @property
    def likely_addresses(self) -> Sequence[int]:
        return [self.dialect.address] if self.dialect and self.dialect.address else []

    @property
    def bus_speed(self) -> Speed:
        return Speed(9 / self.clock, 20 / self.clock)

    def port(self, transport: I2cDevice) -> BasePort:
        from lcmkit._ports.backpack import BackpackPort

        assert self.dialect
        # A byte is 9 bits here and 10 on a serial line. The address takes up the difference.
        return BackpackPort(I2cStream(transport), self.dialect, baud=self.clock, boot=self.boot)


@dataclass(frozen=True, kw_only=True)
class ExpanderLink(I2cLink):
    harmless_message = None, 1

    expander: str
    framing: Expander
    """One for all ports, because a fault may make the chip forget its unused pins."""
    timing: Timing
    assumed: bool = False
    """The link names neither a board nor pins."""

    @property
    def likely_addresses(self) -> Sequence[int]:
        return EXPANDER_ADDRESSES

    def mistaken_chip(self) -> str | None:
        if not self.assumed or self.address in _ONLY_EXPANDERS:
            return None
        own = I2cBus(self.address)
        names = {
            module.controller: name
            for name, module in reversed([*MODULES.items()])
            if own in module.controller.buses
        }
        if not names:
            return None
        return (
            f"0x{self.address:02x} is also the address of modules that are on I2C themselves, "
            f"such as {' and '.join(sorted(names.values()))}. If yours is one, use its name. "
            "If it has an expander, add board= to the link, as in board=pcf8574."
        )

    def module_claims(self) -> list[str]:
        """Two modules may share an expander, if each has its own enable or select line."""
        signals = self.pins.signals
        pins = [signals[name] for name in ("e", "e2", *PinMap.SELECTS) if name in signals]
        expanders = super().module_claims()
        return [f"pin {pin} at {each}" for each in expanders for pin in pins] or expanders

    @property
    def bus_speed(self) -> Speed:
        state = 9 * EXPANDERS[self.expander].ports / self.clock
        return Speed(2 * state * 8 / len(self.pins.data), state)

    def port(self, transport: I2cDevice) -> BasePort:
        per_byte = self.bus_speed.per_byte
        return ExpanderPort(
            transport, self.framing, self.pins, self.timing, per_byte, readable=self.readable
        )


def _refuse(options: Options, names: Sequence[str], reason: str) -> None:
    if name := next((name for name in names if name in options), None):
        raise UnsupportedError(f"{reason}. Leave {options.spelling(name)}= out.")


def _parse_backpack(path: str, clock: int, options: Options, module: Module) -> I2cBackpackLink:
    name = options.text("backpack") or ""
    from lcmkit._links.dialects import DIALECTS, find_dialect, make_dialect

    kind = None if name.lower() in ("bridge", "micropython") else find_dialect(name)
    if not (kind and kind.address):
        known = " or ".join(name for name, kind in DIALECTS.items() if kind.address)
        raise UnsupportedError(f"{name} is not driven over I2C. Use serial:, or backpack={known}.")
    _refuse(options, ["board", "read", "light"], f"{kind.name} has fixed wiring")
    return I2cBackpackLink(
        device=path,
        pins=PinMap({}),
        dialect=make_dialect(kind, options, module),
        address=_read_address(options, kind.address),
        clock=clock,
        boot=options.seconds("boot", None),
    )


def _parse_expander(path: str, clock: int, options: Options, module: Module) -> ExpanderLink:
    _refuse(options, ["light"], "An expander switches the backlight itself")
    bus = parallel_buses(module)[0]
    board = options.choice("board", BOARDS, BOARDS["pcf8574" if bus.width == 4 else "mcp23017"])
    if bus.cs_active and not board.soldered:  # the selects take the place of E2
        signals = {name: pin for name, pin in board.pins.signals.items() if name != "e2"}
        signals |= chip_lines(module, bus, (11, 12, 13))
        board = board._replace(pins=replace(board.pins, signals=signals))
    pins, timing = read_bus(options, 8 * EXPANDERS[board.expander].ports - 1, module, board.pins)
    pins, readable = with_rw(pins, board), options.flag("read")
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
    return ExpanderLink(
        device=path,
        pins=pins,
        readable=readable,
        address=_read_address(options, board.address),
        clock=clock,
        expander=board.expander,
        framing=EXPANDERS[board.expander](pins, clock),
        timing=timing,
        assumed=not any(name in options for name in _EXPANDER_OPTIONS),
    )


def _read_address(options: Options, default: int) -> int:
    # i2cdetect prints hex with no prefix, and people copy that.
    typed = options.text("addr") or ""
    if typed.lower() in {f"{address:x}" for address in (*EXPANDER_ADDRESSES, default)}:
        raise InputError(f"I2C addresses are given in hexadecimal. Write addr=0x{typed}.")
    return options.integer("addr", 0x03, 0x77, default)
