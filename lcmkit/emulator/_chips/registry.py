"""Which emulated chip stands for which controller."""

from pkgutil import resolve_name
from typing import Any

from lcmkit._errors import UnsupportedError
from lcmkit._modules import Module
from lcmkit.emulator._chips.chip import Chip

# By the controller's class. Each is imported when it is needed, since some bring in NumPy.
_BUILT_IN = {
    "St7066u": "st7066u:EmulatedSt7066u",
    "Ws0010": "ws0010:EmulatedWs0010",
    "Sbn1661g": "sbn1661g:EmulatedSbn1661g",
    "St7789": "st7789:EmulatedSt7789",
    "Aip31068": "aip31068:EmulatedAip31068",
    "St7032": "aip31068:EmulatedSt7032",
    "Ssd1306": "oleds:EmulatedSsd1306",
    "Ssd1309": "oleds:EmulatedSsd1309",
    "Sh1106": "oleds:EmulatedSh1106",
    "Sh1107": "sh1107:EmulatedSh1107",
    "Ks0108": "ks0108:EmulatedKs0108",
    "St7920": "st7920:EmulatedSt7920",
    "Max7219": "max7219:EmulatedMax7219",
    "Ssd1322": "ssd1322:EmulatedSsd1322",
    "Ssd1327": "ssd1327:EmulatedSsd1327",
    "Ssd1351": "ssd1351:EmulatedSsd1351",
    "Fbdev": "fbdev:EmulatedFbdev",
    "St7565": "st7565:EmulatedSt7565",
    "St7735": "tfts:EmulatedSt7735",
    "Ili9341": "tfts:EmulatedIli9341",
    "St7796": "tfts:EmulatedSt7796",
    "Gc9a01": "tfts:EmulatedIli9341",
    "Ili9488": "tfts:EmulatedIli9488",
}


def find_chip(module: Module) -> type[Chip[Any]]:
    """A controller that brings no emulated chip has that of its nearest base class."""
    for controller in module.controller.__mro__:
        if chip := vars(controller).get("emulated"):
            return chip  # type: ignore[no-any-return]
        if controller.__module__.startswith("lcmkit_protocols.") and (
            name := _BUILT_IN.get(controller.__name__)
        ):
            return resolve_name(f"{__package__}.{name}")  # type: ignore[no-any-return]
    raise UnsupportedError(
        f"{module.name} cannot be emulated. Give its controller an emulated chip, or a real link."
    )
