"""A panel knows what one kind of glass holds, and sends only what differs from a new frame."""

from functools import partial
from typing import Any

from lcmkit._errors import UnsupportedError
from lcmkit._links import Wiring
from lcmkit._modules import CharacterModule, Module, MonoModule, Ws0010Module
from lcmkit._panels.character import CharacterPanel
from lcmkit._panels.panel import Panel
from lcmkit_protocols.character import Geometry
from lcmkit_protocols.controllers.st7066 import St7066
from lcmkit_protocols.controllers.ws0010 import FONTS, Ws0010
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
            if isinstance(module, Ws0010Module):
                raise UnsupportedError(
                    f"{board.name} cannot send a WS0010's start-up sequence. Use backpack=bridge."
                )
            return panel(board, lighting if dimmer else board, reader=None)
        chip = _character_chip(module, len(wiring.pins.data))
        return panel(chip, lighting, reader=chip if wiring.readable else None)
    if isinstance(module, MonoModule):
        from lcmkit._panels.mono import MonoPanel

        return MonoPanel(module, wiring, lighting, rotation=rotate, invert=invert)
    from lcmkit._panels.color import ColorPanel

    return ColorPanel(module, wiring, lighting, rotation=rotate, invert=invert)


def _character_chip(module: CharacterModule, bus_width: int) -> St7066:
    geometry = Geometry(module.columns, module.rows, module.linear)
    if not isinstance(module, Ws0010Module):
        return St7066(geometry, module.oscillator, bus_width)
    if module.rom not in FONTS:
        raise UnsupportedError(f"A WS0010 has no ROM {module.rom}. Use one of {', '.join(FONTS)}.")
    if bus_width == 4 and FONTS[module.rom] % 2:
        raise UnsupportedError(f"A WS0010 needs 8 data lines for ROM {module.rom}. Use 0A or 0T.")
    return Ws0010(geometry, module.oscillator, bus_width, module.rom)
