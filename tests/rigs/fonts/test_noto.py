"""Real scripts in Debian's fonts, against Pillow's raqm layout, which shares no code with ours."""

import shutil

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter, ImageFont, features

from lcmkit import Theme
from lcmkit._loading.cache import forget_all
from lcmkit.widgets import Text
from tests.widgets.glass import FONTS, Color, Mono

pytestmark = pytest.mark.rig

NOTO = "/usr/share/fonts/truetype/noto/NotoSans{}-Regular.ttf"
CJK = "/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc"
DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
SIZE = (900, 140)
SCALE = 2
SAMPLES = [
    ("夜に駆ける、直骨。", CJK, "ja"),
    ("你好，直骨世界", CJK, "zh-Hans"),
    ("這裡說的骨", CJK, "zh-Hant"),
    ("안녕하세요 세계", CJK, "ko"),
    ("שלום עולם", NOTO.format("Hebrew"), None),
    ("שָׁלוֹם עוֹלָם", NOTO.format("Hebrew"), None),
    ("السلام عليكم، ١٢٣", NOTO.format("Arabic"), None),
    ("مَرْحَبًا می\u200cخواهم", NOTO.format("Arabic"), None),
    ("น้ำที่นี่ ผู้ใหญ่ ปั๊ม", NOTO.format("Thai"), None),
    ("हिन्दी क्षत्रिय किताब।", NOTO.format("Devanagari"), None),
    ("বাংলা কোথায়।", NOTO.format("Bengali"), None),
    ("தமிழ் கொடு", NOTO.format("Tamil"), None),
    ("ភាសាខ្មែរ", NOTO.format("Khmer"), None),
    ("AVATAR To Yo", f"{FONTS}/SourceSansPro-Regular.ttf", None),
]


@pytest.fixture(autouse=True)
def debians_fonts(monkeypatch):
    assert features.check("raqm"), "Pillow needs libfribidi0 for its raqm layout"
    monkeypatch.delenv("LCMKIT_FONT_PATH")
    forget_all()
    yield
    forget_all()


def cropped(image):
    return image.crop(image.convert("L").point(lambda level: level > 24).getbbox())


def ours(text, scale=SCALE, theme=None, **options):
    frame = Color(*SIZE, theme).frame(Text(text, color="white", scale=scale, **options))
    image = Image.fromarray(frame)
    return cropped(image)


def pillows(text, path, language=None, *, size=21 * SCALE, engine=ImageFont.Layout.RAQM):
    image, font = Image.new("RGB", SIZE), ImageFont.truetype(path, size, layout_engine=engine)
    options = {"language": language} if language else {}
    ImageDraw.Draw(image).text((20, 100), text, "white", font, "ls", embedded_color=True, **options)
    return cropped(image)


def stray(one, other):
    """The pixels of ink in either that lie over two pixels from any ink of the other."""
    if abs(one.width - other.width) > 4 or abs(one.height - other.height) > 2:
        return one.width * one.height
    images = [one.convert("L"), other.convert("L").resize(one.size)]
    grown = [np.asarray(image.filter(ImageFilter.MaxFilter(5))) > 40 for image in images]
    return sum(
        int(((np.asarray(image) > 127) & ~near).sum())
        for image, near in zip(images, reversed(grown), strict=True)
    )


@pytest.mark.parametrize(("text", "path", "language"), SAMPLES)
def test_a_script_is_drawn_with_no_option_as_raqm_draws_it(text, path, language, caplog):
    assert stray(ours(text), pillows(text, path, language)) == 0
    assert caplog.messages == []


@pytest.mark.parametrize(("text", "path", "language"), SAMPLES[4:])
def test_the_comparison_would_notice_unshaped_text(text, path, language):
    assert stray(ours(text), pillows(text, path, engine=ImageFont.Layout.BASIC)) > 0


def test_the_language_chooses_the_forms_of_han():
    for language, other in ("ja", "zh-Hans"), ("zh-Hans", "ja"):
        drawn = ours("直骨", theme=Theme(language=language))
        assert stray(drawn, pillows("直骨", CJK, language)) == 0
        assert stray(drawn, pillows("直骨", CJK, other)) > 0


@pytest.mark.parametrize(
    "text", ["שלום (Pi 5) 21°C", "Now: שיר [2] (live)", "السعر 12.5% (USD) اليوم", "אב مرحبا <3"]
)
def test_mixed_directions_in_one_font(text):
    assert stray(ours(text, font="DejaVu Sans"), pillows(text, DEJAVU)) == 0


@pytest.mark.parametrize(
    "emoji", ["😀", "👍🏽", "👨\u200d👩\u200d👧", "🇺🇦", "1\ufe0f\u20e3", "❤\ufe0f"]
)
def test_an_emoji_is_the_picture_that_raqm_gives(emoji):
    image, font = Image.new("RGB", (400, 200)), "/usr/share/fonts/truetype/noto/NotoColorEmoji.ttf"
    face = ImageFont.truetype(font, 109, layout_engine=ImageFont.Layout.RAQM)
    ImageDraw.Draw(image).text((0, 0), emoji, font=face, embedded_color=True)
    drawn, expected = ours(emoji, scale=4), cropped(image)
    assert drawn.width == pytest.approx(expected.width * 84 / 109, abs=6)
    small = [
        np.asarray(each.resize((6, 6), Image.Resampling.BOX), int) for each in (drawn, expected)
    ]
    assert np.abs(small[0] - small[1]).mean() < 16


@pytest.mark.parametrize(
    "font",
    [
        "Terminus",
        "/usr/share/fonts/opentype/terminus/terminus-normal.otb",
        "/usr/share/fonts/X11/misc/ter-u16n_unicode.pcf.gz",
    ],
)
def test_a_bitmap_font_gives_freetypes_dots(font):
    image = Image.new("1", (128, 32))
    face = ImageFont.truetype("/usr/share/fonts/X11/misc/ter-u16n_unicode.pcf.gz", 16)
    ImageDraw.Draw(image).text((0, 0), "Agy Привет", 1, face)
    assert np.array_equal(Mono(128, 32).frame(Text("Agy Привет", font=font, scale=2)), image)


@pytest.mark.parametrize(("text", "path", "language"), SAMPLES[:-1])
def test_mono_glass_draws_each_script_whole(text, path, language):
    image = Image.fromarray(Mono(200, 32).frame(text))
    left, top, right, bottom = image.getbbox()
    expected = pillows(text, path, language, size=14)
    assert right - left == pytest.approx(expected.width, abs=5)
    assert bottom - top == pytest.approx(expected.height, abs=2)


def test_a_ttf_that_holds_only_bitmaps(tmp_path):
    otb, ttf = "/usr/share/fonts/opentype/terminus/terminus-normal.otb", tmp_path / "bitmaps.ttf"
    shutil.copy(otb, ttf)
    frames = [Mono(128, 32).frame(Text("Agy", font=str(font), scale=2)) for font in (otb, ttf)]
    assert frames[0].any() and np.array_equal(*frames)
