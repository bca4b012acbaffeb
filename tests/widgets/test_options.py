from dataclasses import FrozenInstanceError
from functools import reduce
from math import inf, nan

import pytest
from PIL import Image

from lcmkit import InputError
from lcmkit import widgets as w
from lcmkit.widgets._content import as_widget

MAKERS = [
    lambda: w.Text("a", color=[1, 2, 3]),
    lambda: w.Marquee("a"),
    lambda: w.Log(["a"]),
    lambda: w.Bar(float("nan")),
    lambda: w.Sparkline([1, float("nan")]),
    lambda: w.BigDigits(float("nan")),
    lambda: w.Clock(zone="Europe/Kyiv"),
    lambda: w.Spinner(),
    lambda: w.Icon(w.Glyph("#")),
    lambda: w.Menu(["a"]),
    lambda: w.Picture(Image.new("L", (2, 2))),
    lambda: w.Row("a", sizes=[1]),
    lambda: w.Column("a", sizes=[1]),
    lambda: w.Pages("a"),
]


@pytest.mark.parametrize("make", MAKERS)
def test_widgets_are_immutable_values(make):
    widget = make()
    assert [other() for other in MAKERS].count(widget) == 1
    assert hash(widget) == hash(make())
    with pytest.raises(FrozenInstanceError):
        setattr(widget, next(iter(vars(widget))), None)


def test_named_choices_take_any_letter_case():
    image = Image.new("L", (2, 2))
    text = w.Text("a", align="CENTER", valign="Top", font="Bold", color="Red")
    assert (text.align, text.valign, text.font, text.color) == ("center", "top", "bold", "red")
    for kind in (w.Marquee, w.Clock, w.BigDigits):
        assert kind("a", align="Right").align == "right"
    assert w.Icon("Wifi").name == "wifi"
    assert w.Picture(image, fit="Cover").fit == "cover"
    assert w.Row("a", sizes=["Auto"]).sizes == ("auto",)


def test_a_list_is_copied():
    values = [1, 2]
    sparkline = w.Sparkline(values)
    values.append(3)
    assert sparkline == w.Sparkline([1, 2])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: as_widget(42), r"Cannot show int values. Give a str. Format .* str\(value\)"),
        (lambda: as_widget(b"abc"), "Cannot show bytes"),
        (lambda: as_widget(["a", "b"]), r"Column\(\*rows\)"),
        (lambda: as_widget(w.Clock), r"write Clock\(\)"),
        (lambda: w.Row(w.Spinner), r"write Spinner\(\)"),
        (lambda: w.Column(["a", "b"]), r"with a star: Column\(\*children\)"),
        (lambda: w.Pages(page for page in "ab"), r"with a star: Pages\(\*children\)"),
        (lambda: w.Row("T", 21), r"str\(value\)"),
        (lambda: w.Text(21.5), "text must be a str, not float. Format a number"),
        (lambda: w.Marquee(21), "not int. Format a number"),
        (lambda: w.Log([21]), "not int. Format a number"),
        (lambda: w.Menu([21]), "not int. Format a number"),
        (lambda: w.Picture("a.png", background="whit"), "Did you mean white"),
        (lambda: w.Text(None), "text must be a str"),
        (lambda: w.Text("a", align="centre"), "Did you mean center"),
        (lambda: w.Text("a", wrap="no"), "wrap must be true or false"),
        (lambda: w.Text("a", color="gren"), "Did you mean green"),
        (lambda: w.Text("a", color="#12"), "not a colour"),
        (lambda: w.Text("a", color=(0, 0, 256)), "not a colour"),
        (lambda: w.Text("a", scale=0), "scale must be a number from 0.25 to 16"),
        (lambda: w.Text("a", font="Arial"), "not a font file"),
        (lambda: w.Text("a", font=__file__), "not a font file"),
        (lambda: w.Marquee("a", speed=nan), "speed must be a number"),
        (lambda: w.Bar("0.4"), "value must be a number"),
        (lambda: w.Bar(1, high=inf), "high must be a finite number"),
        (lambda: w.Bar(1, low=2), "low .2. is above high .1."),
        (lambda: w.Sparkline("123"), "values must be a list"),
        (lambda: w.Sparkline([1, "2"]), "Each value must be a number"),
        (lambda: w.Clock(5), "not a time format"),
        (lambda: w.Clock(zone="Mars/Base"), "Unknown time zone"),
        (lambda: w.Icon("hart"), "Did you mean heart"),
        (lambda: w.Spinner(seconds=0), "seconds must be a number"),
        (lambda: w.Menu("abc"), "items must be a list"),
        (lambda: w.Menu(["a"], selected="a"), "selected must be an item's index"),
        (lambda: w.Picture(5), "A picture is a path"),
        (lambda: w.Picture("a.png", fit="fill"), "contain, cover, stretch"),
        (lambda: w.Row("a", "b", sizes=[1]), "1 sizes for 2 children"),
        (lambda: w.Row("a", sizes=["50%"]), "not a size"),
        (lambda: w.Row("a", sizes=[-1]), "from 0 to 1000"),
        (lambda: w.Pages("a", seconds=0), "seconds must be a number"),
        (lambda: w.Column(*"a" * 1001), "1000 children at most"),
        (lambda: w.Column(*[w.Row(*"a" * 100)] * 100), "The limit is 10000"),
        (lambda: reduce(lambda inner, _: w.Row(inner), range(21), "a"), "20 deep at most"),
    ],
)
def test_mistakes_are_refused_at_once(make, message):
    with pytest.raises(InputError, match=message):
        make()
