"""Expected values are from Sitronix's ST7789VW sheet, Powertip's, and TFT_eSPI's offsets."""

import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit._modules import ColorModule
from tests.emulator.bench import EIGHT_BIT_8080, SIXTEEN_BIT, Bench

BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)


class Tft(Bench):
    def __init__(self, module="PH240320T075-ZEA", link=SIXTEEN_BIT):
        super().__init__(module, link)

    def send(self, command, *parameters, wait=0.0):
        self.command(command)
        self.data(parameters)
        self.wait(wait)

    def window(self, left, top, right, bottom):
        self.send(0x2A, *struct.pack(">2H", left, right))
        self.send(0x2B, *struct.pack(">2H", top, bottom))

    def stream(self, values, hold=50e-9):
        """One stroke, as a driver sends pixels."""
        wr, high = (
            self.pins.mask("wr"),
            self.pins.idle & ~self.pins.mask("cs") | self.pins.mask("rs"),
        )
        values = np.asarray(values, np.int64) | high
        self.circuit.play(np.stack([values & ~wr, values], 1).ravel(), hold)

    def start(self):
        self.send(0x11, wait=0.12)
        self.send(0x3A, 0x05)
        self.send(0x21)
        self.send(0x2C)
        self.stream(np.zeros(240 * 320 * 16 // len(self.pins.data)))
        self.send(0x29)
        self.emulator.log.clear()
        return self

    def lit(self):
        array = np.asarray(self.emulator.pixels())
        return {(x, y): tuple(array[y, x]) for y, x in np.argwhere(array.any(axis=2))}


def test_powertips_sample_code_starts_the_module_and_shows_noise():
    tft = Tft()
    tft.send(0x11, wait=0.12)
    for command in (b"\x36\x00", b"\x3a\x05", *tft.emulator.module.setup, b"\x21", b"\x29"):
        tft.send(*command)
    assert "not written since power-on" in tft.only_violation()
    tft.send(0x2C, 0xF800, 0x07E0, 0x001F)
    assert [tft.emulator.pixels().getpixel((x, 0)) for x in range(3)] == [RED, GREEN, BLUE]


@pytest.mark.parametrize(
    ("link", "colmod", "values"),
    [
        (SIXTEEN_BIT, 0x55, [0xF800, 0x001F]),
        (SIXTEEN_BIT, 0x66, [0xFC00, 0x0000, 0x00FC]),
        (EIGHT_BIT_8080, 0x05, [0xF8, 0x00, 0x00, 0x1F]),
        (EIGHT_BIT_8080, 0x06, [0xFC, 0x03, 0x03, 0x00, 0x00, 0xFC]),
    ],
)
def test_pixel_formats(link, colmod, values):
    tft = Tft(link=link).start()
    tft.send(0x3A, colmod)
    tft.send(0x2C, *values)
    assert (tft.lit(), tft.emulator.violations) == ({(0, 0): RED, (1, 0): BLUE}, [])
    assert tft.emulator.log[-2:] == [("instruction", 0x2C, 0), ("pixels", 2, 0)]


@pytest.mark.parametrize(
    ("madctl", "offset", "first", "second"),
    [
        (0x00, (52, 40), (0, 0), (1, 0)),
        (0x60, (40, 53), (134, 0), (134, 1)),
        (0xC0, (53, 40), (134, 239), (133, 239)),
        (0xA0, (40, 52), (0, 239), (0, 238)),
    ],
)
def test_madctl_turns_the_picture_clockwise(madctl, offset, first, second):
    tft = Tft("st7789-135x240").start()
    tft.send(0x36, madctl)
    x, y = offset
    tft.window(x, y, x + 1, y)
    tft.send(0x2C, 0xF800, 0x001F)
    assert (tft.lit(), tft.emulator.violations) == ({first: RED, second: BLUE}, [])


def test_3c_carries_on_where_a_command_broke_in():
    tft = Tft().start()
    tft.window(5, 7, 6, 8)
    tft.send(0x2C, 0xF800, 0)
    tft.send(0x00, 0xFFFF)
    tft.send(0x3C, 0x07E0)
    assert tft.lit() == {(5, 7): RED, (5, 8): GREEN}


@pytest.mark.parametrize(
    ("panel", "command", "seen"),
    [
        ({}, [0x20], (0, 255, 255)),
        ({"inversion": False}, [0x20], RED),
        ({}, [0x36, 0x08], BLUE),
        ({"bgr": True}, [0x00], BLUE),
        ({"bgr": True}, [0x36, 0x08], RED),
        ({}, [0x28], BLACK),
        ({}, [0x10], BLACK),
    ],
)
def test_what_becomes_of_a_red_pixel(panel, command, seen):
    tft = Tft(ColorModule(width=8, height=8, **panel)).start()
    tft.send(0x2C, 0xF800)
    tft.send(*command)
    assert tft.emulator.pixels().getpixel((0, 0)) == seen


def test_idle_mode_leaves_eight_colours():
    tft = Tft().start()
    tft.send(0x2C, 0x83EF)
    tft.send(0x39)
    assert tft.lit() == {(0, 0): RED}


def test_scrolling_moves_only_the_middle_area():
    tft = Tft().start()
    tft.window(0, 9, 0, 11)
    tft.send(0x2C, 0xF800, 0x07E0, 0x001F)
    tft.send(0x33, *struct.pack(">3H", 10, 300, 10))
    tft.send(0x37, 0, 11)
    assert tft.lit() == {(0, 9): RED, (0, 309): GREEN, (0, 10): BLUE}
    tft.send(0x13)
    assert tft.lit() == {(0, 9): RED, (0, 10): GREEN, (0, 11): BLUE}


def test_registers_answer_after_a_dummy_read():
    tft = Tft()

    def ask(command, count=1):
        tft.send(command)
        return bytes(tft.read(1, count + 1)[1:]).hex()

    assert [ask(0x04, 3), ask(0xDA), ask(0xDB), ask(0xDC)] == ["858552", "85", "85", "52"]
    assert [ask(0x09, 4), ask(0x0A), ask(0x0C)] == ["00610000", "08", "66"]
    tft.start().send(0x36, 0x60)
    assert [ask(0x0A), ask(0x0B), ask(0x0C), ask(0x0D)] == ["9c", "60", "05", "20"]
    assert (ask(0x09, 4), tft.emulator.violations) == ("b0532400", [])


def test_pixels_read_back_as_18_bit_colour():
    tft = Tft().start()
    tft.send(0x2C, 0xF800, 0x07FF)
    tft.send(0x3A, 0x66)
    tft.send(0x2E)
    assert (tft.read(1, 4)[1:], tft.emulator.violations) == ([0xFC00, 0x0000, 0xFCFC], [])
    tft.hold = 200e-9
    tft.read(1)
    assert "355 ns" in tft.emulator.violations[-1]


def test_only_a_hardware_reset_forgets_colmod():
    tft = Tft().start()
    tft.send(0x01, wait=5e-3)
    tft.send(0x0C)
    assert (tft.read(1, 2)[1], tft.emulator.is_on) == (0x05, False)
    tft.set(reset=0, hold=10e-6)
    tft.set(reset=1, hold=5e-3)
    tft.send(0x0C)
    assert (tft.read(1, 2)[1], tft.emulator.violations) == (0x66, [])


def test_a_short_reset_pulse_is_rejected():
    tft = Tft().start()
    tft.set(reset=0, hold=4e-6)
    tft.set(reset=1)
    assert tft.emulator.is_on
    assert "reset pulse" in tft.only_violation()


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ([([0x01], 4e-3), ([0x29], 0)], "wait after a reset"),
        ([([0x01], 0.1), ([0x11], 0)], "120 ms"),
        ([([0x10], 4e-3), ([0x28], 0)], "after Sleep In"),
        ([([0x10], 0.1), ([0x11], 0)], "120 ms"),
        ([([0x2A, 0, 0, 0, 240], 0), ([0x2C, 0], 0)], "outside the RAM"),
        ([([0x2A, 0, 0, 0, 0], 0), ([0x2B, 0, 0, 0, 0], 0), ([0x2C, 0, 0], 0)], "More pixels"),
        ([([0x33, 0, 0, 0, 240, 0, 0], 0)], "not 320"),
        ([([0x37, 1, 64], 0)], "outside the scrolling area"),
        ([([0x3A, 0x03], 0), ([0x2C, 0], 0)], "COLMOD 03"),
        ([([0x2E], 0)], "COLMOD 66"),
    ],
)
def test_broken_rules(script, words):
    tft = Tft().start()
    for command, wait in script:
        tft.send(*command, wait=wait)
    assert words in tft.only_violation()


def test_a_long_run_that_is_too_fast_is_caught():
    tft = Tft().start()
    tft.send(0x2C)
    tft.stream([0xFFFF] * 1000, hold=30e-9)
    assert "66 ns" in tft.emulator.violations[0]


@given(st.randoms(use_true_random=True), st.sampled_from([SIXTEEN_BIT, EIGHT_BIT_8080]))
def test_the_fast_path_equals_edge_by_edge(random, link):
    fast, slow = (Tft(ColorModule(width=240, height=2), link) for _ in range(2))
    pins = fast.pins
    wr, high = pins.mask("wr"), pins.idle & ~pins.mask("cs") | pins.mask("rs")
    states = []
    for _ in range(random.randrange(32, 300)):
        state = random.getrandbits(len(pins.data)) | high
        states += [state & ~wr, state]
    for _ in range(random.randrange(3)):  # spoil the pattern here and there
        states[random.randrange(len(states))] ^= random.choice([wr, 1, pins.mask("cs")])
    del states[: random.randrange(2)]
    for tft in (fast, slow):
        tft.send(0x11, wait=0.12)
        tft.send(0x29)
        tft.send(0x2C)
        tft.emulator.stick_line(3, True)
        tft.emulator.short_lines(0, 5)
    fast.circuit.play(states, 1e-6)
    for state in states:
        slow.circuit.play([state], 1e-6)
    assert fast.emulator.pixels() == slow.emulator.pixels()
    assert fast.emulator.log == slow.emulator.log
    assert fast.emulator.violations == slow.emulator.violations
