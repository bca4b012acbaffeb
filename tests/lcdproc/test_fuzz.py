"""No line, key or tick may raise, and whatever they make can be drawn."""

from random import Random

import pytest

from lcmkit._drawing import Box, Layer
from lcmkit._drawing.cells import CellRenderer
from lcmkit._serve.lcdproc.drawing import GridView
from tests.lcdproc import commands
from tests.lcdproc.desk import Desk

IDS = ["menu", "action", "checkbox", "ring", "slider", "numeric", "alpha", "ip", '""']
EXTREMES = ["0", "1", "2", "5", "-1", "2147483647", "-99999999999", "9" * 5000, "\xb2", "\xff\xfe"]


def odd_lines(random):
    def numbers(count):
        return " ".join(random.choices(EXTREMES, k=count))

    id, other = random.choices(IDS, k=2)
    option = random.choice(["value", "minvalue", "maxvalue", "stepsize"])
    kind, values = random.choice(
        [
            ("frame", f"{numbers(6)} v {numbers(1)}"),
            ("scroller", f"{numbers(4)} {random.choice('hmv')} {numbers(2)}"),
            ("pbar", numbers(random.randint(4, 6))),
            ("num", numbers(2)),
            ("title", numbers(1)),
            *((kind, numbers(3)) for kind in ("string", "hbar", "vbar")),
        ]
    )
    place = random.choice(["", "-in frame"])
    return random.choice(
        [
            [f"widget_add s {kind} {kind} {place}", f"widget_set s {kind} {values}"],
            [f"widget_del s {kind}"],
            [f"screen_set s -wid {numbers(1)} -hgt {numbers(1)} -duration {numbers(1)}"],
            [f"menu_set_item {other} {id} -{option} {numbers(1)}"],
            [f"menu_goto {id} {random.choice([other, ''])}"],
            [f"menu_del_item {other} {id}"],
            [f"menu_set_main {random.choice([id, '_main_'])}"],
            [random.randbytes(random.randint(1, 40)).decode("latin-1")],
        ]
    )


def mutated(random, line):
    at = random.randint(0, len(line))
    return line[:at] + random.choice('"{}\\ -\xc3\x1b') + line[at + random.randint(0, 2) :]


@pytest.mark.parametrize("seed", range(8))
def test_fuzz(seed):
    random = Random(seed)
    size = random.choice([(8, 1), (16, 2), (20, 4), (2, 3)])
    desk = Desk(size, heartbeat=True, back=random.choice([None, "Back"]))
    renderer = CellRenderer(size, "0A", frozenset(), 8)
    for peer in "ab":
        desk.say("hello", "client_set -name x", "screen_add s", peer=peer)
    for _ in range(600):
        lines = [
            *odd_lines(random),
            *commands.general_commands(random),
            *commands.widget_commands(random, size),
            commands.menu_command(random),
        ]
        lines = [mutated(random, line) if random.random() < 0.1 else line for line in lines]
        lines = [line[:8192] for line in lines]
        *_, last = desk.say(*lines, "noop", peer=random.choice("ab"))
        assert last == "noop complete"
        desk.press(*random.choices([*commands.KEYS, "Enter", "Escape"], k=random.randint(0, 3)))
        content = desk.look(desk.now + random.randint(0, 9)).content
        if isinstance(content, tuple):
            assert [len(row) for row in content] == [size[0]] * size[1]
            content = GridView(content)
        if content and random.random() < 0.1:
            renderer.render([Layer(content, Box(0, 0, *size))], 0, 0)
