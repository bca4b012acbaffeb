"""On a module that is not as described, the card looks wrong and the printed option mends it."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from lcmkit import open_display
from lcmkit._diagnostics.cards import make_card
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from tests.support.virtual_time import run_in_virtual_time

MONO, TFT = MODULES["PG12032LRS-DGB-H-Q"], MODULES["st7789-135x240"]
ROMS = {"0A": " ｶ", "0B": "á¼", "0T": "Бж", "A02": "‖¶"}  # bytes A0 and B6, from the ROM charts


def card(described, real=None, link="", **options):
    emulator = Emulator(real or described, link)

    async def show():
        async with open_display(described, emulator, **options) as lcd:
            await lcd.show(make_card(lcd.module, rotate=options.get("rotate", 0)).content)

    run_in_virtual_time(show, backend="asyncio")
    return emulator


def seen(*arguments, **options):
    return np.asarray(card(*arguments, **options).pixels())


def remedy(module, words, rotate=0, invert=False):
    [found] = [
        cure
        for sign, cure in make_card(module, rotate=rotate, invert=invert).symptoms
        if words in sign
    ]
    return found


@pytest.mark.parametrize("real", ROMS)
@pytest.mark.parametrize("described", ROMS)
def test_the_brackets_name_the_rom_whatever_the_option_says(described, real):
    module = replace(MODULES["16x2"], rom=described)
    glass = card(module, replace(module, rom=real))
    assert glass.codes == [b"A[\xa0\xb6]6789012345A", b"B23456789012345B"]
    assert (f"[{ROMS[real]}]" in make_card(module).expectation[0]) == (real == described)
    if real != described:
        assert remedy(module, f"[{ROMS[real]}]") == f"--rom {real}"
        assert glass.pixels() != card(module).pixels()


@pytest.mark.parametrize(
    "backpack", ["matrix-orbital", "adafruit", "openlcd", "serlcd", "newhaven", "los-panel"]
)
def test_every_backpack_passes_the_sample_on(backpack):
    assert card("16x2", link=f"serial:?backpack={backpack}").codes[0][:5] == b"A[\xa0\xb6]"


@pytest.mark.parametrize(("described", "real"), [("16x1", "16x1-linear"), ("16x1-linear", "16x1")])
def test_the_wrong_kind_of_16x1_has_a_blank_half(described, real):
    assert card(described, real).codes[0][8:] == b" " * 8
    assert remedy(MODULES[described], "right half is blank") == f"the module {real}"
    assert card(real).codes[0][8:] == b"9012345A"


def test_a_slow_chip_loses_characters_until_the_printed_oscillator():
    slow = replace(MODULES["16x2"], oscillator=122_000)
    assert card("16x2", slow).codes != card("16x2").codes
    hertz = int(remedy(MODULES["16x2"], "lost").removeprefix("--oscillator "))
    assert card("16x2", slow, oscillator=hertz).codes == card("16x2").codes


@pytest.mark.parametrize("module", [MONO, TFT], ids=["mono", "color"])
@pytest.mark.parametrize("rotate", [0, 90])
@pytest.mark.parametrize(("turns", "looks"), [(1, "downwards"), (2, "upside down"), (3, "upwards")])
def test_a_module_that_is_mounted_turned(module, rotate, turns, looks):
    mounting = turns - rotate // 90  # quarter turns clockwise
    degrees = int(remedy(module, looks, rotate).removeprefix("--rotate "))
    mended = np.rot90(seen(module, rotate=degrees), -mounting)
    size = mended.shape[1], mended.shape[0]
    upright = np.rot90(seen(module, rotate=0 if size == module.size else 90), size != module.size)
    assert np.array_equal(mended, upright)
    assert not np.array_equal(np.rot90(seen(module, rotate=rotate), -mounting), upright)


@pytest.mark.parametrize(
    ("split", "sign", "framed"), [(61, "no frame at the right", []), (59, "beyond", [118])]
)
def test_a_wrong_split(split, sign, framed):
    real = replace(MONO, split=split)
    dark_columns = np.flatnonzero(~seen(MONO, real).any(axis=0))
    assert [*dark_columns] == [0, *framed]
    advised = int(remedy(MONO, sign).split()[1])
    assert np.array_equal(seen(MONO, real, split=advised), seen(MONO))


def test_a_wrong_inversion():
    real = replace(TFT, inversion=False)
    assert seen(TFT, real)[20, -10].tolist() == [255, 255, 255]
    assert remedy(TFT, "background is white") == "--invert"
    assert remedy(TFT, "background is white", invert=True) == "leave out --invert"
    assert np.array_equal(seen(TFT, real, invert=True), seen(TFT))


def test_a_wrong_colour_order():
    real = replace(TFT, bgr=True)
    assert seen(TFT)[8, 6].tolist() == [255, 0, 0]
    assert seen(TFT, real)[8, 6].tolist() == [0, 0, 255]
    assert remedy(TFT, "RED is blue") == "--bgr"
    assert np.array_equal(seen(TFT, real, bgr=True), seen(TFT))


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize("offset", [(53, 40), (0, 40), (52, 80), (52, 39)])
def test_a_wrong_offset_is_mended_by_reading_the_picture(offset, rotate):
    real = replace(TFT, offset=offset)
    white = np.rot90(seen(TFT, real, rotate=rotate), rotate // 90).min(axis=2) == 255
    rows, columns = white.mean(axis=1) > 0.5, white.mean(axis=0) > 0.5
    sides = {"top": rows, "bottom": rows[::-1], "left": columns, "right": columns[::-1]}
    # The frame's own side is the first white line, unless it is cut off and the far one is.
    [(side, junk)] = [
        (side, lines.argmax()) for side, lines in sides.items() if 0 < lines.argmax() < 60
    ]
    advice = remedy(TFT, f"frame's {side} side", rotate).removeprefix("--offset ")
    advised = [
        sum(map(int, re.findall(r"-?\d+", n.replace("N", str(junk))))) for n in advice.split(",")
    ]
    assert tuple(advised) == offset
    assert np.array_equal(seen(TFT, real, rotate=rotate, offset=advised), seen(TFT, rotate=rotate))


@pytest.mark.parametrize(
    ("words", "printed"),
    [
        (["NPC1602LRS-JWT-H", "--rom", "0b"], "|A[á¼]6789012345A|"),
        (["PG12032LRS-DGB-H-Q", "--split", "61", "--rotate", "-90"], "--split 62"),
        (["st7789-135x240", "--offset", "53,40", "--bgr"], "--no-bgr"),
    ],
)
def test_the_command_advises_from_the_options_given(cli, tmp_path, words, printed):
    status, output, _ = cli("testcard", words[0], "sim:", *words[1:], "--png", tmp_path / "a.png")
    assert status == 0
    assert printed in output
    with Image.open(tmp_path / "a.png") as picture:
        assert picture.format == "PNG"


@pytest.mark.parametrize(("name", "option"), [("ili9341-240x320", "--no-bgr"), (TFT.name, "--bgr")])
def test_the_advice_on_red_and_blue_follows_the_module(name, option, tmp_path):
    from lcmkit._cli import main

    assert remedy(MODULES[name], "RED is blue") == option
    assert main(["testcard", name, "sim:", option, "--trace", str(tmp_path / "a.vcd")]) == 0
    assert remedy(replace(MODULES[name], bgr=option == "--bgr"), "RED is blue") != option


@pytest.mark.parametrize(
    ("turn", "looks"),
    [(270, "lies on its face"), (180, "is upside down"), (90, "lies on its back")],
)
def test_the_card_names_the_turn_of_a_matrixs_blocks(turn, looks):
    """An F that is turned clockwise has its arms downwards, so it lies on its face."""
    module = MODULES["max7219-32x8"]
    right, wrong = seen(module), seen(module, replace(module, block_turn=turn))
    assert np.array_equal(wrong[:, :8], np.rot90(right[:, :8], turn // 90))
    assert remedy(module, looks) == f"--block-turn {turn}"


def test_the_card_names_the_offset_of_an_sh1107_that_wraps():
    module = MODULES["sh1107-128x128"]
    real = replace(module, offset=(96, 0))
    assert np.array_equal(seen(module, real), np.roll(seen(module), 32, 1))
    assert remedy(module, "lies N dots in") == "--offset 0-N,0, or if below 0, 128 more"


@pytest.mark.parametrize(
    ("name", "cure"), [("uc1701-128x64", "--contrast"), ("ks0108-128x64", "trimmer")]
)
def test_the_card_of_an_lcd_mentions_contrast(name, cure):
    assert cure in remedy(MODULES[name], "A faint picture")
