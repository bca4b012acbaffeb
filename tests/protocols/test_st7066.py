"""Expected values are from Powertip's instruction table and Hitachi's init flow chart."""

import pytest

from lcmkit_protocols import CharacterGlass, Cursor, PinMap, Poll, Run, St7066u, Wait, Write
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from tests.support.steps import pause_after, spell

CHIP = Instructions(190_000)


def st7066u(glass, width):
    return St7066u(glass, PinMap({}, tuple(range(width))))


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (CHIP.clear(), "01"),
        (CHIP.home(), "02"),
        ([CHIP.entry_mode()], "06"),
        ([CHIP.entry_mode(increment=False, shift=True)], "05"),
        ([CHIP.display_control(on=True)], "0C"),
        ([CHIP.display_control(on=False, underline=True)], "0A"),
        ([CHIP.display_control(on=True, blink=True)], "0D"),
        ([CHIP.shift(display=True, right=False)], "18"),
        ([CHIP.shift(display=False, right=True)], "14"),
        ([CHIP.function_set(eight_bit=True, two_lines=True)], "38"),
        ([CHIP.function_set(eight_bit=False, two_lines=False, tall=True)], "24"),
        ([CHIP.cgram_address(0x3F)], "7F"),
        ([CHIP.ddram_address(0x40)], "C0"),
        ([CHIP.write(b"A"), CHIP.read(2)], "[41] <2>"),
        (CHIP.read_status(), "<1>"),
    ],
)
def test_instruction_table(steps, expected):
    assert spell(steps) == expected


@pytest.mark.parametrize(
    ("glass", "width", "expected"),
    [
        (CharacterGlass(16, 2), 4, "3. 3. 3. 2. 28 08 01 06"),
        (CharacterGlass(16, 2), 8, "3. 3. 3. 38 08 01 06"),
        (CharacterGlass(16, 1), 4, "3. 3. 3. 2. 28 08 01 06"),
        (CharacterGlass(16, 1, linear=True), 4, "3. 3. 3. 2. 20 08 01 06"),
    ],
)
def test_init_by_instruction(glass, width, expected):
    assert spell(st7066u(glass, width).start()) == expected


@pytest.mark.parametrize("oscillator", [60_000, 122_000, 190_000, 270_000, 1_000_000])
def test_waits_cover_the_clock_counts(oscillator):
    chip = st7066u(CharacterGlass(16, 2, oscillator=oscillator), 4)
    steps = chip.start() + chip.write([Run(0, 0, b"x")])
    writes = [index for index, step in enumerate(steps) if isinstance(step, Write)]
    pauses = [pause_after(steps, index) for index in writes]
    clocks = [410, 10, 10, 10, 10, 10, 410, 10, 10, 11.5]
    assert all(pause >= n / oscillator for pause, n in zip(pauses, clocks, strict=True))
    assert pauses[0] > 4.1e-3
    assert min(pauses[1:3]) > 100e-6
    assert sum(step.seconds for step in steps[: writes[0]] if isinstance(step, Wait)) > 0.04


def test_the_busy_flag_is_read_only_after_the_bus_width_is_set_and_80_us():
    steps = st7066u(CharacterGlass(16, 2), 4).start()
    first = next(index for index, step in enumerate(steps) if isinstance(step, Poll))
    assert spell(steps[:first]).startswith("3. 3. 3. 2. 28")
    assert (steps[first].mask, steps[first].settle) == (0x80, 80e-6)


@pytest.mark.parametrize(
    ("glass", "starts"),
    [
        (CharacterGlass(16, 2), ["80", "C0"]),
        (CharacterGlass(16, 4), ["80", "C0", "90", "D0"]),
        (CharacterGlass(20, 4), ["80", "C0", "94", "D4"]),
        (CharacterGlass(40, 4), ["80", "C0", "80", "C0"]),
    ],
)
def test_row_addresses(glass, starts):
    chip = st7066u(glass, 4)
    assert [spell(chip.write([Run(0, row, b"A")])) for row in range(glass.rows)] == [
        f"{start} [41]" for start in starts
    ]


def test_a_16x1_folds_at_column_8():
    chip = st7066u(CharacterGlass(16, 1), 4)
    assert spell(chip.write([Run(6, 0, b"ABCD")])) == "86 [41 42] C0 [43 44]"
    assert spell(chip.write([Run(9, 0, b"A")])) == "C1 [41]"
    linear = st7066u(CharacterGlass(16, 1, linear=True), 4)
    assert spell(linear.write([Run(6, 0, b"ABCD")])) == "86 [41 42 43 44]"


def test_a_whole_20x4_needs_one_address():
    steps = st7066u(CharacterGlass(20, 4), 4).write([Run(0, n, bytes([n]) * 20) for n in range(4)])
    assert [step.payload[0] for step in steps if isinstance(step, Write)] == [0x80, 0, 2, 1, 3]


def test_only_the_chip_that_holds_the_cursor_shows_it():
    steps = st7066u(CharacterGlass(40, 4), 4).control(True, Cursor(3, 2, True, True))
    assert [(step.chip, step.payload) for step in steps] == [(0, b"\x0c"), (1, b"\x0f")]


def test_resync_neither_clears_nor_blanks():
    assert spell(st7066u(CharacterGlass(20, 4), 4).resync()) == "3. 3. 3. 2. 28 02 06"
