"""Page and column addressing, against the SED1520 model in gpsim (Debian: gpsim, gpsim-dev).

That model has no dummy read, status or read-modify-write, so only plain writes are compared.
"""

import ctypes
import ctypes.util
import os
from random import Random

import numpy as np
import pytest

from tests.emulator.bench import EIGHT_BIT, EIGHT_BIT_8080, Bench

pytestmark = pytest.mark.rig


class GpsimSed1520:
    """gpsim exports the C++ class with no header, so its methods go by their mangled names."""

    def __init__(self):
        core = ctypes.util.find_library("gpsim")
        assert core, "gpsim is not installed. Run: apt-get install gpsim gpsim-dev"
        ctypes.CDLL(core, ctypes.RTLD_GLOBAL | os.RTLD_LAZY)
        self.library = ctypes.CDLL("libgpsim_extras.so.0", os.RTLD_LAZY)
        self.this = ctypes.create_string_buffer(8192)
        self.call("C1Ev")
        self.call("4setEEb", 0)

    def call(self, method, *arguments):
        return self.library[f"_ZN7SED1520{method}"](self.this, *arguments)

    def strobe(self, a0, value=None):
        self.call("5setA0Eb", a0)
        self.call("5setRWEb", value is None)
        self.call("12driveDataBusEj", value or 0)
        self.call("4setEEb", 1)
        self.call("4setEEb", 0)
        return self.call("10getDataBusEv")

    def page(self, number):
        self.strobe(0, 0xB8 + number)
        self.strobe(0, 0)
        return [self.strobe(1) for _ in range(80)]


@pytest.mark.parametrize("link", [EIGHT_BIT, EIGHT_BIT_8080])
@pytest.mark.parametrize("seed", range(5))
def test_random_writes_land_in_the_same_cells(link, seed):
    random = Random(seed)
    theirs, ours = GpsimSed1520(), Bench("sed1520-122x32", link)

    def write(commands, count):
        for a0, values in enumerate([commands, random.randbytes(count)]):
            for value in values:
                theirs.strobe(a0, value)
                ours.strobe(a0, value)

    for page in range(4):
        write([0xB8 + page, 0], 80)
    for _ in range(200):
        column = random.randrange(79)
        first = random.randrange(80 - column)
        write([column], first)
        write(
            [0xB8 + random.randrange(4)], random.randrange(81 - column - first)
        )  # keeps the column

    pages = [theirs.page(number) for number in range(4)]
    for number, page in enumerate(pages):
        ours.command(0xB8 + number, 0)
        assert ours.read(1, 81)[1:] == page
    ours.command(0xAF)
    dots = np.unpackbits(np.array(pages, np.uint8), axis=0, bitorder="little")
    assert np.array_equal(~np.asarray(ours.emulator.pixels())[:, :61], dots[:, :61])
    assert ours.emulator.violations == []
