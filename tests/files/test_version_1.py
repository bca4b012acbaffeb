"""Files of format version 1 mean the same for ever, however they were saved."""

import math
import re
import shutil
from pathlib import Path

import anyio
import pytest

import lcmkit
from lcmkit import CharacterModule, ColorModule, Glyph, MonoModule, widgets
from lcmkit._files.script import read_script
from lcmkit._files.widget_tables import WIDGETS, options_of, widget_class
from lcmkit.widgets import (
    Bar,
    BigDigits,
    Clock,
    Column,
    Icon,
    Log,
    Marquee,
    Menu,
    Pages,
    Picture,
    Row,
    Sparkline,
    Spinner,
    Text,
)
from tests.support.pictures import same, scribble

V1 = Path(__file__).with_name("v1")
BOX = Glyph("#####\n#...#\n#####", "[]")


def test_display_file():
    configs = read_script(V1 / "displays.toml").configs
    assert list(configs) == ["front", "back door", "dots", "tft"]
    front, back, dots, tft = configs.values()
    assert (front.module.name, front.module.rom) == ("NPC1602LRS-JWT-H", "0A")
    assert (front.module.oscillator, front.refresh, front.timeout) == (150_000, math.inf, 2.5)
    assert (front.link.text, front.emulator) == ("i2c:/dev/i2c-1?addr=0x27", None)
    assert back.emulator.module == CharacterModule(
        name="long", columns=24, rows=1, linear=True, rom="A02", oscillator=200_000, glass="#4060ff"
    )
    assert dots.module == MonoModule(width=100, split=40, glass="#b4c2a0")
    assert dots.panel.size == (32, 100)
    assert tft.module == ColorModule(
        width=32, height=48, offset=(2, 1), inversion=False, setup=(b"\xb7\x35", b"\xc2\x01")
    )


def test_script():
    script = read_script(V1 / "script.toml")
    top, bottom, dots = script.tracks
    assert script.seconds == 30
    assert (top.display, top.region, top.repeat) == ("lcd", (0, 0, 20, 3), 2)
    assert top.scenes == (
        (1, Text(f"Grüße {BOX}\n{{other}}"), 0.5, (255, 128, 0)),
        (0.5, None, 0, None),
    )
    assert bottom.repeat == math.inf
    assert (dots.region, dots.repeat) == ((0, 0, 122, 32), 1)
    red = {"color": "red"}
    bold = {**red, "font": "bold", "scale": 2}
    icons = Icon(BOX, scale=2, **red), Icon("play")
    assert dots.scenes[0].show == Pages(
        Text("a", align="right", valign="bottom", wrap=True, ellipsis=True, **bold),
        Marquee("b", speed=2, pause=0, align="center", color=(1, 2, 3), font="sans", scale=1.5),
        Log(["c", "d"], wrap=True, color="#123456", font="5x8", scale=2),
        Clock("%H", zone="UTC", big=True, align="right", **bold),
        BigDigits("4.5", align="left", font="sans", **red),
        Menu(["e", "f"], selected=1, **red),
        Picture(V1 / "dot.pbm", fit="stretch", dither=False, invert=True),
        Column(
            Row(*icons, sizes=["auto", "*"], gap=0, background="red"),
            Row(
                Bar(3, low=1, high=5, **red),
                Sparkline([1, None, 2.5], low=0, high=3, **red),
                Spinner(seconds=2, scale=2, **red),
            ),
            sizes=[1, "2*"],
            gap=1,
            background="surface",
        ),
        seconds=2,
    )


def test_a_servers_file():
    script = read_script(V1 / "served.toml")
    hall, oled, dial = script.configs.values()
    assert (hall.module.size, hall.settings.light.level) == ((20, 4), 0.5)
    assert (hall.backlight_timeout, hall.last_picture.dark) == (60, True)
    assert (oled.module.offset, oled.module.mirror) == ((32, 0), True)
    assert (dial.module.ram_size, dial.module.round, dial.module.small_text) == ((132, 132), 1, 1)
    serve = script.serve
    assert (serve.message_seconds, serve.http.address) == (10, ("127.0.0.1", 8000))
    assert (serve.mqtt.broker.address[1], serve.mqtt.broker.prefix) == (1884, "house")
    assert (serve.lcdproc.display, serve.lcdproc.size) == ("oled", (10, 4))
    gauge = widgets.Gauge(3, low=1, high=5, label="3 bar", color="red", font="bold")
    assert script.tracks[0].scenes[0].show == widgets.Layers(gauge, widgets.QrCode("hello"))


@pytest.mark.anyio
async def test_its_oled_draws_although_its_setup_asks_for_pages():
    async with lcmkit.open_displays(V1 / "served.toml", sim=True) as displays:
        await displays["oled"].show(picture := scribble(displays["oled"].module, (64, 48), 0))
        assert same(displays["oled"].emulator.pixels(), picture)


@pytest.mark.anyio
async def test_a_file_of_values():
    async with lcmkit.open_displays(V1 / "values.toml") as displays:
        displays.set_value("size", '{"a": [1700000000]}')
        door, wanted = displays["door"], ["Tank 21.5", "Size 1.7 GB", "Short", ""]
        with anyio.fail_after(20):
            while [" ".join(row.split()) for row in door.glass.rows] != wanted:
                await door.wait_for_change(door.glass)
        sign = displays["sign"].module
        assert (sign.block_turn, sign.reverse_blocks) == (90, True)


def test_every_widget_can_be_written_in_a_file():
    exported = {getattr(widgets, name) for name in widgets.__all__}
    assert set(map(widget_class, WIDGETS)) == exported - {
        widgets.Widget,
        widgets.Canvas,
        widgets.Need,
        Glyph,
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "pictures").mkdir()
    shutil.copy(V1 / "dot.pbm", tmp_path / "pictures")
    text = (V1 / "script.toml").read_text("utf-8").replace('"dot.pbm"', r"'pictures\dot.pbm'")
    (tmp_path / "script.toml").write_text(text + "\x1a", encoding, newline="\r\n")
    assert read_script(tmp_path / "script.toml").tracks == read_script(V1 / "script.toml").tracks


def test_a_code_page_is_not_guessed(tmp_path):
    (tmp_path / "old.toml").write_text("version = 1\n# Grüße\n", "cp1252")
    with pytest.raises(
        lcmkit.InputError, match=r"old.toml, line 2: .*0xFC.*Save the file as UTF-8"
    ):
        read_script(tmp_path / "old.toml")


def test_the_manual_lists_every_widgets_options():
    manual = (Path(__file__).parents[2] / "docs" / "scripts.md").read_text("utf-8")
    for name in WIDGETS:
        options = options_of(name)
        listed = re.search(rf"^\| `{name}` \|.*\|(.*)\|$", manual, re.MULTILINE)[1]
        assert set(re.findall(r"\w+", listed)) == set(options), name
