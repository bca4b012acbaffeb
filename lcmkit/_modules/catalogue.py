"""The modules that lcmkit knows by name. Powertip's figures are from each part's specification."""

import re
from typing import cast

from lcmkit import _plugins
from lcmkit._errors import InputError, unknown
from lcmkit._modules.description import (
    HD44780_PINOUT,
    CharacterModule,
    ColorModule,
    Module,
    MonoModule,
)
from lcmkit_protocols import Ws0010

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
    *(
        CharacterModule(
            controller=Ws0010,
            name=f"ws0010-{columns}x{rows}",
            columns=columns,
            rows=rows,
            pinout=("VSS", "VDD", "NC", *HD44780_PINOUT[3:14], "NC", "NC"),
        )
        for columns, rows in [(16, 2), (20, 2), (20, 4)]
    ),
    MonoModule(name="sed1520-122x32", width=122),
    *(
        ColorModule(name=f"st7789-{width}x{height}", width=width, height=height, offset=offset)
        for width, height, offset in [
            (240, 320, (0, 0)),
            (240, 240, (0, 0)),
            (135, 240, (52, 40)),
            (170, 320, (35, 0)),
            (240, 280, (0, 20)),
        ]
    ),
]

MODULES = {module.name: module for module in _POWERTIP + _GENERIC}


def find_module(module: str | Module) -> Module:
    """The description for a name in any letter case. A description is returned as it is."""
    if isinstance(module, Module):
        return module
    if not isinstance(module, str):
        raise InputError(f"A module is a name such as '16x2', or a description, not {module!r}.")
    by_lower = {name.lower(): description for name, description in MODULES.items()}
    typed = module.strip().lower().replace("×", "x")
    if typed in by_lower:
        return by_lower[typed]
    if ":" in typed:
        raise InputError(
            f"{module!r:.60} looks like a link. The module comes first, as in 16x2 sim:."
        )
    if plugin := _plugins.load(_plugins.MODULES, typed, Module):
        return cast(Module, plugin)
    turned = by_lower.get(re.sub(r"(\d+)x(\d+)", r"\2x\1", typed))
    if turned and not isinstance(turned, CharacterModule):
        raise InputError(f"Unknown module {module!r}. Use {turned.name}, and rotate it by 90.")
    raise unknown("module", module, [*MODULES, *_plugins.names(_plugins.MODULES)])
