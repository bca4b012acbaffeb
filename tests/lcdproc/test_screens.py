"""The server's logic, with time passed in. The rig compares far more of it with LCDd."""

import math
from random import Random

import pytest

from lcmkit._serve.lcdproc.grid import BarCell
from lcmkit._serve.lcdproc.words import decoder
from lcmkit_protocols import Cursor
from tests.lcdproc import commands
from tests.lcdproc.desk import Desk


def desk_with(kind=None, values=None, size=(16, 2), **options):
    desk = Desk(size, **options)
    desk.say("hello", "screen_add s")
    if kind:
        replies = desk.say(f"widget_add s w {kind}", f"widget_set s w {values}")
        assert replies == ["success"] * 2
    return desk


def utf_8(text):
    return text.encode().decode("latin-1")


@pytest.mark.parametrize(
    ("kind", "values", "first_rows"),
    [
        ("scroller", "1 1 3 1 h 1 abcde", "abc bcd cde cde bcd abc abc"),
        ("scroller", "1 1 3 1 h 2 abcd", "abc abc bcd bcd bcd bcd abc"),
        ("scroller", "1 1 3 1 h -2 abcdefghi", "abc cde efg ghi efg cde abc"),
        ("scroller", "1 1 3 1 h -99 abcde", "abc cde abc"),
        ("scroller", "1 1 3 1 m 1 abcd", "_ab abc bcd cd_ d_a _ab"),
        ("scroller", "1 1 3 1 v 1 abcdefg", "abc def g__ g__ def abc"),
    ],
)
def test_motion(kind, values, first_rows):
    desk, expected = desk_with(kind, values), first_rows.split()
    assert [desk.rows(tick)[0][:3].replace(" ", "_") for tick in range(len(expected))] == expected


def test_a_long_title_slides_and_rests():
    desk = desk_with("title", "abcdefghijkl")
    assert "".join(desk.rows(tick)[0][3] for tick in range(25)) == "abcccccccccccbaaaaaaaaaaa"


@pytest.mark.parametrize(
    ("values", "row", "last_dots"),
    [
        ("2 1 12 500", " [-----     ]   ", 5),
        ("1 1 12 340 L: R", "L:---      R    ", 5),
        ("1 1 6 1000 >", ">-----          ", 5),
        ("1 1 12 9999", "[----------]    ", 5),
        ("1 1 2 700", "--              ", 2),
    ],
)
def test_a_progress_bar_has_its_labels_within_its_cells(values, row, last_dots):
    desk = desk_with("pbar", values)
    assert desk.rows()[0] == row
    assert desk.look().content[0][row.rindex("-")] == BarCell(last_dots, upright=False)


@pytest.mark.parametrize(
    ("sent", "encoding", "shown"),
    [
        (utf_8("é Ж|"), None, "é Ж|"),
        ("\xe9 \xb0|", None, "é °|"),
        (utf_8("e\u0301\u200b|"), None, "é|"),
        ("a\\nb\\t\x1b[1m|", None, "a b  [1m|"),
        (utf_8("\U0010ff00|"), None, "?|"),
        ("\xc6|", "cp1251", "Ж|"),
        ("\xe1\xef|", "0A", "äö|"),
    ],
)
def test_text_takes_a_cell_for_each_letter(sent, encoding, shown):
    desk = desk_with("string", f'1 1 "{sent}"', decode=decoder(encoding))
    assert desk.rows()[0].rstrip() == shown


def test_an_id_comes_back_as_it_was_sent_and_on_one_line():
    desk = Desk()
    desk.say("hello", "screen_add \xe9\\nsuccess")
    desk.look()
    assert desk.say() == ["listen \xe9\\nsuccess"]


def test_a_frame_cuts_and_moves_all_its_members_and_takes_them_with_it():
    desk = desk_with("frame", "3 2 6 2 4 1 v 0")
    desk.say("widget_add s a string -in w", "widget_set s a 2 1 abcdefg")
    desk.say("widget_add s i icon -in w", "widget_set s i 1 1 SELECTOR_AT_LEFT")
    assert desk.rows() == [" " * 16, "  >abc".ljust(16)]
    desk.say("widget_del s a")
    assert desk.rows()[1].strip() == ">"
    assert desk.say("widget_del s w", "widget_del s i") == ["success", "huh? Invalid widget id"]


def test_an_id_that_is_added_twice_names_the_older_widget():
    desk = desk_with("string", "1 1 old")
    desk.say("widget_add s w string", "widget_set s w 1 2 older")
    assert [row.strip() for row in desk.rows()] == ["", "older"]


def test_a_refusal_is_the_only_reply():
    desk = desk_with("hbar", "1 1 5")
    assert desk.say("widget_set s w -1 1 5", "screen_set s -backlight dim") == [
        "huh? Invalid coordinates",
        "huh? unknown backlight mode",
    ]
    assert desk.say("widget_add s x string -in w") == ["huh? Error finding frame"]


def test_a_still_screen_is_never_due():
    desk = desk_with("scroller", "1 1 16 1 m 1 short")
    desk.say("widget_add s t title", "widget_set s t Short", "screen_set s -cursor on")
    assert desk.look(5).cursor == Cursor(0, 0, underline=True, blink=True)
    assert desk.due == math.inf


@pytest.mark.parametrize("seed", range(10))
def test_nothing_changes_before_it_is_due(seed):
    random, desk = Random(seed), desk_with()
    desk.say(*(line for _ in range(30) for line in commands.widget_commands(random, desk.size)))
    desk.say("screen_add t", "screen_set t -duration 7 -timeout 17 -backlight blink")
    last, due = desk.look(0), desk.due
    for tick in range(1, 120):
        outlook = desk.look(tick)
        assert outlook == last or tick >= due
        last, due = outlook, desk.due if tick >= due else due


def test_turns_and_a_time_out():
    desk, heard = desk_with(), {}
    desk.say("screen_add t", "screen_set t -duration 8 -timeout 11")
    tick = 0
    while tick < math.inf:
        desk.look(tick)
        heard[tick], tick = desk.say(), desk.due
    there, back = ["ignore s", "listen t"], ["ignore t", "listen s"]
    assert heard == {0: ["listen s"], 32: there, 40: back, 72: there, 75: back}
    assert desk.say("screen_del t") == ["huh? Unknown screen id"]


def test_an_alert_takes_over_and_keeps_the_glass():
    desk = desk_with()
    desk.look()
    desk.say("screen_add a", "screen_set a -priority alert")
    desk.say("screen_add b", "screen_set b -priority alert")
    desk.look(1)
    desk.look(999)
    assert desk.say() == ["ignore s", "listen a"]
    assert desk.say("bye") == ["ignore a"]
    assert desk.look().content is None


@pytest.mark.parametrize(
    ("lines", "lights"),
    [
        ([], "................"),
        (["screen_set s -backlight off"], "0000000000000000"),
        (["screen_set s -backlight off", "backlight on"], "1111111111111111"),
        (["backlight toggle", "backlight toggle"], "1111111111111111"),
        (["backlight blink"], "1111111111111100"),
        (["backlight off", "backlight flash"], "0000000100000001"),
        (["screen_set s -backlight flash -backlight open"], "................"),
    ],
)
def test_the_backlight(lines, lights):
    desk = desk_with()
    desk.say(*lines)
    assert (
        "".join({None: ".", True: "1", False: "0"}[desk.look(t).light] for t in range(16)) == lights
    )


def test_keys_go_to_clients_and_the_rest_work_the_server():
    desk = desk_with()
    desk.say("client_add_key Up", "client_add_key -exclusively F1")
    desk.say("hello", "screen_add t", "client_add_key Down", peer="b")
    desk.look()
    desk.press("Up", "Down", "Right", "Up", "Down", "F1", "cw", "Enter")
    assert desk.say() == ["listen s", "key Up", "ignore s", "key F1"]
    assert desk.say(peer="b") == ["listen t", "key Down", "key Down"]
    assert (desk.rows()[1], desk.rows(4)[1].strip(), desk.due) == ("| Hold".rjust(16), "", math.inf)
    desk.press("ccw")
    assert desk.say() == ["listen s"]


@pytest.mark.parametrize(
    ("line", "most"),
    [
        ("screen_add {n}", 99),
        ("widget_add s {n} string", 1999),
        ("client_add_key {n}", 100),
        ('menu_add_item "" {n} action', 499),
        ("widget_add s {n} frame -in {before}", 8),
        ("menu_add_item {before} {n} menu", 15),
    ],
)
def test_limits(line, most):
    desk = desk_with()
    desk.say("client_set name x", "widget_add s 0 frame", 'menu_add_item "" 0 menu')
    replies = desk.say(*(line.format(n=n + 1, before=n) for n in range(most + 1)))
    assert replies[:most] == ["success"] * most
    assert replies[most].endswith("at most")
    assert desk.say("hello", "screen_add s", peer="b")[1] == "success"


def test_what_is_deleted_no_longer_counts():
    desk = desk_with()
    for _ in range(2):
        replies = desk.say(*["widget_add s w string"] * 1500, "screen_del s", "screen_add s")
        assert set(replies) == {"success"}
    assert desk.say(f"screen_add {'x' * 257}") == ["huh? An ID holds 256 bytes at most"]
