"""Public names that only the programs which use them load."""

from collections.abc import Callable
from importlib import import_module


def lazy_names(module: str, **homes: str) -> Callable[[str], object]:
    """A module's `__getattr__`, given the module that holds each name."""

    def find(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(import_module(homes[name]), name)

    return find
