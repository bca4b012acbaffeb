"""Things to show. Each is an immutable value that is right on every kind of glass."""

from importlib import import_module
from typing import TYPE_CHECKING

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Widget
from lcmkit._text.glyph import Glyph
from lcmkit.widgets._charts import Bar, Sparkline
from lcmkit.widgets._clock import Clock
from lcmkit.widgets._digits import BigDigits
from lcmkit.widgets._icons import Icon, Spinner
from lcmkit.widgets._layout import Column, Pages, Row
from lcmkit.widgets._menu import Menu
from lcmkit.widgets._picture import Picture
from lcmkit.widgets._text import Log, Marquee, Text

if TYPE_CHECKING:
    from lcmkit.widgets._gauge import Gauge
    from lcmkit.widgets._layers import Layers
    from lcmkit.widgets._qr_code import QrCode
else:

    def __getattr__(name: str) -> object:
        """Widgets that are mostly for graphic glass load when they are first asked for."""
        if module := {"Gauge": "_gauge", "Layers": "_layers", "QrCode": "_qr_code"}.get(name):
            return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


__all__ = [
    "Bar",
    "BigDigits",
    "Canvas",
    "Clock",
    "Column",
    "Gauge",
    "Glyph",
    "Icon",
    "Layers",
    "Log",
    "Marquee",
    "Menu",
    "Pages",
    "Picture",
    "QrCode",
    "Row",
    "Sparkline",
    "Spinner",
    "Text",
    "Widget",
]
