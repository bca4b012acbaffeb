"""Every module over every link that it can use, through the real transport and its library.

A row is a link and the modules that it can drive. They all run at once, each on its own device.
"""

from contextlib import asynccontextmanager

import anyio
import pytest

from lcmkit import CharacterModule, ColorModule, MonoModule, open_display
from lcmkit._links import parse_link
from lcmkit._links.buses import buses_of
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from lcmkit_protocols import I2cBus, ParallelBus, SpiBus
from tests.support.kernel import SMBUS_BLOCKS, SMBUS_WORDS
from tests.support.pictures import same, scribble
from tests.support.streams import over_ble, over_pty, over_tcp

pytestmark = pytest.mark.anyio


def named(kind, bus):
    """The modules of one kind, but for ready-made boards, whose chip can be on such a bus."""
    return {
        name
        for name, module in MODULES.items()
        if isinstance(module, kind) and buses_of(module, bus) and not module.wiring
    }


CHARACTER, MONO, COLOR = (
    named(kind, ParallelBus) for kind in (CharacterModule, MonoModule, ColorModule)
)
KS0108 = {name for name in MONO if name.startswith("ks0108")}
ST7920 = {"st7920-128x64"}
MONO -= KS0108 | ST7920
MAX7219 = {name for name in MODULES if name.startswith("max7219")}
READY_MADE = {name for name, module in MODULES.items() if module.wiring}
HATS = {name for name in READY_MADE if MODULES[name].wiring.startswith("spi:")}
ONE_CHIP = CHARACTER - {"40x4"}
OLED = {name for name in MODULES if name.startswith("ws0010")}
NARROW = ONE_CHIP - {"40x2"}
WIDE_BUS = {"PH240320T075-ZEA"}
FOUR, EIGHT = "data=23,17,18,22", "data=7,8,9,10,11,12,13,14"
SIXTEEN = "data=" + ",".join(map(str, range(19, 3, -1)))
BOARDS = ["pcf8574", "lcm1602", "mjkdz", "lcdxio", "mcp23008", "wide-hk", "jeelabs", "elecfreaks"]
BACKPACKS = {
    "matrix-orbital": CHARACTER,
    "adafruit": NARROW,
    "openlcd": NARROW,
    "serlcd": ONE_CHIP,
    "newhaven": NARROW - {"16x4", "16x1-linear"},
    "los-panel": ONE_CHIP,
}
BRIDGE = "backpack=bridge&baud=4000000"

ROWS = [
    (f"gpio:?rs=25&e=24&{FOUR}&backlight=4", ONE_CHIP),
    (f"gpio:?rs=25&e=24&e2=27&rw=5&{FOUR}", CHARACTER),
    (f"gpio:?a0=4&e1=5&e2=6&{EIGHT}", CHARACTER | MONO),
    (f"gpio:?a0=4&e1=5&e2=6&rw=3&{EIGHT}", CHARACTER | MONO),
    (f"gpio:?a0=4&wr=5&cs1=6&cs2=2&{EIGHT}", MONO),
    (f"gpio:?a0=4&wr=5&rd=3&cs1=6&cs2=2&{EIGHT}", MONO),
    (f"gpio:?rs=2&wr=3&reset=20&{SIXTEEN}", WIDE_BUS),
    (f"gpio:?rs=2&wr=3&cs=21&rd=22&{SIXTEEN}", WIDE_BUS),
    (f"gpio:?rs=2&wr=3&reset=20&cs=21&{EIGHT}", COLOR - WIDE_BUS),
    ("spi:?dc=9&reset=25&backlight=13&clock=40000000", named(ColorModule, SpiBus)),
    ("spi:?dc=9&mode=3", COLOR),
    ("spi:?dc=9&reset=25", named(MonoModule, SpiBus) - ST7920 - MAX7219),
    ("spi:?dc=9&cs=22", {"ssd1306-128x64", "ssd1322-256x64", "ssd1351-128x128"}),
    ("spi:", ST7920 | MAX7219),
    ("spi:?cs=22&clock=1000000", ST7920 | MAX7219),
    (f"gpio:?rs=4&e=5&reset=2&{EIGHT}", ST7920),
    (f"gpio:?rs=4&e=5&rw=3&{EIGHT}", ST7920),
    (f"gpio:?rs=4&e=5&cs1=6&cs2=3&{EIGHT}", KS0108),
    (f"gpio:?rs=4&e=5&cs1=6&cs2=3&cs3=2&rw=15&reset=16&{EIGHT}", KS0108),
    (f"gpio:?rs=4&e=5&cs1=6&cs2=3&cs3=2&cs_active=low&{EIGHT}", KS0108),
    ("spi:", HATS),
    ("i2c:", READY_MADE - HATS),
    ("i2c:?clock=400000", named(CharacterModule | MonoModule, I2cBus)),
    ("i2c:?backpack=openlcd&boot=0", NARROW - OLED),
    *((f"i2c:?board={board}", ONE_CHIP) for board in [*BOARDS, "mlt", "adafruit-rgb"]),
    ("i2c:?addr=0x3f&read=true&clock=400000", ONE_CHIP),
    ("i2c:?board=wide-hk&read=true&clock=1700000", ONE_CHIP),
    ("i2c:?rs=7&e=6&e2=5&backlight=4&data=3,2,1,0", CHARACTER),
    ("i2c:?board=mcp23017", CHARACTER | MONO),
    ("i2c:?board=mcp23017&read=true&clock=400000", CHARACTER | MONO | KS0108 | ST7920),
    (f"i2c:?board=mcp23017&rs=0&wr=1&reset=2&{EIGHT}", {"st7789-135x240"}),
    *(
        row
        for stream in ("serial", "tcp", "ble")
        for row in [
            *((f"{stream}:?backpack={name}&boot=0", fit - OLED) for name, fit in BACKPACKS.items()),
            (f"{stream}:?{BRIDGE}", CHARACTER | MONO | COLOR | KS0108 | ST7920),
            (f"{stream}:?{BRIDGE}&rw=13&reset=17", KS0108 | ST7920),
            (f"{stream}:?{BRIDGE}&rw=13&e2=14", {"NPC1602LRS-JWT-H", "PG12032LRS-DGB-H-Q"}),
        ]
    ),
]

# From the character charts of the four ROMs.
SAMPLES = {
    "0A": ("30°C äöü", "33 30 DF 43 20 E1 EF F5"),
    "0B": ("30°C áØß", "33 30 B2 43 20 A0 AE E0"),
    "0T": ("Привет", "A8 70 B8 B3 65 BF"),
}


async def draw_text(lcd):
    columns, rows = lcd.size
    text, codes = SAMPLES[lcd.module.rom]
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
    full = [letters[3 * row :][:columns] for row in range(rows)]
    await lcd.show("\n".join(full))
    await lcd.show("\n".join([text + full[0][len(text) :], *full[1:]]))
    expected = [row.encode() for row in full]
    expected[0] = bytes.fromhex(codes) + expected[0][len(text) :]
    return lambda emulator: emulator.codes == expected


async def draw_pictures(lcd):
    picture = None
    for seed in range(3):
        picture = scribble(lcd.module, lcd.size, seed, picture)
        await lcd.show(picture)
    return lambda emulator: same(emulator.pixels(), picture)


@asynccontextmanager
async def real_link(emulator, kernel, **options):
    scheme, _, query = emulator.link.text.partition(":")
    if far_end := {"serial": over_pty, "tcp": over_tcp, "ble": over_ble}.get(scheme):
        async with far_end(emulator.link.connect) as far:
            yield far.target + query
    else:
        real = kernel.attach(emulator, **options)
        if scheme != "gpio":
            emulator._hardware.rest(0)  # power comes on now, and not at the first message
        if light := parse_link(real, emulator.module).light:
            kernel.device(real).cores[light.address] = emulator._hardware.light
        yield real


async def conform(module, link, kernel, **options):
    emulator = Emulator(module, link)
    async with real_link(emulator, kernel, **options) as real, open_display(module, real) as lcd:
        draw = draw_text if isinstance(lcd.module, CharacterModule) else draw_pictures
        is_right = await draw(lcd)
    assert is_right(emulator), module
    assert emulator.violations == [], module


def marks_of(link, modules):
    """A TFT's pictures take long to emulate."""
    return [getattr(pytest.mark, link.split(":")[0]), *[pytest.mark.slow] * bool(modules & COLOR)]


@pytest.mark.parametrize(
    ("link", "modules"),
    [pytest.param(*row, id=row[0], marks=marks_of(*row)) for row in ROWS],
)
async def test_the_right_glass_and_no_broken_rule(link, modules, kernel):
    async with anyio.create_task_group() as tasks:
        for module in sorted(modules):
            tasks.start_soon(conform, module, link, kernel)


@pytest.mark.i2c
@pytest.mark.parametrize("board", ["pcf8574", "wide-hk", "mcp23017"])
@pytest.mark.parametrize(
    "host",
    [{"functions": SMBUS_BLOCKS}, {"functions": SMBUS_WORDS}, {"longest": 61}],
    ids=["smbus", "smbus-without-blocks", "cp2112"],
)
async def test_limited_i2c_hosts(board, host, kernel):
    await conform("20x4", f"i2c:?board={board}&read=true", kernel, **host)


def test_every_module_has_rows():
    in_the_kernel_rig = {"fb-480x320"}
    assert set().union(*(modules for _, modules in ROWS)) == set(MODULES) - in_the_kernel_rig
