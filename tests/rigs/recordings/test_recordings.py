"""Others' traffic, from the folder that LCMKIT_RECORDINGS names, replayed into the emulated chips.

The .vcd.gz files hold what u8g2 sent to draw the .pbm of the same name. Its delays count on a slow
host, so each change of a line is given more time here. The .sr files are captures of real MAX7219s.
"""

import gzip
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from vcd.reader import TokenKind, tokenize

from lcmkit.emulator import Emulator
from tests.emulator.bench import rules_broken

pytestmark = pytest.mark.rig

DATA = "data=0,1,2,3,4,5,6,7"
LINES = [*(f"DB{bit}" for bit in range(8)), "RS", "E", "CS1", "CS2", "CS3", "RST"]


def recording(name):
    return Path(os.environ["LCMKIT_RECORDINGS"], name)


def changes(name):
    """Yield the seconds since the last change, and every line's level by name."""
    names, levels, was, now = {}, {}, 0, 0
    with gzip.open(recording(f"{name}.vcd.gz")) as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                if levels:
                    yield (now - was) * 1e-9, levels
                was, now = now, token.time_change
            elif token.kind is TokenKind.CHANGE_SCALAR:
                levels[names[token.scalar_change.id_code]] = int(token.scalar_change.value)
    yield 0, levels


def shows_the_picture(emulator, name):
    picture = Image.open(recording(f"{name}.pbm"))
    return np.asarray(picture).std() > 0 and np.array_equal(emulator.pixels(), picture)


@pytest.mark.parametrize(
    ("name", "module", "selects", "is_right"),
    [
        ("ks0108-128x64", "ks0108-128x64", "&cs1=10&cs2=11", True),
        ("ks0108-128x64", "ks0108-128x64", "&cs1=10&cs2=11&cs_active=low", False),
        ("ks0108-192x64", "ks0108-192x64", "&cs1=10&cs2=11&cs3=12", True),
        ("ks0108-192x64", "ks0108-192x64", "&cs1=10&cs2=11&cs3=12&cs_active=high", False),
        ("st7920-parallel", "st7920-128x64", "", True),
    ],
)
def test_u8g2_on_a_parallel_bus(name, module, selects, is_right):
    emulator = Emulator(module, f"gpio:?{DATA}&rs=8&e=9{selects}&reset=13")
    circuit = emulator._hardware.circuit
    for seconds, levels in changes(name):
        circuit.clock.advance(seconds + 40e-6)
        wired = [line for line in LINES if line in levels]
        circuit.drive(sum(levels[line] << bit for bit, line in enumerate(wired)))
    assert shows_the_picture(emulator, name) == is_right
    assert not is_right or rules_broken(emulator) == set()


def test_u8g2_on_the_st7920s_serial_bus():
    emulator = Emulator("st7920-128x64", "spi:?cs=0&reset=1")
    header, bits, clock = emulator._hardware, [], 1
    for seconds, levels in changes("st7920-serial"):
        header.clock.advance(seconds)
        header.circuit.drive(levels["CS"] | levels["RST"] << 1)
        bits = [*bits, *[levels["SID"]] * (levels["SCLK"] > clock)] if levels["CS"] else []
        clock = levels["SCLK"]
        if len(bits) == 8:
            header.clock_out(np.packbits(bits).tobytes())
            bits = []
    assert shows_the_picture(emulator, "st7920-serial")
    assert rules_broken(emulator) == set()


def pulses(name):
    """The bytes of each pulse of LOAD, as sigrok's own SPI decoder finds them."""
    decoder = "spi:clk=CLK:mosi=MOSI:cs=CS#"
    command = [
        "sigrok-cli",
        "-i",
        recording(f"{name}.sr"),
        "-P",
        decoder,
        "-A",
        "spi=mosi-transfer",
    ]
    lines = subprocess.check_output(command, text=True).splitlines()
    return [bytes.fromhex(line.partition(":")[2]) for line in lines]


def lit(emulator):
    return {(x, y) for y, x in np.argwhere(np.asarray(emulator.pixels()))}


def test_one_real_max7219_ends_as_sigroks_decoder_says():
    """Its digits are decoded to seven segments, with G in bit 0 (table 5 of the sheet)."""
    emulator = Emulator("max7219-8x8", "spi:")
    for pulse in pulses("max7219"):
        emulator._hardware.clock_out(pulse)
    decoders = "spi:clk=CLK:mosi=MOSI:cs=CS#,max7219"
    command = ["sigrok-cli", "-i", recording("max7219.sr"), "-P", decoders, "-A", "max7219"]
    told = subprocess.check_output(command, text=True)
    digits = dict(re.findall(r"Digit (\d): (\w\w)", told))
    segments = {"00": "abcdef", "01": "bc", "02": "abdeg", "03": "abcdg", "05": "acdfg", "0F": ""}
    wanted = {
        ("gfedcba".index(segment), 8 - int(place))
        for place, digit in digits.items()
        for segment in segments[digit]
    }
    # Of its overlong write 0A 06 0B the chip keeps the last word, which sets digit 6 to E.
    assert {(x, y) for x, y in lit(emulator) if y != 2} == wanted != set()
    assert {x for x, y in lit(emulator) if y == 2} == set(map("gfedcba".index, "adefg"))


def test_four_real_max7219s_keep_step_through_short_and_long_pulses():
    emulator = Emulator("max7219-32x8", "spi:")
    *start, dots, blanks = pulses("max7219_4x_cascaded_chips")
    for pulse in start:
        emulator._hardware.clock_out(pulse)
    assert (emulator.is_on, lit(emulator), emulator.contrast) == (True, set(), 7 / 15)
    emulator._hardware.clock_out(dots)
    assert lit(emulator) == {(0, 7), (9, 6), (18, 5), (27, 4)}  # bit n of digit n in chip n
    emulator._hardware.clock_out(blanks)
    assert (lit(emulator), emulator.violations) == (set(), [])
