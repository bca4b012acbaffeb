"""A menu with no display."""

from dataclasses import replace
from functools import reduce

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit import InputError, Key
from lcmkit.menu import Action, Choice, MenuState, Number, Submenu, Switch, Value

NIGHT = Submenu("Night", [Number("From", 22, 0, 23), Action("Done", then="back")])
ITEMS = [
    Number("Target", 21, 5, 22, step=0.5, unit="°C"),
    Choice("Mode", "Heat", ["Heat", "Cool", "Off"]),
    Switch("Eco"),
    NIGHT,
    Value("Room", "19°C"),
    Action("Quit", then="close"),
]
MENU = Submenu("Top", ITEMS)
HOLD = Key("enter", "hold")


def after(keys, state=None, **options):
    """The state, and all the events on the way as tuples."""
    state, events = state or MenuState(MENU, **options), []
    for key in keys.split():
        state = state.press(HOLD if key == "hold" else key)
        events += state.events
    return state, [event[: 3 - (event.value is None)] for event in events]


@pytest.mark.parametrize(
    "keys",
    [
        "enter cw enter cw cw enter cw enter enter ccw enter hold hold",
        "enter up enter down down enter down enter enter down enter hold hold",
        "right up right down down right down right right down enter left left",
    ],
    ids=["encoder", "three buttons", "five buttons"],
)
def test_every_set_of_keys_reaches_everything(keys):
    state, events = after(keys)
    assert [event for event in events if event[0] != "adjust"] == [
        *[("change", "Target", 21.5), ("change", "Eco", True), ("enter", "Night")],
        *[("change", "From", 21), ("leave", "Night"), ("leave", "Top")],
    ]
    assert state.closed
    assert state.menu.values == {"Target": 21.5, "Mode": "Heat", "Eco": True, "From": 21}


@pytest.mark.parametrize("way", ["back", "left", "hold"])
def test_an_edit_can_be_cancelled(way):
    state, events = after(f"enter down {way}")
    assert events == [("adjust", "Target", 20.5), ("cancel", "Target", 21)]
    assert (state.menu, state.closed) == (MENU, False)


def test_numbers_stop_at_their_limits_and_choices_go_round():
    assert after("enter up up up up enter")[1][-2:] == [
        ("adjust", "Target", 22),
        ("change", "Target", 22),
    ]
    assert after("down enter ccw enter")[1][-1] == ("change", "Mode", "Off")
    assert after("enter enter")[1] == []


def test_tenths_stay_exact_and_whole_numbers_whole():
    menu = Submenu("", [Number("a", 0, 0, 1, step=0.1), Number("b", 1, 0, 9, step=2)])
    state, _ = after("enter up up up enter down enter up enter", MenuState(menu))
    assert repr(state.menu.values) == "{'a': 0.3, 'b': 3}"


def test_a_held_arrow_repeats():
    held = [Key("down", kind) for kind in ("press", "hold", "repeat", "release")]
    assert reduce(MenuState.press, held, MenuState(MENU)).selected == NIGHT


def test_going_back_keeps_the_place_and_a_back_row_is_added_only_where_there_is_none():
    state, events = after("cw cw cw enter cw cw cw enter", back="Back")
    assert (state.selected, events[1:]) == (NIGHT, [("select", "Done"), ("leave", "Night")])
    assert after("cw cw cw enter", state)[1] == [("leave", "Top")]


def test_only_enter_runs_an_action():
    state = MenuState(MENU).goto("Quit")
    assert after("right", state)[1] == []
    assert after("enter", state)[1] == [("select", "Quit"), ("leave", "Top")]


def test_items_come_and_go_while_it_is_open():
    state = MenuState(MENU).goto("From").press("enter").press("down")
    state = state.update(Submenu("Top", [Action("New"), *ITEMS]))
    assert (state.events, after("enter", state)[1]) == ((), [("change", "From", 21)])

    narrower = replace(NIGHT, items=[Number("From", 23, 22, 23)])
    assert state.update(Submenu("Top", [narrower])).events == (("cancel", "From", 22),)

    gone = state.update(Submenu("Top", ITEMS[:2]))
    assert gone.events == (("cancel", "From", 22), ("leave", "Night", None))
    assert gone.selected.id == "Mode"
    assert gone.update(Submenu("Top")).press("enter").selected is None


def test_an_app_that_follows_each_adjustment_still_hears_the_change():
    state = MenuState(MENU).press("enter").press("up")
    state = state.update(Submenu("Top", [replace(ITEMS[0], value=21.5)]))
    assert after("enter", state)[1] == [("change", "Target", 21.5)]
    assert after("back", state)[1] == [("cancel", "Target", 21)]


def test_goto_leaves_and_enters_what_lies_between():
    state = MenuState(Submenu("Top", [NIGHT, Submenu("Day", [Submenu("Noon")])])).goto("Night")
    steps = [event[:2] for event in state.goto("Noon").events]
    assert steps == [("leave", "Night"), ("enter", "Day"), ("enter", "Noon")]
    assert state.goto("From").events == ()
    with pytest.raises(InputError, match="Did you mean Night"):
        state.goto("Nihgt")


STEPS = st.one_of(
    st.sampled_from(["up", "down", "down", "left", "right", "enter", "enter", "cw", "x", HOLD]),
    st.lists(st.sampled_from(ITEMS), unique_by=id).map(lambda items: Submenu("Top", items)),
    st.sampled_from(["Night", "From", "Eco", "Top"]).map(lambda id: [id]),
)


@given(st.lists(STEPS, min_size=20, max_size=60), st.sampled_from([None, "Back"]))
def test_whatever_happens_each_enter_has_its_leave_and_old_states_stay(steps, back):
    state = first = MenuState(MENU, back=back)
    events = [*state.events]
    for step in steps:
        if isinstance(step, list):
            state = state.update(MENU)
            events += state.events
            state = state.goto(*step)
        else:
            state = state.update(step) if isinstance(step, Submenu) else state.press(step)
        events += state.events
        assert state.closed or state.widget()
    inside = []
    for kind, name, _ in [*events, *state.close().events]:
        if kind == "enter":
            inside.append(name)
        elif kind == "leave":
            assert inside.pop() == name
    assert (inside, first.menu, first.selected) == ([], MENU, ITEMS[0])


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Number("T", 40, 5, 30), "value of T must be a number from 5 to 30"),
        (lambda: Number("T", 5, 5, 1), "maximum of T"),
        (lambda: Number("T", 5, 5, 9, step=0), "step of T"),
        (lambda: Choice("M", "Dry", ["Heat"]), "'Dry' is not an option of M"),
        (lambda: Choice("M", "H", "Heat"), "must be a list"),
        (lambda: Switch("E", "off"), "true or false"),
        (lambda: Action(7), "must be a str"),
        (lambda: Action("A", then="quit"), "stay, back, close"),
        (lambda: Submenu("S", ["Eco"]), "is no item"),
        (lambda: Submenu("S", [NIGHT, Switch("From")]), "Two items are named 'From'"),
        (lambda: Submenu("S", [Value("")] * 1001), "1000 items at most"),
        (lambda: reduce(lambda m, n: Submenu(str(n), [m]), range(20), NIGHT), "20 deep"),
        (lambda: MenuState(ITEMS), r"Submenu\(title, items\)"),
    ],
)
def test_mistakes(make, words):
    with pytest.raises(InputError, match=words):
        make()


def turned(number, keys, seconds):
    state = MenuState(Submenu("", [number])).press("enter")
    for count, key in enumerate(keys):
        state = state.press(key, at=count * seconds)
    return state.press("enter").menu.values[number.id]


def test_a_fast_turn_takes_larger_steps_on_a_long_scale():
    long, short = Number("n", 0, 0, 10_000), Number("n", 0, 0, 60)
    assert 4000 < turned(long, ["cw"] * 40, 0.02) < 8000
    assert turned(long, ["cw"] * 40, 0.15) == turned(long, ["up"] * 40, 0.02) == 40
    assert turned(short, ["cw"] * 40, 0.02) == 40
    assert turned(long, ["cw"] * 40 + ["ccw"] * 3, 0.02) == turned(long, ["cw"] * 40, 0.02) - 3


def test_a_number_may_wrap_round():
    hour = Number("n", 22, 0, 23, wrap=True)
    assert [turned(hour, ["up"] * count, 1) for count in range(4)] == [22, 23, 0, 1]
    assert turned(Number("n", 0, 0, 23, wrap=True), ["down"], 1) == 23
