"""Traffic that drove real HD44780 modules. What it shows is from the README of `sigrok-dumps`."""

from itertools import groupby, pairwise

import pytest

from lcmkit.emulator import Emulator
from tests.rigs.captures import sigrok

pytestmark = pytest.mark.rig

HELLO = "hello, world!"
PROBES = ("d4", "d5", "d6", "d7", "rs", "e")
PAUSE = 0.02  # longer than the gaps within an update, and shorter than those between two


def replay(name, look=lambda glass: glass.text, module="16x2", pause=PAUSE):
    """Each new thing that `look` sees in a pause, once there is text, and when it appeared."""
    capture = sigrok.read(f"hd44780-{name}")
    bits = {probe.lower(): bit for probe, bit in capture.probes.items()}
    glass = Emulator(module, "gpio:?data=0,1,2,3&rs=4&e=5")
    panel = glass._hardware.circuit
    seen = []
    for (time, sample), (until, _) in pairwise([*capture.changes(), (float("inf"), 0)]):
        panel.clock.advance_to(1 + time)  # the module had power before the recording began
        panel.drive(sum((sample >> bits[probe] & 1) << line for line, probe in enumerate(PROBES)))
        if not seen and not any(entry.kind == "data" for entry in glass.log):
            glass.violations.clear()  # the host's pins float while it resets
        elif until - time > pause:
            seen.append((time, look(glass)))
    assert glass.violations == []
    times, looks = zip(*(next(run) for _, run in groupby(seen, lambda s: s[1])), strict=True)
    return list(looks), times


def assert_toggles(replayed, first, second, seconds):
    looks, times = replayed
    assert len(looks) >= 6
    assert looks == [(first, second)[index % 2] for index in range(len(looks))]
    for earlier, later in pairwise(times):
        assert later - earlier == pytest.approx(seconds, rel=0.01)


@pytest.mark.parametrize(
    ("name", "cursor", "seconds"),
    [("blink", (13, 0, False, True), 3), ("cursor", (13, 0, True, False), 0.5)],
)
def test_the_cursor_toggles(name, cursor, seconds):
    replayed = replay(name, lambda glass: (glass.text, glass.cursor))
    assert_toggles(replayed, (f"{HELLO}\n", None), (f"{HELLO}\n", cursor), seconds)


def test_the_display_toggles():
    assert_toggles(replay("power"), "\n", f"{HELLO}\n", 0.5)


def dots(glass, column, row):
    cell = glass.pixels().crop((5 * column, 8 * row, 5 * column + 5, 8 * row + 8))
    return ["".join(".#"[not cell.getpixel((x, y))] for x in range(5)) for y in range(8)]


def test_a_heart_and_a_smile_stand_in_a_sentence():
    [(row, heart, face)], _ = replay(
        "customcharacter", lambda glass: (glass.rows[0], dots(glass, 2, 0), dots(glass, 13, 0))
    )
    assert row == "I \ufffd Arduino! \ufffd  "  # the README leaves out the "!" that is on the wire
    assert (heart[1], heart[2], heart[6]) == (".#.#.", "#####", "..#..")  # two lobes and a point
    assert (face[2], face[5], face[6]) == (".#.#.", "#...#", ".###.")  # eyes, and corners up


def test_a_figure_waves_its_arms():
    def hands(glass):
        return {5: "low", 3: "up"}[dots(glass, 4, 1).index("#.#.#")]

    looks, _ = replay("customcharacter", hands)
    assert len(looks) >= 6
    assert looks == [("low", "up")[index % 2] for index in range(len(looks))]


def test_every_code_is_shown_in_turn():
    looks, _ = replay("font", lambda glass: b"".join(glass.codes))
    shown = looks[0][:16] + b"".join(looks[1:])  # the first screen has only its top row
    assert len(shown) >= 256
    assert shown == bytes(code % 256 for code in range(len(shown)))


def test_text_scrolls_out_to_the_left_then_to_the_right_and_back():
    looks, _ = replay("scroll", lambda glass: glass.rows[0])
    starts = [*range(0, -13, -1), *range(-13, 16), *range(16, -1, -1)]
    expected = [f"{' ' * 16}{HELLO:32}"[16 - start :][:16] for start in starts]
    assert looks[: len(expected)] == expected


def test_cursor_shifts_correct_three_characters():
    looks, _ = replay("shiftcursor")
    assert looks == ["hello, world?\n", "hello, World?\n", "Hello, World?\n"]


def test_text_turns_left_at_m_and_right_at_s():
    looks, _ = replay("textdirection")
    assert looks[12] == "abcdefghijklm\n"
    assert looks[18] == "abcdefsrqponm\n"
    assert looks[25] == "abcdefstuvwxyz\n"


def test_four_rows_hold_the_alphabet_in_order():
    """The README does not describe this one, but only the right row addresses keep the order."""
    [rows], _ = replay("test_204", lambda glass: glass.rows, "20x4")
    assert rows[0].startswith("0123456789")
    assert "".join(rows[1:]).startswith("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ")


def test_a_counter_written_at_address_28_is_on_the_second_row():
    """This host never rests for long, and ends by writing a number over its own label."""
    looks, _ = replay("reset-init-hello", pause=0)
    assert "Hello LCD\ncounter" in looks
