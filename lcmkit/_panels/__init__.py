"""A panel knows what one kind of glass holds, and sends only what differs from a new frame."""

from functools import partial
from typing import Any

from lcmkit._errors import UnsupportedError
from lcmkit._links import Wiring
from lcmkit._modules import CharacterModule, Module, MonoModule
from lcmkit._panels.character import CharacterPanel
from lcmkit._panels.panel import Panel
from lcmkit_protocols.character import Geometry
from lcmkit_protocols.controllers.st7066 import St7066
from lcmkit_protocols.lighting import LineLighting

__all__ = ["Panel", "make_panel"]


def make_panel(
    module: Module, wiring: Wiring, *, dimmer: bool, rotate: int, invert: bool, glyphs: bool | None
) -> Panel[Any]:
    """Loads fonts, and NumPy for a graphic module, so call it in a thread."""
    lighting = LineLighting(wiring.pins, dimmer=dimmer)
    if isinstance(module, CharacterModule):
        if rotate or invert:
            option = "rotate" if rotate else "invert"
            raise UnsupportedError(f"{module.name} shows only characters. Leave {option} out.")
        panel = partial(CharacterPanel, module, per_byte=wiring.speed.per_byte, glyphs=glyphs)
        if board := wiring.dialect:
            return panel(board, lighting if dimmer else board, reader=None)
        geometry = Geometry(module.columns, module.rows, module.linear)
        chip = St7066(geometry, module.oscillator, len(wiring.pins.data))
        return panel(chip, lighting, reader=chip if wiring.readable else None)
    if isinstance(module, MonoModule):
        from lcmkit._panels.mono import MonoPanel

        return MonoPanel(module, wiring, lighting, rotation=rotate, invert=invert)
    from lcmkit._panels.color import ColorPanel

    return ColorPanel(module, wiring, lighting, rotation=rotate, invert=invert)
