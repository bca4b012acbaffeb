"""Our exceptions, each defined by when it occurs."""

from collections.abc import Iterable


class LcmkitError(Exception):
    """The root of all that lcmkit raises."""


class InputError(LcmkitError, ValueError):
    """An argument, link string or file is wrong. Nothing was sent."""


class KeywordError(InputError, TypeError):
    """A widget was given an option that it does not have."""


class UnsupportedError(InputError):
    """The module or the link lacks what was asked for. Nothing was sent."""


class DeviceError(LcmkitError, OSError):
    """The device could not be opened, or stayed out of reach for longer than the time-out."""


class ClosedError(LcmkitError, RuntimeError):
    """A display was used after its `async with` block had ended."""


class WrongThreadError(LcmkitError, RuntimeError):
    """A call was awaited on another event loop than the display's, or would block that loop."""


def unwritable(path: object, error: Exception) -> InputError:
    reason = getattr(error, "strerror", error)
    return InputError(f"Cannot write {path}: {reason}. Name another file.")


def closest(word: str, names: Iterable[str], cutoff: float = 0.6) -> list[str]:
    """The likest name, or none."""
    import difflib  # only a mistake needs it

    return difflib.get_close_matches(word, names, 1, cutoff)


def unknown(kind: str, typed: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`. It offers the nearest one."""
    by_lower = {choice.lower(): choice for choice in choices}
    text = str(typed)[:60]
    nearest = [name for name in by_lower if len(text) > 2 and name.startswith(text.lower())]
    nearest = nearest or closest(text.lower(), by_lower)
    if nearest:
        return InputError(f"Unknown {kind} {text!r}. Did you mean {by_lower[nearest[0]]}?")
    return InputError(f"Unknown {kind} {text!r}. Choose from: {', '.join(by_lower.values())}.")
