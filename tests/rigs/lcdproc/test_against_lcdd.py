"""The same seeded commands go to Debian's LCDd and to our server.

LCDd's text driver draws at each tick, so the pictures are compared tick for tick.
"""

import os
from contextlib import contextmanager
from itertools import groupby
from random import Random

import pytest

from tests.lcdproc import commands
from tests.lcdproc.desk import ART, EVENTS, Desk
from tests.rigs.lcdproc.lcdd import running_lcdd

pytestmark = pytest.mark.rig
SEEDS = range(int(os.environ.get("LCMKIT_SEEDS", 5)))


class Both:
    def __init__(self, lcdd, desk):
        self.lcdd, self.desk = lcdd, desk
        self.events = {}

    def say(self, *lines, peer="a"):
        """Events wait for a tick in LCDd, so they are kept apart from the replies."""
        replies = []
        for server, events in zip(
            (self.lcdd, self.desk), self.events.setdefault(peer, ([], [])), strict=True
        ):
            heard = server.send(peer, [each for line in lines for each in (line, "next")])
            events += [line for line in heard if line.startswith(EVENTS)]
            said = "\n".join(without_slips(line for line in heard if not line.startswith(EVENTS)))
            replies.append(said.split('huh? Invalid command "next"'))
        for line, theirs, ours in zip([*lines, ""], *replies, strict=True):
            assert ours == theirs, line

    def press(self, key):
        self.lcdd.press(key)
        self.desk.press(key)

    def compare_glass(self, ticks):
        for tick, theirs in self.lcdd.watch(ticks).items():
            ours = self.desk.rows(tick)
            for y, row in enumerate(ours):
                theirs[y] = "".join(
                    a if a == ART else b for a, b in zip(row, theirs[y], strict=True)
                )
            assert ours == theirs, f"at tick {tick}"

    def compare_events(self):
        self.desk.look(max(self.lcdd.watch(4)))  # a key's note has gone by then
        for peer, (theirs, ours) in self.events.items():
            self.say(peer=peer)
            assert ours == theirs, f"to {peer}"


def without_slips(replies):
    """LCDd says `success` after some refusals. So that of neither server counts there."""
    slips = ("huh? Invalid coordinates", "huh? Invalid number", "huh? unknown backlight mode")
    kept = []
    for reply in replies:
        if reply == "success" and kept and kept[-1] in slips:
            continue
        kept.append(reply)
    return kept


@contextmanager
def both_servers(folder, size=(20, 4), rotate=False):
    with running_lcdd(size, folder, rotate=rotate) as lcdd:
        both = Both(lcdd, Desk(size, rotate=rotate, heartbeat=True))
        both.say("noop", "hello")
        yield both


@pytest.mark.parametrize("seed", SEEDS)
def test_replies(seed, tmp_path):
    random = Random(seed)
    with both_servers(tmp_path) as both:
        for _ in range(40):
            lines = [line for _ in range(25) for line in commands.general_commands(random)]
            both.say(*lines, peer=random.choice("ab"))


@pytest.mark.parametrize("seed", SEEDS)
def test_replies_about_menus(seed, tmp_path):
    random = Random(seed)
    with both_servers(tmp_path) as both:
        both.say(commands.menu_command(random), "client_set -name Test")
        for _ in range(30):
            both.say(*(commands.menu_command(random) for _ in range(20)))


@pytest.mark.parametrize("size", [(20, 4), (16, 2), (40, 2)], ids=str)
@pytest.mark.parametrize("seed", SEEDS)
def test_widgets(seed, size, tmp_path):
    random = Random(f"{seed} {size}")
    with both_servers(tmp_path, size) as both:
        both.say("screen_add s", f"screen_set s -heartbeat {random.choice(['on', 'off'])}")
        for _ in range(25):
            both.say(*(line for _ in range(8) for line in commands.widget_commands(random, size)))
            both.compare_glass(12)


@pytest.mark.parametrize("seed", SEEDS)
def test_frames_and_tall_screens(seed, tmp_path):
    random = Random(seed)
    with both_servers(tmp_path) as both:
        for _ in range(12):
            left, top, height = random.randint(1, 8), random.randint(1, 3), random.randint(1, 7)
            box = f"{left} {top} {left + 9} {random.randint(top, 4)} 10 {height}"
            motion = f"{random.choice('vvh')} {random.randint(-2, 3)}"
            tall = f"screen_set s -hgt {height} -duration {random.randint(1, 20)}"
            framed = ["widget_add s f frame", f"widget_set s f {box} {motion}"]
            lines, place = random.choice([([tall], ""), (framed, "-in f")])
            for row in range(1, 8):
                kind, value = random.choice([("string", commands.text(random, 5)), ("hbar", 17)])
                lines += [f"widget_add s {row} {kind} {place}"]
                lines += [f"widget_set s {row} {random.randint(1, 5)} {row} {value}"]
            both.say("screen_del s", "screen_add s", *lines)
            both.compare_glass(16)


def test_big_digits_cover_the_same_cells(tmp_path):
    with both_servers(tmp_path) as both:
        both.say("screen_add s", *(f"widget_add s {row} string" for row in range(1, 5)))
        both.say(*(f"widget_set s {row} 1 {row} {'x' * 20}" for row in range(1, 5)))
        both.say("widget_add s n num")
        for x, digit in [(1, 8), (5, 10), (19, 0), (0, 3), (4, 11)]:
            both.say(f"widget_set s n {x} {digit}")
            both.compare_glass(1)
            ours, [theirs] = both.desk.rows(), both.lcdd.watch(1).values()
            assert [row.count("x") for row in ours] == [row.count("x") for row in theirs]


def has_one_order(priorities):
    """LCDd shuffles screens of one priority, so only two may tie, and only at the top."""
    ranks = sorted(commands.PRIORITIES.index(name) for name in ["background", *priorities])
    below_top = [rank for rank in ranks[:-1] if rank]
    return len(below_top) == len(set(below_top))


@pytest.mark.parametrize("seed", SEEDS)
def test_priorities_and_keys(seed, tmp_path):
    random, priorities = Random(seed), {}
    with both_servers(tmp_path) as both:
        both.say("hello", peer="b")
        for _ in range(60):
            peer, id, priority = map(random.choice, ("ab", "xy", commands.PRIORITIES))
            key = random.choice(["Up", "Left", "Right", "F1"])
            match random.randint(0, 9):
                case 0:
                    both.say(f"screen_del {id}", peer=peer)
                    priorities.pop(peer + id, None)
                case 1 | 2:
                    sharing = random.choice(["-shared", "-exclusively"])
                    both.say(f"client_del_key {key}", f"client_add_key {sharing} {key}", peer=peer)
                case 3 | 4 | 5:
                    both.press(key)
                case _ if has_one_order((wanted := priorities | {peer + id: priority}).values()):
                    new = [f"screen_add {id}", f"widget_add {id} w string"]
                    new += [f"widget_set {id} w 1 1 {peer}{id}"]
                    lines = [] if peer + id in priorities else new
                    both.say(*lines, f"screen_set {id} -priority {priority}", peer=peer)
                    priorities = wanted
            both.compare_events()
            if both.desk.look().content:
                both.compare_glass(1)


def turns(pictures):
    """The ticks for which each screen stayed, the first four times."""
    runs = [(name, len([*run])) for name, run in groupby(rows[0][0] for rows in pictures)]
    return {id: [ticks for name, ticks in runs if name == id][:4] for id in "abc"}


def test_turns_and_time_outs_last_as_many_ticks(tmp_path):
    lines = []
    for id, options in {"a": "-duration 5", "b": "", "c": "-duration 9 -timeout 22"}.items():
        lines += [f"screen_add {id}", f"screen_set {id} -name {id} {options}"]
        lines += [f"widget_add {id} w string", f"widget_set {id} w 1 1 {id}"]
    with both_servers(tmp_path, rotate=True) as both:
        both.say(*lines)
        both.lcdd.watch(230)
        assert turns(map(both.desk.rows, range(230))) == turns(both.lcdd.pictures[1:])


def test_a_menu_tells_its_client_the_same(tmp_path):
    with both_servers(tmp_path) as both:
        both.say(
            "client_set -name Test",
            "screen_add s",
            'menu_add_item "" go action Go',
            'menu_add_item "" box checkbox Box',
            'menu_add_item "" more menu More',
            "menu_add_item more level slider Level -value 4 -maxvalue 9 -stepsize 2",
            "menu_add_item more count numeric Count -value 7",
            "menu_add_item more done action Done -menu_result quit",
            'menu_set_main ""',
        )
        both.compare_events()
        keys = "Escape Enter Down Enter Enter Down Enter Enter Up Up Down Enter Down Enter Up Enter"
        for key in f"{keys} Enter Enter Escape Enter Down Down Enter".split():
            both.press(key)
            both.desk.look(max(both.lcdd.watch(1)))
        both.say()
        theirs, ours = (
            [[e for e in events if e.startswith("menu") == kind] for kind in (True, False)]
            for events in both.events["a"]
        )
        assert ours == theirs
        assert "menuevent select done" in ours[0]
