"""Drive LCD modules from async Python: say what should be on the glass, and it stays there."""

from typing import TYPE_CHECKING

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import LinkState
from lcmkit._display.opening import open_display
from lcmkit._drawing.theme import Theme
from lcmkit._errors import ClosedError, DeviceError, InputError, LcmkitError, UnsupportedError
from lcmkit._links import Link, Scheme
from lcmkit._loading.lazy import lazy_names
from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit._text.glyph import Glyph
from lcmkit._version import __version__

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass
    from lcmkit._display.open_port import Port, open_port
    from lcmkit._display.traits import DisplayTraits
    from lcmkit._keys.keys import Keys
    from lcmkit._keys.opening import open_keys
    from lcmkit._live.opening import Displays, open_displays
    from lcmkit._serve.opening import serve_http
    from lcmkit_protocols.keys import Key
else:
    __getattr__ = lazy_names(
        __name__,
        {
            "._display.glass": "Glass",
            "._display.open_port": "Port open_port",
            "._display.traits": "DisplayTraits",
            "._live.opening": "Displays open_displays",
            "._keys.keys": "Keys",
            "._keys.opening": "open_keys",
            "._serve.opening": "serve_http",
            "lcmkit_protocols.keys": "Key",
        },
    )

__all__ = [
    "CharacterModule",
    "ClosedError",
    "ColorModule",
    "DeviceError",
    "Display",
    "DisplayTraits",
    "Displays",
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
