"""Modules as data."""

from lcmkit._modules.catalogue import MODULES
from lcmkit._modules.description import CharacterModule, ColorModule, Module, MonoModule
from lcmkit._modules.names import find_module

__all__ = ["MODULES", "CharacterModule", "ColorModule", "Module", "MonoModule", "find_module"]
