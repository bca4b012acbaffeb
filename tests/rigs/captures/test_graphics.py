"""Traffic recorded from real SSD1306 and ST7735 modules, replayed into the emulated ones."""

import numpy as np
import pytest

from lcmkit.emulator import Emulator
from tests.emulator.bench import rules_broken
from tests.rigs.captures import sigrok

pytestmark = pytest.mark.rig

SHOWS_NOISE = "The glass showed RAM that"  # every one of these hosts switches on, and then clears


def replay_spi(name, module, clock):
    """Returns the emulator, and the bytes that were sent as data."""
    capture, emulator, data = sigrok.read(name), Emulator(module, "spi:?dc=0"), bytearray()
    for seconds, levels, byte in sigrok.spi_bytes(capture, clock, "MOSI"):
        is_data = levels >> capture.probes["DC"] & 1
        emulator._clock.advance_to(seconds)
        emulator._hardware.transfer([(is_data, bytes([byte]))])
        data += bytes([byte] * is_data)
    return emulator, bytes(data)


def last_frame(data):
    """The library sends whole frames, page by page. The recording may end within one."""
    cut = len(data) % 1024
    frame = data[len(data) - cut :] + data[len(data) - 1024 : len(data) - cut]
    pages = np.frombuffer(frame, np.uint8).reshape(8, 1, 128)
    return np.unpackbits(pages, axis=1, bitorder="little").reshape(64, 128).astype(bool)


def test_ssd1306_on_i2c():
    emulator, pages, page = Emulator("ssd1306-128x64", "i2c:"), [b""] * 8, 0
    for message in sigrok.i2c_messages(sigrok.read("ssd1306-i2c")):
        if message[0] == 0x3C << 1 and len(message) > 2:  # the host scans the whole bus first
            emulator._hardware.write(message[1:])
            if message[1] == 0x40:
                pages[page] = message[2:130]
            elif message[2] >> 3 == 0xB0 >> 3:
                page = message[2] & 7
    expected = last_frame(b"".join(pages))
    assert expected.any()
    # It sends 130 bytes a page, and the last two wrap round to the first columns.
    assert np.array_equal(np.asarray(emulator.pixels())[:, 2:], expected[:, 2:])
    assert rules_broken(emulator) == {SHOWS_NOISE}


def test_ssd1306_on_spi():
    emulator, data = replay_spi("ssd1306-spi", "ssd1306-128x64", "CLK")
    assert last_frame(data).any()
    assert np.array_equal(emulator.pixels(), np.rot90(last_frame(data), 2))  # it sends A0 and C0
    assert rules_broken(emulator) == {SHOWS_NOISE}


@pytest.mark.parametrize(
    ("name", "module", "color", "broken"),
    [
        ("st7735", "st7735-128x128", (0, 0, 0), set()),
        ("st7735_unknown_command", "st7735-128x160", (0, 255, 0), {"The wait after a reset"}),
    ],
)
def test_a_fill_covers_exactly_the_st7735s_glass(name, module, color, broken):
    """RAM that was not written holds noise, so a wrong offset would show."""
    emulator, _ = replay_spi(name, module, "SCLK")
    assert emulator.is_on
    assert [found for _, found in emulator.pixels().getcolors()] == [color]
    assert rules_broken(emulator) == {SHOWS_NOISE, *broken}
