"""A link, understood and checked against a module."""

import os
import stat
import sys
from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, ClassVar, NamedTuple, TypeAlias

import lcmkit_transports
from lcmkit._errors import UnsupportedError
from lcmkit._links.light_chips import LightChip
from lcmkit._links.opening import close_transport, open_in_time
from lcmkit._links.options import Options
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort, Dimmer
from lcmkit_protocols import Dialect, PinMap
from lcmkit_transports import open_i2c

Opener: TypeAlias = Callable[..., Awaitable[Any]]
_first_names: dict[int, str] = {}


class SharedClaim(str):
    """What several displays may have at once, unless another needs it all to itself."""


def clash(one: str, other: str) -> bool:
    """Whether two claims cannot both be had."""
    return one == other and not (isinstance(one, SharedClaim) and isinstance(other, SharedClaim))


class Speed(NamedTuple):
    """Rough costs in seconds, to size bursts and to choose between ways of sending a change."""

    per_byte: float
    per_step: float


@dataclass(frozen=True, kw_only=True)
class ParsedLink(ABC):
    option_names: ClassVar[tuple[str, ...]]
    is_on_a_board: ClassVar[bool] = False
    """Its bus and its pins are those of a MicroPython board."""

    no_light_advice: ClassVar[str] = "Wire it, and add backlight= to the link."

    device: str
    """What follows the scheme: a path, a host and port, an address or a name. May be empty."""
    pins: PinMap
    """Empty behind a shop backpack, and for a chip that is on I2C itself."""
    readable: bool = False
    dialect: Dialect | None = None
    """The shop backpack that stands in for controller and framing."""
    pwm: tuple[int, ...] = ()
    """The chip and channel of the backlight's dimmer."""
    light: LightChip | None = None
    """The driver of an RGB backlight, at an I2C address of its own."""

    # `parse_link` adds the rest.
    text: str = ""
    scheme: str = ""
    keys: str | None = None
    """The option as it was typed, which `lcmkit._keys` reads."""
    opener: Opener | None = None
    """A scheme's own, in place of the built-in one."""
    connect: Callable[[], Awaitable[Any]] | None = None
    """Opens the transport in place of any opener."""
    tap: Callable[[Any], Any] | None = None
    """Wraps each transport, to record it."""
    dim: Dimmer | None = None
    connect_light: Callable[[], Awaitable[Any]] | None = None
    """Opens an emulated `light`."""

    @classmethod
    @abstractmethod
    def parse(cls, device: str, options: Options, module: Module) -> "ParsedLink": ...

    @property
    @abstractmethod
    def bus_speed(self) -> Speed:
        """Of the bus alone."""

    @property
    def speed(self) -> Speed:
        """Of the whole way to the module."""
        return self.bus_speed

    @property
    def open_seconds(self) -> float:
        return 15

    @property
    def has_dimmer(self) -> bool:
        return bool(self.dim or self.pwm or self.light)

    @property
    def restarts_the_board(self) -> bool:
        """Whether opening it clears the glass."""
        return False

    def check_device(self) -> None:
        """Refuse a link whose built-in transport cannot open, whatever is plugged in."""
        if not sys.platform.startswith("linux"):
            raise UnsupportedError(f"{self.scheme}: links need Linux. Use serial:, tcp: or ble:.")

    def mistaken_chip(self) -> str | None:
        """A warning, if an expander is assumed at an address that a known chip has too."""
        return None

    def claims(self) -> Iterator[str]:
        """What it needs, alone or shared. Two names for one device give the same words."""
        yield f"{self.scheme}:{device_name(self.device)}"

    def module_claims(self) -> list[str]:
        """What no other display of this program may have. A user's transport is not known."""
        return [] if self.connect or self.opener else [*self.claims()]

    async def open_transport(self) -> Any:
        transport = await (self.connect or self._open)()
        return self.tap(transport) if self.tap else transport

    async def open_light(self) -> Any:
        assert self.light
        if self.connect_light:
            return await self.connect_light()
        return await (self.opener or open_i2c)(self.device, self.light.address)

    async def equip(self, port: BasePort, transport: Any, stack: AsyncExitStack) -> None:
        """Give a new port its dimmers. `stack` closes what they need."""
        if self.dim:
            port.dimmers = {"backlight": self.dim}
        elif self.light:
            device = await open_in_time(self.open_light, self.open_seconds)
            stack.push_async_callback(close_transport, device)
            port.dimmers = self.light.dimmers(device)
        elif opener := self._pwm_opener():
            pwm = await open_in_time(opener, self.open_seconds)
            stack.push_async_callback(close_transport, pwm)
            port.dimmers = {"backlight": pwm.set}

    def _pwm_opener(self) -> Opener | None:
        """For the backlight's dimmer on this computer, if it has one."""
        if not self.pwm:
            return None
        active_low = self.pins.lights_active_low
        return partial(lcmkit_transports.open_pwm, *self.pwm, active_low=active_low)

    @abstractmethod
    async def _open(self) -> Any: ...

    @abstractmethod
    def port(self, transport: Any) -> BasePort:
        """A port on an open transport."""


def device_name(name: str) -> str:
    """The same for every name of one device, and for every file with its number."""
    if not name.startswith("/"):
        return name.lower()
    path = os.path.realpath(name)
    with suppress(OSError, ValueError):
        if stat.S_ISCHR((status := os.stat(path)).st_mode):
            return _first_names.setdefault(status.st_rdev, path)
    return path
