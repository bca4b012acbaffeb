"""Things to show. Each is an immutable value that is right on every kind of glass."""

from typing import TYPE_CHECKING

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit._loading.lazy import lazy_names
from lcmkit._text.glyph import Glyph
from lcmkit.widgets._text import Log, Marquee, Text

if TYPE_CHECKING:
    from lcmkit.widgets._charts import Bar, Sparkline
    from lcmkit.widgets._clock import Clock
    from lcmkit.widgets._digits import BigDigits
    from lcmkit.widgets._divider import Divider
    from lcmkit.widgets._gauge import Gauge
    from lcmkit.widgets._icons import Icon, Spinner
    from lcmkit.widgets._layers import Layers
    from lcmkit.widgets._layout import Column, Row
    from lcmkit.widgets._menu import Menu
    from lcmkit.widgets._pages import FirstThatFits, Pages
    from lcmkit.widgets._picture import Picture
    from lcmkit.widgets._qr_code import QrCode
    from lcmkit.widgets._table import Table
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "._charts": "Bar Sparkline",
            "._clock": "Clock",
            "._digits": "BigDigits",
            "._divider": "Divider",
            "._gauge": "Gauge",
            "._icons": "Icon Spinner",
            "._layers": "Layers",
            "._layout": "Column Row",
            "._menu": "Menu",
            "._pages": "FirstThatFits Pages",
            "._picture": "Picture",
            "._qr_code": "QrCode",
            "._table": "Table",
        },
    )

__all__ = [
    "Bar",
    "BigDigits",
    "Canvas",
    "Clock",
    "Column",
    "Divider",
    "FirstThatFits",
    "Gauge",
    "Glyph",
    "Icon",
    "Layers",
    "Log",
    "Marquee",
    "Menu",
    "Need",
    "Pages",
    "Picture",
    "QrCode",
    "Row",
    "Sparkline",
    "Spinner",
    "Table",
    "Text",
    "Widget",
]
