"""From a file's screen and some readings to widgets."""

from contextlib import suppress
from itertools import product

import pytest

from lcmkit import Glyph, InputError
from lcmkit._files.script import read_script
from lcmkit._files.templates import Moment
from lcmkit._values import forms
from lcmkit._values.formats import parse_format
from lcmkit._values.reading import Reading
from lcmkit._values.store import Values
from lcmkit.widgets import Bar, Clock, Column, Gauge, Icon, QrCode, Row, Sparkline, Table, Text
from tests.widgets.glass import Cells


@pytest.fixture
def shown(save):
    def shown(show, *readings, value="{}", more=""):
        script = read_script(save(f"x = {value}\ny = {{}}", show, more=more))
        values = Values(script.values)
        for reading in readings or [None]:
            values.set_from_outside("x", reading)
            widget = script.shows["lcd"].at(Moment(values.readings(), complain=values.complain))
        return widget

    return shown


@pytest.mark.parametrize(
    "spec", [".1f", "8.2f", "+.0f", ",.1f", "08.1f", ".0%", ".2e", "*^9.1f", ".3"]
)
@pytest.mark.parametrize("number", [21.55, -1250.0, 0.0])
def test_a_format_is_pythons(shown, spec, number):
    assert shown(f'"{{x:{spec}}}"', number).text == shown(f'"{{x:{spec}}}"', str(number)).text
    assert shown(f'"{{x:{spec}}}"', number).text == format(number, spec)


@pytest.mark.parametrize(
    ("text", "reading", "expected"),
    [
        ("Out {x:.1f}°C", None, "Out --°C"),
        ("{x:5.1f}|", "unavailable", "   --|"),
        ("{x:05d}", None, "   --"),
        ("{x:.1f}", float("nan"), "--"),
        ("{x}", "NaN", "--"),
        ("{x:.0f}", -0.2, "0"),
        ("{x:d}", 2.6, "3"),
        ("{x:,}", 1250, "1,250"),
        ("{x:.1f}", "21,5", "21.5"),
        ("{x:.1f}", "1,250", "--"),
        ("{x}", "007", "007"),
        ("{x}", 0.1 + 0.2, "0.3"),
        ("{x:<6}|", "ab", "ab    |"),
        ("{x:6}|", "ab", "ab    |"),
        ("{x:.3}", "abcdef", "abc"),
        ("{x:.3s}", "12500", "12500"),
        ("{x}", "a\r\nb", "a b"),
        ("{x} {y}", "{y} {x.real} {heart}", "{y} {x.real} {heart} --"),
        ("{x}", f"{Glyph.from_rom(0xFE)}", "?"),
        ("{x} {other} {} {a b} {{x}} {", 1, "1 {other} {} {a b} {x} {"),
    ],
)
def test_text(shown, text, reading, expected):
    assert shown(f'"{text}"', reading, more='[glyphs.heart]\nart = "#"').text == expected


def test_a_number_from_a_value_is_never_cut_even_as_the_whole_screen(shown):
    assert Cells(4, 1).read(shown('"P {x}"', 1250)) == ["P ##"]


def test_a_file_with_no_values_keeps_all_its_braces(save):
    assert (
        read_script(save("", '"{x} {{x}} {x:.1f}"'), strict=True).shows["lcd"].text
        == "{x} {{x}} {x:.1f}"
    )


@pytest.mark.parametrize(
    ("show", "readings", "expected"),
    [
        ('{ bar = "{x}", high = 100 }', [40], Bar(40, high=100)),
        ('{ bar = "{x}" }', [1, "off"], Bar(None)),
        ('{ bar = 1, high = "{x}" }', [4], Bar(1, high=4)),
        ('{ bar = 1, high = "{x}" }', [4, None], Bar(None)),
        ('{ row = [{ bar = 1, high = "{x}" }, "b"] }', [-4], Row("--", "b")),
        ('{ gauge = "{x}", label = "{x} V" }', [0.5], Gauge(0.5, label="0.5 V")),
        ('{ sparkline = "{x}" }', [1, None, "a", 3], Sparkline([1, None, None, 3])),
        ('{ table = [["a", "{x}"]] }', [5], Table([["a", "5"]])),
        ('{ qr_code = "http://{x}" }', ["a"], QrCode("http://a")),
        ('{ clock = "%H {x}" }', ["5%d"], Clock("%H 5%%d")),
        ('{ icon = "{x}" }', ["rain"], Icon("rain")),
        ('{ text = "a", color = "{x}" }', ["Red"], Text("a", color="red")),
        ('{ text = "a", color = "{x}" }', ["loud"], Text("a", color="muted")),
        (
            '{ column = [{ text = "a", when = "x" }, "b"], sizes = [1, 2] }',
            [1, None],
            Column("b", sizes=[2]),
        ),
        ('{ column = [{ text = "a", when = "x" }, "b"] }', [None, 0], Column("a", "b")),
        ('{ table = [{ row = ["a"], when = "x" }, ["b"]] }', [None], Table([["b"]])),
        ('{ first_that_fits = [{ text = "a", when = "x" }] }', [None], Text("")),
    ],
)
def test_widgets(shown, show, readings, expected):
    assert shown(show, *readings) == expected


@pytest.mark.parametrize(
    ("reading", "color"),
    [(-5, "green"), (69.9, "green"), (70, "orange"), (90, "red"), (None, "muted")],
)
def test_a_colour_follows_thresholds(shown, reading, color):
    value = '{ colors = ["green", 70, "orange", 90, "red"] }'
    assert shown('{ text = "a", color = "{x}" }', reading, value=value).color == color


@pytest.mark.parametrize(
    ("value", "reading", "expected"),
    [
        ("{ scale = 0.001 }", "23125", "23.125"),
        ("{ scale = 1.8, offset = 32 }", 100, "212"),
        ("{ scale = 2 }", "off", "--"),
        ('{ form = "size" }', 1_740_000_000, "1.7 GB"),
        ('{ key = "a.1.b" }', '{"a": [0, {"b": 5}]}', "5"),
        ('{ key = "a.b" }', '{"a.b": true}', "true"),
        ('{ key = "a" }', '{"a": null}', "--"),
        ('{ key = "a" }', '{"a": {"b": 1}}', "--"),
        ('{ key = "a" }', "[" * 50_000, "--"),
        ("{}", 10**400, "--"),
    ],
    ids=lambda part: f"{part!r:.20}",
)
def test_options(shown, value, reading, expected):
    assert shown('"{x}"', reading, value=value).text == expected


def test_readable_forms():
    sizes = [0, 999, 999.6, 9_940, 9_960, 999_600, 4e12]
    assert [*map(forms.size, sizes)] == [
        "0 B",
        "999 B",
        "1.0 kB",
        "9.9 kB",
        "10 kB",
        "1.0 MB",
        "4.0 TB",
    ]
    assert [*map(forms.duration, [59, 60, 3600, 90_000])] == ["59s", "1m", "1h 0m", "1d 1h"]


def test_history_is_bounded(shown):
    assert shown('{ sparkline = "{x}" }', *range(10), value="{ history = 3 }") == Sparkline(
        [7, 8, 9]
    )


def test_a_change_that_does_not_show_makes_no_new_widget(save):
    script = read_script(save("x = {}\ny = {}", '{ row = ["{x:.0f}", "{y}"] }'))
    values, seen = Values(script.values), []
    for reading in 20.1, 20.2, 21:
        values.put("x", reading)
        seen.append(script.shows["lcd"].at(Moment(values.readings())))
    assert seen[0] is seen[1] is not seen[2] and seen[0].children[1] is seen[2].children[1]


def test_a_value_goes_stale_is_logged_once_and_heals(save, caplog):
    now = [0]
    values = Values(read_script(save("x = { stale = 10 }", '""')).values, lambda: now[0])
    values.put("x", 5)
    seen = []
    for now[0] in 9.9, 10, 50, 51:
        seen.append(values.get("x"))
    assert (seen, values.age("x")) == ([5, None, None, None], 51)
    values.put("x", 6)
    assert values.get("x") == 6 and values.readings()["x"].history == (5, None, 6)
    assert caplog.messages == ["The value x is missing. Nothing has come for 10 s."]


def test_text_where_a_number_is_needed_is_logged_once(shown, caplog):
    shown('{ row = [{ bar = "{x}" }, "{x:.0f}"] }', "off", "on", "off")
    assert caplog.messages == ["The value x is 'off', where a number is needed."]


@pytest.mark.parametrize(
    ("values", "show", "message"),
    [
        (
            "cpu = {}",
            '"{cpuu}"',
            "line 6, displays.lcd.show: Unknown value 'cpuu'. Did you mean cpu",
        ),
        ("cpu = {}", '{ row = [\n"a",\n"{cpu:.1q}"] }', "line 8, .*'.1q' is not a format"),
        ("cpu = {}", '"{cpu.real}"', "Only a format may follow"),
        ("cpu = {}", '"{cpu!r}"', "Only a format may follow"),
        ("cpu = {}", '"{cpu:999}"', "200 at most"),
        ("cpu = {}", '"{cpu:.1d}"', "is not a format"),
        ("cpu = {}", '{ bar = "{cpu:.1f}" }', "A format is only for text"),
        ("", '{ bar = "{cpu}" }', "Name it in a .values. table"),
        ("cpu = {}", '{ text = "a", when = "cp" }', "Did you mean cpu"),
        ('a = { system = "cpuu" }', '""', "line 3, values.a.system: .*Did you mean cpu"),
        ('a = { system = "cpu", path = "/" }', '""', "Unknown key 'path'"),
        ('a = { file = "a", mqtt = "b" }', '""', "one source"),
        ('a = { file = "a", every = 9, stale = 5 }', '""', "Make stale longer"),
        ('a = { mqtt = "a/#" }', '""', "one topic"),
        ('a = { colors = ["red", 9, "green", 1, "blue"] }', '""', "rising numbers"),
        ('a = { colors = ["rde"] }', '""', "Did you mean red"),
        ("a = 5", '""', "must be a table"),
        ('"a b" = {}', '""', "Name a value with"),
    ],
)
def test_mistakes_are_told_with_their_lines(save, values, show, message):
    with pytest.raises(InputError, match=message):
        read_script(save(values, show), strict=True)


def test_a_number_that_is_no_colour_is_logged_once(shown, caplog):
    shown('{ text = "a", color = "{x}" }', 1, 2, 3)
    assert len(caplog.messages) == 1


def test_a_format_that_passes_the_check_can_write_any_reading():
    readings = [Reading(), Reading("a"), *(Reading(str(n), n) for n in (5.0, -0.001, 1e300))]
    parts = [
        ["", "*<", "=", "z^"],
        ["", "+", "z", "#", "0"],
        ["", "7"],
        ["", ",", "_"],
        ["", ".2"],
        ["", *"dxfns%"],
    ]
    passed = []
    for spec in map("".join, product(*parts)):
        with suppress(InputError):
            passed.append(parse_format(spec))
    assert len(passed) > 500 and all(form.write(each) for form in passed for each in readings)
