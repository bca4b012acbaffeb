"""The modules that lcmkit knows by name. Powertip's figures are from each part's specification."""

from collections import UserDict
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from lcmkit._modules.description import (
    HD44780_PINOUT,
    CharacterModule,
    ColorModule,
    Module,
    MonoModule,
)
from lcmkit._modules.families import FAMILIES
from lcmkit._modules.ready_made import READY_MADE

_GREY_STN = "#b4c2a0"
_DB = tuple(f"DB{n}" for n in range(18))

_POWERTIP: list[Module] = [
    CharacterModule(
        name="PC1601LRS-AWA-B-Q", columns=16, rows=1, rom="0A", glass=_GREY_STN, backlight_ma=120
    ),
    CharacterModule(name="PC1601LRU-AWB-B-Q", columns=16, rows=1, rom="0B", backlight_ma=120),
    CharacterModule(
        name="NPC1602LRS-JWT-H",
        columns=16,
        rows=2,
        rom="0T",
        glass=_GREY_STN,
        backlight_ma=100,
        pinout=HD44780_PINOUT[:14],
        notes=("The connector has no backlight pins: the LED must be wired separately.",),
    ),
    MonoModule(
        name="PG12032LRS-DGB-H-Q",
        width=120,
        split=60,
        glass=_GREY_STN,
        pinout=("VSS", "VDD", "VO", "A0", "R/W", "E1", "E2", "NC", *_DB[:8]),
        notes=(
            "VO needs about -1 V (VDD - VO = 6 V). A trimmer between 5 V and ground leaves the "
            "glass blank.",
            "The backlight runs from VDD and cannot be switched. The module draws up to 120 mA.",
        ),
    ),
    ColorModule(
        name="PH240320T075-ZEA",
        width=240,
        height=320,
        supply=2.8,
        input_high=1.96,
        backlight_ma=80,
        setup=tuple(
            bytes.fromhex(command)
            for command in (
                "B2 0C 0C 00 33 33",
                "B7 35",
                "BB 3D",
                "C0 2C",
                "C2 01",
                "C3 0B",
                "C4 20",
                "C6 0F",
                "D0 A4 A1",
                "E0 70 04 08 07 06 04 21 42 38 37 13 13 25 2C",
                "E1 70 00 02 08 07 22 1F 23 39 28 14 15 26 2D",
            )
        ),
        pinout=(
            *(*_DB[1:5], "GND", "VCC", "/CS", "RS", "/WR", "RD", *["NC"] * 5),
            *("LEDA", "LEDK1", "LEDK2", "LEDK3", "LEDK4", "NC", "DB5", *_DB[10:]),
            *("RESET", "VCC", "VCC", "GND", *_DB[6:9]),
        ),
    ),
]

_GENERIC: list[Module] = [
    *(
        CharacterModule(name=f"{columns}x{rows}", columns=columns, rows=rows)
        for columns, rows in [(8, 2), (16, 1), (16, 2), (16, 4), (20, 2), (20, 4), (40, 2)]
    ),
    CharacterModule(name="16x1-linear", columns=16, rows=1, linear=True),
    CharacterModule(
        name="40x4",
        columns=40,
        rows=4,
        pinout=(*_DB[7::-1], "E1", "R/W", "RS", "VO", "VSS", "VDD", "E2", "NC", "A", "K"),
    ),
]


def _module(name: str, *setup: str, **fields: Any) -> partial[Module]:
    """What makes one whose name gives its chip and its size."""
    chip, size, *_ = name.split("-")
    family = FAMILIES[chip]
    sides = ("columns", "rows") if family.kind is CharacterModule else ("width", "height")
    fields |= zip(sides, map(int, size.split("x")), strict=True)
    if setup:
        fields["setup"] = tuple(map(bytes.fromhex, setup))
    return partial(family.make, name=name, **fields)


# Offsets and setup values are those of luma, u8g2, TFT_eSPI, Adafruit and Pimoroni.
_BY_CHIP = [
    *map(_module, ["ws0010-16x2", "ws0010-20x2", "ws0010-20x4"]),
    *map(_module, ["aip31068-16x2", "st7032-16x2", "st7032-8x2"]),
    _module("sed1520-122x32"),
    _module("ks0108-128x64"),
    _module("ks0108-192x64", link_options="cs_active=low"),  # ERM19264
    _module("st7920-128x64"),
    _module("ssd1306-128x64"),
    _module("ssd1306-128x32", "DA 02"),  # rows are wired in order
    _module("ssd1306-96x16", "DA 02"),
    _module("ssd1306-72x40", "AD 30", offset=(28, 0)),  # the internal current reference
    _module("ssd1306-64x48", offset=(32, 0)),
    _module("ssd1306-64x32", offset=(32, 0)),
    _module("ssd1309-128x64"),
    _module("ssd1315-128x64"),
    _module("sh1106-128x64", offset=(2, 0)),
    _module("sh1107-128x128"),
    _module("sh1107-64x128", offset=(32, 0)),
    _module("ssd1322-256x64", offset=(112, 0)),
    _module("ssd1322-256x64-zjy", "A0 16 11", offset=(96, 0)),
    _module("ssd1327-128x128"),
    *map(_module, ["max7219-8x8", "max7219-32x8", "max7219-64x8", "max7219-32x16"]),
    # Directions, bias, ratio and contrast.
    _module("st7565-128x64", "A1", "C0", "A2", "27", "81 18"),  # DOGM128
    _module("st7565-128x32", "A1", "C0", "A2", "23", "81 0A", offset=(4, 0)),  # NHD-C12832
    _module("st7567-128x64", "A0", "C8", "A3", "23", "81 28"),  # GFX HAT
    _module("st7567-128x64-jlx", "A1", "C0", "A3", "23", "81 0A", offset=(4, 0)),  # JLX12864
    _module("uc1701-128x64", "A0", "C8", "A2", "23", "81 28"),  # MKS's mini12864
    _module("uc1701-128x64-fysetc", "A0", "C8", "A2", "23", "81 3F"),  # and BTT's
    _module("ssd1351-128x128"),
    _module("st7735-128x160", ram_size=(128, 160), bgr=False),  # the "black tab"
    _module("st7735-128x160-green", offset=(2, 1)),
    _module("st7735-128x160-waveshare", offset=(2, 1), bgr=False),
    _module("st7735-128x128", ram_size=(132, 132), offset=(2, 3)),
    _module("st7735-80x160", offset=(26, 1), inversion=True),
    _module("st7735-80x160-tn", ram_size=(128, 160), offset=(24, 0), bgr=False),
    _module("st7789-240x320"),
    _module("st7789-240x240"),
    _module("st7789-135x240", offset=(52, 40)),
    _module("st7789-170x320", offset=(35, 0)),
    _module("st7789-172x320", offset=(34, 0)),
    _module("st7789-240x280", offset=(0, 20)),
    _module(
        "st7789-76x284",
        offset=(82, 18),
        inversion=False,
        small_text=True,
        link_options="backlight_active=low",
    ),
    *map(_module, ["st7796-320x480", "ili9341-240x320", "ili9488-320x480", "gc9a01-240x240"]),
    _module("fb-480x320"),
]


def _ready_made(name: str) -> Module:
    board = READY_MADE[name]
    return replace(MODULES[board.module], name=name, **board.fields())


class _Catalogue(UserDict[str, Any]):
    """Makes a module when it is first wanted, since that loads its controller."""

    def __getitem__(self, name: str) -> Module:
        if callable(module := self.data[name]):
            module = self.data[name] = module()
        return module  # type: ignore[no-any-return]


MODULES: Mapping[str, Module] = _Catalogue(
    {module.name: module for module in _POWERTIP + _GENERIC}
    | {make.keywords["name"]: make for make in _BY_CHIP}
    | {name: partial(_ready_made, name) for name in READY_MADE}
)
