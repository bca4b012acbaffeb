"""`spi:` links: spidev, with D/C and the other side lines on GPIO."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import lcmkit_transports
from lcmkit._errors import InputError
from lcmkit._links.buses import require_buses, require_one_chip
from lcmkit._links.gpio import HIGHEST_LINE, line_claims, read_pwm
from lcmkit._links.options import Options
from lcmkit._links.parsed import ParsedLink, SharedClaim, Speed
from lcmkit._links.pins import read_cs_active_low, read_pins
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort
from lcmkit_protocols import SpiBus
from lcmkit_transports import SpiDevice

_CALL_SECONDS = 30e-6
_CS_HIGH = 0x04  # a bit of spidev's mode


@dataclass(frozen=True, kw_only=True)
class SpiLink(ParsedLink):
    option_names = (
        *("rs", "reset", "backlight", "backlight_active", "pwm"),
        *("chip", "clock", "mode", "keys", "cs", "cs_active"),
    )

    chip: str
    clock: int
    mode: int

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        bus, *_ = require_buses(module, SpiBus)
        require_one_chip(module, SpiBus)
        if bus.dc and "rs" not in options:
            raise InputError("SPI needs dc= in the link: the GPIO line that goes to the D/C pin.")
        if "rs" in options and not bus.dc:
            raise InputError(f"{module.name} has no D/C pin. Leave {options.spelling('rs')}= out.")
        pins = read_pins(options, HIGHEST_LINE)
        return cls(
            device=device or "/dev/spidev0.0",
            pins=replace(pins, cs_active_low=read_cs_active_low(options, bus.cs_active)),
            pwm=read_pwm(options),
            chip=options.text("chip") or "",
            clock=options.integer("clock", 100_000, 62_500_000, bus.clock),
            mode=options.choice("mode", {"0": 0, "3": 3}, 0),
        )

    @property
    def bus_speed(self) -> Speed:
        return Speed(8 / self.clock, _CALL_SECONDS)

    def claims(self) -> Iterator[str]:
        """Displays with a select each may share D/C, and with a `cs=` each, the device too."""
        yield from line_claims(self, self.chip, shared=self.pins.signals.get("rs"))
        yield from map(SharedClaim if "cs" in self.pins.signals else str, super().claims())

    async def _open(self) -> Any:
        opener, idle = self.opener or lcmkit_transports.open_spi, self.pins.packed().idle
        is_high = not self.pins.cs_active_low and "cs" not in self.pins.signals
        mode = self.mode | _CS_HIGH * is_high
        return await opener(self.device, mode, self.clock, self.chip, self.pins.lines, idle)

    def port(self, transport: SpiDevice) -> BasePort:
        from lcmkit._ports.spi import SpiPort

        return SpiPort(transport, self.pins.packed(), self.clock)
