"""What all modules with one chip have in common, by the name that a module's name starts with."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import lcmkit_protocols
from lcmkit._modules.description import (
    HD44780_PINOUT,
    CharacterModule,
    ColorModule,
    Module,
    MonoModule,
)


class Family(NamedTuple):
    kind: type[Module]
    chip: str
    """The controller's name, since a program should load only those that it uses."""
    fields: Mapping[str, Any] = {}

    @property
    def controller(self) -> Any:
        return getattr(lcmkit_protocols, self.chip)

    def make(self, **fields: Any) -> Module:
        return self.kind(controller=self.controller, **{**self.fields, **fields})


_3V3 = {"supply": 3.3, "input_high": 2.64}
_RESET = "If the board has a RES pin, it needs a pulse after power-on. On SPI, wire reset=."
_STRAPS = "Jumpers on the back choose the bus. A board that is set for 8080 stays dark on SPI."
_OLED = {**_3V3, "glass": "#06080c", "notes": (_RESET,)}
_LCD = Family(MonoModule, "St7565", {**_3V3, "glass": "#c4d0d4"})
_TFT = {"inversion": False, "bgr": True}

_KS0108 = {
    "input_high": 2.0,
    "notes": (
        "Pin order differs between makers, even that of 5 V and ground. Check yours first.",
        "V0 goes to the wiper of a 10 to 20 kΩ trimmer between VEE and ground. VEE is an output at "
        "about -10 V: let it touch nothing else.",
        "RST may need 3.5 V for a high. On a 3.3 V host, tie it to 5 V and leave reset= out.",
    ),
}
_ST7920 = {
    "glass": "#2446c8",
    "pinout": (
        *("VSS", "VDD", "V0", "RS (CS)", "R/W (SID)", "E (SCLK)", *HD44780_PINOUT[6:14]),
        *("PSB", "NC", "RST", "VOUT", "A", "K"),
    ),
    "notes": (
        "Some boards tie PSB high or low themselves, and a wire to it then shorts the supply. "
        "Measure it first.",
        "Most boards have a trimmer for V0 on the back. Otherwise it needs up to 7 V, from VOUT.",
        "On SPI it may take other devices' traffic for its own, so give it a bus to itself.",
    ),
}
_MAX7219 = {
    "glass": "#140606",
    "pinout": ("VCC", "GND", "DIN", "CS", "CLK"),
    "notes": ("Each block draws up to 330 mA. Give a chain of over two a 5 V supply of its own.",),
}

FAMILIES = {
    "hd44780": Family(CharacterModule, "St7066u"),
    "ws0010": Family(
        CharacterModule,
        "Ws0010",
        {"pinout": ("VSS", "VDD", "NC", *HD44780_PINOUT[3:14], "NC", "NC")},
    ),
    "aip31068": Family(CharacterModule, "Aip31068", {"pinout": ()}),
    "st7032": Family(CharacterModule, "St7032", {**_3V3, "pinout": (), "glass": "#b4c2a0"}),
    "sed1520": Family(MonoModule, "Sbn1661g"),
    "ks0108": Family(MonoModule, "Ks0108", _KS0108),
    "st7920": Family(MonoModule, "St7920", {**_ST7920, "input_high": 3.5}),
    "ssd1306": Family(MonoModule, "Ssd1306", _OLED),
    "ssd1309": Family(MonoModule, "Ssd1309", _OLED),
    "ssd1315": Family(MonoModule, "Ssd1306", {**_OLED, "setup": (b"\xad\x10",)}),  # as u8g2 has it
    "sh1106": Family(MonoModule, "Sh1106", _OLED),
    "sh1107": Family(MonoModule, "Sh1107", _OLED),
    "ssd1322": Family(MonoModule, "Ssd1322", {**_OLED, "notes": (_RESET, _STRAPS)}),
    "ssd1327": Family(MonoModule, "Ssd1327", _OLED),
    "max7219": Family(MonoModule, "Max7219", {**_MAX7219, "input_high": 3.5}),
    "st7565": _LCD,
    "st7567": _LCD,
    "uc1701": _LCD,
    "ssd1351": Family(
        ColorModule, "Ssd1351", {**_TFT, **_3V3, "small_text": True, "notes": (_RESET,)}
    ),
    "fb": Family(ColorModule, "Fbdev", {"inversion": False}),
    "st7735": Family(ColorModule, "St7735", {**_TFT, "small_text": True}),
    "st7789": Family(ColorModule, "St7789"),
    "st7796": Family(ColorModule, "St7796", _TFT),
    "ili9341": Family(ColorModule, "Ili9341", _TFT),
    "ili9488": Family(ColorModule, "Ili9488", _TFT),
    "gc9a01": Family(ColorModule, "Gc9a01", {**_TFT, "inversion": True, "round": True}),
}
