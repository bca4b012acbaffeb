"""Every module through the agent, run by the real interpreter."""

from dataclasses import replace

import pytest

from examples.own_chip import NOKIA_5110
from lcmkit import CharacterModule, open_display
from lcmkit._modules import MODULES
from tests.conformance.test_conformance import draw_pictures, draw_text
from tests.support.micropython import unix_board

pytestmark = pytest.mark.anyio

ONE_OF_EACH = {module.controller: name for name, module in reversed([*MODULES.items()])}
# Each edge of a TFT's bus is a line of text here, so the Powertip TFT is cut down.
SMALL_TFT = replace(MODULES["PH240320T075-ZEA"], width=24, height=20)
EIGHT = "data=0,1,2,3,4,5,6,7"
ROWS = [
    *((name, "", "serial") for name in ONE_OF_EACH.values() if name[:2] not in ("PH", "fb")),
    *((name, "", "serial") for name in ("NPC1602LRS-JWT-H", "40x4", "grove-lcd-rgb")),
    (SMALL_TFT, "", "serial"),
    (NOKIA_5110, "", "serial"),
    ("st7789-240x320", "sck=10&mosi=11&cs=9&dc=8&reset=12&mode=3", "serial"),
    ("st7920-128x64", "cs=17&clock=1000000", "serial"),
    ("20x4", "sda=6&scl=7&read=true", "serial"),
    ("20x4", "board=mcp23017&read=true&clock=400000", "serial"),
    ("16x2", "rs=8&e=9&rw=10&data=4,5,6,7", "serial"),
    ("ks0108-192x64", f"rs=8&e=9&rw=10&cs1=11&cs2=12&{EIGHT}", "serial"),
    *(
        (name, "", way)
        for name in ("16x2", "ssd1306-128x64", "st7735-80x160")
        for way in ("tcp", "ble")
    ),
]


@pytest.mark.parametrize(
    ("module", "options", "scheme"),
    [
        pytest.param(
            *row,
            id=f"{getattr(row[0], 'name', row[0])}-{row[1]}-{row[2]}",
            marks=getattr(pytest.mark, row[2]),
        )
        for row in ROWS
    ],
)
async def test_the_right_glass_and_no_broken_rule(module, options, scheme):
    async with unix_board(module, options, scheme) as board:
        async with open_display(module, board.link) as lcd:
            draw = draw_text if isinstance(lcd.module, CharacterModule) else draw_pictures
            is_right = await draw(lcd)
            if "rw=" in options or "read=" in options:
                await lcd.refresh()
        assert is_right(board.glass)
        assert board.glass.violations == []
        assert board.heard.endswith(b">>> ")
        assert max(map(len, board.sent)) <= (128 if scheme == "ble" else 256)
