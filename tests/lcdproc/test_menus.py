import pytest

from lcmkit_protocols.keys import Key
from tests.lcdproc.desk import Desk


def opened(*items, main=True):
    desk = Desk()
    lines = [line if line.startswith("menu_") else f'menu_add_item "" {line}' for line in items]
    assert set(desk.say("hello", "client_set -name Demo", *lines)[1:]) == {"success"}
    desk.say('menu_set_main ""' if main else "")
    desk.press("Escape")
    assert desk.say() == ["menuevent enter _client_menu_"] * main
    return desk


def events(desk, keys=""):
    desk.press(*keys.split())
    desk.look()
    return [line.removeprefix("menuevent ").replace("_client_menu_", "top") for line in desk.say()]


def page(desk):
    view = desk.look().content
    return view and (view.title, [row[:2] for row in view.rows])


def test_each_kind_of_item_shows_its_value():
    desk = opened(
        "a action Go",
        "b checkbox Box -value on",
        r"c ring Mode -strings Low\tHigh -value 1",
        "d slider Level -value 500",
        "e alpha Word -value AB",
        "f alpha Secret -value AB -password_char *",
        "g ip Host -value 127.0.0.1",
        "h action Hidden -is_hidden true",
        "i ring Empty",
    )
    values = {"Go": "", "Box": "On", "Mode": "High", "Level": "100", "Word": "AB", "Secret": "**"}
    assert page(desk) == ("Demo", [*values.items(), ("Host", "127.0.0.1"), ("Empty", "")])


@pytest.mark.parametrize(
    ("item", "keys", "expected"),
    [
        ("action", "Enter", "select x"),
        ("action -menu_result quit", "Enter", "select x, leave top"),
        ("action -menu_result close", "Enter", "select x, leave top"),
        ("checkbox", "Enter Enter", "update x on, update x off"),
        ("checkbox -allow_gray true", "Enter Down Enter", "update x gray"),
        (r"ring -strings a\tb", "Enter Up Enter", "update x 1"),
        (r"ring -strings a\tb", "Enter Up Escape", ""),
        ("slider", "Enter Up Enter", "leave top, enter x, plus x 26, leave x, enter top"),
        (
            "slider",
            "Enter Up Escape",
            "leave top, enter x, plus x 26, minus x 25, leave x, enter top",
        ),
        ("numeric", "Enter Up Enter", "leave top, enter x, update x 1, leave x, enter top"),
        ("numeric", "Enter Enter", "leave top, enter x, update x 0, leave x, enter top"),
        ("numeric", "Enter Up Escape", "leave top, enter x, leave x, enter top"),
        ("alpha", "Enter Up Enter", ""),
    ],
)
def test_what_a_client_hears(item, keys, expected):
    assert ", ".join(events(opened(f"x {item}"), keys)) == expected


def test_clients_with_the_same_ids_hear_only_of_their_own():
    desk = opened("x action", main=False)
    desk.say("hello", "client_set -name Other", 'menu_add_item "" x action', peer="b")
    assert page(desk) == ("Menu", [("Demo", ""), ("Other", "")])
    assert events(desk, "Down Enter Enter") == []
    assert desk.say("bye", peer="b") == ["menuevent enter _client_menu_", "menuevent select x"]
    assert page(desk) == ("Menu", [("Demo", "")])
    desk.say("bye")
    assert page(desk) is None


def test_a_wizard_goes_through_hidden_items():
    desk = opened(
        "last numeric -is_hidden true -next _quit_",
        "first numeric -is_hidden true -next last",
        "start action -next first",
        'menu_set_item "" last -prev first',
    )
    assert events(desk, "Enter") == ["select start", "leave top", "enter first"]
    assert events(desk, "Up Enter") == ["update first 1", "leave first", "enter last"]
    assert events(desk, "Escape") == ["leave last", "enter first"]
    assert events(desk, "Enter Enter")[-2:] == ["update last 0", "leave last"]
    assert page(desk) is None


def test_a_change_shows_in_the_open_menu():
    desk = opened("x checkbox Box")
    desk.say('menu_set_item "" x -value on -text Ticked')
    assert page(desk) == ("Demo", [("Ticked", "On")])


def test_a_menu_that_a_client_opens_covers_its_screen_until_it_is_idle():
    desk = Desk()
    desk.say("hello", "client_set -name x", 'menu_add_item "" m menu', "screen_add s")
    desk.say("screen_set s -priority input")
    desk.look(1000)
    desk.say("menu_goto m")
    assert events(desk) == ["enter m", "ignore s"]
    assert desk.due == 1000 + 60 * 8
    desk.look(desk.due)
    assert events(desk) == ["leave m", "listen s"]


def test_holding_enter_opens_the_menu_and_chooses_nothing():
    desk = opened("x action")
    events(desk, "Escape")
    for kind in "press", "hold", "repeat", "release":
        desk.server.press(Key("enter", kind), 0)
    assert events(desk) == ["enter top"]
