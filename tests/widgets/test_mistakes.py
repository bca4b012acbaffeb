"""What a newcomer writes must work, or say why not."""

from pathlib import Path

import pytest
from PIL import Image

from lcmkit import InputError
from lcmkit._files.node import Node
from lcmkit._files.widget_tables import WidgetReader
from lcmkit.widgets import Icon, Picture, Row, Text, Widget
from tests.widgets.glass import Cells, Mono


class Returns(Widget):
    def draw(self, canvas):
        return Text("a")


class Awaits(Widget):
    async def draw(self, canvas):
        canvas.text("a")


class Counts(Widget):
    def draw(self, canvas):
        canvas.text(5)


@pytest.mark.parametrize(
    ("widget", "message"),
    [
        (Returns(), r"Returns.draw returned a Text, .* canvas.draw\(widget\)"),
        (Row("a", Awaits()), r"Awaits.draw is async, .* canvas.draw\(widget\)"),
        (Counts(), "text must be a str, not int. Format a number"),
    ],
)
def test_a_draw_that_would_show_nothing(widget, message):
    with pytest.raises(InputError, match=message):
        Cells().frame(widget)


def test_an_icon_in_text_is_its_glyph():
    assert Cells(6, 1).read(f"{Icon('wifi'):>2} up") == [" ▒ up "]
    assert (
        Mono().art(f"{Icon('wifi')}") == Mono().art(str(Icon("wifi"))) == Mono().art(Icon("wifi"))
    )


def scripted(value, folder=Path()):
    return WidgetReader({}).read(Node(value, folder / "script.toml", ""))


@pytest.mark.parametrize("value", [21, {"text": 21}, {"row": ["T", 21]}, {"menu": [21]}])
def test_a_number_in_a_script_is_told_to_get_quotes(value):
    with pytest.raises(InputError, match='must be text in "quotes", not 21'):
        scripted(value)


def test_a_script_takes_any_letter_case_and_a_pictures_background(tmp_path):
    assert scripted({"text": "a", "font": "Bold"}) == Text("a", font="bold")
    Image.new("RGBA", (1, 1)).save(tmp_path / "logo.png")
    picture = scripted({"picture": "logo.png", "background": "White"}, tmp_path)
    assert picture == Picture(tmp_path / "logo.png", background="white")
