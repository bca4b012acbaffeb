"""`fb:` links: a panel that a kernel driver owns."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any, Self

import lcmkit_transports
from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.buses import buses_of
from lcmkit._links.options import Options
from lcmkit._links.parsed import Opener, ParsedLink, Speed
from lcmkit._modules import Module
from lcmkit._ports.base import BasePort
from lcmkit_protocols import MemoryBus, PinMap
from lcmkit_transports import Framebuffer


@dataclass(frozen=True, kw_only=True)
class FramebufferLink(ParsedLink):
    option_names = ("backlight", "keys")
    no_light_advice = "With backlight=, name one of /sys/class/backlight that you may set."

    size: tuple[int, int]
    backlight: str | None
    """Its name in /sys/class/backlight."""

    @classmethod
    def parse(cls, device: str, options: Options, module: Module) -> Self:
        if not buses_of(module, MemoryBus):
            raise UnsupportedError(
                f"On fb: the kernel drives the chip, so {module.name} does not apply. "
                "Give the size, as in fb-480x320. `lcmkit scan` prints it."
            )
        path = f"/dev/fb{device or 0}" if device.isdecimal() or not device else device
        name = options.text("backlight") or lcmkit_transports.backlight_of(path)
        if name and not re.fullmatch(r"\w[\w.:@,-]*", name):
            raise InputError(f"backlight= takes a name in /sys/class/backlight, not {name!r}.")
        light = None if name == "none" else name
        return cls(device=path, pins=PinMap({}), size=module.size, backlight=light)

    @property
    def bus_speed(self) -> Speed:
        return Speed(20e-9, 20e-6)

    @property
    def has_dimmer(self) -> bool:
        return bool(self.dim or self.backlight)

    async def _open(self) -> Any:
        return await lcmkit_transports.open_framebuffer(self.device)

    def _pwm_opener(self) -> Opener | None:
        return partial(lcmkit_transports.open_backlight, self.backlight) if self.backlight else None

    def port(self, transport: Framebuffer) -> BasePort:
        from lcmkit._ports.framebuffer import FramebufferPort

        return FramebufferPort(transport, self.device, self.size)
