"""Themes, fonts and the newer widgets in scripts and on the command line."""

from pathlib import Path

import pytest
from PIL import Image

from lcmkit import InputError, Theme
from lcmkit._cli import main
from lcmkit._files.display_tables import read_display_options
from lcmkit._files.node import Node
from lcmkit._files.widget_tables import WidgetReader
from lcmkit.widgets import Gauge, Layers, Menu, QrCode


def node(value, folder=Path()):
    return Node(value, folder / "script.toml", "")


def test_the_widgets_are_read(font_folder):
    table = {
        "layers": [
            {"gauge": 3, "high": 5, "label": "3 V"},
            {"qr_code": "{a}"},
            {"menu": ["a"], "font": ["Bars Han", "tiny.bdf", "BOLD"]},
        ]
    }
    assert WidgetReader({}).read(node(table, font_folder)) == Layers(
        Gauge(3, high=5, label="3 V"),
        QrCode("{a}"),
        Menu(["a"], font=["Bars Han", font_folder / "tiny.bdf", "bold"]),
    )


@pytest.mark.parametrize(
    "inner",
    [
        {"picture": "a.png"},
        {"text": "a", "font": "a.ttf"},
        {"gauge": 1, "font": ["sans", "/fonts/a"]},
        {"menu": ["a"], "font": "LICENSE"},
    ],
)
def test_every_file_that_a_table_names_goes_through_one_method(inner):
    class Strict(WidgetReader):
        def file(self, node, advise=None):
            raise InputError("No files.")

    Strict({}).read(node({"text": "a", "font": ["bold", "Bars Han"]}))
    with pytest.raises(InputError, match="No files"):
        Strict({}).read(node({"layers": [{"row": [inner]}]}))


def theme_of(tmp_path, line):
    path = tmp_path / "displays.toml"
    path.write_text(f'version = 1\n[displays.a]\nmodule = "st7735-128x160"\n{line}\n', "utf-8")
    return read_display_options(path, "a")["theme"]


def test_a_theme_is_read(tmp_path):
    assert theme_of(tmp_path, 'theme = "light"') == Theme(background="white")
    line = (
        'theme = { accent = [1, 2, 3], font = "Bars Han", language = "ja", system_fonts = false }'
    )
    assert theme_of(tmp_path, line) == Theme(
        accent=(1, 2, 3), font="Bars Han", language="ja", system_fonts=False
    )


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('theme = "lihgt"', r"line 4, displays.a.theme: .*mean light"),
        ("theme = 1", 'must be "dark", "light", "modern", or a table'),
        ('theme.acent = "red"', "mean accent"),
        ('theme.text = "rde"', r"theme.text: Unknown colour"),
        ('theme.font = ["sans", "Bars Hen"]', r"font\[1\]: .*mean Bars Han"),
    ],
)
def test_a_wrong_theme_is_told_with_its_line(tmp_path, line, words):
    with pytest.raises(InputError, match=words):
        theme_of(tmp_path, line)


def test_the_command_takes_installed_fonts_and_a_theme(tmp_path, capsys):
    def shown(*words):
        png = tmp_path / "glass.png"
        assert main(["show", "st7735-128x160", "sim:", "--png", str(png), *words]) == 0
        with Image.open(png) as image:
            return image.convert("L").tobytes()

    plain = shown("א")
    assert shown("א", "--font", "Bars Han", "--font", "Bars Hebrew") == shown("א", "--font", "a")
    assert shown("א", "--font", "Other Hebrew") != plain
    assert sum(shown("א", "--theme", "light")) > 2 * sum(plain)
    assert capsys.readouterr().err == ""
    shown("한")
    assert "fonts-noto-cjk" in capsys.readouterr().err
