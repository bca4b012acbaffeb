"""`backpack=micropython`: an ordinary I2C, SPI or GPIO link, whose bus is on a board."""

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import AsyncExitStack
from dataclasses import dataclass, field, fields, replace
from typing import Any

from lcmkit._errors import DeviceError, InputError, UnsupportedError
from lcmkit._links.buses import buses_of, chip_lines, parallel_buses, usual_link
from lcmkit._links.gpio import GpioLink
from lcmkit._links.i2c import ControlByteLink, ExpanderLink, I2cLink
from lcmkit._links.opening import close_transport
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink, Speed
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import KNOB_OPTIONS, StreamLink
from lcmkit._micropython.board import Board
from lcmkit._micropython.buses import BoardI2c, BoardLines, BoardSpi
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort
from lcmkit_protocols import I2cBus, ParallelBus, SpiBus
from lcmkit_protocols import _micropython as wire

HIGHEST_PIN = 63
_BOOT_SECONDS = 4.0  # opening the port may restart an ESP32
_STREAM_OPTIONS = ("backpack", "baud", "boot", "write", "notify", "adapter", *KNOB_OPTIONS)
_BUS_PINS: dict[type, tuple[str, ...]] = {
    I2cLink: ("sda", "scl"),
    SpiLink: ("sck", "mosi"),
    GpioLink: (),
}
_BUS_NAMES = {I2cLink: "I2C", SpiLink: "SPI", GpioLink: "parallel"}
_NOTES = {
    I2cLink: ", where other pins are an expander's",
    SpiLink: ", which has no usual pins once sck= is given",
    GpioLink: ", which has no usual pins once data= is given",
}
_PICO = {"sda": 4, "scl": 5, "sck": 18, "mosi": 19}


@dataclass(frozen=True, kw_only=True)
class BoardLink(ParsedLink):
    """It comes before a bus's own class of link, and opens the board in place of a device."""

    is_on_a_board = True

    stream: StreamLink
    bus_pins: dict[str, int]
    light_pin: int | None
    """The backlight's, which is dimmed, and so is not among the lines."""
    for_a_pico: bool
    """The link names no pins for SPI or a parallel bus."""
    changes: int
    reverse: bool
    """Of the encoders among its keys."""
    has_answered: list[bool] = field(default_factory=list)

    @property
    def speed(self) -> Speed:
        """As on a UART, with nothing to compress. USB is quicker, but that shows only later."""
        character = 4 / 3 * self.stream.speed.per_byte
        return Speed(max(self.bus_speed.per_byte, character), 24 * character)

    @property
    def has_dimmer(self) -> bool:
        return super().has_dimmer or self.light_pin is not None

    @property
    def open_seconds(self) -> float:
        upload = 20_000 * self.stream.speed.per_byte
        return self.stream.open_seconds + (self.stream.boot or 0) + upload

    @property
    def used_pins(self) -> list[int]:
        lines = () if isinstance(self, I2cLink) else self.pins.lines
        light = () if self.light_pin is None else (self.light_pin,)
        return [*self.bus_pins.values(), *lines, *light]

    def check_device(self) -> None:
        self.stream.check_device()

    def claims(self) -> Iterator[str]:
        return self.stream.claims()

    def module_claims(self) -> list[str]:
        return self.stream.module_claims()

    async def open_transport(self) -> Any:
        transport = await (self.connect or self.stream.open_transport)()
        if hasattr(transport, "receive"):  # the emulator gives the bus itself
            transport = await self._open_board(Board(transport, self.stream.baud))
        return self.tap(transport) if self.tap else transport

    async def equip(self, port: BasePort, transport: Any, stack: AsyncExitStack) -> None:
        if not (board := getattr(transport, "board", None)):
            return await super().equip(port, transport, stack)
        port.board = board

        async def dim(level: float) -> None:
            assert self.light_pin is not None
            duty = 1 - level if self.pins.lights_active_low else level
            await board.run([wire.light(self.light_pin, duty)], f"backlight={self.light_pin}")

        if self.light and not self.dim:
            port.dimmers = self.light.dimmers(transport.at(self.light.address))
        elif self.has_dimmer:
            port.dimmers = {"backlight": self.dim or dim}
        return None

    async def _open_board(self, board: Board) -> Any:
        try:
            if not await board.find(
                _BOOT_SECONDS if self.stream.boot is None else self.stream.boot
            ):
                # One that has answered before is only out of order, and may come back.
                raise (DeviceError if self.has_answered else UnsupportedError)(
                    f"No MicroPython answers on {self.scheme}:{self.device}. Check that the board "
                    "has it, and that its program stops at Ctrl-C. A slow one may need boot=."
                )
            self.has_answered[:] = [True]
            await board.start(is_serial=self.scheme == "serial", window=self.stream.window)
            if self.for_a_pico and board.platform.startswith("esp"):
                raise InputError(
                    "The usual pins are a Pico's, and an ESP32 has its flash on some of them. "
                    "Name the pins in the link."
                )
            transport = await self._open_bus(board)
            if self.light_pin is not None:
                await board.run([wire.light(self.light_pin, None)], f"backlight={self.light_pin}")
            return transport
        except BaseException:
            await close_transport(board)
            raise

    @abstractmethod
    async def _open_bus(self, board: Board) -> Any: ...

    @property
    def _bus_pin_names(self) -> str:
        return " and ".join(f"{name}={pin}" for name, pin in self.bus_pins.items())

    async def _claim_lines(self, board: Board) -> None:
        lines = self.pins.lines
        what = f"one of the pins {', '.join(map(str, lines))}"
        await board.run([wire.claim_lines(lines, self.pins.packed().idle)], what)


class _I2cOnBoard(BoardLink, I2cLink):
    async def _open_bus(self, board: Board) -> BoardI2c:
        operation = wire.open_i2c(self.bus_pins["sda"], self.bus_pins["scl"], self.clock)
        board.bus_text = (await board.run([operation], self._bus_pin_names)).decode()
        return BoardI2c(board, self.address, self.clock, self._bus_pin_names)


@dataclass(frozen=True, kw_only=True)
class _ControlByteOnBoard(_I2cOnBoard, ControlByteLink):
    pass


@dataclass(frozen=True, kw_only=True)
class _ExpanderOnBoard(_I2cOnBoard, ExpanderLink):
    pass


@dataclass(frozen=True, kw_only=True)
class _SpiOnBoard(BoardLink, SpiLink):
    async def _open_bus(self, board: Board) -> BoardSpi:
        sck, mosi = self.bus_pins.values()
        operation = wire.open_spi(sck, mosi, self.mode, self.clock)
        board.bus_text = (await board.run([operation], self._bus_pin_names)).decode()
        await self._claim_lines(board)
        return BoardSpi(board, self.clock)


@dataclass(frozen=True, kw_only=True)
class _GpioOnBoard(BoardLink, GpioLink):
    async def _open_bus(self, board: Board) -> BoardLines:
        await self._claim_lines(board)
        return BoardLines(board)


_ON_BOARD: dict[type[ParsedLink], type[BoardLink]] = {
    ControlByteLink: _ControlByteOnBoard,
    ExpanderLink: _ExpanderOnBoard,
    SpiLink: _SpiOnBoard,
    GpioLink: _GpioOnBoard,
}


def on_board(stream: ParsedLink, query: str, given: Options, module: Module) -> ParsedLink:
    """The link for the bus that the options choose, on the board at the end of `stream`."""
    if not isinstance(stream, StreamLink):  # a plug-in's bus has an option of that name
        return stream
    kind = _choose_bus(given, module)
    own = (*kind.option_names, *_BUS_PINS[kind], *_STREAM_OPTIONS)
    if stray := next(
        (name for name in stream.option_names if name in given and name not in own), None
    ):
        raise InputError(
            f"The link's pins choose the board's {_BUS_NAMES[kind]} bus, which takes no "
            f"{given.spelling(stray)}=. Leave it out."
        )
    for_a_pico = kind is not I2cLink and not ("sck" in given or "data" in given)
    usual = _usual_options(kind, module) if for_a_pico or kind is I2cLink else ""
    options = Options(query, given.allowed, usual, module.link_options)
    bus_pins = {
        name: options.integer(name, 0, HIGHEST_PIN, _PICO[name]) for name in _BUS_PINS[kind]
    }
    try:
        bus = kind.parse("the board", options.without(_STREAM_OPTIONS), module)
    except InputError as error:
        raise type(error)(f"On the board's {_BUS_NAMES[kind]} bus{_NOTES[kind]}: {error}") from None
    pins, light_pin = bus.pins, None
    if kind is not I2cLink:
        _check_pins(bus, bus_pins, module)
        signals = dict(pins.signals)
        light_pin = signals.pop("backlight", None)
        pins = replace(pins, signals=signals)
    elif bus_pins["sda"] == bus_pins["scl"]:
        raise InputError(f"Pin {bus_pins['sda']} is used twice, for sda and for scl. Move one.")
    shared = ("device", "text", "scheme", "keys", "connect", "opener", "dim")
    values: dict[str, Any] = {
        each.name: getattr(stream if each.name in shared else bus, each.name)
        for each in fields(bus)
    }
    values["pins"] = pins
    return _ON_BOARD[type(bus)](
        **values,
        stream=stream,
        bus_pins=bus_pins,
        light_pin=light_pin,
        for_a_pico=for_a_pico,
        changes=options.choice("changes", {"1": 1, "2": 2, "4": 4}, 4),
        reverse=options.flag("reverse"),
    )


def _choose_bus(options: Options, module: Module) -> type[ParsedLink]:
    if any(name in options for name in ("sda", "scl", "addr", "board", "light", "read")):
        return I2cLink
    if "sck" in options or "mosi" in options or "mode" in options:
        return SpiLink
    if any(name in options for name in ("data", "e", "wr")):
        return GpioLink
    if buses_of(module, SpiBus) and ("rs" in options or "cs" in options):
        return SpiLink
    has_backpack = any(bus.width == 4 for bus in buses_of(module, ParallelBus))
    if buses_of(module, I2cBus) or (has_backpack and module.chips == 1):
        return I2cLink
    scheme = usual_link(module).partition(":")[0]
    if scheme not in ("spi", "gpio"):
        raise UnsupportedError(f"{module.name} has no bus that a board can drive. Use {scheme}:.")
    return SpiLink if scheme == "spi" else GpioLink


def _usual_options(kind: type[ParsedLink], module: Module) -> str:
    """A Pico's wiring."""
    light = "&backlight=22" * module._has_backlight
    if kind is I2cLink:
        is_fast = module._kind != "character" and buses_of(module, I2cBus)
        brought = module.wiring.partition("?")[2] * module.wiring.startswith("i2c:")
        return f"{brought}&clock={400_000 if is_fast else 100_000}"
    if kind is SpiLink:
        has_dc = all(bus.dc for bus in buses_of(module, SpiBus))
        return f"cs=17{'&dc=20&reset=21' * has_dc}{light}"
    bus = parallel_buses(module)[0]
    strobe = "wr=17&reset=21" if bus.family == "8080" else "e=17"
    chips = "".join(f"&{n}={pin}" for n, pin in chip_lines(module, bus, (18, 19, 20)).items())
    return f"rs=16&{strobe}{chips}&data={','.join(map(str, range(bus.width)))}{light}"


def _check_pins(bus: ParsedLink, bus_pins: dict[str, int], module: Module) -> None:
    pins = bus.pins
    if (highest := max(pins.lines, default=0)) > HIGHEST_PIN:
        raise InputError(f"A board has no pin {highest}. Give GPIO numbers, up to {HIGHEST_PIN}.")
    used = [*pins.lines, *bus_pins.values()]
    if twice := [pin for pin in bus_pins.values() if used.count(pin) > 1]:
        raise InputError(f"Pin {twice[0]} is used twice. Give each signal a pin of its own.")
    if bus_pins and not ("cs" in pins.signals or "rs" in pins.signals):
        raise InputError(f"{module.name} needs a select. Add cs=, the pin that goes to it.")
