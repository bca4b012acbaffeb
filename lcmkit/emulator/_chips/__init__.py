"""One file a chip, written from its datasheet. A chip sees only strobes and bytes."""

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
}


def find_chip(module: Module) -> type[Chip[Any]]:
    """A controller that brings no emulated chip has that of its nearest base class."""
    for controller in module.controller.__mro__:
        if chip := vars(controller).get("emulated"):
            return chip  # type: ignore[no-any-return]
        if controller.__module__.startswith("lcmkit_protocols.") and (
            name := _BUILT_IN.get(controller.__name__)
        ):
            return resolve_name(f"{__name__}.{name}")  # type: ignore[no-any-return]
    raise UnsupportedError(
        f"{module.name} cannot be emulated. Give its controller an emulated chip, or a real link."
    )
