"""Only what changed is sent, and the glass always ends as the last frame."""

from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageDraw

from lcmkit import Glyph, open_display
from lcmkit.emulator._chips.st7066u import EmulatedSt7066u
from tests.support.pictures import same, scribble
from tests.support.virtual_time import run_in_virtual_time

BACKENDS = pytest.mark.parametrize("backend", ["asyncio", "trio"])
ASCII = "ab 01"


def numbered(number):
    """A glyph whose first row is its number in binary."""
    return Glyph(f"{number:05b}".replace("0", ".").replace("1", "#") + "\n#.#.#")


def count(lcd, kind):
    entries = [entry for entry in lcd.emulator.log if entry.kind == kind]
    return sum(entry.value for entry in entries) if kind == "pixels" else len(entries)


@BACKENDS
@given(
    module=st.sampled_from(["8x2", "16x1", "16x1-linear", "16x4", "20x4", "40x2", "40x4"]),
    frames=st.lists(st.lists(st.text(ASCII, max_size=42), max_size=5), min_size=1, max_size=6),
)
def test_text_frames(backend, module, frames):
    async def main():
        async with open_display(module) as lcd:
            lcd.emulator.log.clear()
            columns, rows = lcd.size
            for frame in frames:
                await lcd.show("\n".join(frame))
                expected = [row[:columns].ljust(columns) for row in [*frame, *[""] * 4][:rows]]
                assert lcd.emulator.rows == expected
        assert ("instruction", 0x01) not in [entry[:2] for entry in lcd.emulator.log]
        assert lcd.emulator.violations == []

    run_in_virtual_time(main, backend=backend)


@BACKENDS
@settings(max_examples=20)
@given(
    module=st.sampled_from(["PG12032LRS-DGB-H-Q", "sed1520-122x32", "st7789-135x240"]),
    rotate=st.sampled_from([0, 90, 180, 270]),
    frames=st.lists(st.tuples(st.integers(), st.booleans()), min_size=1, max_size=5),
)
def test_pixel_frames(backend, module, rotate, frames):
    async def main():
        async with open_display(module, rotate=rotate) as lcd:
            picture = None
            for seed, afresh in frames:
                picture = scribble(lcd.module, lcd.size, seed, None if afresh else picture)
                await lcd.show(picture)
                assert same(lcd.emulator.pixels(), picture.rotate(-rotate, expand=True))
        assert lcd.emulator.violations == []

    run_in_virtual_time(main, backend=backend)


@BACKENDS
@settings(max_examples=25)
@given(st.lists(st.lists(st.integers(0, 13), max_size=8), min_size=2, max_size=5))
@pytest.mark.slow
def test_no_cell_ever_flashes_a_wrong_glyph(backend, frames):
    """After every write, a cell shows its old shape, its new one or its stand-in."""

    def cells(lcd):
        dots = lcd.emulator.pixels()
        return [dots.crop((5 * x, 0, 5 * x + 5, 8)).tobytes() for x in range(8)]

    async def main():
        async with open_display("8x2") as lcd:
            await lcd.show("?")
            stand_in = cells(lcd)[0]
            seen, write = [], EmulatedSt7066u.write

            def watched(chip, *arguments):
                write(chip, *arguments)
                seen.append(cells(lcd))

            with mock.patch.object(EmulatedSt7066u, "write", watched):
                for frame in frames:
                    old = cells(lcd)
                    seen.clear()
                    await lcd.show("".join(f"{numbered(number)}" for number in frame))
                    new = cells(lcd)
                    assert [~cell[0] >> 3 & 31 for cell in new[: len(frame)]] == frame
                    assert seen or old == new
                    for moment in seen:
                        assert all(
                            now in (a, b, stand_in)
                            for now, a, b in zip(moment, old, new, strict=True)
                        )

    run_in_virtual_time(main, backend=backend)


@pytest.mark.anyio
async def test_only_new_glyphs_are_uploaded():
    async with open_display("16x2") as lcd:
        await lcd.show(f"{numbered(1)}{numbered(2)}")
        for text, data in [
            (f"{numbered(2)}{numbered(1)}", 2),
            (f"{numbered(2)}{numbered(3)}", 8 + 1),
            (f"{numbered(2)}{numbered(1)}", 1),
        ]:
            lcd.emulator.log.clear()
            await lcd.show(text)
            assert count(lcd, "data") == data


@pytest.mark.anyio
async def test_a_dot_is_one_column_of_one_page_of_one_chip():
    picture = Image.new("1", (120, 32), 255)
    async with open_display("PG12032LRS-DGB-H-Q") as lcd:
        lcd.emulator.log.clear()
        picture.putpixel((59, 0), 0)
        picture.putpixel((60, 31), 0)
        await lcd.show(picture)
    assert lcd.emulator.log == [
        *[("instruction", 0xB8, 0), ("instruction", 59, 0), ("data", 0x01, 0)],
        *[("instruction", 0xBB, 1), ("instruction", 0, 1), ("data", 0x80, 1)],
    ]


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("link", "boxes", "windows", "pixels"),
    [
        ("spi:?dc=9", [(10, 0, 69, 19), (0, 310, 99, 319)], 2, 60 * 20 + 100 * 10),
        ("spi:?dc=9", [(0, 0, 9, 99), (230, 0, 239, 99)], 2, 2 * 10 * 100),
        ("spi:?dc=9", [(0, 0, 9, 9), (20, 0, 29, 9)], 1, 30 * 10),
        ("serial:?backpack=bridge", [(0, 0, 9, 9), (20, 0, 29, 9)], 2, 2 * 10 * 10),
        ("spi:?dc=9", [(0, 0, 239, 319)], 1, 240 * 320),
    ],
)
async def test_rectangles_merge_where_the_bus_makes_that_cheaper(link, boxes, windows, pixels):
    picture = Image.new("RGB", (240, 320))
    for box in boxes:
        ImageDraw.Draw(picture).rectangle(box, "red")
    async with open_display("st7789-240x320", f"sim:{link}") as lcd:
        lcd.emulator.log.clear()
        await lcd.show(picture)
    assert [entry[:2] for entry in lcd.emulator.log].count(("instruction", 0x2C)) == windows
    assert count(lcd, "pixels") == pixels
