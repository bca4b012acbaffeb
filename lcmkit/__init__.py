"""Drive LCD modules from async Python: say what should be on the glass, and it stays there."""

from typing import TYPE_CHECKING

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import LinkState
from lcmkit._display.opening import open_display
from lcmkit._display.traits import DisplayTraits
from lcmkit._drawing.theme import Theme
from lcmkit._errors import ClosedError, DeviceError, InputError, LcmkitError, UnsupportedError
from lcmkit._lazy import lazy_names
from lcmkit._links import Link, Scheme
from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit._text.glyph import Glyph
from lcmkit._version import __version__

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass
    from lcmkit._files.opening import open_displays
    from lcmkit._keys.listener import Keys
    from lcmkit._open_keys import open_keys
    from lcmkit._open_port import Port, open_port
    from lcmkit._serve.opening import serve_http
    from lcmkit_protocols.keys import Key
else:
    __getattr__ = lazy_names(
        __name__,
        Glass="lcmkit._display.glass",
        Key="lcmkit_protocols.keys",
        Keys="lcmkit._keys.listener",
        Port="lcmkit._open_port",
        open_displays="lcmkit._files.opening",
        open_keys="lcmkit._open_keys",
        open_port="lcmkit._open_port",
        serve_http="lcmkit._serve.opening",
    )

__all__ = [
    "CharacterModule",
    "ClosedError",
    "ColorModule",
    "DeviceError",
    "Display",
    "DisplayTraits",
    "Glass",
    "Glyph",
    "InputError",
    "Key",
    "Keys",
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
    "open_keys",
    "open_port",
    "serve_http",
]
