"""The pairs of module and link that the fault campaign strikes. A new chip needs only a row."""

from dataclasses import replace
from typing import NamedTuple

from lcmkit import CharacterModule, ColorModule, MonoModule
from lcmkit._modules import MODULES

# Faults go by their values in `Fault`, with "unplug" for a pulled cable.
LINK_ERRORS = ("unplug", "bus-error", "stuck-busy")
RESTARTS = ("power-loss", "board-restart")
NOISE = ("dropped-byte", "corrupted-byte")
CHIP_STATE = ("slipped-nibble", "stray-pulse")


class Board(NamedTuple):
    """What the campaign may expect of the board between the host and the chip."""

    visible: tuple[str, ...] = LINK_ERRORS
    """Faults that take the link down, and must heal with no refresh."""
    corrected: tuple[str, ...] = ()
    """Faults that must do no harm at all."""
    left_out: tuple[str, ...] = ()
    stores_light: bool = False
    """A change that it misses is not sent again, to spare its EEPROM. So the light stays on."""
    light_left_alone: tuple[str, ...] = ()
    """Faults during which the light does not change, since half a command could be stored."""
    stores_glyphs: bool = False
    """It is sent no glyphs, to spare its EEPROM."""
    has_light: bool = True


BRIDGE = Board(visible=LINK_ERRORS + RESTARTS, corrected=NOISE)
# Only a shop backpack's firmware drives the chip, and its line has no checksum.
BACKPACK = Board(left_out=CHIP_STATE + NOISE)
STORES_LIGHT = BACKPACK._replace(stores_light=True)
NO_LIGHT = Board(has_light=False)
STORES_BOTH = STORES_LIGHT._replace(stores_glyphs=True)
# Two commands toggle reversed lines, which only a reset undoes. tests/chips tries all the others.
ST7920 = Board(left_out=("stray-pulse",))


class Pair(NamedTuple):
    module: str | CharacterModule | MonoModule | ColorModule
    link: str
    """It must be able to switch the backlight, if the board has one."""
    weight: int
    """Its share of the faults: less where emulating is slow."""
    board: Board = Board()


FOUR, EIGHT = "data=3,4,5,6", "data=7,8,9,10,11,12,13,14"
SIXTEEN = f"{EIGHT},15,16,17,18,19,20,21,22"
SMALL_TFT = ColorModule(name="st7789-40x30", width=40, height=30, offset=(52, 40))

PAIRS = [
    Pair("PC1601LRS-AWA-B-Q", f"gpio:?rs=1&e=2&backlight=0&{FOUR}", 20),
    Pair("PC1601LRU-AWB-B-Q", f"gpio:?rs=1&e=2&rw=3&backlight=0&{EIGHT}", 14),
    Pair("NPC1602LRS-JWT-H", "i2c:", 30),
    Pair("20x4", "i2c:?read=true", 10),
    Pair("16x4", "i2c:?board=mcp23008", 10),
    Pair("40x4", "i2c:?board=mcp23017&read=true", 4),
    Pair("NPC1602LRS-JWT-H", "ble:?backpack=bridge&rw=13", 10, BRIDGE),
    Pair("20x4", "serial:?backpack=matrix-orbital", 8, BACKPACK),
    Pair("16x2", "serial:?backpack=adafruit", 8, BACKPACK._replace(light_left_alone=RESTARTS)),
    Pair("16x2", "tcp:?backpack=newhaven", 8, STORES_LIGHT),
    Pair("20x4", "ble:?backpack=openlcd", 8, STORES_BOTH),
    Pair("16x2", "serial:?backpack=serlcd", 8, STORES_LIGHT),
    Pair("20x2", "serial:?backpack=los-panel", 8, BACKPACK),
    Pair("PG12032LRS-DGB-H-Q", f"gpio:?a0=1&e1=2&e2=3&backlight=0&{EIGHT}", 8),
    Pair("PG12032LRS-DGB-H-Q", "i2c:?read=true", 4),
    Pair("sed1520-122x32", "serial:?backpack=bridge", 10, BRIDGE),
    Pair("PH240320T075-ZEA", f"gpio:?rs=1&wr=2&reset=3&backlight=0&{SIXTEEN}", 4),
    Pair("st7789-135x240", "spi:?dc=1&backlight=0", 20),
    Pair(SMALL_TFT, f"gpio:?rs=1&wr=2&rd=3&backlight=0&{EIGHT}", 4),
    Pair(SMALL_TFT, "serial:?backpack=bridge", 4, BRIDGE),
    Pair("grove-lcd-rgb", "i2c:?clock=400000", 8),
    Pair("st7032-16x2", "i2c:", 8, NO_LIGHT),
    Pair("20x4", "i2c:?backpack=openlcd", 6, STORES_BOTH),
    Pair("ssd1306-128x32", "i2c:", 8, NO_LIGHT),
    Pair("ssd1309-128x64", "spi:?dc=1", 4, NO_LIGHT),
    Pair("waveshare-oled-hat-1.3", "spi:", 4, NO_LIGHT),
    Pair("st7565-128x32", "spi:?dc=1&reset=2&backlight=0", 6),
    Pair("waveshare-lcd-hat-1.44", "spi:", 6),
    Pair("ks0108-128x64", f"gpio:?rs=1&e=2&cs1=3&cs2=4&rw=5&backlight=0&{EIGHT}", 2),
    Pair("ks0108-192x64", "serial:?backpack=bridge", 2, BRIDGE),
    Pair("st7920-128x64", f"gpio:?rs=1&e=2&rw=3&backlight=0&{EIGHT}", 2, ST7920),
    Pair("st7920-128x64", "spi:?cs=1&backlight=0", 3, ST7920),
    Pair("sh1107-64x128", "i2c:", 3, NO_LIGHT),
    Pair(replace(MODULES["ssd1322-256x64"], width=64, height=32), "spi:?dc=1", 3, NO_LIGHT),
    Pair(replace(MODULES["ssd1327-128x128"], width=64, height=32), "i2c:", 3, NO_LIGHT),
    Pair(replace(MODULES["ssd1351-128x128"], width=40, height=30), "spi:?dc=1", 3, NO_LIGHT),
    Pair("max7219-32x8", "spi:", 6, NO_LIGHT),
    Pair("fb-40x30", "fb:?backlight=panel", 3),
    *(
        Pair(replace(MODULES[name], width=40, height=30), "spi:?dc=1&backlight=0", 3)
        for name in ("ili9341-240x320", "ili9488-320x480", "st7796-320x480", "gc9a01-240x240")
    ),
]
