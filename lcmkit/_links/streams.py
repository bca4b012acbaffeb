"""`serial:`, `tcp:` and `ble:` links: a backpack or the bridge at the end of a byte stream."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self
from uuid import UUID

from anyio.abc import ByteStream

import lcmkit_transports
from lcmkit._errors import InputError
from lcmkit._links.buses import chip_lines, parallel_buses
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink, Speed
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._modules import Module
from lcmkit._ports.base import ADAPTER_BUFFER, BasePort
from lcmkit_protocols import (
    PinMap,
    Timing,
)

_BRIDGE_BAUD = 115_200
_HIGHEST_BRIDGE_PIN = 69
KNOB_OPTIONS = ("changes", "reverse")
_BOARD_OPTIONS = (
    *("sda", "scl", "addr", "board", "read", "light", "sck", "mosi", "mode", "clock"),
    *KNOB_OPTIONS,
)


@dataclass(frozen=True, kw_only=True)
class StreamLink(ParsedLink):
    """A serial port, or any stream that is like one. With no dialect, the far end is the bridge."""

    option_names: ClassVar[tuple[str, ...]] = (
        "backpack",
        "baud",
        "boot",
        *PIN_OPTIONS,
        "keys",
        *_BOARD_OPTIONS,
    )
    window: ClassVar[int | None] = None
    """The most unacknowledged bytes that the way to the bridge can hold, if it has a limit."""

    baud: int
    boot: float | None
    """How long the board takes to start, if not as long as usual."""
    timing: Timing | None = None
    """For the bridge."""

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        return cls(device=device, **_read_board(options, module))

    @property
    def bus_speed(self) -> Speed:
        return Speed(10 / self.baud, 40 / self.baud)

    @property
    def restarts_the_board(self) -> bool:
        has_dtr = self.scheme == "serial" and self.boot != 0
        return has_dtr and self.dialect is not None and self.dialect.restarts_on_open

    def check_device(self) -> None:
        if not self.device:
            raise InputError("Name the port, as in serial:/dev/ttyUSB0. `lcmkit scan` lists them.")

    async def _open(self) -> Any:
        return await (self.opener or lcmkit_transports.open_serial)(self.device, self.baud)

    def port(self, transport: ByteStream) -> BasePort:
        from lcmkit._ports.backpack import BackpackPort
        from lcmkit._ports.bridge import BridgePort

        if self.dialect:
            return BackpackPort(transport, self.dialect, baud=self.baud, boot=self.boot)
        assert self.timing
        return BridgePort(
            transport, self.pins, self.timing, baud=self.baud, boot=self.boot, window=self.window
        )


class TcpLink(StreamLink):
    def check_device(self) -> None:
        self._address()

    async def _open(self) -> ByteStream:
        return await lcmkit_transports.open_tcp(*self._address())

    def _address(self) -> tuple[str, int]:
        host, _, port = self.device.removeprefix("//").rpartition(":")
        if not (host and port.isdecimal() and 0 < int(port) < 65536):
            raise InputError(f"Give a host and a port, as in tcp:HOST:23, not tcp:{self.device}.")
        return host.strip("[]"), int(port)


@dataclass(frozen=True, kw_only=True)
class BleLink(StreamLink):
    option_names = (*StreamLink.option_names, "write", "notify", "adapter")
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

    @property
    def open_seconds(self) -> float:
        return 300  # displays queue for the radio, and macOS may ask for permission

    def check_device(self) -> None:
        if not self.device:
            raise InputError("Give an address or a name after ble:. `lcmkit scan` lists them.")

    async def _open(self) -> ByteStream:
        return await lcmkit_transports.open_ble(
            self.device, write=self.write, notify=self.notify, adapter=self.adapter
        )


def _read_board(options: Options, module: Module) -> dict[str, Any]:
    from lcmkit._links.dialects import DIALECTS, find_dialect, make_dialect

    if not (name := options.text("backpack")):
        raise InputError(
            f"Add backpack= to the link: one of {', '.join(DIALECTS)}, bridge or micropython."
        )
    kind = None if name.lower() in ("bridge", "micropython") else find_dialect(name)
    board: dict[str, Any] = {
        "baud": options.integer("baud", 300, 4_000_000, kind.baud if kind else _BRIDGE_BAUD),
        "boot": options.seconds("boot", None),
    }
    if name.lower() == "micropython":
        return {**board, "pins": PinMap({})}
    if stray := next((option for option in _BOARD_OPTIONS if option in options), None):
        raise InputError(f"{name} takes no {stray}=. Leave it out, or use backpack=micropython.")
    if kind is None:
        pins, timing = read_bus(options, _HIGHEST_BRIDGE_PIN, module, _bridge_pins(module))
        if uart := {0, 1} & set(pins.lines):
            raise InputError(f"Pin {min(uart)} is the bridge's serial port. Use another.")
        return {**board, "pins": pins, "timing": timing, "readable": pins.readable}
    return {**board, "pins": PinMap({}), "dialect": make_dialect(kind, options, module)}


def _bridge_pins(module: Module) -> PinMap:
    """Write-only wiring that fits an Uno, or a Mega for the 8080 bus."""
    bus = parallel_buses(module)[0]
    if bus.family == "8080":
        signals = {"rs": 38, "wr": 39, "cs": 40, "reset": 41, "backlight": 10}
        return PinMap(
            signals | chip_lines(module, bus, (40, 42, 43)), tuple(range(22, 22 + bus.width))
        )
    signals = {"rs": 12, "e": 11, **chip_lines(module, bus, (14, 15, 16)), "backlight": 10}
    return PinMap(signals, tuple(range(10 - bus.width, 10)))


def _uuid(text: str) -> str:
    short = text.lower().removeprefix("0x")
    return str(UUID(f"{short:0>8}-0000-1000-8000-00805f9b34fb" if len(short) in (4, 8) else text))
