"""Whole displays through the emulated bridge, on every kind of bus."""

import pytest

import lcmkit
from lcmkit.emulator import Emulator, Fault
from tests.bridge.pictures import assert_shows, content

pytestmark = pytest.mark.anyio

EIGHT = "data=2,3,4,5,6,7,8,9"


@pytest.mark.parametrize(
    ("module", "pins"),
    [
        ("16x2", ""),
        ("40x4", "rs=69&e=42&e2=15&rw=16&data=54,53,4,21,62,13,38,49"),
        ("PG12032LRS-DGB-H-Q", "rw=15"),
        ("sed1520-122x32", f"a0=12&wr=11&cs1=14&cs2=15&rd=16&{EIGHT}"),
        ("st7789-135x240", "rd=42"),
        ("st7789-135x240", f"rs=12&wr=11&{EIGHT}"),
    ],
)
@pytest.mark.slow
async def test_the_picture_is_right_through_faults(module, pins):
    emulator = Emulator(module, f"serial:?backpack=bridge&baud=4000000&{pins}")
    async with lcmkit.open_display(module, emulator, refresh=None) as lcd:
        for seed, fault in enumerate([Fault.CORRUPTED_BYTE, Fault.BOARD_RESTART]):
            emulator.inject(fault)
            await lcd.show(picture := content(lcd.module, seed))
            assert_shows(emulator._circuit, picture)
