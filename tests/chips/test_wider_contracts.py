"""Chips with selects, rows, words, windows and blocks. Expected bytes are from their sheets."""

from dataclasses import replace
from itertools import product

import anyio
import numpy as np
import pytest
from PIL import Image

import lcmkit_protocols
from lcmkit import ColorModule, InputError, MonoModule, open_display, open_port
from lcmkit._links import parse_link
from lcmkit._links.buses import usual_link
from lcmkit._modules import MODULES, find_module
from lcmkit.emulator import ColorChip, Emulator, MonoChip
from lcmkit.widgets import Text
from lcmkit_protocols import (
    COMMAND,
    DATA,
    ColorController,
    Ks0108,
    MonoController,
    ParallelBus,
    SpiBus,
    Write,
)
from tests.support.pictures import same, scribble

pytestmark = pytest.mark.anyio

EIGHT = "data=7,8,9,10,11,12,13,14"
NEW = [
    *("ks0108-128x64", "ks0108-192x64", "st7920-128x64", "sh1107-64x128", "ssd1322-256x64"),
    *("ssd1322-256x64-zjy", "ssd1327-128x128", "ssd1351-128x128", "max7219-32x16"),
]


def written(glass):
    return " ".join(f"{'d' * (e.kind != 'instruction')}{e.value:02X}" for e in glass.log)


@pytest.mark.parametrize("name", NEW)
async def test_turned_mirrored_and_inverted_in_software(name):
    async with open_display(name, Emulator(name), rotate=90, mirror=True, invert=True) as lcd:
        picture = scribble(lcd.module, lcd.size, 1)
        await lcd.show(picture)
        await lcd.show(picture := scribble(lcd.module, lcd.size, 2, picture))
        await lcd.refresh()
        assert np.array_equal(lcd.glass.pixels(), ~np.asarray(picture))
    wanted = np.rot90(~np.asarray(picture), -1)[:, ::-1]
    assert np.array_equal(lcd.emulator.pixels(), wanted)
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(
    ("name", "link", "dot", "sent"),
    [
        ("ks0108-192x64", "", (130, 9), "B9 42 d02"),
        ("st7920-128x64", "", (25, 40), "88 89 d00 d40"),  # the lower half, and a whole word
        ("st7920-128x64", "spi:", (25, 40), "88 89 d00 d40"),
        ("sh1107-64x128", "", (17, 127), "BF 01 11 d80"),
        ("ssd1322-256x64", "", (6, 3), "15 d1D d1D 75 d03 d03 5C d04"),
        ("ssd1327-128x128", "", (7, 3), "15 03 03 75 03 03 d02"),
        ("max7219-32x8", "", (9, 0), "d00 d00 d00 d00 d08 d02 d00 d00"),
    ],
)
async def test_one_dot_costs_one_unit_of_address(name, link, dot, sent):
    glass = Emulator(name, link)
    lit = glass.module.controller.lit_dots
    picture = Image.new("1", glass.module.size, not lit)
    async with open_display(name, glass) as lcd:
        await lcd.show(picture)
        glass.log.clear()
        picture.putpixel(dot, lit)
        await lcd.show(picture)
    assert written(glass) == sent


@pytest.mark.parametrize(
    ("selects", "levels"),
    [
        ("cs1=4&cs2=5&cs3=6", ["011", "101", "110"]),
        ("cs1=4&cs2=5&cs3=6&cs_active=high", ["100", "010", "001"]),
        ("cs1=4&cs2=5", ["00", "10", "01"]),
    ],
)
def test_the_selects_of_three_chips(selects, levels):
    pins = parse_link(f"gpio:?rs=2&e=3&{selects}&{EIGHT}", MODULES["ks0108-192x64"]).pins
    assert ["".join(str(int(v)) for v in pins.select(chip).values()) for chip in range(3)] == levels


@pytest.mark.parametrize(
    ("name", "link", "words"),
    [
        ("ks0108-128x64", f"gpio:?rs=2&e=3&{EIGHT}", "two controllers. Add cs1= and cs2="),
        ("ks0108-128x64", f"gpio:?rs=2&e1=3&e2=4&{EIGHT}", "share one E"),
        ("ks0108-192x64", f"gpio:?rs=2&e=3&cs1=4&cs3=5&{EIGHT}", "Add cs1=, cs2= and cs3="),
        ("ks0108-128x64", "spi:?dc=1", "has no SPI"),
        ("ks0108-256x64", "gpio:", "width must be a whole number from 1 to 192"),
        ("st7920-128x64", "spi:?dc=1", "has no D/C pin. Leave dc= out"),
        ("st7920-128x64", f"gpio:?rs=2&e=3&cs_active=low&{EIGHT}", "no select"),
        ("st7920-128x64", "gpio:?rs=2&e=3&data=4,5,6,7", "8 lines in data="),
        ("max7219-30x8", "spi:", "multiple of 8"),
        ("max7219-1024x16", "spi:", "up to 128 blocks"),
        ("ssd1322-256x64", "spi:?dc=1&cs=1", "used twice"),
    ],
)
def test_the_emulator_refuses_what_the_real_link_does(name, link, words):
    for make in lambda: parse_link(link, find_module(name)), lambda: Emulator(name, link):
        with pytest.raises(InputError, match=words):
            make()


@pytest.mark.parametrize("name", MODULES)
def test_sim_alone_is_a_link_that_the_connector_can_take(name):
    from lcmkit._links.pinout import misfit

    module = MODULES[name]
    assert misfit(module, parse_link(usual_link(module), module)) is None


@pytest.mark.parametrize(("bus", "words"), [(SpiBus(10**6), "SPI reaches only one")])
def test_several_chips_are_refused_where_the_bus_cannot_tell_them_apart(bus, words):
    chip = type("Two", (Ks0108,), {"buses": (bus,)})
    with pytest.raises(InputError, match=words):
        Emulator(MonoModule(controller=chip, width=128, height=64))
    chip = type("Three", (Ks0108,), {"buses": (ParallelBus("6800", 8, Ks0108.buses[0].timing),)})
    with pytest.raises(InputError, match="This bus reaches 2"):
        Emulator(MonoModule(controller=chip, width=192, height=64))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "link", "lasting"),
    [
        (replace(MODULES["st7920-128x64"], width=16), "", {4, 5}),
        (replace(MODULES["ks0108-128x64"], width=8, height=8), "", set()),
        (replace(MODULES["sh1107-64x128"], width=8, height=8), "", set()),
        (replace(MODULES["sh1106-128x64"], width=8, height=16), "", set()),
        (replace(MODULES["ssd1322-256x64"], width=8, height=16), "", set()),
        (replace(MODULES["ssd1327-128x128"], width=8, height=16), "", set()),
        (replace(MODULES["ssd1351-128x128"], width=8, height=8), "", set()),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
async def test_a_refresh_mends_every_stray_command(module, link, lasting):
    """But for the ST7920's two that toggle a reversed line of this glass."""
    failed = set()
    for code in range(256):
        async with open_display(module, f"sim:{link}", refresh=None) as lcd:
            await lcd.show(picture := scribble(module, lcd.size, code))
            await anyio.sleep(1)
            lcd.emulator._hardware.rest(0.01)
            for value in code, 0x16:  # the second is its parameter, and locks a Solomon chip
                is_data = value == 0x16 and module.name.startswith(("ssd1322", "ssd1351"))
                if value == code or module.name.startswith("ssd"):
                    lcd.emulator._circuit.chips[0].write(is_data, value)
                    lcd.emulator._hardware.rest(0.01)
            await lcd.refresh()
            if not same(lcd.emulator.pixels(), picture):
                failed.add(code)
    assert failed == lasting


async def test_a_refresh_neither_blinks_an_st7920_nor_lights_one_that_is_off():
    async with open_display("st7920-128x64", "sim:") as lcd:
        await lcd.show("Hello")
        for on, forbidden in (True, "34"), (False, "36"):
            await lcd.set_power(on)
            lcd.emulator.log.clear()
            await lcd.refresh()
            assert forbidden not in written(lcd.emulator).split()
            assert lcd.emulator.is_on == on
    assert lcd.emulator.violations == []


async def test_an_sh1106_gets_its_dc_dc_command_only_while_dark():
    async with open_display("sh1106-128x64", "sim:") as lcd:
        await lcd.show("Hello")
        await lcd.refresh()
    log = written(lcd.emulator)
    assert log.count("AD 8B") == 1 and log.index("AD 8B") < log.index("AF")
    assert lcd.emulator.violations == []


@pytest.mark.parametrize("name", ["ili9341-240x320", "gc9a01-240x240"])
async def test_supplies_are_tuned_before_sleep_out(name):
    async with open_display(replace(MODULES[name], width=8, height=8), "sim:") as lcd:
        commands = [entry.value for entry in lcd.emulator.log if entry.kind == "instruction"]
    assert commands.index(0xC5 if name.startswith("ili") else 0xC9) < commands.index(0x11)


@pytest.mark.parametrize(
    ("name", "sent"),
    [
        ("pitft-2.8", "36 dE8"),  # Linux's fb_ili9340, with Adafruit's overlay
        ("ssd1315-128x64", "AD 10"),  # u8g2
        ("uc1701-128x64-fysetc", "81 3F"),  # Klipper
        ("st7735-128x160-waveshare", "2A d00 d02 d00 d81 2B d00 d01 d00 dA0"),
    ],
)
async def test_what_makers_send(name, sent):
    async with open_display(name, "sim:") as lcd:
        assert sent in written(lcd.emulator)


def test_a_modules_polarity_holds_until_the_link_gives_one():
    module = MODULES["st7789-76x284"]
    assert parse_link("spi:?dc=1&backlight=2", module).pins.lights_active_low
    assert not parse_link(
        "spi:?dc=1&backlight=2&backlight_active=high", module
    ).pins.lights_active_low
    with pytest.raises(InputError, match="link_options takes"):
        replace(module, link_options="clock=5")


@pytest.mark.parametrize("name", ["ssd1322-256x64", "ssd1327-128x128"])
async def test_grey_glass_has_16_levels_and_smooth_text(name):
    async with open_display(name, "sim:") as lcd:
        width, height = lcd.size
        ramp = np.tile(np.arange(width) * 16 // width * 17, (height, 1)).astype(np.uint8)
        await lcd.show(Image.fromarray(ramp))
        assert np.array_equal(lcd.emulator.pixels(), ramp)
        await lcd.show(Text("Smooth"))
        assert len(lcd.emulator.pixels().getcolors()) > 8
        assert same(lcd.glass.pixels(), lcd.emulator.pixels())


@pytest.mark.parametrize(("turn", "backwards"), [*product([0, 90, 180, 270], [False, True])])
async def test_blocks_in_any_turn_and_order(turn, backwards):
    """The emulator's blocks are judged by luma's traffic."""
    options = {"block_turn": turn, "reverse_blocks": backwards}
    async with open_display("max7219-32x16", "sim:", **options) as lcd:
        dots = np.random.default_rng(0).random((16, 32)) < 0.5
        await lcd.show(Image.fromarray(dots))
        assert np.array_equal(lcd.emulator.pixels(), dots)
    with pytest.raises(InputError, match="has no blocks"):
        replace(MODULES["ssd1306-128x64"], block_turn=90)


class PlainColorChip(ColorChip):
    """It takes a window's four edges as one command, and knows nothing of rotation."""

    is_on = True

    def power_on(self):
        self.ram, self.edges, self.data = np.zeros((8, 12, 3), np.uint8), [], []

    def write(self, is_data, value):
        (self.data if is_data else self.edges).append(value)
        if is_data:
            left, top, right, bottom = self.edges[-4:]
            if left % 4 or right % 4 or top % 2 or bottom % 2:
                self.violate("The window is not aligned.")
            if len(self.data) == 3 * (right - left) * (bottom - top):
                self.ram[top:bottom, left:right].flat, self.data = self.data, []

    def pixels(self):
        return self.ram.tobytes()

    def scramble(self, random):
        pass


class PlainColor(ColorController):
    name, buses, ram_size, emulated = "plain", (SpiBus(100_000),), (12, 8), PlainColorChip
    pixel_size, alignment = 3, (4, 2)
    start = resync = power = lambda self, *on: []

    def write(self, window, pixels):
        return [Write(COMMAND, bytes(window), "Window"), Write(DATA, pixels, "Pixels")]


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
async def test_a_colour_plug_in_is_turned_for_and_gets_aligned_windows(rotate):
    module = ColorModule(controller=PlainColor, width=12, height=8)
    async with open_display(module, "sim:", rotate=rotate) as lcd:
        await lcd.show(picture := scribble(module, lcd.size, 0))
        picture.putpixel((5, 3), (1, 2, 3))
        await lcd.show(picture)
        assert same(lcd.emulator.pixels(), picture.rotate(-rotate, expand=True))
        await lcd.refresh()
    assert lcd.emulator.violations == []


class SlowChip(MonoChip):
    is_on = True

    def power_on(self):
        self.times, self.pulses = [], [[]]

    def write(self, is_data, value):
        self.times.append(self.now)
        self.pulses[-1].append(value)

    def deselect(self):
        self.pulses.append([])

    def scramble(self, random):
        pass


class Slow(MonoController):
    name, buses, ram_size, emulated = "slow", (SpiBus(8_000_000, dc=False),), (8, 8), SlowChip
    start = resync = power = write = lambda self, *arguments: []


class OnlyTransfer:
    """A transport of the user's, which cannot change its clock."""

    def __init__(self, device):
        self.transfer, self.aclose = device.transfer, device.aclose


@pytest.mark.parametrize(
    ("link", "own"), [("spi:", False), ("spi:?cs=1", False), ("spi:?cs=1&cs_active=high", True)]
)
async def test_spi_keeps_a_busy_time_and_gives_each_write_one_pulse(link, own):
    glass = Emulator(MonoModule(controller=Slow, width=8, height=8), link)

    async def connect():
        return (OnlyTransfer if own else lambda device: device)(await glass.link.connect())

    writes = [
        Write(DATA, bytes(256), "slow", 900e-6),
        Write(DATA, b"ab", ""),
        Write(DATA, b"c", ""),
    ]
    async with open_port(glass.module, replace(glass.link, connect=connect)) as port:
        await port.run(writes)
    [chip] = glass._circuit.chips
    assert [bytes(pulse) for pulse in chip.pulses] == [bytes(256), b"ab", b"c", b""]
    assert min(np.diff(chip.times[:257])) >= 900e-6
    assert chip.times[257] - chip.times[256] < 2e-6


def test_every_controller_is_public():
    names = {module.controller.__name__ for module in MODULES.values()}
    assert names <= set(lcmkit_protocols.__all__)
