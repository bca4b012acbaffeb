"""Reading the glass: as text, as a picture and in the terminal."""

import io
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image
from rich.cells import cell_len
from rich.console import Console
from rich.measure import Measurement

from lcmkit import Glyph, open_display
from lcmkit._errors import InputError
from lcmkit._modules import MODULES, CharacterModule
from lcmkit._text.font import bitmap
from lcmkit.emulator import Emulator
from tests.emulator.bench import EIGHT_BIT, Bench, character_bench


def showing(codes, **description):
    bench = character_bench(CharacterModule(columns=16, rows=2, **description))
    bench.data(codes)
    return bench


def terminal(emulator, encoding="utf-8", **options):
    file = io.TextIOWrapper(io.BytesIO(), encoding, newline="")
    Console(file=file, legacy_windows=False, _environ={}, **options).print(emulator)
    file.seek(0)
    return file.read()


@pytest.mark.parametrize(
    ("rom", "codes", "text"),
    [
        ("0A", "33 30 DF 43 20 E1 EF F5", "30°C äöü"),
        ("0A", "CA DF DD", "ﾊﾟﾝ"),
        ("0T", "A8 70 B8 B3 65 BF 20 63 6F 70 79", "Привет copy"),
        ("0T", "A8 6F 72 74", "Пort"),
    ],
)
def test_shapes_are_read_in_context(rom, codes, text):
    assert showing(bytes.fromhex(codes), rom=rom).emulator.text == text + "\n"


def test_shows_compares_the_whole_glass_by_its_looks():
    emulator = showing(b"TOK 5\xdf").emulator
    assert all(map(emulator.shows, ["TOK 5°", "ТОК 5°  \n\n", "TOK 5ﾟ"]))
    assert not any(map(emulator.shows, ["", "TOK", "\nTOK 5°", "TOK 5°\n\nx", "TOK 5°" + "x" * 20]))


async def shown(text, link=""):
    emulator = Emulator("16x2", link)
    async with open_display("16x2", emulator) as lcd:
        await lcd.show(text)
    return emulator


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("text", "same", "other"),
    [
        ("ありがとう", "ｱﾘｶﾞﾄｳ", "ありかとう"),
        ("ガ", "カ\u3099", "カ"),
        ("Việt", "Vie\u0323\u0302t", "Viet"),
        ("21℃ Ａ", "21°C A", "21C A"),
        (f"{Glyph('#')} up", f"{Glyph('#', fallback='x')} up", f"{Glyph('.#')} up"),
    ],
)
async def test_shows_what_was_just_shown(text, same, other):
    emulator = await shown(text)
    assert [emulator.shows(each) for each in (text, same, other)] == [True, True, False]


@pytest.mark.anyio
async def test_transliterated_text_shows_only_as_that():
    emulator = await shown("Привет, сервер\n北 é", "serial:?backpack=openlcd&boot=0")
    assert emulator.shows("Privet, server\nBei e")
    assert not emulator.shows("Привет, сервер\nBei e")
    assert not emulator.shows("Privet, server\n北 e")
    assert not emulator.shows("Privet, server\nBei é")


@pytest.mark.anyio
async def test_the_repr_tells_what_is_on_the_glass():
    assert repr(await shown("Hi\nthere", "i2c:")).endswith("'i2c:') showing 'Hi\\nthere'>")
    assert repr(Emulator("st7789-240x240")).startswith("Emulator(")


def test_a_glyph_reads_as_the_letter_that_it_draws():
    bench = showing([0])
    bench.command(0x40)
    bench.data(bitmap("\\"))
    assert bench.emulator.rows == ["\\".ljust(16), " " * 16]
    assert (bench.emulator.shows("\\"), bench.emulator.shows("/")) == (True, False)


def test_the_record_is_bounded():
    bench = Bench("sed1520-122x32", EIGHT_BIT)
    bench.command(*[0x50] * 11_000, 0xAF)
    assert len(bench.emulator.violations) == 100
    assert 5_000 <= len(bench.emulator.log) <= 10_000
    assert bench.emulator.log[-1].value == 0xAF


@pytest.mark.parametrize("module", MODULES.values(), ids=MODULES)
def test_every_module_is_blank_at_first_and_fits_any_terminal(module):
    emulator = Emulator(module, "SIM:")
    assert len(emulator.pixels().getcolors()) == 1
    assert emulator.image(1).width > emulator.pixels().width
    for width in (5, 80):
        for encoding in ("ascii", "utf-8"):
            lines = terminal(emulator, encoding, width=width).splitlines()
            [length] = set(map(cell_len, lines))
            assert length <= width
    console = Console(width=200, height=50)
    widest = Measurement.get(console, console.options, emulator).maximum
    assert widest == len(terminal(emulator, width=200, height=50).splitlines()[0])


def test_text_stays_text_in_the_terminal():
    emulator = showing(b"[red]\x1b[2J\xe1").emulator
    assert terminal(emulator).splitlines()[1] == "│ [red]▒[2Jä       │"
    assert terminal(emulator, "ascii").splitlines()[:2] == [
        "+" + "-" * 18 + "+",
        "| [red]?[2J?       |",
    ]


@pytest.mark.parametrize(
    ("encoding", "width", "start"),
    [("utf-8", 130, "│▀█"), ("utf-8", 80, "│⠙"), ("ascii", 130, '|"#'), ("ascii", 80, "|7")],
)
def test_dots_become_the_finest_characters_that_fit(encoding, width, start):
    bench = Bench("sed1520-122x32", EIGHT_BIT)
    bench.command(0xAF, 0xB8, 0)
    bench.data([0x01, 0x03])
    assert terminal(bench.emulator, encoding, width=width).splitlines()[1].startswith(start)


def test_a_tft_is_drawn_in_colour_or_in_shades():
    bench = Bench("st7789-240x240", "spi:?dc=0")
    bench.core.transfer([(0, b"\x21\x2c"), (1, b"\xff\xff\x00" * 240 * 240), (0, b"\x29\x11")])
    colour = terminal(bench.emulator, force_terminal=True, color_system="truecolor")
    assert "\x1b[38;2;255;255;0;48;2;255;255;0m▀" in colour
    assert "%%%%" in terminal(bench.emulator)


def test_the_picture_shows_each_dot_and_the_backlight(tmp_path):
    bench = showing(b"", glass="#a0c040")
    blank = np.asarray(bench.emulator.image(1))
    bench.data(b"Dots")
    changed = np.abs(np.asarray(bench.emulator.image(1), int) - blank).sum(axis=2) > 150
    assert changed.sum() == sum(row.bit_count() for char in "Dots" for row in bitmap(char))
    bench.emulator.save(tmp_path / "lit")
    bench.circuit.backlight = 0
    with Image.open(tmp_path / "lit") as lit:
        assert lit.format == "PNG"
        assert (0xA0, 0xC0, 0x40) in {color for _, color in lit.getcolors(1 << 16)}
        assert np.mean(bench.emulator.image()) < np.mean(lit)


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda: Emulator("sed1520-122x32").text, r"pixels\(\)"),
        (lambda: Emulator("16x2").image(10_000), "1 to 16"),
        (lambda: Emulator("16x2", None), "string"),
        (lambda: Emulator("16x2", "spi:?dc=1"), "no SPI"),
        (lambda: showing(b"", glass="greenish").emulator.image(), "#9fc131"),
    ],
)
def test_mistakes_are_named(action, words):
    with pytest.raises(InputError, match=words):
        action()


def test_a_character_module_needs_no_heavy_library():
    program = (
        "import sys, rich; from lcmkit.emulator import Emulator; rich.print(Emulator('20x4'));"
        "sys.exit(bool({'numpy', 'PIL', 'bleak'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", program], check=True, capture_output=True)
