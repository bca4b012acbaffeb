"""Each mistake is refused with its file, line, key path and remedy."""

import datetime
import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit import InputError
from lcmkit._files import root
from lcmkit._files.places import find_line
from lcmkit._files.script import read_script

V1 = Path(__file__).with_name("v1")
LCD = '[displays.lcd]\nmodule = "16x2"\n'
TRACK = '[[tracks]]\ndisplay = "lcd"\n'
SCENE = "[[tracks.scenes]]\nseconds = 1\n"
HEAD = LCD + TRACK + SCENE  # what follows is on line 8
BLINK = "scenes = [{ seconds = 1, backlight = %s }, { seconds = 1, backlight = 1 }]\n"


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read_script(path, **options)
    return str(caught.value).replace(str(path), "FILE")


def two(first, second, module="16x2"):
    return f'{LCD}link = "{first}"\n[displays.other]\nmodule = "{module}"\nlink = "{second}"\n'


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("[display.a]", "line 2, display:", "Did you mean displays?"),
        ('[displays]\nmodule = "16x2"', "line 2, displays:", "[displays.main]"),
        ("[displays.lcd]", "line 2, displays.lcd:", "module is missing"),
        ('[displays."a b"]\nmodule = "16x22"', 'line 3, displays."a b".module:', "from 1 to 4"),
        (LCD + "rotation = 90", "line 4, displays.lcd.rotation:", "Did you mean rotate?"),
        (LCD + 'link = "i2c:"\nrom = "0Z"', "line 5, displays.lcd.rom:", "Unknown ROM"),
        (LCD + 'rom = "0B"\nlink = "i2c:?adr=3"', "line 5, displays.lcd.link:", "mean addr?"),
        (LCD + 'invert = "no"', "line 4, displays.lcd.invert:", 'true or false, not "no"'),
        (LCD + "timeout = false", "line 4, displays.lcd.timeout:", "or inf"),
        ('displays.a.module = { kind = "mono", width = 999 }', "displays.a.module:", "2 to 160"),
        ('displays.a.module = { kind = "colour" }', "displays.a.module.kind:", "mean color?"),
        (LCD + "[tracks]", "line 4, tracks:", "[[double brackets]]"),
        (LCD + '[[tracks]]\ndisplay = "lcdd"\n' + SCENE, "line 5, tracks[0].display:", "mean lcd?"),
        (LCD + TRACK + "repeat = true\n" + SCENE, "line 6, tracks[0].repeat:", "or inf"),
        (LCD + TRACK + "region = [0, 1, 16, 2]\n" + SCENE, "tracks[0].region:", "within 16x2"),
        (HEAD + "[[tracks.scenes]]\nseconds = nan", "line 9, tracks[0].scenes[1].seconds:", "nan"),
        (HEAD + "backlight = 50", "line 8,", "from 0 to 1"),
        (HEAD + 'show.marque = "a"', "line 8, tracks[0].scenes[0].show.marque:", "mean marquee?"),
        (HEAD + 'show = ["a", "b"]', "line 8,", "column"),
        (HEAD + 'show = { text = "a", bar = 1 }', "show.bar:", "both text and bar"),
        (HEAD + 'show.row = [\n"a",\n{ bar = 1, colour = "red" }]', "line 10,", "mean color?"),
        (HEAD + 'show.text = "a"\nshow.wrap = true\nshow.align = "centre"', "line 10,", "center?"),
        (HEAD + 'show.color = "red"\nshow.icon = "hart"', "line 9,", "Did you mean heart?"),
        (HEAD + 'show.picture = "."', "show.picture:", "There is no file"),
        (HEAD + 'show.picture = "file.toml"', "show.picture:", "not a picture"),
        (HEAD + 'show = { text = "a", font = "bolt" }', "show.font:", "Did you mean bold?"),
        (HEAD + 'show = { text = "a", font = "file.toml" }', "show.font:", "Cannot load"),
        (LCD + '[glyphs.a]\nart = "######"', "line 5, glyphs.a.art:", "6 dots wide"),
        (HEAD + f'show = "a"\n{TRACK}{SCENE}show = "b"', "line 9, tracks[1]:", "hide tracks[0]"),
        (HEAD + f"backlight = 1\n{TRACK}{SCENE}backlight = 0", "tracks[1]:", "sets the backlight"),
        (HEAD + "show = “Hello”", "line 8:", "curly quotes"),
        (HEAD + 'show = "Hello”\n', "line 8:", "straight quote"),
        (HEAD + 'show =\xa0"a"', "line 8:", "invisible space"),
        (HEAD + "```", "line 8:", "pasted text"),
        (HEAD + "show = Hello", "line 8:", 'goes in "quotes"'),
        (HEAD + "backlight = True", "line 8:", "lower case"),
        (HEAD + "backlight = 0,5", "line 8:", "with a point"),
        (HEAD + r'show.picture = "C:\Users\a.png"', "line 8:", "Windows path"),
        (HEAD + r'show.picture = "art\new.png"', "line 8,", "Windows path"),
    ],
)
def test_a_mistake(save, text, place, words):
    message = refusal(save(text))
    assert message.startswith("FILE, line ")
    assert place in message
    assert words in message


@pytest.mark.parametrize(
    ("text", "words"),
    [("", "version = 1"), ('version = "1"', "whole number"), ("version = 2\nnew = 1", "upgrade")],
)
def test_the_version_is_checked_first(tmp_path, text, words):
    (tmp_path / "a.toml").write_text(text)
    assert words in refusal(tmp_path / "a.toml")


@pytest.mark.parametrize("sim", [False, True])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (two("i2c:1", "i2c:/dev/i2c-1?addr=0x27"), "address 0x27 on /dev/i2c-1"),
        (two("serial:COM3?backpack=serlcd", "serial:com3?backpack=bridge"), "serial:com3"),
        (two("gpio:?rs=1&e=2&data=3,4,5,6", "spi:?dc=6", "st7789-240x240"), "line 6 of"),
    ],
)
def test_two_displays_on_one_device(save, text, words, sim):
    message = refusal(save(text), sim=sim)
    assert f"line 7, displays.other.link: The display lcd uses {words}" in message


@pytest.mark.parametrize("links", [("i2c:1", "i2c:1?addr=0x26"), ("sim:i2c:1", "sim:i2c:1")])
def test_displays_may_share_a_bus(save, links):
    assert len(read_script(save(two(*links))).configs) == 2


@pytest.mark.parametrize(
    ("setting", "words"), [("backlight = 0.5", "only switch"), ("backlight_color = [1,2,3]", "RGB")]
)
def test_what_the_link_cannot_do(save, setting, words):
    message = refusal(save(f'{LCD}link = "i2c:"\n{TRACK}{SCENE}{setting}'), sim=True)
    assert "line 9" in message
    assert words in message


@pytest.mark.parametrize(
    ("board", "level", "repeat", "wears"),
    [
        ("openlcd", 0, "inf", True),
        ("openlcd", 0, 51, True),
        ("openlcd", 0, 50, False),
        ("openlcd", 1, "inf", False),
        ("adafruit", 0.5, "inf", True),
        ("adafruit", 0, "inf", False),
        ("matrix-orbital", 0.5, "inf", False),
    ],
)
def test_eeprom_wear(save, board, level, repeat, wears):
    path = save(
        f'{LCD}link = "serial:X?backpack={board}"\n{TRACK}repeat = {repeat}\n{BLINK % level}'
    )
    if wears:
        assert "EEPROM" in refusal(path)
    else:
        assert read_script(path).tracks


LIMITS = {
    "over 1 MiB": "#" * 2**20,
    "64 deep": "a = " + "[" * 100_000,
    "nest 64 deep": "a." * 200_000 + "a = 1",
    "Flatten them": "a = " + "{ a.a.a.a = " * 20 + "1" + "}" * 20,
    "over 100 characters": "seconds = 0x" + "f" * 5000,
    "not valid TOML": "a = " + '"\\' * 200_000,
    "20 deep": HEAD + "show = " + "{ row = [" * 21 + "] }" * 21,
    "limit is 128": "".join(f"[displays.d{n}]\n" for n in range(129)),
    "limit is 1,000": HEAD + "show.row = [" + '"a",' * 1001 + "]",
    "limit is 10,000": LCD + TRACK + "scenes = [" + "{}," * 10_001 + "]",
}


@pytest.mark.parametrize("words", LIMITS)
def test_a_limit(save, words):
    assert words in refusal(save(LIMITS[words]))


def places(value, place=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*place, key)
            yield from places(value[key], (*place, key))


def test_lines_are_found_among_text_that_looks_like_keys():
    text = """a = '''
[b]
c = 1'''''
when = 2001-02-03 04:05:06 # [b]
"x\\".y" . z = [ # ]
  "]\\\\", [-1.5e+3,
  { c = 0 }]]
[[b]]
[[b.d]]
[[b]]
[[b.d]]
[b.d.'e']
c = 2"""
    wanted = {
        ("when",): 4,
        ('x".y', "z", 1, 1, "c"): 7,
        ("b", 1): 10,
        ("b", 1, "d", 0, "e", "c"): 13,
    }
    assert {place: find_line(text, place) for place in wanted} == wanted
    assert all(find_line(text, place) for place in places(tomllib.loads(text)))


ODD = [
    *(True, 0, -1, 10**99, 0.5, float("nan"), float("inf"), "", "\0", "x" * 5000, "{box}"),
    *([], [[]], [1, 2], ["a", {}], [1.5, 2, 3], {}, {"a": 1}, datetime.date(2001, 2, 3)),
]


@pytest.mark.parametrize("name", ["displays.toml", "script.toml"])
@given(data=st.data())
def test_no_value_anywhere_gives_another_kind_of_error(name, data):
    content = tomllib.loads((V1 / name).read_text("utf-8"))
    *way, key = data.draw(st.sampled_from(list(places(content))))
    table = content
    for step in way:
        table = table[step]
    table[key] = data.draw(st.sampled_from(ODD))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(root, "parse", lambda text, path: content)
        try:
            assert read_script(V1 / name).configs
        except InputError as error:
            assert str(error).startswith(f"{V1 / name}, line ")
