"""Any size by name, ready-made boards, and the list of both."""

import pytest
from PIL import Image

from lcmkit import InputError, open_display, open_displays
from lcmkit._cli import main
from lcmkit._links import parse_link
from lcmkit._modules import MODULES, find_module
from lcmkit.emulator import Emulator
from tests.support.pictures import same, scribble

BOARDS = [module for module in MODULES.values() if module.wiring]


@pytest.mark.anyio
@pytest.mark.parametrize("name", ["24x2", "27X4", "15x1-linear", "ws0010-12x2", "aip31068-20x4"])
async def test_any_size_of_characters(name):
    async with open_display(name) as lcd:
        columns, rows = lcd.size
        assert f"{columns}x{rows}" in name.lower()
        await lcd.show(text := "\n".join(letter * columns for letter in "abcd"[:rows]))
    assert (lcd.emulator.text, lcd.emulator.violations) == (text, [])


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("name", "offset"),
    [("st7789-200x200", (20, 60)), ("sh1106-72x40", (30, 0)), ("sed1520-120x32", None)],
)
async def test_any_graphic_size_once_it_has_an_offset(name, offset):
    async with open_display(name, offset=offset) as lcd:
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
    assert same(lcd.emulator.pixels(), picture)


@pytest.mark.anyio
@pytest.mark.parametrize("link", ["sim:", "spi:/no/such/device?dc=1"])
async def test_with_no_offset_it_says_what_is_missing(link):
    with pytest.raises(InputError, match=r"needs an offset.*--offset 20,60"):
        async with open_display("st7789-200x200", link):
            pass


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("st7735", "Use st7735-128x160 or"),
        ("hd44780", "Name the size"),
        ("128x32", "Use ssd1306-128x32 or st7565-128x32"),
        ("ssd1325-128x64", "`lcmkit modules` lists"),
        ("st7798-240x320", "`lcmkit modules` lists"),
        ("st7789-240x200-linear", "`lcmkit modules` lists"),
        ("sd1306-128x64", "Did you mean ssd1306-128x64"),
        ("pirate-adio", "Did you mean pirate-audio"),
        ("ili9341-320x240", "Use ili9341-240x320, and rotate"),
        ("15x1", "Use 15x1-linear"),
        ("aip31068-40x4", "80 cells at most"),
        ("st7032-20x4", "from 1 to 2"),
    ],
)
def test_other_glass_is_never_offered_as_a_slip(name, message):
    with pytest.raises(InputError, match=message):
        find_module(name)


@pytest.mark.parametrize(
    ("link", "device", "signals"),
    [
        ("spi:", "/dev/spidev0.1", {"rs": 9, "backlight": 13}),
        (
            "spi:/dev/spidev1.0?DC=4&reset=7",
            "/dev/spidev1.0",
            {"rs": 4, "reset": 7, "backlight": 13},
        ),
        ("spi:?pwm=0,1", "/dev/spidev0.1", {"rs": 9}),
        ("spi:?backlight=none", "/dev/spidev0.1", {"rs": 9}),
    ],
)
def test_the_links_options_override_a_boards(link, device, signals):
    parsed = parse_link(link, MODULES["pirate-audio"])
    assert (parsed.device, dict(parsed.pins.signals)) == (device, signals)


@pytest.mark.anyio
@pytest.mark.parametrize(("rotate", "total"), [(0, 270), (90, 0), (180, 90)])
async def test_a_boards_turn_adds_to_the_users(rotate, total):
    bare = Emulator("st7789-240x320", "spi:?dc=9&backlight=13")
    async with open_display("display-hat-mini", bare, rotate=rotate) as lcd:
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
    assert same(bare.pixels(), picture.rotate(-total, expand=True))


@pytest.mark.parametrize("board", BOARDS, ids=lambda board: board.name)
def test_no_line_of_a_board_has_two_jobs(board):
    lines = [*parse_link(board.wiring, board).pins.lines, *dict(board.keys).values()]
    assert len(set(lines)) == len(lines)
    assert not {2, 3, 7, 8, 10, 11} & set(lines)  # the buses' own


@pytest.mark.parametrize(
    ("name", "clock"),
    [("sh1106-128x64", 4), ("ssd1306-128x64", 10), ("st7735-80x160", 15), ("pitft-2.8", 10)],
)
def test_the_sheets_clock_is_the_default_and_can_be_raised(name, clock):
    assert parse_link("spi:?dc=1", MODULES[name]).clock == clock * 1_000_000
    assert parse_link("spi:?dc=1&clock=40000000", MODULES[name]).clock == 40_000_000


def test_pins_lists_a_boards_keys(capsys):
    assert main(["pins", "oled-bonnet"]) == 0
    assert "enter  GPIO4, header pin 7" in capsys.readouterr().out


def test_modules_are_filtered_by_every_word(capsys):
    assert main(["modules", "OLED", "boards"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[1:]] == ["waveshare-oled-hat-1.3", "oled-bonnet"]
    assert main(["modules", "plasma"]) == 2


@pytest.mark.parametrize(
    ("module", "link"), [("oled-bonnet", "sim:"), ("16x2", "sim:i2c:?backpack=openlcd&boot=0")]
)
def test_an_i2c_trace_has_the_two_wires(tmp_path, module, link):
    assert main(["show", module, link, "Hi", "--trace", str(tmp_path / "out.vcd")]) == 0
    assert {"SDA", "SCL"} <= set((tmp_path / "out.vcd").read_text().split())


@pytest.mark.anyio
async def test_a_display_file_names_a_board_and_describes_a_panel_by_its_chip(tmp_path):
    (tmp_path / "displays.toml").write_text("""
        version = 1
        displays.hat = { module = "mini-pitft-1.14", link = "sim:spi:" }
        displays.sized = { module = "ssd1306-96x32", offset = [16, 0] }
        [displays.own.module]
        kind = "mono"
        chip = "st7567"
        width = 96
        offset = [4, 0]
        mirror = true
        setup = ["81 15"]
    """)
    async with open_displays(tmp_path / "displays.toml") as displays:
        assert [lcd.size for lcd in displays.values()] == [(240, 135), (96, 32), (96, 32)]
        await displays["own"].show("Hi")
        assert displays["own"].emulator.contrast == 1 / 3


@pytest.mark.anyio
@pytest.mark.parametrize("name", ["mini-pitft-1.14", "waveshare-lcd-hat-1.44", "oled-bonnet"])
async def test_mirror_swaps_the_left_and_right_of_a_board_as_it_stands(name):
    async with open_display(name, glass := Emulator(name), mirror=True) as lcd:
        picture = Image.new("RGB", lcd.size)
        picture.paste("white", (0, 0, 8, 4))
        await lcd.show(picture)
    width = lcd.size[0]
    assert glass.pixels().getbbox() == (width - 8, 0, width, 4)
