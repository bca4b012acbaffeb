"""Modules, backpack dialects and link schemes from other packages, through entry points."""

from collections.abc import Iterable
from typing import Any

from lcmkit._errors import InputError, unknown

MODULES, BACKPACKS, SCHEMES = "lcmkit.modules", "lcmkit.backpacks", "lcmkit.schemes"


def names(group: str) -> list[str]:
    from importlib.metadata import entry_points  # slow, so only an unknown name pays for it

    return sorted(entry_points(group=group).names)


def load(group: str, name: str, kind: Any) -> Any | None:
    """The plug-in of that name in any letter case, which must be a `kind` or a subclass of it."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=group):
        if entry.name.lower() != name.lower():
            continue
        culprit = f"The plug-in {entry.name} ({entry.value})"
        try:
            found = entry.load()
        except Exception as error:
            raise InputError(f"{culprit} does not load: {error}. Reinstall it.") from error
        if not (issubclass if isinstance(found, type) else isinstance)(found, kind):
            raise InputError(f"{culprit} does not belong in {group}. Tell its author.")
        return found
    return None


def require(group: str, name: str, kind: Any, what: str, built_in: Iterable[str]) -> Any:
    """As `load`, but an unknown name is an error that offers the nearest one."""
    if (found := load(group, name, kind)) is None:
        raise unknown(what, name, [*built_in, *names(group)])
    return found
