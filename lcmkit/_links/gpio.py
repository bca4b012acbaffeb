"""`gpio:` links: a parallel bus on the host's own lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import lcmkit_transports
from lcmkit._errors import InputError
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink, SharedClaim, Speed, device_name
from lcmkit._links.pins import PIN_OPTIONS, read_bus
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort
from lcmkit_protocols import Timing
from lcmkit_transports import GpioLines

HIGHEST_LINE = 1023
_EDGE_SECONDS = 2e-6


@dataclass(frozen=True, kw_only=True)
class GpioLink(ParsedLink):
    option_names = (*PIN_OPTIONS, "pwm", "keys")

    timing: Timing

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        pins, timing = read_bus(options, HIGHEST_LINE, module)
        pwm = read_pwm(options)
        return cls(device=device, pins=pins, timing=timing, readable=pins.readable, pwm=pwm)

    @property
    def bus_speed(self) -> Speed:
        return Speed(2 * _EDGE_SECONDS * 8 / len(self.pins.data), 10 * _EDGE_SECONDS)

    def claims(self) -> Iterator[str]:
        return line_claims(self, self.device)

    async def _open(self) -> Any:
        opener = self.opener or lcmkit_transports.open_gpio
        return await opener(self.device, self.pins.lines, self.pins.packed().idle)

    def port(self, transport: GpioLines) -> BasePort:
        from lcmkit._ports.gpio import GpioPort

        return GpioPort(transport, self.pins.packed(), self.timing, self.bus_speed.per_byte)


def line_claims(link: ParsedLink, chip: str, shared: int | None = None) -> Iterator[str]:
    if link.pwm:
        yield "channel {1} of PWM chip {0}".format(*link.pwm)
    chip = f"{link.scheme}:{link.device}" if link.opener else device_name(chip or "/dev/gpiochip0")
    for line in link.pins.lines:
        yield (SharedClaim if line == shared else str)(f"line {line} of {chip}")


def read_pwm(options: Options) -> tuple[int, ...]:
    pwm = options.integers("pwm", 255)
    if len(pwm) not in (0, 2):
        raise InputError("The link option pwm takes a chip and a channel, as in pwm=0,1.")
    if pwm and "backlight" in options:
        raise InputError("The link has both backlight= and pwm=. Keep the one that is wired.")
    return pwm
