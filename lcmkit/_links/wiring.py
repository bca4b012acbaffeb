"""A link string, understood and checked against a module."""

import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self

from lcmkit._errors import UnsupportedError
from lcmkit._links.options import Options
from lcmkit._modules import Module
from lcmkit._ports.port import Port
from lcmkit_protocols.backpacks import Dialect
from lcmkit_protocols.framing.pins import PinMap
from lcmkit_protocols.steps import Timing


class Speed(NamedTuple):
    """Rough costs in seconds, to size bursts and to choose between ways of sending a change."""

    per_byte: float
    per_step: float


@dataclass(frozen=True, kw_only=True)
class Wiring(ABC):
    scheme: ClassVar[str]
    option_names: ClassVar[tuple[str, ...]]

    device: str
    """What follows the scheme: a path, a host and port, an address or a name. May be empty."""
    pins: PinMap
    """Empty behind a shop backpack."""
    readable: bool = False
    dialect: Dialect | None = None
    """The shop backpack that stands in for controller and framing."""
    pwm: tuple[int, ...] = ()
    """The chip and channel of the backlight's dimmer."""

    @classmethod
    @abstractmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self: ...

    @property
    @abstractmethod
    def speed(self) -> Speed: ...

    def check_device(self) -> None:
        """Refuse a link whose real device cannot be opened, whatever is plugged in."""
        if not sys.platform.startswith("linux"):
            raise UnsupportedError(f"{self.scheme}: links need Linux. Use serial:, tcp: or ble:.")

    @abstractmethod
    async def connect(self) -> Any:
        """Open the real device."""

    @abstractmethod
    def port(self, device: Any, timing: Timing) -> Port:
        """A port on an open device, whether `connect` opened it or the user did."""
