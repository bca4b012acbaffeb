"""`lcmkit show` as cron jobs and shell scripts use it, on real transports."""

import subprocess
import sys

import pytest
from PIL import Image

from lcmkit._cli import main
from lcmkit.emulator import Emulator, Fault

CLEAR, DISPLAY_OFF = 0x01, 0x08
I2C = pytest.mark.i2c


def instructions(glass):
    return {entry.value for entry in glass.log if entry.kind == "instruction"}


@I2C
@pytest.mark.parametrize(
    ("wiring", "text", "warning"),
    [("i2c:?read=true", "Łodz", ""), ("i2c:", "Lodz", "add read=true")],
)
def test_a_row_leaves_the_others_and_their_glyphs(kernel, capsys, wiring, text, warning):
    link = kernel.attach(glass := Emulator("20x4", wiring))
    assert main(["show", "20x4", link, "Жизнь", "old", "also old", "Ющ"]) == 0
    glass.log.clear()
    assert main(["show", "20x4", link, "--row", "2", "Łodz"]) == 0
    assert glass.shows(f"Жизнь\nold\n{text}\nЮщ")
    assert not instructions(glass) & {CLEAR, DISPLAY_OFF}
    errors = capsys.readouterr().err
    assert (warning in errors, bool(errors), glass.violations) == (True, bool(warning), [])


@I2C
@pytest.mark.parametrize(
    ("words", "text", "light"),
    [(["--row", "1", "Hi"], "\nHi", 1), (["--keep", "--backlight", "off"], "\n", 0)],
)
def test_both_work_on_a_module_that_has_just_been_powered(kernel, words, text, light):
    link = kernel.attach(glass := Emulator("16x2", "i2c:"))
    glass.inject(Fault.POWER_LOSS)
    assert main(["show", "16x2", link, *words]) == 0
    assert (glass.text, glass.is_on, glass.backlight, glass.violations) == (text, True, light, [])


@pytest.mark.parametrize(
    ("module", "wiring"),
    [
        pytest.param("16x2", "i2c:", marks=I2C),
        pytest.param("st7789-135x240", "spi:?dc=25&reset=24&backlight=18", marks=pytest.mark.spi),
    ],
)
def test_keep_changes_only_the_light(kernel, module, wiring):
    link = kernel.attach(glass := Emulator(module, wiring))
    assert main(["show", module, link, "Жук"]) == 0
    picture = glass.pixels()
    for word, level in ("off", 0), ("on", 1):
        glass.log.clear()
        assert main(["show", module, link, "--keep", "--backlight", word]) == 0
        assert (glass.pixels(), glass.backlight) == (picture, level)
        assert {entry.kind for entry in glass.log} <= {"instruction"}
        assert not instructions(glass) & {CLEAR, DISPLAY_OFF}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("16x2 sim: --row 2 x", "rows 0 to 1"),
        ("16x2 sim: --row 0 a b", "changes one row"),
        ("16x2 sim: --row 0 a --glyphs", "cannot read which glyphs"),
        ("16x2 sim: --keep x", "leaves the picture"),
        ("16x2 sim: --keep --exit-dark", "whole glass"),
        ("st7789-135x240 sim: --row 0 x", "has no rows"),
        ("16x2 sim:serial:?backpack=los-panel --row 0 x", "restarts this board"),
        ("16x2 sim: --wrap --marquee x", "not both"),
        ("16x2 sim: --align centre x", "Did you mean center"),
        ("16x2 sim: --contrast 0.5", "trimmer"),
    ],
)
def test_what_cannot_be_done_is_said(capsys, words, message):
    assert main(["show", *words.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "rows"),
    [
        (["--align", "right", "Hi"], ["      Hi", "        "]),
        (["--wrap", "one two three"], ["one two ", "three   "]),
        (["--marquee", "fits"], ["fits    ", "        "]),
    ],
)
def test_text_options(capsys, words, rows):
    assert main(["show", "8x2", "sim:", *words]) == 0
    assert [line[2:-2] for line in capsys.readouterr().out.splitlines()[1:3]] == rows


@I2C
def test_a_marquee_goes_round_and_is_left_at_its_start(kernel):
    link = kernel.attach(glass := Emulator("8x2", "i2c:"))
    assert main(["show", "8x2", link, "--marquee", "12345678E", "--seconds", "1.4"]) == 0
    assert (("data", ord("E"), 0) in glass.log, glass.text) == (True, "12345678\n")


def test_font_and_scale(tmp_path):
    def ink(*words):
        assert main(["show", "sed1520-122x32", "sim:", "H", "--png", str(png), *words]) == 0
        return Image.open(png).convert("L").histogram()[:30]

    png = tmp_path / "out.png"
    plain, large = ink(), ink("--scale", "2")
    assert sum(plain) < sum(large) != sum(ink("--scale", "2", "--font", "bold"))


def test_a_display_of_a_file(tmp_path, capsys):
    (path := tmp_path / "d.toml").write_text(
        'version = 1\n[displays.door]\nmodule = "8x2"\nglyphs = false\nexit_text = "Bye"\n'
    )
    for more, text in ([], "│ Lodz     │"), (["--glyphs"], "│ Łódź     │"):
        assert main(["show", str(path), "door", "Łódź", *more]) == 0
        assert text in capsys.readouterr().out
    assert main(["show", str(path), "dor", "x"]) == 2
    assert "Did you mean door?" in capsys.readouterr().err


def test_an_option_overrides_the_file_with_its_default_too(tmp_path):
    def picture(in_file, *words):
        path.write_text(f'version = 1\n[displays.a]\nmodule = "ssd1306-64x32"\n{in_file}')
        assert main(["show", str(path), "a", "Up", "--png", str(png), *words]) == 0
        return png.read_bytes()

    path, png = tmp_path / "d.toml", tmp_path / "a.png"
    assert picture("rotate = 180", "--rotate", "0") == picture("") != picture("rotate = 180")


@pytest.mark.parametrize("words", ["grove-lcd-rgb sim:", "16x2 sim:serial:?backpack=serlcd&boot=0"])
def test_a_link_that_can_never_read_is_not_told_to(capsys, words):
    assert main(["show", *words.split(), "--row", "0", "Łodz"]) == 0
    errors = capsys.readouterr().err
    assert ("plainer letters" in errors, "read=true" in errors) == (True, False)


def piped(data, *words):
    command = [sys.executable, "-m", "lcmkit", "show", "20x4", "sim:", *words]
    result = subprocess.run(command, input=data, capture_output=True, check=True)
    rows = [line[2:-2].strip() for line in result.stdout.decode().splitlines()[1:5]]
    return rows, result.stderr.decode().splitlines()


def test_follow_outlasts_bad_bytes_and_a_form_feed_starts_a_new_screen():
    rows, errors = piped(b"old\ncaf\xe9\n\fnew \xff\r\nlast\n", "--follow")
    assert rows == ["new ?", "last", "", ""]
    assert [("0xE9" in line, "--encoding" in line) for line in errors] == [(True, True)]


@pytest.mark.parametrize(("data", "hints"), [(b"Hello\n", 1), (b"", 0)])
def test_input_that_is_piped_without_a_dash_gets_a_hint(data, hints):
    assert sum("add -" in line for line in piped(data)[1]) == hints
