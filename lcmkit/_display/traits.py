"""What a display can do, for a program that must work on any."""

import math
from copy import copy
from typing import Any, NamedTuple

from lcmkit._display.config import DisplayConfig
from lcmkit._drawing import Box, Layer
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.surface import Kind
from lcmkit._drawing.widget import Inset
from lcmkit_protocols import LightTraits


class DisplayTraits(NamedTuple):
    """What a display's module and link can do."""

    kind: Kind
    """`character`, `mono` or `color`."""
    rows: int
    """How many lines of plain text fit."""
    light: LightTraits
    glyphs_stored: bool
    """Each new glyph that it shows is written to its board's EEPROM."""
    backlight_timeout: float | None


class _Ruler(Inset):
    """Draws nothing, and notes the room that text would have."""

    kind: Kind
    rows: int

    def draw(self, canvas: Canvas) -> None:
        self.kind, self.rows = canvas.kind, max(canvas.height // canvas.line_height, 1)


def find_traits(config: DisplayConfig) -> DisplayTraits:
    panel: Any = config.panel
    ruler = _Ruler()
    # A copy, since a renderer remembers its last frame.
    copy(panel.renderer).render([Layer(ruler, Box(0, 0, *panel.size))], 0, 0)
    timeout = None if config.backlight_timeout == math.inf else config.backlight_timeout
    light = panel.lighting.light_traits
    return DisplayTraits(ruler.kind, ruler.rows, light, panel.stores_glyphs, timeout)
