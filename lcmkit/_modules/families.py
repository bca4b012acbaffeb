"""What all modules with one chip have in common, by the name that a module's name starts with."""

from functools import partial
from typing import Any

from lcmkit._modules.description import (
    HD44780_PINOUT,
    CharacterModule,
    ColorModule,
    MonoModule,
)
from lcmkit_protocols import (
    Aip31068,
    Gc9a01,
    Ili9341,
    Ili9488,
    Sh1106,
    Ssd1306,
    Ssd1309,
    St7032,
    St7565,
    St7735,
    St7796,
    Ws0010,
)

_DOTS = partial(MonoModule, supply=3.3, input_high=2.64)
_OLED = partial(
    _DOTS,
    glass="#06080c",
    notes=("If the board has a RES pin, it needs a pulse after power-on. On SPI, wire reset=.",),
)
_LCD = partial(_DOTS, controller=St7565, glass="#c4d0d4")
_TFT = partial(ColorModule, inversion=False, bgr=True)

FAMILIES: dict[str, partial[Any]] = {
    "hd44780": partial(CharacterModule),
    "ws0010": partial(
        CharacterModule,
        controller=Ws0010,
        pinout=("VSS", "VDD", "NC", *HD44780_PINOUT[3:14], "NC", "NC"),
    ),
    "aip31068": partial(CharacterModule, controller=Aip31068, pinout=()),
    "st7032": partial(
        CharacterModule, controller=St7032, pinout=(), supply=3.3, input_high=2.64, glass="#b4c2a0"
    ),
    "sed1520": partial(MonoModule),
    "ssd1306": partial(_OLED, controller=Ssd1306),
    "ssd1309": partial(_OLED, controller=Ssd1309),
    "ssd1315": partial(_OLED, controller=Ssd1306),
    "sh1106": partial(_OLED, controller=Sh1106),
    "st7565": _LCD,
    "st7567": _LCD,
    "uc1701": _LCD,
    "st7735": partial(_TFT, controller=St7735, small_text=True),
    "st7789": partial(ColorModule),
    "st7796": partial(_TFT, controller=St7796),
    "ili9341": partial(_TFT, controller=Ili9341),
    "ili9488": partial(_TFT, controller=Ili9488),
    "gc9a01": partial(_TFT, controller=Gc9a01, inversion=True, round=True),
}
