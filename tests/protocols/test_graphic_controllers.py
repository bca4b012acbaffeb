"""Expected values are from the chip sheets, Powertip's init list and TFT_eSPI's offsets."""

import pytest

from lcmkit._modules import MODULES
from lcmkit_protocols import Level, PinMap, St7789, Window, Write
from lcmkit_protocols._controllers.sbn1661g_commands import Commands
from tests.support.steps import pause_after, spell

SBN = Commands(0, 32)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (SBN.start(), "EE E2 AE EE A9 A0"),
        (SBN.power(True), "A4 AF"),
        (SBN.power(False), "AE A5"),
        ([SBN.start_line(31)], "DF"),
        ([SBN.mapping(mirrored=True), Commands(0, 16).duty()], "A1 A8"),
        (SBN.write(3, [(0, b"\x01"), (59, b"\x81")]), "BB 00 [01] 3B [81]"),
        (SBN.read(1, 0, 60), "B9 00 <61>"),
    ],
)
def test_sbn1661_commands(steps, expected):
    assert spell(steps) == expected


def st7789(name, rotation=0, **pins):
    return St7789(MODULES[name]._glass()._replace(rotation=rotation), PinMap(pins))


def test_the_powertip_tft_gets_the_values_of_its_sheet():
    assert spell(st7789("PH240320T075-ZEA", reset=1).start()) == (
        "00 reset=1 reset=0 11 36 [00] 3A [05] B2 [0C 0C 00 33 33] B7 [35] BB [3D] C0 [2C] C2 [01] "
        "C3 [0B] C4 [20] C6 [0F] D0 [A4 A1] E0 [70 04 08 07 06 04 21 42 38 37 13 13 25 2C] "
        "E1 [70 00 02 08 07 22 1F 23 39 28 14 15 26 2D] 21 38 13"
    )


def test_reset_is_awaited():
    steps = st7789("st7789-240x320", reset=1).start()
    assert pause_after(steps, steps.index(Level("reset", 1))) >= 10e-6
    assert pause_after(steps, steps.index(Level("reset", 0))) >= 0.12
    soft = st7789("st7789-240x320").start()
    assert pause_after(soft, soft.index(Write(0, b"\x01", "SWRESET"))) >= 0.12


@pytest.mark.parametrize(
    ("name", "origins"),
    [
        ("st7789-240x320", [(0, 0), (0, 0), (0, 0), (0, 0)]),
        ("st7789-240x240", [(0, 0), (0, 0), (0, 80), (80, 0)]),
        ("st7789-135x240", [(52, 40), (40, 53), (53, 40), (40, 52)]),
        ("st7789-170x320", [(35, 0), (0, 35), (35, 0), (0, 35)]),
        ("st7789-240x280", [(0, 20), (20, 0), (0, 20), (20, 0)]),
    ],
)
def test_offsets_follow_the_rotation(name, origins):
    chips = [st7789(name, rotation) for rotation in (0, 90, 180, 270)]
    assert [chip._origin for chip in chips] == origins
    assert [spell(chip.resync()[:2]) for chip in chips] == [
        f"36 [{madctl}]" for madctl in ("00", "60", "C0", "A0")
    ]


def test_a_window_has_inclusive_big_endian_ends():
    steps = st7789("st7789-240x320").write(Window(239, 319, 240, 320), b"\xf8\x00")
    assert spell(steps) == "2A [00 EF 00 EF] 2B [01 3F 01 3F] 2C [F8 00]"


def test_scroll_areas_add_up_to_320_on_any_glass():
    steps = st7789("st7789-135x240").scroll(5, 10, 0)
    assert spell(steps) == "33 [00 32 00 E6 00 28] 37 [00 37]"
