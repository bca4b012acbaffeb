"""A module's connector, and which of its pins carries each signal of a link."""

import re
from typing import NamedTuple

from lcmkit._links import Wiring
from lcmkit._modules import ColorModule, Module
from lcmkit._modules.description import HD44780_PINOUT

_SPELLINGS = {
    "ground": "VSS|GND",
    "supply": "VDD|VCC",
    "contrast": "VO|V0|VEE",
    "rs": "RS|A0|DC",
    "e": "E|E1|EN",
    "e2": "E2",
    "rw": "RW",
    "wr": "WR",
    "rd": "RD",
    "cs": "CS|CS1",
    "cs2": "CS2",
    "reset": "RESET|RES|RST",
    "sclk": "SCL|SCK|SCLK|CLK",
    "mosi": "SDA|SDI|MOSI|DIN",
    "data": r"DB?\d+",
    "anode": "A|LEDA|BLA",
    "cathode": r"K|LEDK\d?",
    "backlight": "BL|BLK",
    "unconnected": "NC",
}


class Pin(NamedTuple):
    number: int | None
    """None where makers differ."""
    name: str

    def __str__(self) -> str:
        return f"{self.name} (pin {self.number})" if self.number else self.name

    @property
    def role(self) -> str | None:
        name = self.name.upper().replace("/", "")
        return next((role for role, form in _SPELLINGS.items() if re.fullmatch(form, name)), None)


class Connector:
    def __init__(self, module: Module, wiring: Wiring) -> None:
        usual = [Pin(None, name) for name in _usual_names(module, wiring)]
        self.pins = [Pin(*pin) for pin in enumerate(module.pinout, 1)] or usual
        self.bus = _data_pins(self.pins)
        """All its data pins, lowest first."""
        width = len(wiring.pins.data)
        bus = self.bus if len(self.bus) >= max(8, width) else _data_pins(usual)
        self.data = bus[4:8] if width == 4 else bus[:width]
        """The pin for each data line of the link."""

    def find(self, role: str) -> Pin | None:
        return next((pin for pin in self.pins if pin.role == role), None)

    def name(self, signal: str) -> str:
        """What the module calls a signal."""
        pin = self.find(signal)
        return pin.name if pin else signal.upper()


def misfit(module: Module, wiring: Wiring) -> str | None:
    """Why the module's connector cannot take the link's bus, or None if it can or is unknown."""
    if not module.pinout:
        return None
    connector = Connector(module, wiring)
    needed = [name for name in ("rs", "e", "wr") if name in wiring.pins.signals]
    needed += ["sclk", "mosi"] * (wiring.scheme == "spi")
    if lacking := [name.upper() for name in needed if not connector.find(name)]:
        return f"The connector has no {' or '.join(lacking)}."
    width, pins = len(wiring.pins.data), len(connector.bus)
    if width and not width <= pins <= max(width, 8):  # only an 8-bit bus works at half its width
        return f"The connector has {pins} data pins, and the link has {width}."
    return None


def _data_pins(pins: list[Pin]) -> list[Pin]:
    data = [pin for pin in pins if pin.role == "data"]
    return sorted(data, key=lambda pin: int(re.sub(r"\D", "", pin.name)))


def _usual_names(module: Module, wiring: Wiring) -> tuple[str, ...]:
    data = [f"DB{bit}" for bit in range(max(8, len(wiring.pins.data)))]
    if wiring.scheme == "spi":
        return "GND", "VCC", "SCL", "SDA", "RES", "DC", "CS", "BLK"
    if isinstance(module, ColorModule):
        return "GND", "VCC", "CS", "DC", "WR", "RD", "RES", *data, "BLK"
    if module.chips == 1:
        return HD44780_PINOUT
    strobes = ("/RD", "/WR", "/CS1", "/CS2") if wiring.pins.is_8080 else ("R/W", "E1", "E2")
    return "VSS", "VDD", "VO", "A0", *strobes, "RES", *data, "A", "K"
