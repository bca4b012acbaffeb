"""`serial:`, `tcp:` and `ble:` links: a backpack or the bridge at the end of a byte stream."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self
from uuid import UUID

from anyio.abc import ByteStream

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.options import Options
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._links.wiring import Speed, Wiring
from lcmkit._modules import CharacterModule, ColorModule, Module
from lcmkit._ports.backpack import BackpackPort
from lcmkit._ports.bridge import ADAPTER_BUFFER, BridgePort
from lcmkit._ports.port import Port
from lcmkit_protocols.backpacks import DIALECTS
from lcmkit_protocols.character import Geometry
from lcmkit_protocols.framing.pins import PinMap
from lcmkit_protocols.steps import Timing

_BRIDGE_BAUD = 115_200
_HIGHEST_BRIDGE_PIN = 69
_COMMON_OPTIONS = ("backpack", "baud", "boot", *PIN_OPTIONS)


@dataclass(frozen=True, kw_only=True)
class StreamWiring(Wiring):
    """With no dialect, the far end is the bridge."""

    window: ClassVar[int | None] = None
    """The most unacknowledged bytes that the way to the bridge can hold, if it has a limit."""

    baud: int
    boot: float | None
    """How long the board takes to start, if not as long as usual."""

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        return cls(device=device, **_read_board(options, module))

    @property
    def speed(self) -> Speed:
        return Speed(10 / self.baud, 40 / self.baud)

    def port(self, device: ByteStream, timing: Timing) -> Port:
        if self.dialect:
            return BackpackPort(device, self.dialect, baud=self.baud, boot=self.boot)
        return BridgePort(
            device, self.pins, timing, baud=self.baud, boot=self.boot, window=self.window
        )


@dataclass(frozen=True, kw_only=True)
class SerialWiring(StreamWiring):
    scheme = "serial"
    option_names = _COMMON_OPTIONS

    def check_device(self) -> None:
        if not self.device:
            raise InputError("Name the port, as in serial:/dev/ttyUSB0. `lcmkit scan` lists them.")

    async def connect(self) -> ByteStream:
        from lcmkit_transports._serial import open_serial

        return await open_serial(self.device, self.baud)


@dataclass(frozen=True, kw_only=True)
class TcpWiring(StreamWiring):
    scheme = "tcp"
    option_names = _COMMON_OPTIONS

    def check_device(self) -> None:
        self._address()

    async def connect(self) -> ByteStream:
        from lcmkit_transports._tcp import open_tcp

        return await open_tcp(*self._address())

    def _address(self) -> tuple[str, int]:
        host, _, port = self.device.removeprefix("//").rpartition(":")
        if not (host and port.isdecimal() and 0 < int(port) < 65536):
            raise InputError(f"Give a host and a port, as in tcp:HOST:23, not tcp:{self.device}.")
        return host.strip("[]"), int(port)


@dataclass(frozen=True, kw_only=True)
class BleWiring(StreamWiring):
    scheme = "ble"
    option_names = (*_COMMON_OPTIONS, "write", "notify", "adapter")
    window = ADAPTER_BUFFER

    write: str | None
    notify: str | None
    adapter: str | None

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        if "notify" in options and "write" not in options:
            raise InputError("The link gives notify= alone. Add write=, the other UUID.")
        return cls(
            device=device,
            write=options.parse("write", _uuid, "a UUID such as ffe1", None),
            notify=options.parse("notify", _uuid, "a UUID such as ffe1", None),
            adapter=options.text("adapter"),
            **_read_board(options, module),
        )

    def check_device(self) -> None:
        if not self.device:
            raise InputError("Give an address or a name after ble:. `lcmkit scan` lists them.")

    async def connect(self) -> ByteStream:
        from lcmkit_transports._ble import open_ble

        return await open_ble(
            self.device, write=self.write, notify=self.notify, adapter=self.adapter
        )


def _read_board(options: Options, module: Module) -> dict[str, Any]:
    if "backpack" not in options:
        raise InputError(f"Add backpack= to the link: one of {', '.join(DIALECTS)} or bridge.")
    kind = options.choice("backpack", {**DIALECTS, "bridge": None}, None)
    board: dict[str, Any] = {
        "baud": options.integer("baud", 300, 4_000_000, kind.baud if kind else _BRIDGE_BAUD),
        "boot": options.seconds("boot", None),
    }
    if kind is None:
        pins = read_bus(options, _HIGHEST_BRIDGE_PIN, module, _bridge_pins(module))
        if uart := {0, 1} & set(pins.lines):
            raise InputError(f"Pin {min(uart)} is the bridge's serial port. Use another.")
        return {**board, "pins": pins, "readable": pins.readable}
    if not isinstance(module, CharacterModule):
        raise UnsupportedError(f"{kind.name} drives only character modules. Use backpack=bridge.")
    if pin := next((name for name in PIN_OPTIONS if name in options), None):
        raise InputError(f"{kind.name} has fixed wiring. Leave {options.spelling(pin)}= out.")
    geometry = Geometry(module.columns, module.rows, module.linear)
    if not kind.drives(geometry):
        raise UnsupportedError(f"{kind.name} cannot drive {module.name}. Use backpack=bridge.")
    return {**board, "pins": PinMap({}), "dialect": kind(geometry, module.oscillator)}


def _bridge_pins(module: Module) -> PinMap:
    """Write-only wiring that fits an Uno, or a Mega for the 16-bit bus."""
    if isinstance(module, ColorModule):
        return PinMap(
            {"rs": 38, "wr": 39, "cs": 40, "reset": 41, "backlight": 10}, tuple(range(22, 38))
        )
    width = 4 if isinstance(module, CharacterModule) else 8
    second = {"e2": 14} if module.chips == 2 else {}
    return PinMap({"rs": 12, "e": 11, **second, "backlight": 10}, tuple(range(10 - width, 10)))


def _uuid(text: str) -> str:
    short = text.lower().removeprefix("0x")
    return str(UUID(f"{short:0>8}-0000-1000-8000-00805f9b34fb" if len(short) in (4, 8) else text))
