"""A panel knows what one kind of glass holds, and sends only what differs from a new frame."""

from typing import Any

from lcmkit._drawing.theme import Theme
from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._modules import CharacterModule, Module, MonoModule
from lcmkit._panels.panel import Panel

__all__ = ["Panel", "make_panel"]


def make_panel(
    module: Module,
    link: ParsedLink,
    *,
    rotate: int,
    invert: bool,
    glyphs: bool | None,
    theme: Theme | None = None,
    pixel_shift: bool = False,
) -> Panel[Any, Any]:
    """Loads fonts, and NumPy for a colour module, so call it in a thread."""
    if isinstance(module, CharacterModule):
        if rotate or invert:
            option = "rotate" if rotate else "invert"
            raise UnsupportedError(f"{module.name} shows only characters. Leave {option} out.")
        from lcmkit._panels.character import CharacterPanel

        return CharacterPanel(module, link, glyphs=glyphs)
    module._require_offset()
    rotate = (module.turn + rotate) % 360
    look: Any = {"rotation": rotate, "invert": invert, "theme": theme, "pixel_shift": pixel_shift}
    if not isinstance(module, MonoModule):
        from lcmkit._panels.color import ColorPanel

        return ColorPanel(module, link, **look)
    if module._is_gray:
        from lcmkit._panels.gray import GrayPanel

        return GrayPanel(module, link, **look)
    from lcmkit._panels.mono import MonoPanel

    return MonoPanel(module, link, **look)
