"""Seeded random commands: mostly as clients send them, and some spoiled.

They keep clear of the departures from LCDd that docs/lcdproc.md lists.
"""

from lcmkit._serve.lcdproc.grid import ICON_CELLS

KINDS = ("string", "title", "hbar", "vbar", "icon", "scroller")
PRIORITIES = ("hidden", "background", "info", "info", "foreground", "alert", "input")
KEYS = ("Up", "Down", "Left", "Right", "Enter", "F1")
JUNK = (
    "",
    '""',
    "{}",
    "x",
    "-1",
    "0",
    "2.9",
    "3x",
    "007",
    "-in",
    '"open',
    "a\\",
    "{a{b}c}",
    '"a"b',
)


def text(random, longest=30):
    """With each way to quote."""
    letters = "abcXYZ019  .:%'\"{}\\"
    plain = "".join(random.choices(letters, k=random.randint(0, longest)))
    opening, special, closing = random.choice([('"', '"\\', '"'), ("{", "}\\", "}"), ("", "", "")])
    special = special or ' "{\\'
    return opening + "".join("\\" * (c in special) + c for c in plain) + closing or '""'


def values(random, kind, size):
    x, y = random.randint(0, size[0] + 2), random.randint(0, size[1] + 1)
    match kind:
        case "string":
            return [x, y, text(random)]
        case "title":
            return [text(random)]
        case "hbar":  # the text driver rounds to cells, and not always up
            return [x, y, 5 * random.randint(-1, 12) + 3]
        case "vbar":
            return [x, min(y, size[1]), 8 * random.randint(-1, 5) + 4]
        case "icon":
            name = random.choice([*ICON_CELLS])
            return [x, y if x else 0, random.choice([name, name.lower()])]
    box = [x, y, x + random.randint(-1, 12), y + random.randint(0, 2)]
    return [*box, random.choice("hmv"), random.choice([-2, -1, 0, 1, 1, 2, 5]), text(random, 50)]


def spoiled(random, words):
    words, at = list(words), random.randrange(len(words))
    words[at : at + random.randint(0, 1)] = [random.choice(JUNK)]
    return words


def line(words):
    return " ".join(map(str, words))


def widget_commands(random, size):
    """For the screen `s`. A widget's ID says its type, and none is left unset."""
    kind = random.choice(KINDS)
    id = f"{kind}{random.randint(0, 1)}"
    delete, set = ["widget_del", "s", id], ["widget_set", "s", id, *values(random, kind, size)]
    if random.random() < 0.3:
        return [line(delete), f"widget_add s {id} {kind}", line(set)]
    words = random.choice([delete, set, set, set])
    return [line(spoiled(random, words) if random.random() < 0.3 and "bar" not in id else words)]


def general_commands(random):
    options = {
        "name": [text(random)],
        "wid": [10, 40],
        "hgt": [2, 8],
        "priority": [*PRIORITIES, 0, 1, 64, 65, 191, 192, 300],
        "duration": [0, 8],
        "heartbeat": ["on", "off", "heart"],
        "backlight": ["on", "off", "toggle", "blink", "flash", "open"],
        "cursor": ["off", "under", "wide"],
        "cursor_x": [0, 1, 20, 21],
        "cursor_y": [0, 1, 4, 5],
        "colour": ["red"],
    }
    chosen = [
        word
        for option in random.sample(sorted(options), random.randint(0, 3))
        for word in (random.choice(["-", ""]) + option, random.choice(options[option]))
    ]
    screen, keys = random.choice("abc"), random.sample([*KEYS, "Escape", "A"], 2)
    sharing = random.choice(["", "-shared", "-exclusively", "-alone"])
    if random.random() < 0.15:  # never a key that the client has already
        return [line(["client_del_key", *keys]), line(["client_add_key", sharing, *keys])]
    words = random.choice(
        [
            ["hello"],
            ["noop"],
            ["test_func", text(random), text(random)],
            ["client_set", "-name", text(random)],
            ["backlight", random.choice(["on", "off", "blink", "dim"])],
            ["output", random.choice(["on", "off", "0x1f", "12", "09"])],
            ["sleep", random.randint(-1, 70)],
            ["screen_add", screen],
            ["screen_del", screen],
            *[["screen_set", screen, *chosen]] * 4,
            ["client_del_key", *keys],
        ]
    )
    return [line(spoiled(random, words) if random.random() < 0.3 else words)]


def menu_command(random):
    """An item's ID is its type. LCDd falls over if one is deleted from a menu that it is not in."""
    options = {
        "menu": {},
        "action": {"menu_result": ["none", "close", "quit"]},
        "checkbox": {"value": ["on", "off", "gray", "1"], "allow_gray": ["true", "no"]},
        "ring": {"value": [0, 3, "x"], "strings": [r"a\tb\tc", '""']},
        "slider": {"value": [-5, "0x10", "5x"], "stepsize": [2], "mintext": ["lo"]},
        "numeric": {"value": [7, '""'], "minvalue": [-9], "maxvalue": [900]},
        "alpha": {"value": ["AB"], "maxlength": [5, "x"], "password_char": ["*"]},
        "ip": {"value": ["127.0.0.1"], "v6": ["false", "0"]},
    }
    kind, other = random.choices(sorted(options), k=2)
    parent = "menu" if kind in ("ring", "slider", "ip") else '""'
    usable = options[random.choice([kind, kind, other])] | {
        "text": [text(random)],
        "is_hidden": ["true", "false", "maybe"],
        "next": ["_quit_", "_none_", other],
        "prev": ["_close_", other],
        "colour": ["red"],
    }
    chosen = [
        word
        for option in random.sample(sorted(usable), random.randint(0, 3))
        for word in (f"-{option}", random.choice(usable[option]))
    ][: random.choice([3, 9, 9])]
    return line(
        random.choice(
            [
                *[["menu_add_item", parent, kind, kind, random.choice(["", "Text"]), *chosen]] * 2,
                *[["menu_set_item", parent, kind, *chosen]] * 3,
                ["menu_del_item", parent, kind],
            ]
        )
    )
