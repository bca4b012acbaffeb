"""Which pin of a module's connector carries each signal of a link."""

import re

from lcmkit._links import ParsedLink
from lcmkit._links.i2c import ControlByteLink
from lcmkit._links.spi import SpiLink
from lcmkit._modules import Module
from lcmkit._modules.description import HD44780_PINOUT
from lcmkit._modules.pinout import Pin


class Pinout:
    def __init__(self, module: Module, link: ParsedLink) -> None:
        on_spi = isinstance(link, SpiLink)
        usual = [Pin(None, name, on_spi) for name in _usual_names(module, link)]
        self.pins = [Pin(*pin, on_spi) for pin in enumerate(module.pinout, 1)] or usual
        self.bus = _data_pins(self.pins)
        """All its data pins, lowest first."""
        width = len(link.pins.data)
        bus = self.bus if len(self.bus) >= max(8, width) else _data_pins(usual)
        self.data = bus[4:8] if width == 4 else bus[:width]
        """The pin for each data line of the link."""

    def find(self, role: str) -> Pin | None:
        return next((pin for pin in self.pins if pin.role == role), None)

    def name(self, signal: str) -> str:
        """What the module calls a signal."""
        pin = self.find(signal)
        return pin.name if pin else signal.upper()


def misfit(module: Module, link: ParsedLink) -> str | None:
    """Why the module's connector cannot take the link's bus, or None if it can or is unknown."""
    if not module.pinout:
        return None
    pinout = Pinout(module, link)
    needed = [name for name in ("rs", "e", "wr") if name in link.pins.signals]
    needed += [name for name in ("e2", "cs2", "cs3") if name in link.pins.signals] * (
        module.chips > 1
    )
    needed += ["sclk", "mosi"] * isinstance(link, SpiLink | ControlByteLink)
    if lacking := [name.upper() for name in needed if not pinout.find(name)]:
        return f"The connector has no {' or '.join(lacking)}."
    width, pins = len(link.pins.data), len(pinout.bus)
    if width and not width <= pins <= max(width, 8):  # only an 8-bit bus works at half its width
        return f"The connector has {pins} data pins, and the link has {width}."
    return None


def _data_pins(pins: list[Pin]) -> list[Pin]:
    data = [pin for pin in pins if pin.role == "data"]
    return sorted(data, key=lambda pin: int(re.sub(r"\D", "", pin.name)))


def _usual_names(module: Module, link: ParsedLink) -> tuple[str, ...]:
    data = [f"DB{bit}" for bit in range(max(8, len(link.pins.data)))]
    if isinstance(link, ControlByteLink):
        return "GND", "VCC", "SCL", "SDA"
    if isinstance(link, SpiLink):
        dc = ["DC"] * ("rs" in link.pins.signals)
        return "GND", "VCC", "SCL", "SDA", "RES", *dc, "CS", *["BLK"] * module._has_backlight
    selects = [f"CS{number}" for number, _ in enumerate(link.pins.select(0), 1)]
    if selects and not link.pins.is_8080:
        return (
            *("VSS", "VDD", "V0", "RS", "R/W", "E", *data),
            *selects,
            "RST",
            "VOUT (VEE)",
            "A",
            "K",
        )
    if link.pins.is_8080 and module.chips == 1:
        return "GND", "VCC", "CS", "DC", "WR", "RD", "RES", *data, "BLK"
    if module.chips == 1:
        return HD44780_PINOUT
    in_8080 = ["/RD", "/WR", *(f"/{name}" for name in selects)]
    strobes = in_8080 if link.pins.is_8080 else ["R/W", "E1", "E2"]
    return "VSS", "VDD", "VO", "A0", *strobes, "RES", *data, "A", "K"
