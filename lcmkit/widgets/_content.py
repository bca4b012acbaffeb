"""The plain things that stand for widgets."""

import sys
from numbers import Number
from typing import TYPE_CHECKING, TypeAlias, TypeGuard, Union

from lcmkit._drawing.checks import NUMBER_ADVICE
from lcmkit._drawing.widget import Widget
from lcmkit._errors import InputError
from lcmkit._text.glyph import Glyph
from lcmkit.widgets._text import Message, PlainText, Text

if TYPE_CHECKING:
    from PIL.Image import Image

Content: TypeAlias = Union[str, Widget, Glyph, "Image"]
_LARGE_IMAGE = 1_000_000  # pixels


def as_widget(content: Content) -> Widget:
    if isinstance(content, str):
        return Text._plain(content)
    if isinstance(content, Widget):
        return content
    if isinstance(content, Glyph):
        return Text(f"{content}")
    if _is_image(content):
        from lcmkit.widgets._picture import Picture

        return Picture(content)
    raise InputError(_refusal(content))


def as_screen(content: Content) -> Widget:
    """As `as_widget`, for what is to be the whole screen."""
    return PlainText._plain(content) if isinstance(content, str) else as_widget(content)


def as_message(content: Content) -> Widget:
    """As `as_widget`, but a str wraps into the rows that it would leave empty."""
    return Message(content) if isinstance(content, str) else as_widget(content)


def is_large_image(content: object) -> bool:
    """Whether its copy takes so long that the event loop should not make it."""
    return _is_image(content) and content.width * content.height > _LARGE_IMAGE


def _is_image(content: object) -> "TypeGuard[Image]":
    """Whoever has an image has loaded Pillow. Another thread may be halfway through loading it."""
    return isinstance(content, getattr(sys.modules.get("PIL.Image"), "Image", ()))


def _refusal(content: object) -> str:
    if isinstance(content, type) and issubclass(content, Widget):
        name = content.__name__
        return f"{name} is a class. To make a widget of it, write {name}(), with any arguments."
    advice = "Give a str, a Pillow image or a widget, such as Picture(path) or Column(*rows)."
    if isinstance(content, Number):
        advice = f"Give a str. {NUMBER_ADVICE}"
    return f"Cannot show {type(content).__name__} values. {advice}"
