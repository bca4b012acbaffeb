"""What a viewer sees on each kind of glass. Pillow and Rich load only when they are needed."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from math import ceil
from typing import TYPE_CHECKING, Generic, cast

from lcmkit._errors import InputError
from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit._text import font
from lcmkit._text.font import HEIGHT, WIDTH
from lcmkit._text.roms import load_rom
from lcmkit.emulator._chips.chip import CharacterChip, ColorChip, GrayChip, M, MonoChip, ShownCell
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import Hardware
from lcmkit.emulator._views.palette import Palette, palette
from lcmkit_protocols import Cursor

if TYPE_CHECKING:
    from PIL.Image import Image
    from rich.console import Console, ConsoleOptions
    from rich.segment import Segment

_FULL_ROW = 0x1F
_MAX_SCALE = 16


class View(ABC, Generic[M]):
    scale, small_scale = 6, 4
    """Pixels to a dot: in a picture of one module, and in a recording of several."""
    shrinks = False
    """Whether a terminal can show it at any width."""

    def __init__(self, module: M, hardware: Hardware) -> None:
        self.module: M = module
        self._hardware = hardware

    @property
    def circuit(self) -> Circuit:
        """The circuit, once everything that was sent has reached it."""
        with self._hardware.clock.lock:
            self._hardware.finish()
        return self._hardware.circuit

    def cursor(self) -> Cursor | None:
        return None

    @abstractmethod
    def pixels(self) -> Image: ...

    @abstractmethod
    def image(self, scale: int) -> Image: ...

    @abstractmethod
    def terminal_widths(self) -> tuple[int, int]:
        """The least and the most columns that it can use, without a frame."""

    @abstractmethod
    def terminal(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]: ...


class CharacterView(View[CharacterModule]):
    def cells(self) -> list[list[ShownCell]]:
        return [row for chip in self.circuit.chips for row in cast(CharacterChip, chip).rows()]

    def cursor(self) -> Cursor | None:
        for row, line in enumerate(self.cells()):
            for column, cell in enumerate(line):
                if cell.underline or cell.blink:
                    return Cursor(column, row, cell.underline, cell.blink)
        return None

    def pixels(self) -> Image:
        return cell_bitmap(self.cells(), self.module.rom)

    def image(self, scale: int) -> Image:
        from lcmkit.emulator._views.picture import draw_dots

        colors, pins = _palette(self.module, self.circuit), len(self.module.pinout)
        return draw_dots(self.pixels(), colors, pins, scale, in_cells=True)

    def terminal_widths(self) -> tuple[int, int]:
        return self.module.columns + 2, self.module.columns + 2

    def terminal(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        from lcmkit.emulator._views.terminal import draw_cells

        colors = _palette(self.module, self.circuit)
        return draw_cells(self.cells(), self.module.rom, colors, options)


class MonoView(View[MonoModule]):
    def pixels(self) -> Image:
        lit = self.module.controller.lit_dots
        return _bitmap([[dot ^ lit for dot in row] for row in self._dots()])

    def image(self, scale: int) -> Image:
        from lcmkit.emulator._views.picture import draw_dots

        colors, pins = _palette(self.module, self.circuit), len(self.module.pinout)
        return draw_dots(_bitmap(self._dots()), colors, pins, scale, in_cells=False)

    def terminal_widths(self) -> tuple[int, int]:
        width, _ = self.module._turned_size()
        return ceil(width / 2), width

    def terminal(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        from lcmkit.emulator._views.terminal import draw_dots

        return draw_dots(self._dots(), _palette(self.module, self.circuit), options)

    def _dots(self) -> list[list[int]]:
        """Rows in which a set dot is 1, as the module is mounted."""
        columns = [dots for chip in self.circuit.chips for dots in cast(MonoChip, chip).columns()]
        columns = columns[::-1] if self.module.mirror else columns
        rows = [[column >> y & 1 for column in columns] for y in range(self.module.height)]
        for _ in range(self.module.turn // 90):
            rows = [list(column) for column in zip(*rows, strict=True)][::-1]
        return rows


class GrayView(MonoView):
    shrinks = True

    def pixels(self) -> Image:
        from PIL import ImageChops

        return (
            self._levels() if self.module.controller.lit_dots else ImageChops.invert(self._levels())
        )

    def image(self, scale: int) -> Image:
        from PIL import ImageChops

        from lcmkit.emulator._views.picture import draw_dots

        colors, pins = _palette(self.module, self.circuit), len(self.module.pinout)
        return draw_dots(ImageChops.invert(self._levels()), colors, pins, scale, in_cells=False)

    def terminal_widths(self) -> tuple[int, int]:
        return 1, self.module._turned_size()[0]

    def terminal(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        from lcmkit.emulator._views.terminal import draw_tft

        return draw_tft(self.pixels().convert("RGB"), console, options)

    def _levels(self) -> Image:
        from PIL import Image

        [chip] = self.circuit.chips
        image = Image.frombytes("L", self.module.size, cast(GrayChip, chip).levels())
        return _as_mounted(image.point(lambda level: 17 * level), self.module)


class ColorView(View[ColorModule]):
    scale, small_scale = 2, 1
    shrinks = True

    def pixels(self) -> Image:
        from PIL import Image

        [chip] = self.circuit.chips
        image = Image.frombytes("RGB", self.module.size, cast(ColorChip, chip).pixels())
        return _as_mounted(image, self.module)

    def image(self, scale: int) -> Image:
        from lcmkit.emulator._views.picture import draw_round_tft, draw_tft

        return (draw_round_tft if self.module.round else draw_tft)(self._lit_pixels(), scale)

    def terminal_widths(self) -> tuple[int, int]:
        return 1, self.module._turned_size()[0]

    def terminal(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        from lcmkit.emulator._views.terminal import draw_tft

        return draw_tft(self._lit_pixels(), console, options)

    def _lit_pixels(self) -> Image:
        from lcmkit.emulator._views.picture import dimmed

        return dimmed(self.pixels(), self.circuit.backlight)


def make_view(hardware: Hardware) -> CharacterView | MonoView | ColorView:
    module = hardware.circuit.module
    if isinstance(module, CharacterModule):
        return CharacterView(module, hardware)
    if isinstance(module, MonoModule):
        return (GrayView if module._is_gray else MonoView)(module, hardware)
    return ColorView(module, hardware)


def checked_scale(scale: int | None, usual: int) -> int:
    if scale is not None and (type(scale) is not int or not 1 <= scale <= _MAX_SCALE):
        raise InputError(f"scale must be a whole number from 1 to {_MAX_SCALE}, not {scale!r}.")
    return scale or usual


def cell_bitmap(cells: list[list[ShownCell]], rom: str) -> Image:
    lines = [[_cell_dots(cell, rom) for cell in line] for line in cells]
    across = range(WIDTH - 1, -1, -1)
    rows = ((line, y) for line in lines for y in range(HEIGHT))
    return _bitmap([[cell[y] >> x & 1 for cell in line for x in across] for line, y in rows])


def _as_mounted(image: Image, module: MonoModule | ColorModule) -> Image:
    from PIL import ImageOps

    return (ImageOps.mirror(image) if module.mirror else image).rotate(module.turn, expand=True)


def _palette(module: CharacterModule | MonoModule, circuit: Circuit) -> Palette:
    return palette(module.glass, circuit.backlight, circuit.backlight_color)


def _cell_dots(cell: ShownCell, rom: str) -> bytes:
    if cell.blink:  # caught while it is dark
        return bytes([_FULL_ROW] * HEIGHT)
    char = load_rom(rom).characters.get(cell.code, " ")
    dots = cell.glyph or font.bitmap(char) or bytes(HEIGHT)
    return dots[:-1] + bytes([_FULL_ROW]) if cell.underline else dots


def _bitmap(rows: list[list[int]]) -> Image:
    from PIL import Image

    levels = bytes(not dot for row in rows for dot in row)
    return Image.frombytes("1", (len(rows[0]), len(rows)), levels, "raw", "1;8")
