"""Drive LCD modules from async Python: say what should be on the glass, and it stays there."""

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import LinkState
from lcmkit._display.opening import open_display
from lcmkit._drawing.theme import Theme
from lcmkit._errors import ClosedError, DeviceError, InputError, LcmkitError, UnsupportedError
from lcmkit._files.opening import open_displays
from lcmkit._links import Link, Scheme
from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit._open_port import Port, open_port
from lcmkit._text.glyph import Glyph
from lcmkit._version import __version__

__all__ = [
    "CharacterModule",
    "ClosedError",
    "ColorModule",
    "DeviceError",
    "Display",
    "Glyph",
    "InputError",
    "LcmkitError",
    "Link",
    "LinkState",
    "MonoModule",
    "Port",
    "Region",
    "Scheme",
    "Theme",
    "UnsupportedError",
    "__version__",
    "open_display",
    "open_displays",
    "open_port",
]
