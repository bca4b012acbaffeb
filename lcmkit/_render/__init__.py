"""From widgets to frames. Each factory imports what its kind of glass needs, and no more."""

from lcmkit._render.frames import CellFrame, ColorFrame, MonoFrame
from lcmkit._render.render_pass import Layer, LayerError, Renderer
from lcmkit.widgets._content import Content, as_widget
from lcmkit.widgets._surface import Box

__all__ = [
    "Box",
    "Content",
    "Layer",
    "LayerError",
    "Renderer",
    "as_widget",
    "cell_renderer",
    "color_renderer",
    "mono_renderer",
]


def cell_renderer(
    size: tuple[int, int], rom: str, unsendable: frozenset[int], slots: int
) -> Renderer[CellFrame]:
    from lcmkit._render.cells import CellRenderer

    return CellRenderer(size, rom, unsendable, slots)


def mono_renderer(size: tuple[int, int]) -> Renderer[MonoFrame]:
    from lcmkit._render.pixels import MonoRenderer

    return MonoRenderer(size)


def color_renderer(size: tuple[int, int]) -> Renderer[ColorFrame]:
    from lcmkit._render.pixels import ColorRenderer

    return ColorRenderer(size)
