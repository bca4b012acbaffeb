"""The bytes of each dialect, against those in the boards' manuals and firmware."""

import pytest

from lcmkit._links.dialects import DIALECTS
from lcmkit_protocols import CharacterGlass, Cursor, Light, Run, Send, Wait

HEART = bytes.fromhex("00 0A 1F 1F 0E 04 08 00")


def dialect(name, *geometry, oscillator=190_000):
    return DIALECTS[name](CharacterGlass(*geometry or (20, 4))._replace(oscillator=oscillator))


def sent(steps):
    return b"".join(step.payload for step in steps if isinstance(step, Send)).hex(" ").upper()


@pytest.mark.parametrize(
    ("name", "geometry", "run", "expected"),
    [
        ("matrix-orbital", (20, 4), Run(18, 3, b"Hi"), "FE 47 13 04 48 69"),
        ("matrix-orbital", (40, 4), Run(39, 2, b"H"), "FE 47 28 03 48"),
        ("matrix-orbital", (16, 1), Run(7, 0, b"Hi"), "FE 47 08 01 48 FE 47 01 02 69"),
        ("adafruit", (16, 2), Run(0, 1, b"Hi"), "FE 47 01 02 48 69"),
        ("adafruit", (16, 4), Run(3, 2, b"Hi"), "FE 47 14 01 48 FE 47 01 03 69"),
        ("openlcd", (20, 4), Run(1, 3, b"H|"), "FE D5 48 7C 7C"),
        ("openlcd", (16, 4), Run(0, 2, b"H"), "FE 94 48"),
        ("serlcd", (16, 4), Run(0, 2, b"H"), "FE 90 48"),
        ("serlcd", (20, 2), Run(15, 1, b"Hi"), "FE CF 48 FE D0 69"),
        ("newhaven", (20, 4), Run(2, 2, b"Hi"), "FE 45 16 48 69"),
        ("los-panel", (16, 1), Run(7, 0, b"Hi"), "FE 87 48 FE C0 69"),
        ("los-panel", (16, 1, True), Run(7, 0, b"Hi"), "FE 87 48 69"),
    ],
)
def test_text(name, geometry, run, expected):
    assert sent(dialect(name, *geometry).write([run])) == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("matrix-orbital", "FE 4E 02 00 0A 1F 1F 0E 04 08 00"),
        ("adafruit", "FE 4E 02 00 0A 1F 1F 0E 04 08 00"),
        ("openlcd", "7C 1D 00 0A 1F 1F 0E 04 08 00"),
        ("serlcd", "FE 80 FE 50 20 2A 3F 3F 2E 24 28 20"),
        ("newhaven", "FE 54 02 00 0A 1F 1F 0E 04 08 00"),
        ("los-panel", "FE 50 20 2A 3F 3F 2E 24 28 20"),
    ],
)
def test_glyph(name, expected):
    assert sent(dialect(name).define(2, HEART)) == expected


@pytest.mark.parametrize(
    ("name", "underline", "blink"),
    [
        ("matrix-orbital", "FE 54 FE 4A", "FE 4B FE 53"),
        ("adafruit", "FE 54 FE 4A", "FE 4B FE 53"),
        ("openlcd", "FE 0E", "FE 0D"),
        ("serlcd", "FE 0E", "FE 0D"),
        ("newhaven", "FE 47 FE 4C FE 41", "FE 48 FE 4B FE 41"),
        ("los-panel", "FE 0E", "FE 0D"),
    ],
)
def test_cursor(name, underline, blink):
    assert sent(dialect(name).control(True, Cursor(0, 0, True, False))) == underline
    assert sent(dialect(name).control(True, Cursor(0, 0, False, True))) == blink


@pytest.mark.parametrize(
    ("name", "off", "full", "again"),
    [
        ("matrix-orbital", "FE 46", "FE 99 FF FE 42 00", "FE 99 FF FE 42 00"),
        ("adafruit", "FE 46", "FE 99 FF FE 42 00", "FE 42 00"),
        ("openlcd", "7C 2B 00 00 00", "7C 2B FF FF FF", ""),
        ("serlcd", "7C 80", "7C 9D", ""),
        ("newhaven", "FE 53 01", "FE 53 08", ""),
        ("los-panel", "FD 00", "FD FF", "FD FF"),
    ],
)
def test_backlight(name, off, full, again):
    light = dialect(name).light
    assert sent(light(Light(0), None)) == off
    assert sent(light(Light(1), Light(0))) == full
    assert sent(light(Light(1), Light(1))) == again


def test_colour():
    amber = Light(1, (255, 128, 0))
    assert sent(dialect("adafruit").light(amber, Light(1))) == "FE D0 FF 80 00 FE 42 00"
    assert sent(dialect("openlcd").light(amber._replace(level=0.5), amber)) == "7C 2B 80 40 00"


def test_the_faintest_light_is_not_off():
    assert sent(dialect("newhaven").light(Light(1e-9), None)) == "FE 53 02"


@pytest.mark.parametrize(
    ("name", "lightest", "darkest"),
    [
        ("matrix-orbital", "FE 50 00", "FE 50 FF"),
        ("adafruit", "FE 50 00", "FE 50 FF"),
        ("openlcd", "7C 2F 7C 18 FE", "7C 2F 7C 18 00"),
        ("newhaven", "FE 52 01", "FE 52 32"),
    ],
)
def test_contrast(name, lightest, darkest):
    assert [sent(dialect(name).contrast(level)) for level in (0, 1)] == [lightest, darkest]


@pytest.mark.parametrize(
    ("name", "geometry", "ending"),
    [
        ("matrix-orbital", (16, 2), "FE 93 00 FE 52 FE 58"),
        ("adafruit", (16, 2), "FE D1 14 04 FE 58"),
        ("adafruit", (20, 4), "FE D1 14 04 FE 58 FE 52"),
        ("openlcd", (16, 2), "FE 28 FE 06 7C 2D"),
        ("serlcd", (16, 2), "FE 28 FE 06 FE 01"),
        ("newhaven", (16, 2), "FE 51"),
        ("los-panel", (16, 1, True), "FE 20 FE 06 FE 01"),
    ],
)
def test_start(name, geometry, ending):
    assert sent(dialect(name, *geometry).start()).endswith(ending)


@pytest.mark.parametrize(("oscillator", "least"), [(190_000, 2.16e-3), (95_000, 4.32e-3)])
def test_the_host_waits_out_clear_and_home_for_los_panel(oscillator, least):
    steps = dialect("los-panel", oscillator=oscillator).start()
    pauses = [
        steps[index + 1]
        for index, step in enumerate(steps)
        if sent([step]) in ("FE 01", "FE 02", "FE 03")
    ]
    assert len(pauses) == 3
    assert all(isinstance(pause, Wait) and pause.seconds >= least for pause in pauses)


def test_a_prefix_that_slips_through_is_sent_as_a_question_mark(board):
    assert sent(dialect(board).write([Run(0, 0, b"\xfe")])).endswith(" 3F")
