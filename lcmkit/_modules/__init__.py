"""Modules as data."""

from lcmkit._modules.catalogue import MODULES, find_module
from lcmkit._modules.description import CharacterModule, ColorModule, Module, MonoModule

__all__ = ["MODULES", "CharacterModule", "ColorModule", "Module", "MonoModule", "find_module"]
