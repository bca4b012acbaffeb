"""From widgets to frames: canvases, surfaces, fonts and pictures."""

from lcmkit._drawing.render_pass import Layer, LayerError, Renderer
from lcmkit._drawing.surface import Box

__all__ = ["Box", "Layer", "LayerError", "Renderer"]
