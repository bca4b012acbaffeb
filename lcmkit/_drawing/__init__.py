"""From widgets to frames: canvases, surfaces, fonts and pictures.

Each factory imports what its kind of glass needs, and no more.
"""

from lcmkit._drawing.frames import CellFrame, ColorFrame, MonoFrame
from lcmkit._drawing.render_pass import Layer, LayerError, Renderer
from lcmkit._drawing.surface import Box
from lcmkit._drawing.theme import Theme

__all__ = [
    "Box",
    "Layer",
    "LayerError",
    "Renderer",
    "cell_renderer",
    "color_renderer",
    "mono_renderer",
]


def cell_renderer(
    size: tuple[int, int], rom: str, unsendable: frozenset[int], slots: int
) -> Renderer[CellFrame]:
    from lcmkit._drawing.cells import CellRenderer

    return CellRenderer(size, rom, unsendable, slots)


def mono_renderer(
    size: tuple[int, int], theme: Theme | None = None, *, lit_dots: bool = False
) -> Renderer[MonoFrame]:
    from lcmkit._drawing.pixels import MonoRenderer

    return MonoRenderer(size, theme or Theme(), lit_dots=lit_dots)


def color_renderer(
    size: tuple[int, int],
    theme: Theme | None = None,
    *,
    disc: bool = False,
    small_text: bool = False,
) -> Renderer[ColorFrame]:
    from lcmkit._drawing.pixels import ColorRenderer

    return ColorRenderer(size, theme or Theme(), disc=disc, small_text=small_text)
