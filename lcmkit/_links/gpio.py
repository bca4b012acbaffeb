"""`gpio:` links: a parallel bus on the host's own lines."""

from dataclasses import dataclass
from typing import Self

from lcmkit._errors import InputError
from lcmkit._links.options import Options
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._links.wiring import Speed, Wiring
from lcmkit._modules import Module
from lcmkit._ports.gpio import GpioPort
from lcmkit._ports.port import Port
from lcmkit_protocols.steps import Timing
from lcmkit_transports import GpioLines

HIGHEST_LINE = 1023
_EDGE_SECONDS = 2e-6


@dataclass(frozen=True, kw_only=True)
class GpioWiring(Wiring):
    scheme = "gpio"
    option_names = (*PIN_OPTIONS, "pwm")

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        pins = read_bus(options, HIGHEST_LINE, module)
        return cls(device=device, pins=pins, readable=pins.readable, pwm=read_pwm(options))

    @property
    def speed(self) -> Speed:
        return Speed(2 * _EDGE_SECONDS * 8 / len(self.pins.data), 10 * _EDGE_SECONDS)

    async def connect(self) -> GpioLines:
        from lcmkit_transports._gpio import open_gpio

        return await open_gpio(self.device, self.pins.lines, self.pins.packed().idle)

    def port(self, device: GpioLines, timing: Timing) -> Port:
        return GpioPort(device, self.pins.packed(), timing, self.speed.per_byte)


def read_pwm(options: Options) -> tuple[int, ...]:
    pwm = options.integers("pwm", 255)
    if len(pwm) not in (0, 2):
        raise InputError("The link option pwm takes a chip and a channel, as in pwm=0,1.")
    if pwm and "backlight" in options:
        raise InputError("The link has both backlight= and pwm=. Keep the one that is wired.")
    return pwm
