"""Pure decoding. The waveforms are written out here, from the quadrature cycle 11, 01, 00, 10."""

import math
import re
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit._keys.detents import DetentCheck
from lcmkit._keys.lines import LineDecoder
from lcmkit._keys.links import KeyLink
from lcmkit_protocols.keys import Button, Encoder, LosPanelKeypad, MatrixOrbitalKeypad
from lcmkit_transports.inputs import Change, Report

CYCLE = [(1, 1), (0, 1), (0, 0), (1, 0)]  # the voltages on A and B, clockwise


def run_button(edges, end, *, punctual=True, **options):
    """`edges` are (time, down). A punctual caller also advances whenever the button asks."""
    button, events = Button("b", **options), []
    for time, down in [*edges, (end, None)]:
        while punctual and (due := button.due) <= time:
            events += [(round(due, 4), key.kind) for key in button.advance(due)]
        keys = button.advance(time) if down is None else button.change(down, time)
        events += [(time, key.kind) for key in keys]
    return events


def kinds(events):
    return " ".join(kind for _, kind in events)


def test_a_click_and_a_hold_with_their_times():
    edges = [(1, True), (1.1, False), (2, True), (2.85, False)]
    assert run_button(edges, 9) == [
        *[(1.015, "press"), (1.115, "click"), (1.115, "release")],
        *[(2.015, "press"), (2.6, "hold"), (2.7, "repeat"), (2.8, "repeat"), (2.865, "release")],
    ]


@pytest.mark.parametrize(("length", "middle"), [(0.595, "click"), (0.605, "hold")])
@pytest.mark.parametrize("punctual", [True, False])
def test_the_edges_decide_between_click_and_hold_however_late_the_caller(length, middle, punctual):
    events = run_button([(0, True), (length, False)], 9, punctual=punctual)
    assert kinds(events) == f"press {middle} release"


def test_a_release_that_is_still_settling_holds_back_the_hold():
    button = Button("b")
    button.change(True, 0)
    button.change(False, 0.595)
    assert button.advance(0.605) == []


def test_keys_keep_their_order_in_a_late_report():
    decoder = LineDecoder(KeyLink(buttons={1: "a", 2: "b", 3: "c"}), frozenset())
    changes = [Change(2, 1, 0), Change(3, 1, 0.002), Change(1, 1, 0.004)]
    keys = decoder.feed(Report(changes, frozenset({1, 2, 3}), 0.3))
    assert [key.name for key in keys] == ["b", "c", "a"]


def test_a_spike_that_one_poll_sees_is_no_press_however_late_the_next():
    decoder = LineDecoder(KeyLink(buttons={1: "a"}), frozenset())
    polls = [({1}, 0), ((), 0.1), ((), 0.2), ({1}, 1), ({1}, 1.02)]
    heard = [[*decoder.feed(Report([], frozenset(low), time))] for low, time in polls]
    assert heard == [[], [], [], [], [("a", "press")]]


def test_a_late_caller_gets_no_flood_of_repeats():
    button = Button("b")
    button.change(True, 0)
    assert [len(button.advance(time)) for time in (1, 60)] == [2, 1]


def test_a_button_that_starts_down_is_no_press():
    edges = [(5, False), (6, True), (6.1, False)]
    assert kinds(run_button(edges, 9, down=True)) == "press click release"


def bounced(time, down, gaps):
    for gap in gaps:
        yield from [(time, down), (time + gap, not down)]
        time += 2 * gap
    yield time, down


GAPS = st.lists(st.floats(1e-5, 0.002), max_size=4)


@given(st.lists(st.tuples(st.sampled_from([0.05, 0.3, 1.0]), GAPS, GAPS, GAPS)), st.booleans())
def test_each_bouncing_press_counts_once_and_noise_never(presses, punctual):
    edges = []
    for number, (length, closing, opening, noise) in enumerate(presses):
        edges += bounced(3 * number, True, closing)
        edges += bounced(3 * number + length, False, opening)
        edges += [*bounced(3 * number + 2, True, noise)][:-1]
    events = kinds(run_button(edges, 1e4, punctual=punctual)).replace(" repeat", "")
    assert events == " ".join(f"press {'hold' if p[0] > 0.6 else 'click'} release" for p in presses)


@given(st.lists(st.tuples(st.floats(0, 0.8), st.booleans())))
def test_any_edges_at_all_give_whole_presses_and_leave_none_down(steps):
    time, edges = 0, []
    for gap, down in [*steps, (0, False)]:
        edges.append((time := time + gap, down))
    events = "".join(f"{kind} " for _, kind in run_button(edges, time + 1))
    assert re.fullmatch("(press (click |hold (repeat )*)release )*", events)


def knob(turns, changes, random, bounces=3):
    """Edges of (contact, closed, time), at 100 detents a second."""
    phase, time = 0, 0.0
    for way in turns:
        for _ in range(changes):
            before, after = CYCLE[phase % 4], CYCLE[(phase := phase + way) % 4]
            line = int(before[0] == after[0])
            gaps = [random.uniform(1e-5, 3e-4) for _ in range(random.randint(0, bounces))]
            yield from ((line, closed, at) for at, closed in bounced(time, not after[line], gaps))
            time += 0.01 / changes


def decode(edges, changes):
    encoder = Encoder(changes=changes)
    keys = [key for edge in edges for key in encoder.change(*edge)] + encoder.advance(1e9)
    assert encoder.due == math.inf
    return [{"cw": 1, "ccw": -1}[key.name] for key in keys if key.kind == "click"]


@given(st.lists(st.sampled_from([1, -1]), max_size=60), st.sampled_from([1, 2, 4]), st.integers())
def test_a_bouncing_knob_is_followed_exactly(turns, changes, seed):
    assert decode(knob(turns, changes, Random(seed)), changes) == turns


@pytest.mark.parametrize("changes", [1, 2, 4])
def test_a_spin_too_fast_to_settle_loses_nothing(changes):
    edges = [(line, closed, time / 50) for line, closed, time in knob([1] * 40, changes, Random(1))]
    assert decode(edges, changes) == [1] * 40


@given(st.integers(), st.integers(0, 30), st.integers(1, 60), st.sampled_from([1, -1]))
def test_a_run_of_lost_edges_reverses_no_step_and_the_knob_recovers(seed, start, count, way):
    edges = list(knob([way] * 40, 4, Random(seed), bounces=0))
    steps = decode(edges[:start] + edges[start + count :], 4)
    assert set(steps) == {way}
    assert 40 - math.ceil(count / 4) - 1 <= len(steps) <= 40


@given(st.integers(), st.sampled_from([1, 2, 4]))
def test_after_edges_lost_at_random_a_knob_is_exact_again_within_a_cycle(seed, changes):
    random, turns = Random(seed), [1] * 24 + [-1, -1, 1, -1]
    edges = [e for e in knob(turns, changes, random) if e[2] > 0.1 or random.random() > 0.2]
    assert decode(edges, changes)[-14:] == turns[-14:]


def test_a_knob_that_is_nudged_and_falls_back_gives_nothing():
    assert decode([(0, True, 0), (1, True, 1), (1, False, 2), (0, False, 3)], 4) == []


@pytest.mark.parametrize(
    ("changes", "rests", "advised"),
    [
        (4, [4, 8, 0, 12], []),
        (4, [2, 4, 6], [2]),
        (4, [1, 2], [1]),
        (2, [4, 8], []),
        (2, [4, 8, 12, 16], [4]),
        (1, [2, 4, 2], [2]),
        (2, [2, 6, 10], []),
    ],
)
def test_advice_on_detents(changes, rests, advised):
    check = DetentCheck("encoder", changes)
    advice = filter(None, map(check.rests_at, rests))
    assert [int(re.search(r"changes=(\d)", text)[1]) for text in advice] == advised


def test_matrix_orbital_sends_capitals_for_presses_and_small_letters_for_releases():
    assert MatrixOrbitalKeypad().feed(b"Pp\x00A\xfeYZ") == ["P", "A", "Y"]


def test_los_panel_reports_may_be_split_or_garbled():
    keypad = LosPanelKeypad()
    chunks = b"\x21\xfe\x01\xfe", b"\x38\xfe\xfe\x26", b"\xfe\x10\xfe\x41"
    assert [keypad.feed(chunk) for chunk in chunks] == [["r1c1"], ["r4c4", "r2c3"], []]
