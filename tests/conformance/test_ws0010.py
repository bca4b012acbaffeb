"""Character OLEDs. Expected values are from Winstar's WS0010 sheet, revision A."""

import anyio
import pytest

from lcmkit import UnsupportedError, open_display
from lcmkit.emulator import Emulator, Fault
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio

FOUR, EIGHT = "gpio:?rs=2&e=3&data=4,5,6,7", "gpio:?rs=2&e=3&data=4,5,6,7,8,9,10,11"
ROWS = [letter * 20 for letter in "abcd"]


@pytest.mark.parametrize("link", [FOUR, f"{FOUR}&rw=12", EIGHT, "i2c:", "serial:?backpack=bridge"])
async def test_a_refresh_mends_each_fault_of_the_chip(link):
    glass = Emulator("ws0010-20x4", link)
    faults = [Fault.SLIPPED_NIBBLE, Fault.STRAY_PULSE, Fault.STRAY_PULSE] * 8
    faults += [Fault.POWER_LOSS] * link.startswith("gpio")
    async with open_display("ws0010-20x4", glass, refresh=None) as oled:
        await oled.show("\n".join(ROWS))
        await oled.set_cursor((0, 0))  # so that the last nibble before a refresh is a zero
        for fault in [None, *(fault for fault in faults if fault in glass.faults)]:
            if fault:
                glass.inject(fault)
            await oled.refresh()
            assert (glass.rows, glass.violations) == (ROWS, []), fault


@pytest.mark.parametrize("link", [FOUR, EIGHT])
@pytest.mark.parametrize("code", [0x13, 0x1F, 0x20])
async def test_a_refresh_undoes_a_stray_change_of_mode(link, code):
    async with open_display("ws0010-16x2", f"sim:{link}") as oled:
        await oled.show("one\ntwo")
        oled.emulator._circuit.chips[0]._execute(code)
        assert oled.emulator.text != "one\ntwo"
        await oled.refresh()
        assert (oled.emulator.text, oled.emulator.violations) == ("one\ntwo", [])


async def test_the_supply_gets_half_a_second_to_settle():
    began = anyio.current_time()
    async with open_display("ws0010-16x2", "sim:"):
        assert anyio.current_time() - began >= 0.5


@pytest.mark.parametrize(
    ("rom", "link", "function_set"), [("0A", FOUR, 0x28), ("0T", FOUR, 0x2A), ("0B", EIGHT, 0x3B)]
)
async def test_the_rom_chooses_the_font_table(rom, link, function_set):
    async with open_display("ws0010-16x2", f"sim:{link}", rom=rom) as oled:
        codes = [entry.value for entry in oled.emulator.log if entry.kind == "instruction"]
    assert [code for code in codes if code >> 5 == 1][-1] == function_set


@pytest.mark.parametrize(
    ("rom", "link", "remedy"),
    [
        ("0B", FOUR, "8 data lines"),
        ("A02", EIGHT, "0A, 0T, 0B"),
        ("0A", "serial:?backpack=serlcd", "backpack=bridge"),
    ],
)
async def test_what_the_chip_cannot_do_is_refused(rom, link, remedy):
    with pytest.raises(UnsupportedError, match=remedy):
        async with open_display("ws0010-16x2", f"sim:{link}", rom=rom):
            pass
