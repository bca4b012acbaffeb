"""Themes, layers, gauges and QR codes."""

import math

import numpy as np
import pytest
import zxingcpp
from PIL import Image

import lcmkit
from lcmkit import InputError, Theme
from lcmkit.widgets import Bar, Column, Gauge, Layers, Marquee, Picture, QrCode, Row, Text
from tests.widgets.glass import Cells, Color, Mono

WHITE, BLACK = (255, 255, 255), (0, 0, 0)
LINK = "https://example.org/setup"


def colors(frame):
    return set(map(tuple, frame.reshape(-1, 3).tolist()))


def flat(color):
    return Picture(Image.new("RGB", (8, 8), color), fit="stretch")


@pytest.mark.anyio
async def test_a_theme_reaches_the_glass():
    for theme, ground in ("dark", BLACK), ("Light", WHITE), (Theme(background="#00f"), (0, 0, 255)):
        async with lcmkit.open_display("st7735-128x160", theme=theme) as lcd:
            await lcd.show("Hello")
            pixels = lcd.emulator.pixels()
        assert pixels.getpixel((100, 100)) == ground
        darkest, lightest = pixels.convert("L").getextrema()
        assert lightest - darkest > 180


def test_the_names_of_colours_follow_the_theme():
    theme = Theme(background="white", accent="#f00", text=(0, 80, 0), track="#0ff")
    frame = Color(theme=theme).frame(Column(Text("HH", scale=3), Bar(0.5)))
    assert colors(frame) >= {WHITE, (255, 0, 0), (0, 80, 0), (0, 255, 255)}
    glass = Color(theme=theme)
    assert BLACK not in colors(glass.frame(Row("a", background="background")))
    assert BLACK in colors(glass.frame(Row("a", background="black")))


@pytest.mark.parametrize("theme", [Theme(), Theme(background="white")])
@pytest.mark.parametrize("card", ["white", "black", "yellow", "accent", "surface", "#777"])
@pytest.mark.parametrize("color", ["text", "muted"])
def test_text_contrasts_with_its_card(theme, card, color):
    frame = Color(theme=theme).frame(Column(Text("HH", scale=2, color=color), background=card))
    darkest, lightest = Image.fromarray(frame[20:70, 20:100]).convert("L").getextrema()
    assert lightest - darkest > 85


def test_a_colour_that_is_asked_for_is_kept():
    frame = Color().frame(Column(Text("HH", color="white"), background="white"))
    assert colors(frame[20:-20, 20:-20]) == {WHITE}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"accent": "ornage"}, "mean orange"),
        ({"background": None}, "not a colour"),
        ({"language": "Japanese!"}, "such as ja"),
        ({"system_fonts": "no"}, "true or false"),
        ({"font": "gone.ttf"}, "not a font file"),
    ],
)
def test_a_wrong_theme_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        Theme(**options)


def test_text_lies_over_a_picture_with_no_band():
    glass = Color()
    plain = glass.frame(Column(Row("Title")))
    for ground, ink in ((0, 0, 120), (240, 243, 248)), ((255, 255, 200), BLACK):
        frame = glass.frame(Layers(flat(ground), Column(Row("Title"))))
        assert colors(frame[~plain.any(axis=2)]) == {ground}
        assert ink in colors(frame)


def test_a_marquee_moves_over_a_picture_and_leaves_no_trail():
    art = Picture(Image.linear_gradient("L"), fit="stretch")
    glass, widget = Color(100, 60), Layers(art, Marquee("A title longer than the glass"))
    first = glass.frame(widget)
    for at in 1.2, 1.5:
        later = glass.frame(widget, at)
    fresh = Color(100, 60)
    fresh.frame(widget)
    assert np.array_equal(later, fresh.frame(widget, 1.5))
    assert not np.array_equal(later, first)


def test_layers_without_colour():
    frame = Mono(60, 16).frame(Layers(flat("black"), "Hi"))
    assert np.array_equal(frame[:8, :10], Mono(60, 16).frame("Hi")[:8, :10])
    assert frame[:, 16:].all()
    layers = Layers(flat("black"), "Left\nbelow", Text("up", align="right"))
    assert Cells(8, 2).read(layers) == ["Left  up", "below   "]


@pytest.mark.parametrize("share", [0, 0.25, 0.5, 1])
def test_a_gauge_fills_clockwise_and_stays_on_round_glass(share):
    frame = Color(240, 240, disc=True).frame(Gauge(10 + 20 * share, low=10, high=30, color="#f00"))
    for step in range(1, 20, 2):
        angle = math.radians(-135 + 270 * step / 20)
        pixel = frame[round(120 - 103 * math.cos(angle)), round(120 + 103 * math.sin(angle))]
        assert pixel.any()
        assert (tuple(pixel) == (255, 0, 0)) == (step / 20 <= share)
    ys, xs = np.nonzero(frame.any(axis=2))
    assert np.hypot(xs - 119.5, ys - 119.5).max() < 120


def test_a_gauge_on_small_glass():
    assert Cells(12, 1).read(Gauge(0.5)) == ["████     50%"]
    assert Cells(10, 1).read(Gauge(21.5, high=43)) == ["██▍   21.5"]
    assert Cells(6, 1).read(Gauge(None)) == ["    --"]
    assert Cells(4, 1).read(Gauge(1, label="")) == ["████"]
    empty, half = (Mono(64, 64).frame(Gauge(value, label="")) for value in (0, 0.5))
    added = half & ~empty
    assert added[:, :32].sum() > 200
    assert not added[:, 34:].any()


def scanned(image):
    """As a camera sees it, with the dark of the bezel round it."""
    image = image.convert("L").resize((image.width * 4, image.height * 4), Image.Resampling.NEAREST)
    page = image.crop((-40, -40, image.width + 40, image.height + 40))
    return [found.text for found in zxingcpp.read_barcodes(page)]


@pytest.mark.anyio
@pytest.mark.parametrize("module", ["st7735-128x160", "ssd1306-128x32", "PG12032LRS-DGB-H-Q"])
async def test_a_reader_scans_the_qr_code(module):
    async with lcmkit.open_display(module) as lcd:
        for text in LINK, "Привет 夜":
            await lcd.show(Row(QrCode(text), "Scan"))
            assert scanned(lcd.emulator.pixels()) == [text]


def test_a_qr_code_with_no_room_is_its_text():
    assert Cells(16, 2).read(QrCode(LINK)) == ["https://example.", "org/setup       "]
    assert Mono(120, 16).read(QrCode(LINK))[0] == LINK[:20]
    glass = Cells(16, 1)
    assert glass.read(QrCode(LINK)) != glass.read(QrCode(LINK), at=2)
    for text in "", "x" * 1001:
        with pytest.raises(InputError, match="1 to 1000 bytes"):
            QrCode(text)
