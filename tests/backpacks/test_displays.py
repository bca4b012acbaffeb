"""Each dialect from `open_display` to the emulated glass."""

from contextlib import asynccontextmanager

import anyio
import pytest

import lcmkit
from lcmkit._links.dialects import DIALECTS
from lcmkit._modules import MODULES, CharacterModule
from lcmkit._ports.backpack import BackpackPort
from lcmkit.emulator import Emulator, Fault
from lcmkit.widgets import Marquee
from lcmkit_protocols import CharacterGlass, Run

pytestmark = pytest.mark.anyio

SIZES = [
    name
    for name, module in MODULES.items()
    if isinstance(module, CharacterModule) and name[0].isdigit()
]
REFUSED = {
    "adafruit": {"40x2", "40x4"},
    "openlcd": {"40x2", "40x4"},
    "serlcd": {"40x4"},
    "newhaven": {"16x4", "16x1-linear", "40x2", "40x4"},
    "los-panel": {"40x4"},
}


@asynccontextmanager
async def display(board, module="16x2", link="", glass=None, **options):
    glass = glass or Emulator(module, f"serial:?backpack={board}{link}")
    async with lcmkit.open_display(module, glass, refresh=None, **options) as lcd:
        yield lcd, glass
    assert glass.violations == []


def full_screen(columns, rows, first=0):
    letters = [chr(ord("A") + (first + 7 * cell) % 26) for cell in range(columns * rows)]
    return ["".join(letters[row * columns : (row + 1) * columns]) for row in range(rows)]


@pytest.mark.parametrize("module", SIZES)
async def test_every_cell_is_right_or_the_size_is_refused(board, module):
    if module in REFUSED.get(board, ()):
        with pytest.raises(lcmkit.UnsupportedError, match=f"{board} cannot drive {module}"):
            Emulator(module, f"serial:?backpack={board}")
        return
    async with display(board, module) as (lcd, glass):
        rows = full_screen(*lcd.size)
        await lcd.show("\n".join(rows))
        assert glass.rows == rows
        rows[-1] = rows[-1][:-1] + "!"
        await lcd.show("\n".join(rows))
        assert glass.rows == rows


async def test_no_code_acts_as_a_command(board):
    glass = Emulator("20x4", f"serial:?backpack={board}")
    dialect = DIALECTS[board](CharacterGlass(20, 4))
    port = BackpackPort(await glass.link.connect(), dialect, baud=dialect.baud, boot=0)
    await port.run(dialect.start())
    writes = glass.eeprom_writes
    for first in range(0, 256, 80):
        codes = bytes(code % 256 for code in range(first, first + 80))
        rows = [codes[start : start + 20] for start in range(0, 80, 20)]
        await port.run(dialect.write([Run(0, row, text) for row, text in enumerate(rows)]))
        shown = bytes(0x3F if code in dialect.traits.unsendable else code for code in codes)
        assert b"".join(glass.codes) == shown
    assert (glass.violations, glass.eeprom_writes) == ([], writes)


async def test_hostile_text_stays_text(board):
    # In ROM A02, þ is FE, ý is FD and “ is 12.
    async with display(board, rom="A02") as (lcd, glass):
        before = glass.eeprom_writes, glass.backlight
        for text in "|-||+|\x0e", "þXþFþ@þ93", "ý\x00ý0|“", "\b\x1b[2J\x7f|", "a" * 15 + "|":
            await lcd.show(f"{text}\nstill here")
            assert glass.rows[1] == "still here      "
        assert (glass.eeprom_writes, glass.backlight) == before


@pytest.mark.parametrize("baud", [1200, 1_000_000])
async def test_nothing_overflows_at_any_baud_rate(board, baud):
    async with display(board, "20x4", f"&baud={baud}", glyphs=True) as (lcd, glass):
        await lcd.show("БДЖИЛЦЮЯ")
        assert glass.text == "БДЖИЛЦЮЯ\n\n\n"
        for frame in range(3):
            await lcd.set_backlight(frame % 2 == 0)
            await lcd.show("\n".join(full_screen(20, 4, frame)))
        await lcd.refresh()
        assert glass.rows == full_screen(20, 4, 2)


async def test_refreshes_animations_and_repeats_write_no_eeprom(board):
    traits = DIALECTS[board].light_traits
    async with display(board, glyphs=True) as (lcd, glass):

        async def set_everything():
            await lcd.set_backlight(
                0.5 if traits.dim else 1, color=(9, 8, 7) if traits.color else None
            )
            if DIALECTS[board].sets_contrast:
                await lcd.set_contrast(0.6)

        await set_everything()
        await lcd.show(Marquee("Б and a long way off Ж Д Л П"))
        writes = glass.eeprom_writes
        await anyio.sleep(8)
        await lcd.refresh()
        await set_everything()
        assert glass.eeprom_writes == writes


@pytest.mark.parametrize("module", ["16x2", "20x4"])
async def test_opening_writes_no_eeprom_that_it_can_spare(board, module):
    glass, writes = Emulator(module, f"serial:?backpack={board}"), []
    for _ in range(2):
        async with display(board, module, glass=glass) as (lcd, _):
            await lcd.show("Ж" + "\n".join(full_screen(*lcd.size)))
        writes.append(glass.eeprom_writes)
    unavoidable = {("adafruit", "16x2"): [2, 2], ("adafruit", "20x4"): [1, 2]}
    assert writes == unavoidable.get((board, module), [0, 0])


async def test_the_cursor_keeps_its_place_and_look(board):
    async with display(board, "20x4") as (lcd, glass):
        for underline, blink in (True, True), (True, False), (False, True):
            await lcd.set_cursor((13, 0), underline=underline, blink=blink)
            await lcd.show(f"a\nb\nc\n{underline}{blink}")
            assert glass.cursor == (13, 0, underline, blink)
        await lcd.set_cursor((12, 3))
        await lcd.refresh()
        assert glass.cursor == (12, 3, True, False)
        await lcd.set_cursor(None)
        assert glass.cursor is None


@pytest.mark.parametrize("name", ["openlcd", "serlcd", "newhaven", "los-panel"])
async def test_a_display_that_is_off_stays_off(name):
    async with display(name, "20x4") as (lcd, glass):
        await lcd.set_cursor((0, 3))
        await lcd.set_power(False)
        await lcd.show("a")
        await lcd.refresh()
        assert not glass.is_on
        await lcd.set_power(True)
        assert (glass.text, glass.cursor) == ("a\n\n\n", (0, 3, True, False))


@pytest.mark.parametrize("name", ["adafruit", "openlcd"])
async def test_a_colour_chosen_in_the_dark_shows_when_the_light_comes_on(name):
    async with display(name) as (lcd, glass):
        await lcd.set_backlight(False, color=(255, 0, 128))
        assert glass.backlight == 0
        await lcd.set_backlight(True)
        assert (glass.backlight, glass.backlight_color) == (1, (255, 0, 128))


@pytest.mark.parametrize(
    ("name", "ask"),
    [
        ("matrix-orbital", lambda lcd: lcd.set_backlight(color=(1, 2, 3))),
        ("adafruit", lambda lcd: lcd.set_power(False)),
        ("serlcd", lambda lcd: lcd.set_contrast(0.5)),
        ("los-panel", lambda lcd: lcd.set_backlight(0.5)),
    ],
)
async def test_what_a_board_lacks_is_refused(name, ask):
    async with display(name) as (lcd, _):
        with pytest.raises(lcmkit.UnsupportedError):
            await ask(lcd)


async def test_the_boot_delay_outlasts_the_splash(board):
    glass = Emulator("16x2", f"serial:?backpack={board}")
    glass.unplug()
    glass.plug()
    async with display(board, glass=glass) as (lcd, _):
        await lcd.show("Hello")
        assert glass.text == "Hello\n"


async def test_a_refresh_restores_a_board_that_restarted(board):
    async with display(board) as (lcd, glass):
        await lcd.show("\n".join(full_screen(16, 2)))
        glass.inject(Fault.POWER_LOSS)
        await anyio.sleep(3)
        await lcd.refresh()
        assert glass.rows == full_screen(16, 2)
