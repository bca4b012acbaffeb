"""Modules as data."""

from lcmkit._modules.catalogue import MODULES, find_module
from lcmkit._modules.description import (
    CharacterModule,
    ColorModule,
    Module,
    MonoModule,
    Ws0010Module,
)

__all__ = [
    "MODULES",
    "CharacterModule",
    "ColorModule",
    "Module",
    "MonoModule",
    "Ws0010Module",
    "find_module",
]
