"""A display's glass, read back from what was last sent to it. That works on every link."""

from typing import TYPE_CHECKING, Any

from lcmkit._display.keeper import Keeper
from lcmkit._errors import UnsupportedError
from lcmkit._loading.libraries import explaining_imports
from lcmkit._text.glyph import Dots
from lcmkit.emulator._chips.chip import ShownCell
from lcmkit.emulator._views.glass import cell_bitmap, checked_scale
from lcmkit.emulator._views.palette import Palette, palette
from lcmkit.emulator._views.reading import read
from lcmkit_protocols import Light

if TYPE_CHECKING:
    from PIL.Image import Image


class Glass:
    """A snapshot of what a display showed, upright as the viewer sees it."""

    def __init__(self, keeper: Keeper) -> None:
        self._module: Any = keeper.config.module
        self._panel = keeper.painter.panel
        self._frame, settings = keeper.painter.sent
        self._settings = self._panel.for_the_chip(settings)
        light = self._settings.light or Light()
        self.state = keeper.state
        """The link's state. While it is down, the real glass may show something else."""
        self.backlight: float = light.level
        """The light's level, from 0 to 1. It counts as 1 until it is set."""
        self.backlight_color: tuple[int, int, int] | None = light.color

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Glass) or self._panel is not other._panel:
            return False
        if (self.state, self._settings) != (other.state, other._settings):
            return False
        same = self._frame is other._frame or self._frame == other._frame
        return bool(same if isinstance(same, bool) else same.all())  # NumPy compares dot by dot

    @property
    def rows(self) -> list[str]:
        """A character module's rows. A cell with no name, such as part of a bar, is U+FFFD."""
        if self._module._kind != "character":
            raise UnsupportedError(f"{self._module.name} shows dots, not characters. Use pixels().")
        return [read(line, self._module.rom) for line in self._cells()]

    @property
    def colors(self) -> Palette | None:
        """How the bare `glass` and its `ink` look in this light, as (r, g, b). None on a TFT."""
        if self._module._kind == "color":
            return None
        return palette(self._module.glass, self.backlight, self.backlight_color)

    @explaining_imports()
    def pixels(self) -> "Image":
        """One pixel a dot: as seen, in mode "1", "L" for greys or "RGB". Blank if off."""
        from PIL import Image, ImageChops

        if self._module._kind == "character":
            return cell_bitmap(self._cells(), self._module.rom)
        if self._module._kind == "mono":
            dots = self._dots()
            return ImageChops.invert(dots) if self._module.controller.lit_dots else dots
        if self._is_blank:
            return Image.new("RGB", self._panel.size)
        return Image.fromarray(self._panel.as_seen(self._frame, self._settings))

    @explaining_imports()
    def image(self, scale: int | None = None) -> "Image":
        """A picture of the whole module, with `scale` pixels to a dot."""
        from lcmkit.emulator._views import picture

        module, colors = self._module, self.colors
        if colors is None:
            draw = picture.draw_round_tft if module.round else picture.draw_tft
            return draw(picture.dimmed(self.pixels(), self.backlight), checked_scale(scale, 2))
        in_cells = module._kind == "character"
        dots, pins = self.pixels() if in_cells else self._dots(), len(module.pinout)
        return picture.draw_dots(dots, colors, pins, checked_scale(scale, 6), in_cells=in_cells)

    @property
    def _is_blank(self) -> bool:
        return self._frame is None or not self._settings.on

    def _dots(self) -> "Image":
        """Black where a dot is set."""
        from PIL import Image, ImageChops

        if self._is_blank:
            return Image.new("L" if self._module._is_gray else "1", self._panel.size, 255)
        return ImageChops.invert(self._panel.as_seen(self._frame, self._settings))

    def _cells(self) -> list[list[ShownCell]]:
        columns, rows = self._panel.size
        frame = [b" " * columns] * rows if self._is_blank else self._frame
        cells = [
            [ShownCell(0, cell.rows) if isinstance(cell, Dots) else ShownCell(cell) for cell in row]
            for row in frame
        ]
        if cursor := self._settings.cursor:
            column, row, underline, blink = cursor
            cells[row][column] = cells[row][column]._replace(underline=underline, blink=blink)
        return cells
