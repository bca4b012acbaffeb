"""`spi:` links: spidev, with D/C and the other side lines on GPIO."""

from dataclasses import dataclass
from typing import Self

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.gpio import HIGHEST_LINE, read_pwm
from lcmkit._links.options import Options
from lcmkit._links.pins import read_pins
from lcmkit._links.wiring import Speed, Wiring
from lcmkit._modules import ColorModule, Module
from lcmkit._ports.port import Port
from lcmkit._ports.spi import SpiPort
from lcmkit_protocols.steps import Timing
from lcmkit_transports import SpiDevice

_CALL_SECONDS = 30e-6


@dataclass(frozen=True, kw_only=True)
class SpiWiring(Wiring):
    scheme = "spi"
    option_names = ("rs", "reset", "backlight", "backlight_active", "pwm", "chip", "clock", "mode")

    chip: str
    clock: int
    mode: int

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        if not isinstance(module, ColorModule):
            raise UnsupportedError(f"{module.name} has no SPI. Use a gpio: or i2c: link.")
        if "rs" not in options:
            raise InputError("An spi: link needs dc=, the GPIO line that goes to the D/C pin.")
        return cls(
            device=device or "/dev/spidev0.0",
            pins=read_pins(options, HIGHEST_LINE),
            pwm=read_pwm(options),
            chip=options.text("chip") or "",
            clock=options.integer("clock", 100_000, 62_500_000, 32_000_000),
            mode=options.choice("mode", {"0": 0, "3": 3}, 0),
        )

    @property
    def speed(self) -> Speed:
        return Speed(8 / self.clock, _CALL_SECONDS)

    async def connect(self) -> SpiDevice:
        from lcmkit_transports._spi import open_spi

        idle = self.pins.packed().idle
        return await open_spi(self.device, self.mode, self.clock, self.chip, self.pins.lines, idle)

    def port(self, device: SpiDevice, timing: Timing) -> Port:
        return SpiPort(device, self.pins.packed(), self.speed.per_byte)
