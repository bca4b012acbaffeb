"""The pins of a module's connector, and what each is for."""

import re
from typing import NamedTuple

_SPELLINGS = {
    "ground": "VSS|GND",
    "supply": "VDD|VCC",
    "contrast": "VO|V0|VEE",
    "trimmer": "VOUT",
    "psb": "PSB",
    "rs": "RS|A0|DC",
    "e": "E|E1|EN",
    "e2": "E2",
    "rw": "RW",
    "wr": "WR",
    "rd": "RD",
    "cs": "CS|CS1",
    "cs2": "CS2",
    "cs3": "CS3",
    "reset": "RESET|RES|RST",
    "sclk": "SCL|SCK|SCLK|CLK",
    "mosi": "SDA|SDI|SID|MOSI|DIN",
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
    """Such as `RS`, or `RS (CS)` for a pin that has another job on SPI."""
    on_spi: bool = False

    def __str__(self) -> str:
        return f"{self.name} (pin {self.number})" if self.number else self.name

    @property
    def role(self) -> str | None:
        names = self.name.upper().replace("/", "").removesuffix(")").split(" (")
        name = names[-1 if self.on_spi else 0]
        return next((role for role, form in _SPELLINGS.items() if re.fullmatch(form, name)), None)
