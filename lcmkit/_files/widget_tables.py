"""Widgets in a file. The key is the widget's name, and its value the first argument."""

import inspect
import os
import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

from lcmkit import widgets
from lcmkit._drawing.checks import MAX_FONTS, built_in_font, font_advice, is_installed
from lcmkit._errors import unknown
from lcmkit._files.node import Node
from lcmkit._files.syntax import BACKSLASH_ADVICE
from lcmkit._text.glyph import Glyph
from lcmkit.widgets import Widget
from lcmkit.widgets._content import as_screen

MAX_GLYPHS = 256
MAX_WIDGETS = 20_000
MAX_ITEMS = 1000
MAX_PICTURES = 100
MAX_PICTURE_BYTES = 128_000_000
_DECODED_BYTES = 32_000_000
"""Pictures are kept ready up to this. Later ones are decoded as they come on screen."""

WIDGETS = (
    "text", "marquee", "log", "clock", "big_digits", "bar", "sparkline", "gauge", "qr_code", "icon",
    "spinner", "menu", "picture", "row", "column", "layers", "pages", "table", "divider",
    "first_that_fits",
)  # fmt: skip
_GLYPH_NAME = r"[\w-]+"


def widget_class(name: str) -> type[Widget]:
    """Each is loaded when a file first names it."""
    kind: type[Widget] = getattr(widgets, name.title().replace("_", ""))
    return kind


@cache
def options_of(name: str) -> list[str]:
    parameters = inspect.signature(widget_class(name)).parameters.values()
    return [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]


def read_glyphs(node: Node) -> dict[str, Glyph]:
    glyphs = {}
    for name, table in node.named(MAX_GLYPHS).items():
        if not re.fullmatch(_GLYPH_NAME, name):
            raise table.error("Name a glyph with letters, digits, - and _.")
        glyphs[name] = _read_glyph(table)
    return glyphs


def _read_glyph(table: Node) -> Glyph:
    table.check_keys([], ["art", "code", "fallback"])
    if ("art" in table) == ("code" in table):
        raise table.error("A glyph needs either art or the code of a ROM character. Give one.")
    options = {"fallback": table["fallback"].of(str)} if "fallback" in table else {}
    if "code" in table:
        return table.build(partial(Glyph.from_rom, table["code"].of(int)), options, table["code"])
    return table.build(partial(Glyph, table["art"].value), options, table["art"])


class WidgetReader:
    """Reads all the widgets of one file, so that it can count them and share their pictures."""

    def __init__(self, glyphs: dict[str, Glyph], *, check_only: bool = False) -> None:
        self._glyphs = glyphs
        self._check_only = check_only
        self._decoded_bytes = 0
        self._count = 0
        self._pictures: dict[str, Widget] = {}
        self._picture_bytes = 0

    def read(self, node: Node) -> Widget:
        self._count += 1
        if self._count > MAX_WIDGETS:
            raise node.error(f"A file holds {MAX_WIDGETS:,} widgets at most.")
        if type(node.value) in (str, int, float):  # A number is told to get quotes.
            return widgets.Text(self._text(node))
        name = _widget_name(node)
        node.check_keys([name], options_of(name))
        options = {key: self._option(key, node[key]) for key in node.value if key != name}
        if name == "picture":
            return self._picture(node, options)
        return self._build(node, name, options)

    def read_screen(self, node: Node) -> Widget:
        return as_screen(self._content(node))

    def _content(self, node: Node) -> Widget | str:
        """As `read`, but plain text stays a str."""
        widget = self.read(node)
        is_plain = not isinstance(node.value, dict)
        return widget.text if isinstance(widget, widgets.Text) and is_plain else widget

    def fonts(self, node: Node) -> list[str] | str:
        if isinstance(node.value, list):
            return [self._font(each) for each in node.items(MAX_FONTS)]
        return self._font(node)

    def file(self, node: Node, advise: Callable[[str], str] | None = None) -> Path:
        """The file that a table names, from the script's folder and with either kind of slash.

        Every picture and font file comes through here, so a subclass can forbid them all.
        """
        typed = node.of(str)
        if re.search("[\0-\x1f]", typed):
            raise node.error(f"A \\ in this path was read as an escape. {BACKSLASH_ADVICE}")
        path = node.path.parent / typed.replace("\\", "/")
        try:
            found = path.is_file()  # a device or a pipe might never end
        except OSError:
            found = False
        if not found:
            hint = f" {advise(typed)}" if advise else ""
            raise node.error(
                f"There is no file {path!s:.200}. Paths start at the script's folder.{hint}"
            )
        return path

    def _build(self, node: Node, name: str, options: dict[str, Any]) -> Widget:
        return node.build(self._begin(name, node[name]), options, node[name])

    def _table_row(self, node: Node) -> Node:
        return node

    def _option(self, key: str, node: Node) -> object:
        if key == "label":
            return self._text(node)
        return self.fonts(node) if key == "font" else node.value

    def _font(self, node: Node) -> str:
        name = node.of(str)
        if built_in_font(name) or is_installed(name):
            return name
        path = os.path.abspath(self.file(node, font_advice))
        from lcmkit._drawing.fonts.kinds import check_loads

        with node.blamed():
            check_loads(path)
        return path

    def _begin(self, name: str, first: Node) -> Callable[..., Widget]:
        """The widget's class, given its first argument."""
        make = partial(partial, widget_class(name))
        match name:
            case "row" | "column" | "layers" | "pages" | "first_that_fits":
                return make(*map(self.read, first.items(MAX_ITEMS)))
            case "table":
                rows = (self._table_row(row).items(MAX_ITEMS) for row in first.items(MAX_ITEMS))
                return make([[self._content(cell) for cell in row] for row in rows])
            case "log" | "menu":
                return make([self._text(line) for line in first.items(MAX_ITEMS)])
            case "sparkline":
                return make([self._number(value) for value in first.items(MAX_ITEMS)])
            case "bar" | "gauge":
                return make(self._number(first))
            case "qr_code":
                return make(self._plain_text(first))
            case "spinner" | "divider":
                if first.value is not True:
                    raise first.refusal("true")
                return make()
            case "icon":
                return make(self._glyphs.get(first.of(str), first.value))
            case "big_digits" if type(first.value) in (int, float):
                return make(first.value)
        return make(self._text(first))

    def _number(self, node: Node) -> float | None:
        return node.of(float)

    def _text(self, node: Node) -> str:
        """With `{name}` replaced by that glyph. Any other braces stay as they are."""
        pattern = rf"\{{({_GLYPH_NAME})\}}"
        return re.sub(
            pattern, lambda found: str(self._glyphs.get(found[1], found[0])), self._plain_text(node)
        )

    def _plain_text(self, node: Node) -> str:
        return node.of(str)

    def _picture(self, node: Node, options: dict[str, Any]) -> Widget:
        path = self.file(node["picture"])
        key = repr((path, sorted(options.items())))
        if key not in self._pictures:
            self._picture_bytes += path.stat().st_size
            if len(self._pictures) == MAX_PICTURES or self._picture_bytes > MAX_PICTURE_BYTES:
                raise node["picture"].error(
                    f"A file may use {MAX_PICTURES} pictures, of {MAX_PICTURE_BYTES // 10**6} MB "
                    "in all. Scale them down, or join them in an animation."
                )
            make = partial(widgets.Picture, path)
            picture = node.build(make, options, node["picture"])
            self._decoded_bytes += picture._keep_within(_DECODED_BYTES - self._decoded_bytes)
            self._pictures[key] = widgets.Text("") if self._check_only else picture
        return self._pictures[key]


def _widget_name(node: Node) -> str:
    if not isinstance(node.value, dict) or not node.value:
        raise node.refusal('"text", or a widget such as { bar = 0.5 } or { column = [...] }')
    names: list[str] = [key for key in node.value if key in WIDGETS]
    if len(names) > 1:
        raise node[names[1]].error(
            f"One table cannot be both {names[0]} and {names[1]}. Put them in a row or a column."
        )
    if not names:
        strangers = [key for key in node.value if not any(key in options_of(n) for n in WIDGETS)]
        if strangers:
            raise node[strangers[0]].error(unknown("widget", strangers[0], WIDGETS))
        raise node.error(f"These options have no widget. Add one of: {', '.join(WIDGETS)}.")
    return names[0]
